import assert from "node:assert/strict";
import { test } from "node:test";
import type { Reading } from "../api/types";
import { condition } from "./format";

test("an unconfirmed output says so beside its other marks", () => {
  const good: Reading = { value: true, quality: "good", unit: "", forced: false };
  const unconfirmed = { ...good, unconfirmed: true };
  assert.equal(condition(good, true), "good");
  assert.equal(condition(unconfirmed, true), "unconfirmed");
  assert.equal(condition({ ...unconfirmed, forced: true }, true), "forced unconfirmed");
  assert.equal(condition({ ...unconfirmed, quality: "stale" }, true), "stale unconfirmed");
  assert.equal(condition(unconfirmed, false), "old");
});
