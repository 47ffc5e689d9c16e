// Draw a figure with Plotly, in the colours of the page.

import { magnification, magnified } from "./magnify.js";

const CONFIG = {
  displayModeBar: false,
  doubleClick: "reset",
  typesetMath: false, // a name with dollar signs must stay text
};

/**
 * @param {HTMLElement} plot
 * @param {object[]} traces
 * @param {object} layout Its `uirevision` decides whether a zoom outlives the redraw.
 * @param {object} [config]
 */
export function drawFigure(plot, traces, layout, config = {}) {
  const { color } = getComputedStyle(plot);
  // On a touch screen a drag scrolls the page.
  const dragmode = matchMedia("(pointer: coarse)").matches ? false : "zoom";
  // Plotly writes into the layout that it is given.
  const own = { dragmode, ...structuredClone(layout), font: { ...layout.font, color } };
  const factor = magnification(layout);
  window.Plotly.react(plot, magnified(traces, factor), magnified(own, factor), {
    ...CONFIG,
    ...config,
  });
}

/**
 * Call back when an element changes size, the page turns light or dark, or presenting begins or ends.
 * @param {HTMLElement} target
 * @param {() => void} redraw
 */
export function onRestyle(target, redraw) {
  new ResizeObserver(redraw).observe(target);
  new MutationObserver(redraw).observe(document.documentElement, {
    attributeFilter: ["data-mantine-color-scheme", "data-presenting"],
  });
}
