import { openEntry } from "./Entry";
import { Grid } from "./Grid";
import { canOperate, live, mayOperate, reading } from "./link";
import { flagsOf, show, showSetting, valueOf } from "./look";
import { Flags } from "./Readouts";
import type { Point, Tile } from "./types";

export function Table({ tile: { label, columns, rows, decimals } }: { tile: Tile<"table"> }) {
  const cellsOf = (row: (typeof rows)[number]) =>
    columns.map((column, i) => (
      <Cell title={`${label} ${row.label}: ${column.label}`} tag={{ ...column, name: row.tags[i] ?? "" }} decimals={column.type === "real" ? decimals : undefined} />
    ));
  const headWidth = Math.min(1.2 + 0.6 * Math.max(...rows.map((row) => row.label.length)), 8);
  return (
    <div class="card list">
      <h2>{label}</h2>
      {!live.value && <Flags flags={["old"]} />}
      <Grid corner="" headWidth={headWidth} columns={columns.map(withWidth)} rows={rows.map((row, i) => ({ key: i, head: row.label, cells: cellsOf(row) }))} />
    </div>
  );
}

/** The room does not depend on the values, so that no cell moves under a finger. */
function withWidth(column: Point) {
  const isShort = column.type === "bool" || Math.max(-(column.min ?? -Infinity), column.max ?? Infinity) < 10_000;
  return { ...column, width: isShort ? 4.3 : 7 };
}

function Cell({ title, tag, decimals }: { title: string; tag: Point; decimals?: number }) {
  const now = reading(tag.name).value;
  const flags = flagsOf(now, live.value);
  const content = [<output aria-live="off">{(tag.editable ? showSetting : show)(valueOf(now), decimals)}</output>, live.value && <Flags flags={flags} />];
  if (!tag.editable || !mayOperate.value) return <div class={`cell ${flags[0] ?? ""}`}>{content}</div>;
  return <button class={`cell entry ${flags[0] ?? ""}`} title={title} disabled={!canOperate.value} onClick={() => openEntry({ title, tag })}>{content}</button>;
}
