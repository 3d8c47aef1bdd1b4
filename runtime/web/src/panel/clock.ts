// The panel goes by the controller's clock and time zone, since those of a touch screen are often wrong.
import { signal } from "@preact/signals";
import type { Scalar } from "../api/types";

export const CLOCK_TAGS = ["year", "month", "day", "hour", "minute", "second"].map((field) => `sys.date.${field}`);

const QUARTER_HOUR = 900_000;

/** The controller's time in whole seconds since 1970, as last heard. */
export const now = signal(0);

/** By how many milliseconds the machine's time zone is ahead of the browser's. */
let ahead = 0;

/** The controller's time in the last line, and when that came by the page's steady clock. */
let heard = { instant: 0, at: 0 };

/** A change must reach the scan within so many milliseconds of the tap. */
const IN_TIME = 2000;

/** For a change that is asked for now. A line that was slow to come makes it earlier, and never later. */
export const deadline = () => new Date(heard.instant + performance.now() - heard.at + IN_TIME).toISOString();

/** Takes the time of a line, and the values of CLOCK_TAGS in it. */
export function setClock(time: string, fields: (Scalar | undefined)[]) {
  const [year = 0, month = 1, day, hour, minute, second] = fields.map(Number);
  const instant = Date.parse(time);
  const difference = Date.UTC(year, month - 1, day, hour, minute, second) - instant + new Date(instant).getTimezoneOffset() * 60_000;
  if (year > 0) ahead = Math.round(difference / QUARTER_HOUR) * QUARTER_HOUR;
  heard = { instant, at: performance.now() };
  now.value = Math.floor(instant / 1000);
}

/** A date whose local fields are the machine's. */
export const wallClock = (seconds: number) => new Date(seconds * 1000 + ahead);

export const secondsOf = (time: string) => Date.parse(time) / 1000;

export const timeOfDay = (seconds: number) => wallClock(seconds).toTimeString().slice(0, 8);

export const dateOf = (seconds: number) => wallClock(seconds).toLocaleDateString("sv"); // which writes 2026-03-02

/** The time, with the date unless it is today's. */
export const moment = (seconds: number) => (dateOf(seconds) === dateOf(now.peek()) ? "" : `${dateOf(seconds)} `) + timeOfDay(seconds);
