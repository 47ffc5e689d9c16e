// Draw a figure with Plotly, in the colours of the page.

import { magnification, magnified } from "./magnify.js";

const CONFIG = {
  displayModeBar: false,
  doubleClick: "reset",
  typesetMath: false, // a name with dollar signs must stay text
};

/**
 * @param {HTMLElement} plot
 * @param {Json[]} traces
 * @param {Json} layout Its `uirevision` decides whether a zoom outlives the redraw.
 * @param {Json} [config]
 */
export function drawFigure(plot, traces, layout, config = {}) {
  const { color } = getComputedStyle(plot);
  // On a touch screen a drag scrolls the page.
  const dragmode = matchMedia("(pointer: coarse)").matches ? false : "zoom";
  // Plotly writes into the layout that it is given.
  const own = { dragmode, ...structuredClone(layout), font: { ...layout.font, color } };
  const factor = magnification(layout);
  Plotly.react(plot, magnified(traces, factor), magnified(own, factor), {
    ...CONFIG,
    ...config,
  });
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
