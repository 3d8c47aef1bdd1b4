import assert from "node:assert/strict";
import { test } from "node:test";
import { findMakers, findUses } from "./names";

const KNOWN = ["cell.net", "mem.parts", "press.strokes", "press.settled"];

function uses(text: string, line = 1) {
  return findUses(text, "press", (name) => KNOWN.includes(name))(line).map((use) => use.name);
}

test("finds tags, variables and their fields, once each", () => {
  assert.deepEqual(uses("strokes, mem.parts = strokes + 1, settled.et"), ["press.strokes", "mem.parts", "press.settled.et"]);
});

test("finds the tags behind an instance's own names, and elements", () => {
  const known = ["rio.di[1]", "rio.di[2]", "tank.high", "fill2.SECONDS"];
  const found = findUses("x = tank.low or tank.high or rio.di[1] or SECONDS", "fill2", (name) => known.includes(name), { "tank.low": "rio.di[2]" })(1);
  assert.deepEqual(found.map((use) => `${use.label} ${use.name}`), ["tank.low rio.di[2]", "rio.di[1] rio.di[1]", "SECONDS fill2.SECONDS"]);
});

test("skips comments and strings", () => {
  assert.deepEqual(uses(`print("cell.net \\" --", 'strokes', mem.parts) -- cell.net`), ["mem.parts"]);
  assert.deepEqual(uses("--[==[\ncell.net ]] strokes ]==] mem.parts", 2), ["mem.parts"]);
});

test("tells a field from a concatenation", () => {
  assert.deepEqual(uses("x = f().strokes + t.cell.net + t:settled()"), []);
  assert.deepEqual(uses("x = y..strokes"), ["press.strokes"]);
});

test("shows nothing for a name that an inner one may hide", () => {
  assert.deepEqual(uses("local strokes = 0"), ["press.strokes"]);
  for (const inner of ["function f(a, strokes) end", "  local strokes", "for _, strokes in f() do end"]) {
    assert.deepEqual(uses(`print(strokes)\n${inner}`), [], inner);
  }
});

test("knows what made a variable", () => {
  const makers = findMakers("local a, b, c = ton(f(1, 2)), 3, pid{kp = 1, ki = 2}\nram = steps {\n  x = tof(1)");
  assert.deepEqual(Object.fromEntries(makers), { a: "ton", b: "", c: "pid", ram: "steps" });
});
