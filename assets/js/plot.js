// Draw a figure with Plotly, in the colours of the page.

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
  window.Plotly.react(plot, traces, own, { ...CONFIG, ...config });
}

/**
 * Call back when an element changes size, or the page turns light or dark.
 * @param {HTMLElement} target
 * @param {() => void} redraw
 */
export function onRestyle(target, redraw) {
  new ResizeObserver(redraw).observe(target);
  new MutationObserver(redraw).observe(document.documentElement, {
    attributeFilter: ["data-mantine-color-scheme"],
  });
}
