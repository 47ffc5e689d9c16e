// Large type and thick lines for presenter mode. Plotly and the canvas both draw what this gives.

import { inMode } from "./modes.js";

const USUAL_REM = 14; // the page's type, in pixels, that suits a figure as it comes
const SMALLEST = { width: 300, height: 190 }; // the room that such a figure needs
const BOLD = 1.35; // lines grow more than type does
/** @type {Record<string, string[]>} */
const LENGTHS = {
  margin: ["l", "r", "t", "b"],
  line: ["width", "dash"],
  marker: ["size"],
  title: ["standoff"],
  colorbar: ["thickness"],
  annotations: ["xshift", "yshift"],
};
const PARTS = /^([xy]axis\d*|shapes|legend|hoverlabel)$/;

/**
 * @param {Json} size The width and height of the figure, whose labels must leave it room.
 * @returns {number|null} Null outside presenter mode.
 */
export function magnification({ width, height }) {
  if (!inMode("present")) return null;
  const rem = Number.parseFloat(getComputedStyle(document.documentElement).fontSize);
  return Math.max(Math.min(rem / USUAL_REM, width / SMALLEST.width, height / SMALLEST.height), 1);
}

/**
 * @param {any} part A layout or a trace, or a list of them. Its data is shared, not copied.
 * @param {number|null} factor
 * @param {string} [name] Its key in the part above.
 * @returns {any}
 */
export function magnified(part, factor, name = "") {
  if (!factor || !part || typeof part !== "object") return part;
  if (Array.isArray(part)) return part.map((each) => magnified(each, factor, name));
  const lengths = name.endsWith("font") ? ["size"] : (LENGTHS[name] ?? []);
  const entries = Object.entries(part).map(([key, value]) => {
    if (lengths.includes(key))
      return [key, longer(value, name === "line" ? BOLD * factor : factor)];
    const holdsLengths = key in LENGTHS || key.endsWith("font") || PARTS.test(key);
    return [key, holdsLengths ? magnified(value, factor, key) : value];
  });
  return Object.fromEntries(entries);
}

/**
 * @param {number|number[]|string} length In pixels: one, several, or a pattern like "9px,4px".
 * @param {number} factor
 */
function longer(length, factor) {
  if (typeof length === "number") return length * factor;
  if (typeof length === "string")
    return length.replace(/\d+/g, (dash) => String(Math.round(Number(dash) * factor)));
  return length?.map((each) => each * factor);
}
