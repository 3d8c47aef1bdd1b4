import type { ComponentChildren } from "preact";
import { useRef } from "preact/hooks";
import { useSize } from "../ui/hooks";
import type { Point } from "./types";

export interface Row {
  key: string | number;
  head: string;
  cells: ComponentChildren[];
}

interface Props {
  corner: string;
  /** The room that the rows' heads need, in rem. */
  headWidth: number;
  /** Each with the room that it needs. */
  columns: (Point & { width: number })[];
  rows: Row[];
  /** What follows the last row. */
  children?: ComponentChildren;
}

export const rem = () => parseFloat(getComputedStyle(document.documentElement).fontSize);

/** A table. Where its columns do not fit side by side, each row becomes a block of labelled cells. */
export function Grid({ corner, headWidth, columns, rows, children }: Props) {
  const box = useRef<HTMLDivElement>(null);
  const { width } = useSize(box);
  const needed = columns.reduce((sum, column) => sum + column.width, headWidth);
  const classOf = ({ type }: Point) => (type === "int" || type === "real" ? "number" : type);
  return (
    <div class="scroller" ref={box}>
      <table class={width < needed * rem() ? "grid stacked" : "grid"}>
        <thead>
          <tr>
            <th style={{ width: `${(100 * headWidth) / needed}%` }}>{corner}</th>
            {columns.map((column) => (
              <th class={classOf(column)} style={{ width: `${(100 * column.width) / needed}%` }}>
                {column.label} {column.unit && <span class="unit">{column.unit}</span>}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map(({ key, head, cells }) => (
            <tr key={key}>
              <th scope="row">{head}</th>
              {columns.map((column, i) => (
                <td class={classOf(column)} data-label={column.unit ? `${column.label}, ${column.unit}` : column.label}>{cells[i]}</td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
      {children}
    </div>
  );
}
