import assert from "node:assert/strict";
import { test } from "node:test";
import { languageOf } from "./languages";
import { StateReport } from "./StateReport";

test("each file is highlighted in its own language", () => {
  assert.deepEqual(["main.lua", "panel.yaml", "press.svg"].map((file) => languageOf(file).name), ["lua", "yaml", "xml"]);
});

test("the report names a changed panel", () => {
  const namesIt = (panel: boolean) => JSON.stringify(StateReport({ changed: true, panel })).includes("panel.yaml");
  assert.deepEqual([true, false].map(namesIt), [true, false]);
});
