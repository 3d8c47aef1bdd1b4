// uPlot's options for the two kinds of chart.
import uPlot from "uplot";
import type { Tag } from "../api/types";
import { formatValue } from "../ui/format";
import type { Column, Range } from "./recording";

export type Options = Omit<uPlot.Options, "width" | "height">;

/** Mid tones, which can be told apart on a light ground and on a dark one. */
const COLOURS = ["#2f7fe0", "#e0730f", "#1fa37a", "#d6456f", "#9468d8", "#b39500", "#17a2c4", "#8a8f98"];
const INK = "#7d8590";
const GRID = { stroke: "#7d859030", width: 1 };

export const colour = (series: number) => COLOURS[series] ?? INK;

const axis = (more: uPlot.Axis): uPlot.Axis => ({ stroke: INK, grid: GRID, ticks: GRID, values: (_, ticks) => ticks.map(formatValue), ...more });

/** Series of one unit share a scale, and so do all bools. */
const scaleOf = (tag: Tag) => `y:${tag.type === "bool" ? "bool" : tag.unit || tag.name}`;

const onePerScale = (tags: Tag[]) => tags.filter((tag, i) => tags.findIndex((other) => scaleOf(other) === scaleOf(tag)) === i);

function valueAxis(tag: Tag, place: number, stroke: string): uPlot.Axis {
  const words = tag.type === "bool" ? ["false", "true"] : tag.choices;
  return axis({
    scale: scaleOf(tag),
    side: place % 2 ? 1 : 3,
    size: 64,
    stroke,
    grid: { ...GRID, show: place === 0 },
    ...(words && { incrs: [1, 2, 5, 10] }),
    values: (_, ticks) => ticks.map((n) => (words ? (words[n] ?? "") : formatValue(n))),
    label: tag.unit,
    labelSize: 14,
  });
}

interface TimeChart {
  tags: Tag[];
  /** The time of the trigger's edge. */
  marker: () => number | undefined;
  select: (range: Range) => void;
  point: (row: number | undefined) => void;
}

export function overTime({ tags, marker, select, point }: TimeChart): Options {
  const owners = onePerScale(tags);
  const stepped = uPlot.paths.stepped?.({ align: 1 });
  return {
    legend: { show: false },
    cursor: { y: false, drag: { setScale: false, dist: 5 }, bind: { dblclick: () => null } },
    scales: { x: { time: false }, "y:bool": { range: [-0.1, 1.1] } },
    axes: [axis({ label: "sys.time (s)", space: 70, size: 30 }), ...owners.map((tag, i) => valueAxis(tag, i, colour(tags.indexOf(tag))))],
    series: [{}, ...tags.map((tag, i) => ({ scale: scaleOf(tag), stroke: colour(i), width: 1.5, ...(tag.type !== "real" && { paths: stepped }) }))],
    hooks: {
      draw: [(plot) => drawMarker(plot, marker())],
      setCursor: [(plot) => point(plot.cursor.idx ?? undefined)],
      setSelect: [(plot) => takeSelection(plot, select)],
    },
  };
}

function takeSelection(plot: uPlot, select: (range: Range) => void) {
  const { left, width } = plot.select;
  if (width > 0) select([plot.posToVal(left, "x"), plot.posToVal(left + width, "x")]);
  plot.setSelect({ left: 0, top: 0, width: 0, height: 0 }, false);
}

function drawMarker(plot: uPlot, time: number | undefined) {
  if (time === undefined) return;
  plot.ctx.fillStyle = INK;
  plot.ctx.fillRect(plot.valToPos(time, "x", true), plot.bbox.top, devicePixelRatio, plot.bbox.height);
}

/** Draws the others against the series x. Its data are [null, [xs, ys], ...], one pair for each of them. */
export function against(tags: Tag[], x: Tag): Options {
  const others = tags.filter((tag) => tag !== x);
  const owners = onePerScale(others);
  const padded: uPlot.Scale = { time: false, range: (_, min, max) => uPlot.rangeNum(min ?? 0, max ?? 1, 0.05, true) };
  return {
    mode: 2,
    legend: { show: false },
    cursor: { show: false },
    scales: Object.fromEntries(["x", ...owners.map(scaleOf)].map((scale) => [scale, { ...padded, ori: scale === "x" ? 0 : 1 }])),
    axes: [axis({ label: x.unit ? `${x.name} (${x.unit})` : x.name, size: 30 }), ...owners.map((tag, i) => valueAxis(tag, i, colour(tags.indexOf(tag))))],
    series: [
      {},
      ...others.map((tag) => ({
        facets: [{ scale: "x", auto: true }, { scale: scaleOf(tag), auto: true }],
        stroke: colour(tags.indexOf(tag)),
        width: 1.5,
        paths: (plot: uPlot, i: number) => ({ stroke: curve(plot, i, scaleOf(tag)) }),
      })),
    ],
  };
}

/** Joins the points in the order of time. uPlot's own lines need an x that only grows. */
export function curve(plot: uPlot, series: number, scale: string) {
  const [xs, ys] = plot.data[series] as unknown as [Column, Column];
  const path = new Path2D();
  let joined = false;
  xs.forEach((x, i) => {
    const y = ys[i] ?? null;
    if (x !== null && y !== null) path[joined ? "lineTo" : "moveTo"](plot.valToPos(x, "x", true), plot.valToPos(y, scale, true));
    joined = x !== null && y !== null;
  });
  return path;
}
