// Numbers as a user types, slides and reads them.

const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const THOUSANDS = /^[1-9]\d{0,2},\d{3}$/;
const LOG_STEPS = 160;
const LOG_FROM_RATIO = 50;

/**
 * @param {string} text
 * @param {boolean} mayBeLarge Then "1,000" could mean one or a thousand, and is no number.
 * @returns {number|string} Text that is no number stays text, for the server to name.
 */
export function parseNumber(text, mayBeLarge) {
  const trimmed = text.trim();
  if (mayBeLarge && THOUSANDS.test(trimmed)) return trimmed;
  const plain = trimmed.replace(",", ".").replace("\u2212", "-");
  return NUMBER.test(plain) && Number.isFinite(Number(plain)) ? Number(plain) : trimmed;
}

/**
 * @param {string} label
 * @param {number|string} value
 * @param {[number, number]} limits
 * @param {boolean} whole
 * @returns {string} Why a box cannot take the value, if so.
 */
export function complaint(label, value, [low, high], whole) {
  const isWithin = typeof value === "number" && low <= value && value <= high;
  if (isWithin && (!whole || Number.isInteger(value))) return "";
  const [from, to] = [low, high].map(formatNumber);
  const allowed = `a ${whole ? "whole " : ""}number from ${from} to ${to}`;
  const given = typeof value === "number" ? formatNumber(value) : `'${value.slice(0, 40)}'`;
  const advice = THOUSANDS.test(String(value)) ? " Leave out the comma, or make it a point." : "";
  return `${label} must be ${allowed}, not ${given}.${advice}`;
}

/**
 * A box cuts off the end of a long number, so one whose size is told there gets three digits.
 * @param {number|string} value
 */
export function formatNumber(value) {
  if (typeof value !== "number" || !value) return String(value);
  if (Math.abs(value) >= 1e-3 && Math.abs(value) < 1e12) return String(value);
  return Number(value.toPrecision(3)).toExponential().replace("+", "");
}

/**
 * Where a slider's thumb stands for each value. A wide span is logarithmic, or its small values
 * would be squeezed into a few pixels.
 * @param {[number, number, number]} span Its lowest value, its highest, and its step.
 * @returns {{min: number, max: number, step: number,
 *   value: (position: number) => number, position: (value: number) => number}}
 */
export function trackOf([low, high, step]) {
  if (low <= 0 || high < LOG_FROM_RATIO * low) {
    return { min: low, max: high, step, value: (it) => it, position: (it) => it };
  }
  const stepRatio = (high / low) ** (1 / LOG_STEPS);
  return {
    min: 0,
    max: LOG_STEPS,
    step: 1,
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
 * As `own_span` in socialfield/models/controls.py.
 * @param {number} value
 * @returns {[number, number, number]} A slider's lowest value, its highest, and its step.
 */
export function spanAround(value) {
  const reach = Math.min(Math.max(2 * Math.abs(value) || 1, 1e-100), 1e12);
  const rounds = [1, 2, 5, 10].map((it) => Number(`${it}e${Math.floor(Math.log10(reach))}`));
  const top = rounds.find((it) => it >= reach) ?? reach;
  return [value > 0 ? 0 : -top, top, Number((top / 100).toPrecision(1))];
}

/** @param {number} time Three digits of it, and no later. */
export function roundDown(time) {
  if (!time) return 0;
  const unit = 10 ** (Math.floor(Math.log10(time)) - 2);
  return Number((Math.floor(time / unit + 1e-9) * unit).toPrecision(3));
}
