import type { Tag } from "../api/types";

/** The tag behind a signal, or the signals of a tag. */
export const otherNames = (tag: Tag) => tag.tag ?? tag.signals?.join(" ") ?? "";

/** Names a tag, with its signal if it has one. */
export const label = (tag: string, signal?: string) => (signal ? `${signal} (${tag})` : tag);

/** Returns the tags that have every word in their names or help, those with all in the name first. */
export function search(tags: Tag[], text: string): Tag[] {
  const words = text.toLowerCase().split(/\s+/);
  const hasAll = (text: string) => words.every((word) => text.toLowerCase().includes(word));
  return [
    ...tags.filter((tag) => hasAll(tag.name)),
    ...tags.filter((tag) => !hasAll(tag.name) && hasAll(`${tag.name} ${otherNames(tag)} ${tag.help ?? ""}`)),
  ];
}
