// A box for typing a number, perhaps with a slider before it.
//
// These are the browser's own inputs. A Dash component sends each step of a drag through the
// store of the whole page, which takes longer than the simulation.

import { element } from "../dom.js";

/**
 * @typedef {object} Spec From socialfield/dashboard/widgets/controls.py.
 * @property {string} name
 * @property {string} label
 * @property {[number, number, number]|null} slider Its lowest value, its highest, and its step.
 * @property {boolean} whole
 */

const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const THOUSANDS = /^[1-9]\d{0,2},\d{3}$/;
const LOG_STEPS = 160;
const LOG_FROM_RATIO = 50;

/**
 * Fill an element with the inputs.
 * @param {HTMLElement} host
 * @param {Spec} spec
 * @param {(value: number|string) => void} onEdit Text that is no number is passed on as it is.
 * @returns {(value: number|string) => void} Makes them show a value.
 */
export function numberField(host, { label, slider, whole }, onEdit) {
  // A box of type "number" would swallow a decimal comma.
  const box = element("input", { type: "text", inputMode: "decimal", autocomplete: "off" });
  box.ariaLabel = slider ? `${label}, typed` : label;
  let typing = false;
  box.addEventListener("input", () => {
    typing = true;
  });
  const finish = () => {
    if (!typing) return;
    typing = false;
    // A count, or a number without a slider, may be in the thousands: "1,000" could mean either.
    const doubtful = (!slider || whole) && THOUSANDS.test(box.value.trim());
    onEdit(doubtful ? box.value : parseNumber(box.value));
  };
  for (const type of ["change", "blur"]) box.addEventListener(type, finish);
  host.replaceChildren(box);
  const onSlide = (value) => onEdit(whole ? Math.round(value) : value);
  const showSlider = slider && addSlider(host, label, slider, onSlide);
  return (value) => {
    if (!typing) box.value = value;
    if (typeof value === "number") showSlider?.(value);
  };
}

/**
 * @param {HTMLElement} host
 * @param {string} label
 * @param {[number, number, number]} span
 * @param {(value: number) => void} onEdit
 * @returns {(value: number) => void}
 */
function addSlider(host, label, span, onEdit) {
  const [low, high] = span;
  const track = low > 0 && high >= LOG_FROM_RATIO * low ? logTrack(span) : linearTrack(span);
  const input = element("input", { type: "range", ...track.limits });
  Object.assign(input, { ariaLabel: label, ariaValueMin: low, ariaValueMax: high });
  input.addEventListener("input", () => onEdit(track.value(input.valueAsNumber)));
  // A touch moves the thumb at once, before it turns out to be a scroll of the page.
  let [shown, beforeTouch] = [low, low];
  input.addEventListener("pointerdown", () => {
    beforeTouch = shown;
  });
  input.addEventListener("pointercancel", () => onEdit(beforeTouch));
  host.prepend(input);
  return (value) => {
    shown = value;
    if (track.value(input.valueAsNumber) !== value) input.value = track.position(value);
    input.ariaValueNow = input.ariaValueText = value;
    input.style.setProperty("--filled", (input.value - input.min) / (input.max - input.min));
  };
}

/** @param {[number, number, number]} span */
function linearTrack([min, max, step]) {
  return { limits: { min, max, step }, value: (position) => position, position: (value) => value };
}

/**
 * For a span in which a linear slider would squeeze the small values into a few pixels.
 * @param {[number, number, number]} span
 */
function logTrack([low, high]) {
  const stepRatio = (high / low) ** (1 / LOG_STEPS);
  return {
    limits: { min: 0, max: LOG_STEPS, step: 1 },
    value: (position) => tidy(low * stepRatio ** position),
    position: (value) => Math.log(Math.max(value / low, 1)) / Math.log(stepRatio),
  };
}

/**
 * Round to steps of 1 to 2.5 %, a little finer than those of a logarithmic slider.
 * @param {number} value
 */
function tidy(value) {
  const decade = 10 ** Math.floor(Math.log10(value));
  const step = decade * (value < 2 * decade ? 0.02 : value < 5 * decade ? 0.05 : 0.1);
  return Number((Math.round(value / step) * step).toPrecision(3));
}

/**
 * @param {string} text
 * @returns {number|string}
 */
function parseNumber(text) {
  const plain = text.trim().replace(",", ".").replace("\u2212", "-");
  return NUMBER.test(plain) && Number.isFinite(Number(plain)) ? Number(plain) : text.trim();
}
