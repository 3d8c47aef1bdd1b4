import { computed, signal } from "@preact/signals";
import { useEffect, useRef } from "preact/hooks";
import { tags } from "../state/controller";
import { count } from "../ui/format";
import { Select } from "../ui/parts";
import { search } from "./search";
import { TagTable } from "./TagTable";

const KINDS = ["all", "input", "output", "memory", "variable", "setting", "command"];

const text = signal("");
const kind = signal("all");

/** In the order of KINDS, so that the hundreds of settings do not bury what moves. Within a kind, the signals come first. */
const found = computed(() => {
  const all = [...tags.value.values()].sort((a, b) => Number(!a.tag) - Number(!b.tag));
  const kinds = kind.value === "all" ? KINDS : [kind.value];
  return search(kinds.flatMap((kind) => all.filter((tag) => tag.kind === kind)), text.value);
});

export function Watch() {
  const field = useRef<HTMLInputElement>(null);
  useEffect(() => field.current?.select(), []);
  return (
    <main class="pane">
      <div class="toolbar">
        <input ref={field} type="search" aria-label="Search" placeholder="Search names and meanings" value={text.value} onInput={(event) => (text.value = event.currentTarget.value)} />
        <Select label="Kind" options={KINDS} value={kind.value} onChange={(value) => (kind.value = value)} />
        <span class="end muted">{count(found.value.length, "tag")}</span>
      </div>
      <TagTable key={`${kind.value} ${text.value}`} entries={found.value} />
    </main>
  );
}
