// The component `Remarks` of socialfield/dashboard/components/live.py.

import { showMessage } from "../message.js";
import { formatTime } from "../player/clock.js";
import { RunContext } from "../player/components.js";
import { complaint, parseNumber } from "./numbers.js";
import { Box } from "./slider.js";

const h = React.createElement;
const LONGEST_RAMP = 1e9;

export function Remarks() {
  const run = React.useContext(RunContext);
  // As text, so that a drag renders them only when they differ.
  const read = () => JSON.stringify([run.changes, run.words?.notices ?? [], run.about.time_unit]);
  /** @type {[Json[], Json[], string]} */
  const [changes, notices, unit] = JSON.parse(React.useSyncExternalStore(run.listen, read));
  const changeItems = changes.map((change, key) => h(Change, { key, unit, ...change }));
  const noticeItems = notices.map(({ text, remedy, values }, key) => {
    const onClick = () => run.request({ name: "values", argument: values });
    const button = remedy && h("button", { className: "button outlined", onClick }, remedy);
    return h("li", { key }, text, button);
  });
  return h(
    "div",
    { className: "remarks" },
    h("ul", { className: "notices", "aria-label": "Notes on this run" }, noticeItems),
    h("ul", { className: "changes", "aria-label": "Timed changes" }, changeItems),
  );
}

/** @param {Json} change Its `over` is null in a model without ramps. */
function Change({ at, over, set, text, unit }) {
  const run = React.useContext(RunContext);
  const time = `t = ${formatTime(at)}`;
  const [title, label] = ["Remove", "Length of"].map((it) => `${it} the change at ${time}`);
  const onClick = () => run.request({ name: "remove-change", argument: { at, set } });
  const looks = { className: "button bare small", title, "aria-label": title, "data-once": "" };
  /** @param {string} typed */
  const type = (typed) => {
    const length = parseNumber(typed.trim() || "0", true);
    const fault = complaint(label, length, [0, LONGEST_RAMP], false);
    showMessage(fault, "input");
    if (!fault) run.request({ name: "ramp", argument: { at, set, over: length } });
  };
  const box = h(Box, { label, value: over, type, inputMode: "decimal" });
  const help = "How long the values take to get there. 0 is a step.";
  return h(
    "li",
    null,
    h(
      "b",
      null,
      time,
      over > 0 && h("span", { className: "until" }, ` to ${formatTime(at + over)}`),
      unit && h("span", { className: "until" }, ` ${unit}`),
    ),
    h("span", { className: "what", title: text }, h("bdi", { dir: "ltr" }, text)),
    over !== null && h("label", { className: "ramp number-field", title: help }, "over", box),
    h("button", { ...looks, onClick }, h("span", { className: "icon icon-close" })),
  );
}
