import type { Page, Tile } from "./types";

/** A request has room for about so many names. */
const MOST = 1000;

/** What to ask /watch for, so that a page has its values. With partial, a table may have only the first rows of a long array. */
export function watchedOn({ tiles }: Page, partial = false): string[] {
  const byRows = tiles.flatMap((tile) => (partial && tile.kind === "table" ? tile.rows.flatMap((row) => shorten(row.tags)) : watchedBy(tile)));
  return byRows.length <= MOST ? byRows : tiles.flatMap(watchedBy);
}

function watchedBy(tile: Tile): string[] {
  switch (tile.kind) {
    case "value":
    case "lamp":
    case "input":
    case "hold":
      return [tile.tag.name];
    case "table":
      return shorten(tile.rows.flatMap((row) => row.tags));
    case "trend":
      return tile.tags.map((tag) => tag.name);
    case "plot":
      return [...shorten(tile.x.tags), ...shorten(tile.y.tags), ...(tile.count ? [tile.count.name] : [])];
    case "mimic":
      return (tile.mimic.bindings ?? []).map((binding) => binding.tag.name);
    default:
      return [];
  }
}

/** Replaces names by the smallest group that has them all. */
function shorten(names: string[]): string[] {
  if (names.length < 2) return names;
  const covers = (group: string) => names.every((name) => name.startsWith(`${group}.`) || name.startsWith(`${group}[`));
  const first = names[0] ?? "";
  const group = [...first.matchAll(/[.[]/g)].map(({ index }) => first.slice(0, index)).findLast(covers);
  return group ? [group] : names;
}
