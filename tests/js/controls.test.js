import assert from "node:assert/strict";
import { test } from "node:test";
import {
  formatNumber,
  parseNumber,
  roundDown,
  spanAround,
  trackOf,
} from "../../assets/js/controls/numbers.js";
import { outline, valueAt, withValue } from "../../assets/js/controls/paths.js";
import { formatTime } from "../../assets/js/player/clock.js";

test("a comma is a decimal point, unless it may mark thousands", () => {
  const typed = [" 7,25", "\u22121e-3", "1,000", "1e999", "many", ""];
  const parsed = typed.map((text) => parseNumber(text, true));
  assert.deepEqual(parsed, [7.25, -0.001, "1,000", "1e999", "many", ""]);
  assert.equal(parseNumber("1,000", false), 1);
});

test("a box never hides how large a number is", () => {
  const shown = [4.658734e-14, 0.00001, -2.5e21, 0.123456789, 0, "x"].map(formatNumber);
  assert.deepEqual(shown, ["4.66e-14", "1e-5", "-2.5e21", "0.123456789", "0", "x"]);
});

test("a wide span is logarithmic, reaches both ends and never goes backwards", () => {
  const track = trackOf([1, 50, 0.5]);
  const values = Array.from({ length: track.max + 1 }, (_, place) => track.value(place));
  assert.deepEqual([values[0], values[track.max / 2], values.at(-1)], [1, 7.1, 50]);
  assert.ok(values.every((value, k) => !k || value >= values[k - 1]));
  assert.equal(trackOf([0, 50, 0.5]).value(25), 25);
});

test("a parameter without limits gets a round span, with both signs unless it is positive", () => {
  assert.deepEqual(spanAround(3), [0, 10, 0.1]);
  assert.deepEqual(spanAround(0), [-1, 1, 0.01]);
  assert.deepEqual(spanAround(-0.02), [-0.05, 0.05, 0.0005]);
});

test("the time of a change has three digits, and is no later than the clock's", () => {
  assert.deepEqual([0, 0.3, 299.99, 300, 12345].map(roundDown), [0, 0.3, 299, 300, 12300]);
});

test("the clock has as many decimals as the duration needs", () => {
  const shown = [formatTime(5, 600), formatTime(5, 8), formatTime(2e6), formatTime(0, 1)];
  assert.deepEqual(shown, ["5", "5.00", "2.00e6", "0"]);
});

test("setting a value copies, and ignores a path that has gone", () => {
  const before = { groups: [{ x: 1 }, { x: 2 }] };
  assert.deepEqual(withValue(before, "groups.1.x", 3), { groups: [{ x: 1 }, { x: 3 }] });
  assert.equal(valueAt(before, "groups.1.x"), 2);
  assert.equal(withValue(before, "groups.2.x", 3), before);
});

test("an outline changes with names and counts, but not with numbers or timed changes", () => {
  const scenario = { name: "a", x: [1], changes: [] };
  assert.equal(outline({ ...scenario, x: [2], changes: [{ at: 1 }] }), outline(scenario));
  assert.notEqual(outline({ ...scenario, name: "b" }), outline(scenario));
  assert.notEqual(outline({ ...scenario, x: [1, 1] }), outline(scenario));
});
