import { useLayoutEffect, useRef, useState } from "preact/hooks";
import type { Tag } from "../api/types";
import { useReadings, type Feed } from "../state/readings";
import { condition, formatRange, formatValue } from "../ui/format";
import { useSize } from "../ui/hooks";
import { otherNames } from "./search";
import { TagActions } from "./TagActions";

/** A tag, or the heading of a group. */
export type Entry = Tag | string;

const ROW_HEIGHT = 28;
const SPARE_ROWS = 10;

/** Lists any number of tags. Only the rows in sight exist, and only their values are streamed. */
export function TagTable({ entries }: { entries: Entry[] }) {
  const box = useRef<HTMLDivElement>(null);
  const [top, setTop] = useState(0);
  const [picked, setPicked] = useState(0);
  const page = Math.ceil(useSize(box).height / ROW_HEIGHT);
  const first = Math.max(0, top - SPARE_ROWS);
  const shown = entries.slice(first, top + page + SPARE_ROWS);
  const feed = useReadings(shown.flatMap((entry) => (typeof entry === "string" || entry.kind === "command" ? [] : entry.name)));

  useLayoutEffect(() => setPicked((row) => (row < entries.length ? row : 0)), [entries]);

  function move(event: KeyboardEvent) {
    const steps: Record<string, number> = { ArrowUp: -1, ArrowDown: 1, PageUp: 1 - page, PageDown: page - 1, Home: -Infinity, End: Infinity };
    const step = steps[event.key];
    if (!step || !box.current) return;
    event.preventDefault();
    const row = clamp(picked + step, 0, entries.length - 1);
    setPicked(row);
    box.current.focus();
    box.current.scrollTop = clamp(box.current.scrollTop, (row + 1) * ROW_HEIGHT - box.current.clientHeight, row * ROW_HEIGHT);
  }

  return (
    <div class="tags" role="table" aria-label="Tags" aria-rowcount={entries.length} style={{ "--row": `${ROW_HEIGHT}px` }}>
      <div class="row head" role="row">
        {["Name", "Value", "Unit", "Quality", "Kind", "Range", "Meaning", ""].map((name) => <span role="columnheader">{name}</span>)}
      </div>
      <div class="scroll" ref={box} tabIndex={0} onKeyDown={move} onScroll={(event) => setTop(Math.floor(event.currentTarget.scrollTop / ROW_HEIGHT))}>
        {entries.length === 0 && <p class="empty">No tags.</p>}
        <div style={{ height: `${entries.length * ROW_HEIGHT}px`, paddingTop: `${first * ROW_HEIGHT}px` }}>
          {shown.map((entry, i) =>
            typeof entry === "string" ? (
              <h3 key={`${entry}:`} class="row">{entry}</h3>
            ) : (
              <Row key={entry.name} tag={entry} feed={feed} picked={first + i === picked} pick={() => setPicked(first + i)} />
            ),
          )}
        </div>
      </div>
    </div>
  );
}

const clamp = (n: number, low: number, high: number) => Math.max(low, Math.min(n, high));

function Row({ tag, feed, picked, pick }: { tag: Tag; feed: Feed; picked: boolean; pick: () => void }) {
  const reading = feed.readings[tag.name];
  const state = condition(reading, feed.live);
  const value = reading && formatValue(reading.value);
  return (
    <div class={picked ? "row picked" : "row"} role="row" aria-label={tag.name} onClick={pick}>
      <span role="cell" class="code" title={`${tag.name} ${otherNames(tag)}`.trim()}>{tag.name}{otherNames(tag) && <span class="muted"> {otherNames(tag)}</span>}</span>
      <span role="cell" title={value}><span class={`value ${state}`}>{value}</span></span>
      <span role="cell" class="muted">{tag.unit}</span>
      <span role="cell" class={`quality ${state}`}>{state}</span>
      <span role="cell" class="muted">{tag.kind}</span>
      <span role="cell" class="muted" title={formatRange(tag)}>{formatRange(tag)}</span>
      <span role="cell" class="muted" title={[tag.help, tag.origin].join("\n").trim()}>{tag.help}</span>
      <span role="cell" class="actions"><TagActions tag={tag} forced={reading?.forced ?? false} picked={picked} /></span>
    </div>
  );
}
