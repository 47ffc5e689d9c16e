import assert from "node:assert/strict";
import { test } from "node:test";
import { Cells, SIDE } from "../../assets/js/phases/cells.js";

const axis = Array.from({ length: SIDE }, (_, k) => k);
const figure = (meta) => ({
  traces: [
    { x: axis, y: axis, meta },
    { x: axis, y: axis, meta: { regimes: ["left", "right", "absent"] } },
    ...["left", "right", "absent"].map((name) => ({ name, mode: "markers" })),
  ],
  layout: {},
});
const cellAt = (index) => ({
  regime: index % SIDE < 40 ? "left" : "right",
  time: index % SIDE,
  row: `${index} `,
});
const answer = (cells, asked, count = asked.length) =>
  cells.add(Object.fromEntries(asked.slice(0, count).map((it) => [it, cellAt(it)])), asked);

test("cells come coarse to fine, once, and those left out are asked for again", () => {
  const cells = new Cells();
  const [first, second] = [cells.ask(16), cells.ask(48)];
  assert.deepEqual(first.slice(0, 5), [0, 16, 32, 48, 16 * SIDE]);
  assert.equal(new Set([...first, ...second]).size, 64);
  answer(cells, first, 10);
  assert.deepEqual(cells.ask(6), first.slice(10));
});

test("a missing cell looks like a coarser one, but is not in the table", () => {
  const cells = new Cells();
  answer(cells, cells.ask(16));
  const { z } = cells.fill(figure({ measure: "time" })).traces[0];
  assert.deepEqual([z[5][7], z[5][8], z[63][63]], [0, 16, 48]);
  assert.ok(cells.table().startsWith(`0 ${16 * SIDE} ${32 * SIDE} ${48 * SIDE} 16 `));
});

test("only the regimes on the map are named, each within its region", () => {
  const cells = new Cells();
  answer(cells, cells.ask(SIDE * SIDE));
  assert.ok(cells.complete);
  const { traces, layout } = cells.fill(figure({ measure: "time", logarithmic: true }));
  assert.deepEqual(
    traces.slice(2).map((it) => it.name),
    ["left", "right"],
  );
  const [left, right] = layout.annotations;
  assert.ok(Math.abs(left.x - 20) < 3 && Math.abs(right.x - 52) < 3);
  assert.deepEqual([traces[0].z[0][0], traces[0].z[0][10]], [0, 1]);
});
