// The component `Slider` of socialfield/dashboard/components/live.py.

import { showMessage } from "../message.js";
import { RunContext } from "../player/components.js";
import { complaint, formatNumber, parseNumber, spanAround, trackOf } from "./numbers.js";

const h = React.createElement;
const never = () => () => {};

/** @param {Json} props */
export function Slider(props) {
  const { id, label, paths, limits, whole, disabled, colour, setProps } = props;
  const context = React.useContext(RunContext);
  const run = paths.length ? context : null;
  // As text, so that a drag renders only the sliders that differ.
  const read = () => JSON.stringify(run ? stateIn(run, props) : {});
  const state = JSON.parse(React.useSyncExternalStore(run?.listen ?? never, read));
  const value = (run ? state.value : props.value) ?? "";
  const [span, fitSpan] = useSpan(props, value);
  /** @param {number|string} value */
  const edit = (value) =>
    run ? run.set(paths, value, props.parameter, label) : setProps({ value });
  /** @param {number} value */
  const slide = (value) => edit(whole ? Math.round(value) : value);
  /** @param {string} text */
  const type = (text) => {
    const typed = parseNumber(text, !span || whole);
    const isAuto = typed === "auto" && paths[0] === "duration";
    const fault = limits && !isAuto ? complaint(label, typed, limits, whole) : "";
    if (limits) showMessage(fault, "input");
    if (fault) return;
    fitSpan(Number(typed));
    edit(typed);
  };
  const title = state.idle ? `No effect: ${state.idle}` : undefined;
  const shared = { value, disabled, title };
  const marks = {
    "data-optional": props.optional ? "" : null,
    "data-elastic": props.elastic ? "" : null,
  };
  // An iPhone's decimal keypad has no minus.
  const inputMode = limits?.[0] >= 0 ? "decimal" : "text";
  const field = h(
    "div",
    { id, className: `number-field${title ? " idle" : ""}`, style: { "--colour": colour } },
    span && h(Track, { ...shared, ...marks, label, span, slide }),
    h(Box, { ...shared, label: span ? `${label}, typed` : label, type, inputMode }),
    state.caption && h("small", null, state.caption),
  );
  const notes = (state.reasons ?? []).map((/** @type {string} */ why) =>
    h("small", { key: why, className: "why-idle" }, h("b", null, "No effect:"), ` ${why}`),
  );
  return h(React.Fragment, null, field, notes);
}

/**
 * A slider's span, and a function that fits an elastic one to a value which it would serve badly.
 * @type {(props: Json, value: number) => [[number, number, number], (typed: number) => void]}
 */
function useSpan({ span: given, elastic, label }, value) {
  const kept = React.useRef({ key: "", span: given });
  const key = `${label} ${given}`;
  if (kept.current.key !== key) kept.current = { key, span: given };
  const { current } = kept;
  if (elastic && (value < current.span[0] || value > current.span[1])) {
    current.span = spanAround(value);
  }
  /** @param {number} typed */
  const fit = (typed) => {
    if (elastic && typed && Math.abs(typed) < current.span[1] / 10)
      current.span = spanAround(typed);
  };
  return [current.span, fit];
}

/** @type {(run: import("../player/run.js").Run, props: Json) => Json} */
function stateIn(run, { paths: [path], explains, followed_by: next }) {
  const reasons = new Set(explains.map((/** @type {string} */ it) => run.whyIdle(it)));
  for (const told of ["", run.whyIdle(next)]) reasons.delete(told);
  const [value, caption, idle] = [run.valueAt(path), run.caption(path), run.whyIdle(path)];
  return { value, caption, idle, reasons: [...reasons] };
}

/** @param {Json} props */
function Track({ label, span, value, slide, ...shared }) {
  const { min, max, step, ...track } = trackOf(span);
  const input = React.useRef(/** @type {any} */ (null));
  const beforeTouch = React.useRef(value);
  // Not a controlled input: neighbouring places of a logarithmic track may round to one value.
  React.useLayoutEffect(() => {
    const thumb = input.current;
    if (typeof value !== "number") return;
    if (track.value(thumb.valueAsNumber) !== value) thumb.value = track.position(value);
    thumb.style.setProperty("--filled", (thumb.value - min) / (max - min));
  });
  return h("input", {
    ...shared,
    ref: input,
    type: "range",
    min,
    max,
    step,
    "aria-label": label,
    "aria-valuemin": span[0],
    "aria-valuemax": span[1],
    "aria-valuenow": value,
    "aria-valuetext": value,
    onInput: () => slide(track.value(input.current.valueAsNumber)),
    // A touch moves the thumb at once, before it turns out to be a scroll of the page.
    onPointerDown: () => {
      beforeTouch.current = value;
    },
    onPointerCancel: () => slide(beforeTouch.current),
  });
}

/** @param {Json} props */
export function Box({ label, value, type, ...shared }) {
  const [typed, setTyped] = React.useState(/** @type {string|null} */ (null));
  const finish = () => {
    if (typed !== null) type(typed);
    setTyped(null);
  };
  const text = formatNumber(value);
  return h("input", {
    ...shared,
    type: "text", // the type "number" would swallow a decimal comma
    autoComplete: "off",
    "aria-label": label,
    value: typed ?? text,
    style: /\de-?\d/.test(text) ? { minWidth: `calc(${text.length}ch + 0.7rem)` } : undefined,
    onInput: (/** @type {Json} */ { target }) => setTyped(target.value),
    onBlur: finish,
    onKeyDown: (/** @type {KeyboardEvent} */ { key }) => key === "Enter" && finish(),
  });
}
