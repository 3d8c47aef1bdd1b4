// What the trend and the plot have in common.
import type { RefObject } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import uPlot from "uplot";
import { formatValue } from "../ui/format";
import { useSize } from "../ui/hooks";
import { rem } from "./Grid";
import type { Scaled, Span } from "./types";

export type Options = Omit<uPlot.Options, "width" | "height">;

/** Quiet tones, none of which is an alarm's. The lines also differ in their dashes. */
const TONES = ["#1b1f23", "#3f6a8f", "#55785f", "#7d6b55"];
const DASHES = [[], [6, 3], [2, 2], [8, 3, 2, 3], [12, 4]];

export const pen = (i: number) => ({ stroke: TONES[i % TONES.length] ?? "", dash: DASHES[i % DASHES.length] ?? [] });

/** The width of a line in CSS pixels. */
export const lineWidth = () => rem() / 9;

const SOFT = "#4d555c";

export function axis(more: uPlot.Axis): uPlot.Axis {
  const font = `${Math.round(0.75 * rem())}px system-ui, sans-serif`;
  const values: uPlot.Axis.Values = (_, ticks) => ticks.map(formatValue);
  return { stroke: SOFT, font, labelFont: font, labelSize: rem(), gap: rem() / 4, grid: { stroke: "#d3d6d9", width: 1 }, ticks: { show: false }, values, ...more };
}

/** An upright axis, which is as wide as its longest label. */
export const valueAxis = (more: uPlot.Axis) =>
  axis({ space: 1.75 * rem(), size: (_, labels) => rem() * (0.5 + 0.48 * Math.max(2, ...(labels ?? []).map((label) => label.length))), ...more });

/** Keeps the ends that the tile gives. The others take in the values and the limits. */
export function scale({ range, limits }: Scaled): uPlot.Scale {
  const ends = (_: uPlot, least: number | null, most: number | null): uPlot.Range.MinMax => {
    const all = [least, most, limits?.low, limits?.high].filter((n) => typeof n === "number");
    const [low, high] = all.length ? uPlot.rangeNum(Math.min(...all), Math.max(...all), 0.1, true) : [0, 1];
    return [range?.low ?? low, range?.high ?? high];
  };
  return { time: false, range: ends };
}

/** Shades what lies beyond the limits. */
export function drawLimits(plot: uPlot, scale: string, limits?: Span) {
  const { ctx, bbox: { left, top, width, height } } = plot;
  for (const [limit, edge] of [[limits?.low, top + height], [limits?.high, top]] as const) {
    const y = limit === undefined ? NaN : plot.valToPos(limit, scale, true);
    if (!(y >= top && y <= top + height)) continue;
    ctx.save();
    ctx.fillStyle = "#737b8330";
    ctx.fillRect(left, y, width, edge - y);
    ctx.fillStyle = "#737b83";
    ctx.fillRect(left, y, width, devicePixelRatio);
    ctx.restore();
  }
}

/** Keeps a chart in a box, and draws it again whenever the data are new. */
export function useChart(box: RefObject<HTMLElement | null>, options: () => Options, data: uPlot.AlignedData) {
  const { width, height } = useSize(box);
  const plot = useRef<uPlot | undefined>(undefined);
  useLayoutEffect(() => {
    if (!box.current || !width || !height) return;
    const made = (plot.current = new uPlot({ legend: { show: false }, ...options(), width, height }, data, box.current));
    return () => ((plot.current = undefined), made.destroy());
  }, [width, height]);
  useLayoutEffect(() => plot.current?.setData(data), [data]);
}
