import type { Completion, CompletionContext, CompletionResult } from "@codemirror/autocomplete";
import { computed } from "@preact/signals";
import type { Block, Tag } from "../api/types";
import { blocks, instances, logs, tags } from "../state/controller";
import { formatRange } from "../ui/format";
import { codeOnly, findMakers } from "./names";
import { shownProgram } from "./shown";

const KEYWORD = /^(do|then|else|end|repeat|return|break|true|false|nil)$/;

function tagOption(label: string, tag: Tag): Completion {
  const behind = tag.tag ?? tag.name;
  return {
    label,
    detail: [behind !== label && behind, tag.kind, tag.type, tag.unit].filter(Boolean).join(", "),
    info: [tag.help, formatRange(tag) !== tag.type && formatRange(tag)].filter(Boolean).join("\n") || undefined,
    boost: tag.kind === "setting" ? -1 : 0,
  };
}

const tagOptions = computed(() => [...tags.value.values()].filter((tag) => tag.kind !== "variable").map((tag) => tagOption(tag.name, tag)));

/** The names that the project gives to the shown program alone: its tags, and its constants, which are among its variables. */
function ownOptions(declared: Map<string, string>): Completion[] {
  const program = shownProgram.value ?? "";
  const own = instances.value[program];
  if (!own) return [];
  const variables = [...tags.value.values()].filter((tag) => tag.kind === "variable" && tag.name.startsWith(`${program}.`));
  const constants = variables.map((tag) => tag.name.slice(program.length + 1)).filter((name) => !declared.has(name));
  return [
    ...Object.entries(own).flatMap(([label, name]) => (tags.value.has(name) ? tagOption(label, tags.value.get(name)!) : [])),
    ...constants.map((label) => ({ label, detail: "variable", boost: 1 })),
  ];
}

const logOptions = computed(() => Object.entries(logs.value).map(([name, columns]) => ({ label: `logs.${name}`, detail: `{${columns.join(", ")}}` })));

/** The columns of a log, where a key of its row may begin. */
function columnOptions(before: string): Completion[] {
  const [, log] = /\blogs\.(\w+)\s*\(?\s*\{(?:[^{}]*,)?\s*\w*$/.exec(codeOnly(before)) ?? [];
  return (logs.value[log ?? ""] ?? []).map((label) => ({ label, detail: "column", boost: 2 }));
}

function blockOption({ name, help, pins }: Block): Completion {
  const parameters = pins.filter((pin) => pin.role === "parameter").map((pin) => pin.name + (pin.optional ? "?" : ""));
  return { label: name, detail: `block(${parameters.join(", ")})`, info: help };
}

function variableOptions([name, maker]: [string, string]): Completion[] {
  const block = blocks.value.find((block) => block.name === maker);
  const fields = block?.pins.map((pin) => ({ label: `${name}.${pin.name}`, detail: `${pin.role}, ${pin.type}`, info: pin.help }));
  return [{ label: name, detail: block?.name ?? "variable", boost: 1 }, ...(fields ?? [])];
}

/** Completes whole paths: tags, blocks, the file's variables, and the fields of its blocks. */
export function complete(context: CompletionContext): CompletionResult | null {
  const typed = context.matchBefore(/[a-z_](?:\w|\.(?!\.)|\[[\w.+\-* ]+\])*/i);
  if (!typed && !context.explicit) return null;
  if (typed && KEYWORD.test(typed.text)) return null; // or Enter after "do" would make it "done"
  const text = context.state.doc.toString();
  if (typed && codeOnly(text.slice(0, context.pos)).endsWith(" ")) return null; // in a comment or a string
  const makers = findMakers(text);
  const all: Completion[] = [...[...makers].flatMap(variableOptions), ...ownOptions(makers), ...blocks.value.map(blockOption), ...tagOptions.value, ...logOptions.value];
  all.push(...columnOptions(text.slice(0, context.pos)));
  const begun = typed?.text ?? "";
  const like = begun.replace(/\[(?!\d+\])[^\]]+\]/g, "[1]"); // behind a computed index, any element is like the first
  const options = all.filter(({ label }) => label.startsWith(like)).map((option) => ({ ...option, label: begun + option.label.slice(like.length) }));
  return { from: typed?.from ?? context.pos, options };
}
