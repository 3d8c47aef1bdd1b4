import type { Reading, Scalar, Tag } from "../api/types";

export function formatValue(value: Scalar | undefined): string {
  if (typeof value !== "number" || Number.isInteger(value)) return String(value ?? "–");
  return String(Number(Math.abs(value) < 1e4 ? value.toPrecision(7) : value.toFixed(3)));
}

export const withUnit = (value: Scalar | undefined, unit?: string) =>
  formatValue(value) + (unit && typeof value === "number" ? ` ${unit}` : "");

/** Says in words what sets a reading apart, so that colour is never the only sign. */
export function condition(reading: Reading | undefined, live: boolean): string {
  if (!reading) return "";
  if (!live) return "old";
  const word = reading.forced ? "forced" : reading.quality;
  if (!reading.unconfirmed) return word;
  return word === "good" ? "unconfirmed" : `${word} unconfirmed`;
}

/** The values that a tag takes. */
export function formatRange({ choices, min, max, type }: Tag): string {
  if (choices) return choices.join(" | ");
  return min === undefined ? type : `${formatValue(min)} … ${formatValue(max)}`;
}

export function formatMicros(us: number): string {
  return us < 1000 ? `${Math.round(us)} µs` : `${Number((us / 1000).toFixed(2))} ms`;
}

const pad = (n: number, width = 2) => String(n).padStart(width, "0");
const clock = (t: Date) => [t.getHours(), t.getMinutes(), t.getSeconds()].map((n) => pad(n)).join(":");

/** Local time, with the date unless it is today's. */
export function formatTime(time: string): string {
  const t = new Date(time);
  if (t.toDateString() === new Date().toDateString()) return clock(t);
  return `${t.getFullYear()}-${pad(t.getMonth() + 1)}-${pad(t.getDate())} ${clock(t)}`;
}

export function formatInstant(time: string): string {
  const t = new Date(time);
  return `${clock(t)}.${pad(t.getMilliseconds(), 3)}`;
}

export const count = (n: number, noun: string) => `${n.toLocaleString("en")} ${noun}${n === 1 ? "" : "s"}`;
