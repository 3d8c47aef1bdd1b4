import { useComputed } from "@preact/signals";
import { useRef } from "preact/hooks";
import type uPlot from "uplot";
import { curve } from "../trend/charts";
import { axis, drawLimits, lineWidth, pen, scale, useChart, valueAxis, type Options } from "./chart";
import { rem } from "./Grid";
import { live, reading } from "./link";
import { beyond, flagsOf, numberOf } from "./look";
import { Flags } from "./Readouts";
import type { Axis, Tile } from "./types";

const titleOf = ({ label, unit }: Axis) => unit || label;

function options(tile: Tile<"plot">): Options {
  return {
    mode: 2,
    cursor: { show: false },
    padding: [rem() / 2, rem() / 2, 0, 0],
    scales: { x: { ...scale({}), ori: 0 }, y: { ...scale(tile), ori: 1 } },
    axes: [axis({ label: titleOf(tile.x), size: 1.25 * rem(), space: 2.5 * rem() }), valueAxis({ scale: "y", label: titleOf(tile.y) })],
    series: [
      {},
      { facets: [{ scale: "x", auto: true }, { scale: "y", auto: true }], ...pen(0), width: lineWidth(), paths: (plot, i) => ({ stroke: curve(plot, i, "y") }) },
    ],
    hooks: { drawAxes: [(plot) => drawLimits(plot, "y", tile.limits)] },
  };
}

function pointsOf({ x, y, count }: Tile<"plot">) {
  const counter = count && reading(count.name).value;
  const used = count ? Math.max(numberOf(counter) ?? 0, 0) : Infinity;
  const [xs = [], ys = []] = [x, y].map(({ tags }) => tags.slice(0, used).map((name) => reading(name).value));
  const flags = [...new Set([counter, ...xs, ...ys].flatMap((one) => flagsOf(one, true)))];
  const values = ys.map(numberOf);
  return { flags, values, data: [null, [xs.map(numberOf), values]] as unknown as uPlot.AlignedData }; // uPlot has no type for it
}

export function Plot({ tile }: { tile: Tile<"plot"> }) {
  const box = useRef<HTMLDivElement>(null);
  const { flags, values, data } = useComputed(() => pointsOf(tile)).value;
  useChart(box, () => options(tile), data);
  const shown = live.value ? flags : ["old"];
  const outside = values.some((value) => beyond(value, tile.limits));
  return (
    <div class={`card picture ${shown[0] ?? ""}`}>
      <h2>{outside && <span class="beyond">Beyond limits</span>} {tile.label}</h2>
      <Flags flags={shown} />
      <div class="chart" role="img" aria-label={`${tile.y.label} against ${tile.x.label}, ${values.length} points`} ref={box}>
        {values.length === 0 && <p class="empty">No points yet</p>}
      </div>
    </div>
  );
}
