// The component `Slider` of socialfield/dashboard/components/live.py.

import { RunContext } from "../player/components.js";
import { formatNumber, parseNumber, trackOf } from "./numbers.js";

const h = React.createElement;
const never = () => () => {};

/** @param {Json} props */
export function Slider(props) {
  const { id, label, paths, span, whole, colour, setProps } = props;
  const context = React.useContext(RunContext);
  const run = paths.length ? context : null;
  const inRun = React.useSyncExternalStore(run?.listen ?? never, () => run?.valueAt(paths[0]));
  const value = (run ? inRun : props.value) ?? "";
  /** @param {number|string} value */
  const edit = (value) =>
    run ? run.set(paths, value, props.parameter, label) : setProps({ value });
  /** @param {number} value */
  const slide = (value) => edit(whole ? Math.round(value) : value);
  return h(
    "div",
    { id, className: "number-field", style: { "--colour": colour } },
    span && h(Track, { label, span, value, slide }),
    h(Box, { label: span ? `${label}, typed` : label, value, edit, mayBeLarge: !span || whole }),
  );
}

/** @param {Json} props */
function Track({ label, span, value, slide }) {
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
function Box({ label, value, edit, mayBeLarge }) {
  const [typed, setTyped] = React.useState(/** @type {string|null} */ (null));
  const finish = () => {
    if (typed !== null) edit(parseNumber(typed, mayBeLarge));
    setTyped(null);
  };
  const text = formatNumber(value);
  return h("input", {
    type: "text", // the type "number" would swallow a decimal comma
    inputMode: "decimal",
    autoComplete: "off",
    "aria-label": label,
    value: typed ?? text,
    style: /\de-?\d/.test(text) ? { minWidth: `calc(${text.length}ch + 0.7rem)` } : undefined,
    onInput: (/** @type {Json} */ { target }) => setTyped(target.value),
    onBlur: finish,
    onKeyDown: (/** @type {KeyboardEvent} */ { key }) => key === "Enter" && finish(),
  });
}
