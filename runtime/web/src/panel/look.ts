// How a reading is put into words and onto a scale.
import type { Reading, Scalar } from "../api/types";
import { condition, formatValue } from "../ui/format";
import type { Pair, Point, Scaled, Span } from "./types";

export const NO_VALUE = "– – –";

/** The words for all that is wrong with a reading, the gravest first. Each is also a class in the style sheet. */
export const flagsOf = (reading: Reading | undefined, live: boolean) =>
  condition(reading, live).split(" ").filter((word) => word && word !== "good");

export const flagText = (flags: string[]) => flags.map((flag) => (flag === "none" ? "no value" : flag)).join(", ");

/** A stale value is still the last one known. A bad one says nothing at all. */
export const valueOf = (reading?: Reading): Scalar => (reading?.quality === "good" || reading?.quality === "stale" ? reading.value : null);

export function numberOf(reading?: Reading): number | null {
  const value = valueOf(reading);
  return typeof value === "number" || typeof value === "boolean" ? Number(value) : null;
}

/** Without decimals, a measured value gets about four digits, and an exact one all that it has. */
export function show(value: Scalar, decimals?: number, exact = false): string {
  if (value === null) return NO_VALUE;
  if (typeof value === "boolean") return value ? "On" : "Off";
  if (typeof value === "string") return value;
  if (decimals !== undefined) return value.toFixed(decimals).replace(/^-(?=[0.]*$)/, "");
  if (exact) return formatValue(value);
  return String(Number(Math.abs(value) < 100 ? value.toPrecision(4) : value.toFixed(1)));
}

/** A value that an operator can set has at least its decimals, and more where rounding would show another value than was set. */
export function showSetting(value: Scalar, decimals = 0): string {
  if (typeof value !== "number") return show(value);
  const hasNoise = Number(value.toPrecision(13)) !== value; // from arithmetic, or from a device's 32-bit float
  const meant = hasNoise ? Number(formatValue(value)) : value;
  const rounded = show(meant, decimals);
  return Number(rounded) === meant ? rounded : String(meant);
}

export const andUnit = (text: string, value: Scalar, unit?: string) => (unit && typeof value === "number" ? `${text} ${unit}` : text);

export const showWithUnit = (value: Scalar, unit?: string, decimals?: number, exact?: boolean) => andUnit(show(value, decimals, exact), value, unit);

export function beyond(value: number | null, limits?: Span): "low" | "high" | undefined {
  if (value === null) return undefined;
  if (value < (limits?.low ?? -Infinity)) return "low";
  return value > (limits?.high ?? Infinity) ? "high" : undefined;
}

/** The ends of a value's bar. Without a range, it reaches a little past the limits. */
export function scaleOf({ limits, range }: Scaled, { min, max }: Pick<Point, "min" | "max">): Pair | undefined {
  if (!limits && !range) return undefined;
  const ends = [limits?.low, limits?.high].filter((end) => end !== undefined);
  const [first = range?.low ?? range?.high ?? 0, last = first] = ends;
  const margin = (last - first) / 4 || Math.abs(first) / 2 || 1;
  const low = range?.low ?? Math.max(min ?? -Infinity, limits?.low === undefined && first > 0 ? 0 : first - margin);
  const high = range?.high ?? Math.min(max ?? Infinity, last + margin);
  return low < high ? [low, high] : undefined;
}

/** Where a value lies between two ends, from 0 to 1. */
export const fraction = (value: number, [from, to]: Pair) => Math.min(Math.max((value - from) / (to - from), 0), 1);
