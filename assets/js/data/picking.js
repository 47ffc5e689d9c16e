// Pick out a region in a figure. socialfield/figures/data/marks.py says how a trace allows it.

const PER_POINT = ["x", "y", "text", "customdata"];

/**
 * @typedef {{traces: object[], layout: object, pickedShapes?: object[]}} Figure
 */

/** As `plain` in socialfield/figures/style.py. */
const plain = (text) => text.replace(/[&<>%]/g, (sign) => `&#${sign.charCodeAt(0)};`);

/**
 * Give each point the names of its regions, which the server leaves out to be brief.
 * @param {Figure} figure
 * @param {string[]} regions
 * @returns {Figure}
 */
export function named(figure, regions) {
  const names = regions.map(plain);
  const name = (owners) => owners[0].map((_, k) => owners.map((of) => names[of[k]]).join(" → "));
  const traces = figure.traces.map((trace) =>
    trace.owners ? { text: name(trace.owners), ...trace } : trace,
  );
  return { ...figure, traces };
}

/**
 * @param {Figure} figure
 * @param {number} region
 * @returns {Figure} With that region's points once more, on top.
 */
export function withPicked({ traces, layout, pickedShapes }, region) {
  const picked = traces
    .filter((trace) => trace.picked)
    .map((trace) => partOf(trace, region))
    .filter((part) => part.x.length);
  return {
    traces: [...traces.filter((trace) => trace.visible !== false), ...picked],
    layout: { ...layout, shapes: pickedShapes ? [pickedShapes[region]] : [] },
  };
}

/**
 * @param {object} trace
 * @param {number} region
 */
function partOf({ owners, picked, ...trace }, region) {
  const isOwn = (_, k) => owners.some((of) => of[k] === region);
  const own = PER_POINT.filter((key) => trace[key]).map((key) => [key, trace[key].filter(isOwn)]);
  return { ...trace, ...Object.fromEntries(own), visible: true, ...picked };
}
