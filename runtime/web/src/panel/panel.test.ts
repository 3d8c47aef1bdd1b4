import assert from "node:assert/strict";
import { test } from "node:test";
import type { Alarm, Reading } from "../api/types";
import { holds } from "./bindings";
import { dateOf, deadline, moment, now, setClock, timeOfDay } from "./clock";
import { beyond, flagsOf, NO_VALUE, scaleOf, show, showSetting, valueOf } from "./look";
import { watchedOn } from "./names";
import { foremost, ranked } from "./ranking";
import { during, gather, spanText } from "./samples";
import type { Tile, TrendPoint } from "./types";
import { afterKey, rangeText, readNumber } from "./typing";

const good = (value: Reading["value"], more?: Partial<Reading>): Reading => ({ value, quality: "good", unit: "", forced: false, ...more });

test("the keypad takes what the tag takes, and says why not", () => {
  const kg = { type: "real", unit: "kg", min: 0, max: 250 } as const;
  for (const [text, value] of [["250", 250], ["0,5", 0.5], ["7.", 7], ["-0", 0]] as const) assert.deepEqual(readNumber(text, kg), { value });
  for (const text of ["", "-", "."]) assert.deepEqual(readNumber(text, kg), {});
  for (const text of ["1e2", "0x10", "1,000.5", "1 2", "Infinity"]) assert.equal(readNumber(text, kg).problem, "That is not a number.");
  assert.equal(readNumber("250.01", kg).problem, "Too high. The maximum is 250 kg.");
  assert.equal(readNumber("-1", kg).problem, "Too low. The minimum is 0 kg.");
  assert.equal(readNumber("1.5", { type: "int" }).problem, "It must be a whole number, with no point or comma.");
  assert.equal(readNumber("9007199254740993", { type: "int" }).problem, "That has too many digits.");
  assert.equal([".", "5", ".", "7", "Backspace", "Sign"].reduce(afterKey, ""), "-0.5");
  assert.deepEqual([kg, { ...kg, max: undefined }, { ...kg, min: undefined }].map(rangeText), ["0 to 250 kg", "0 kg or more", "250 kg or less"]);
});

test("a reading that is not simply good says so, and a bad one has no value", () => {
  assert.deepEqual(flagsOf(good(1), true), []);
  assert.deepEqual(flagsOf(good(1), false), ["old"]);
  assert.deepEqual(flagsOf(good(1, { quality: "stale", unconfirmed: true }), true), ["stale", "unconfirmed"]);
  assert.equal(show(valueOf(good(1, { quality: "bad" }))), NO_VALUE);
  assert.equal(holds({ is: "!=", value: 1 }, null), false);
});

test("a number keeps its whole digits, and zero has no sign", () => {
  assert.deepEqual([show(1234567), show(12.34567), show(12.34567, undefined, true), show(-0.04, 1), show(-0.06, 1)], ["1234567", "12.35", "12.34567", "0.0", "-0.1"]);
});

test("a bar reaches past the limits, and a value on a limit is normal", () => {
  const limits = { low: 4, high: 12 };
  assert.deepEqual(scaleOf({ limits }, {}), [2, 14]);
  assert.deepEqual(scaleOf({ limits }, { min: 3 }), [3, 14]);
  assert.deepEqual(scaleOf({ limits: { high: 70 } }, {}), [0, 105]);
  assert.deepEqual(scaleOf({ limits, range: { low: 0, high: 20 } }, {}), [0, 20]);
  assert.deepEqual([3.9, 4, 12, 12.1].map((value) => beyond(value, limits)), ["low", undefined, undefined, "high"]);
});

test("alarms are ranked by severity, and a new one takes the banner from a known one", () => {
  const alarm = (id: number, severity: Alarm["severity"], acknowledged = false) => ({ id, severity, acknowledged }) as Alarm;
  const all = ranked({ alarms: [alarm(1, "low"), alarm(2, "high", true), alarm(3, "medium"), alarm(4, "medium")], past_alarms: [alarm(5, "high")] });
  assert.deepEqual(all.map(({ id }) => id), [2, 4, 3, 1, 5]);
  assert.equal(foremost(all)?.id, 4);
});

test("times are those of the machine's zone, whatever the browser's is", () => {
  setClock("2026-03-01T20:00:00.900Z", [2026, 3, 2, 1, 45, 0]);
  assert.equal(`${dateOf(now.value)} ${timeOfDay(now.value)}`, "2026-03-02 01:45:00");
  assert.deepEqual([moment(now.value - 3600), moment(now.value - 7200)], ["00:45:00", "2026-03-01 23:45:00"]);
});

test("a table is watched by its array, unless it may be a part of a long one", () => {
  const rows = [1, 10].map((i) => ({ label: "", tags: [`mem.r[${i}].a`, `mem.r[${i}].b`] }));
  const page = { title: "", tiles: [{ kind: "table", rows } as Tile] };
  assert.deepEqual(watchedOn(page), ["mem.r"]);
  assert.deepEqual(watchedOn(page, true), ["mem.r[1]", "mem.r[10]"]);
});

test("a gathered trend takes no forced value for a measured one", () => {
  const points: TrendPoint[] = [];
  gather(points, 1, { ...good(70), forced: true }, {});
  gather(points, 1, good(2), {});
  assert.deepEqual(points.map(({ greatest, worst }) => [greatest, worst]), [[2, "forced"]]);
});

test("a gathered trend stays small, and keeps its peak and its gap", () => {
  const points: TrendPoint[] = [];
  for (let second = 0; second < 20_000; second++) {
    gather(points, second, second === 19_990 ? undefined : good(second === 7 ? 99 : 1), {});
  }
  assert.ok(points.length <= 4000);
  assert.equal(Math.max(...points.map((point) => point.greatest ?? 0)), 99);
  assert.deepEqual(during(points, [19_989.5, 19_992]).map((point) => point.quality), ["good", "off", "good"]);
  assert.deepEqual([90, 28_800, 2_592_000].map(spanText), ["90 s", "8 h", "30 d"]);
});

test("a comma that could separate thousands gives no number", () => {
  for (const text of ["1,000", "1.000", "12,0"]) assert.equal(readNumber(text, { type: "int" }).value, undefined);
  for (const text of ["-12,500", " 100,000 ", "1,000,000", "1.000,5"]) assert.equal(readNumber(text, { type: "real" }).value, undefined);
  assert.equal(readNumber("1,000", { type: "real" }).problem, "The comma is unclear. Type 1000 or 1.000.");
  assert.deepEqual(["0,125", "1,25", "1.125"].map((text) => readNumber(text, { type: "real" }).value), [0.125, 1.25, 1.125]);
});

test("a setting shows what was set, whatever its decimals", () => {
  const shown = [showSetting(0.4, 0), showSetting(2, 1), showSetting(12345.6789), showSetting(Math.fround(0.4), 0), showSetting(0.1 + 0.2, 2)];
  assert.deepEqual(shown, ["0.4", "2.0", "12345.6789", "0.4", "0.30"]);
});

test("a deadline goes by the controller's clock, and runs on between its lines", (t) => {
  let steady = 500;
  t.mock.method(performance, "now", () => steady);
  setClock("2001-03-01T20:00:00.100Z", []);
  steady += 700;
  assert.equal(deadline(), "2001-03-01T20:00:02.800Z");
});
