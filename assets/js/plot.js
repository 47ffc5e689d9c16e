// Make Plotly's figures follow the page: its size, its colours and presenter mode.

import { withFittedLabels } from "./labels.js";
import { magnification, magnified } from "./magnify.js";

/**
 * @param {HTMLElement} place
 * @param {Json[]} traces
 * @param {Json} layout With its size. Its `uirevision` decides whether a zoom outlives the redraw.
 * @returns {{data: Json[], layout: Json}} A figure in the ink and size of type of that place.
 */
export function inPageLook(place, traces, layout) {
  const { color } = getComputedStyle(place);
  // On a touch screen a drag scrolls the page.
  const dragmode = matchMedia("(pointer: coarse)").matches ? false : "zoom";
  // Plotly writes into the layout that it is given.
  const own = { dragmode, ...structuredClone(layout), font: { ...layout.font, color } };
  const factor = magnification(layout);
  return withFittedLabels(magnified(traces, factor), magnified(own, factor));
}

/**
 * Call back when an element changes size, the page turns light or dark, or presenting begins or ends.
 * @param {HTMLElement} target
 * @param {() => void} redraw
 * @param {AbortSignal} [signal]
 */
export function onRestyle(target, redraw, signal) {
  const [size, looks] = [new ResizeObserver(redraw), new MutationObserver(redraw)];
  for (const it of [size, looks]) signal?.addEventListener("abort", () => it.disconnect());
  size.observe(target);
  looks.observe(document.documentElement, {
    attributeFilter: ["data-mantine-color-scheme", "data-presenting"],
  });
}
