// The points of a trend, and those that the page gathers itself for a tag that is not archived.
import type { Reading, Scalar } from "../api/types";
import type { Pair, Point, TrendPoint } from "./types";

/** A value's height in the chart. That of an enum is its place among the choices. */
export function heightOf(value: Scalar, { choices }: Pick<Point, "choices">): number | null {
  if (typeof value !== "string") return value === null ? null : Number(value);
  return choices?.includes(value) ? choices.indexOf(value) : null;
}

export const pointAt = (points: TrendPoint[], time: number) => points.findLast((point) => point.time <= time);

/** The points that last into a period. */
export const during = (points: TrendPoint[], [from, to]: Pair) =>
  points.filter((point, i) => point.time < to && (points[i + 1]?.time ?? Infinity) > from);

const extreme = (pick: (...n: number[]) => number, a: number | null, b: number | null) => (a === null || b === null ? (a ?? b) : pick(a, b));

const merged = (a: TrendPoint, b: TrendPoint): TrendPoint => ({
  ...b,
  time: a.time,
  least: extreme(Math.min, a.least, b.least),
  greatest: extreme(Math.max, a.greatest, b.greatest),
  worst: b.worst ?? a.worst ?? (a.quality === "good" || a.quality === "off" ? undefined : a.quality),
});

const KEPT = 4000;

/** Adds a reading, or without one a gap. There is a point for each second, until the older ones have to be merged. */
export function gather(points: TrendPoint[], time: number, reading: Reading | undefined, tag: Pick<Point, "choices">) {
  const quality = reading?.forced ? "forced" : (reading?.quality ?? "off");
  const value = reading && (quality === "good" || quality === "forced") ? reading.value : null;
  const height = quality === "good" ? heightOf(value, tag) : null;
  const point: TrendPoint = { time, value, least: height, greatest: height, quality };
  const last = points.at(-1);
  if (last && last.time >= time) points[points.length - 1] = merged(last, point);
  else points.push(point);
  if (points.length <= KEPT) return;
  const older = points.splice(0, KEPT / 2);
  points.unshift(...older.flatMap((one, i) => (i % 2 ? [] : merged(one, older[i + 1] ?? one))));
}

const UNITS = [[86_400, "d"], [3600, "h"], [60, "min"], [1, "s"]] as const;

export function spanText(seconds: number) {
  const [size, unit] = UNITS.find(([size]) => seconds % size === 0) ?? [1, "s"];
  return `${seconds / size} ${unit}`;
}
