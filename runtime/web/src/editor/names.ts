// Finds what a Lua text refers to. It reads half-typed programs too, so it matches patterns and does not parse.

const COMMENTS_AND_STRINGS = /(?:--)?\[(=*)\[[^]*?(?:\]\1\]|$)|--.*|"(?:\\[^]|[^"\\\n])*"?|'(?:\\[^]|[^'\\\n])*'?/g;
const PATHS = /(?<![\w:]|(?<!\.)\.)[a-z_]\w*(?:\.[a-z_]\w*|\[\d+\])*/gi;
const DECLARATIONS = /\blocal\s+(?:function\s+)?(\w+(?:\s*,\s*\w+)*)|\bfor\s+(\w+(?:\s*,\s*\w+)*)|\bfunction\b[\w\s.:]*\(([^)]*)\)/g;
const ASSIGNMENTS = /^(?:local[ \t]+)?(\w+(?:[ \t]*,[ \t]*\w+)*)[ \t]*=(.*)/gm;

/** Blanks out comments and strings, and keeps every position. */
export const codeOnly = (text: string) => text.replace(COMMENTS_AND_STRINGS, (found) => found.replace(/./g, " "));

const split = (list = "") => list.split(",").map((name) => name.trim());

const rootOf = (path: string) => path.replace(/[.[].*/, "");

/** The names that are declared inside a function or a block, where they hide a variable or a device. */
function innerNames(code: string): Set<string> {
  const inner = [...code.matchAll(DECLARATIONS)].filter((m) => !m[1] || (m.index > 0 && code[m.index - 1] !== "\n"));
  return new Set(inner.flatMap((m) => split(m[1] ?? m[2] ?? m[3])));
}

/** A path as the source spells it, and the name by which the controller knows it. */
export interface Use {
  label: string;
  name: string;
}

/** Returns a function that lists the values that a line uses. Lines count from 1. `own` has the tags behind the program's own names. */
export function findUses(text: string, program: string | undefined, hasValue: (name: string) => boolean, own: Record<string, string> = {}) {
  const ownRoots = new Set(Object.keys(own).map(rootOf));
  const code = codeOnly(text);
  const lines = code.split("\n");
  const hidden = innerNames(code); // better no value than that of a namesake
  function resolve(label: string): Use[] {
    const root = rootOf(label);
    if (hidden.has(root)) return [];
    if (program && hasValue(`${program}.${root}`)) return [{ label, name: `${program}.${label}` }];
    const name = ownRoots.has(root) ? own[label] : label;
    return name && hasValue(name) ? [{ label, name }] : [];
  }
  return (line: number) => [...new Set(lines[line - 1]?.match(PATHS))].flatMap(resolve);
}

/** Says which function made each file-level variable: after `local t = ton(1)`, t gives "ton". */
export function findMakers(text: string): Map<string, string> {
  const makers = new Map<string, string>();
  for (const [, names, values = ""] of codeOnly(text).matchAll(ASSIGNMENTS)) {
    const callees = split(withoutArguments(values));
    split(names).forEach((name, i) => makers.set(name, /^(\w+)\s*[@({]/.exec(callees[i] ?? "")?.[1] ?? ""));
  }
  return makers;
}

/** Replaces all that is in brackets by @, so that the commas that remain part the values. */
function withoutArguments(values: string): string {
  const shorter = values.replace(/[({][^(){}]*[)}]/g, "@");
  return shorter === values ? values : withoutArguments(shorter);
}
