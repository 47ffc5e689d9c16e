// The clientside callbacks of socialfield/dashboard/pages/phases.py, and the page's exports.

import { pause, postForJson, queryOf, Refusal } from "../api.js";
import { valueAt, withValue } from "../controls/paths.js";
import { find } from "../dom.js";
import { isDrawn, picture, shown as visible } from "../export/offers.js";
import { clearMessage, showMessage } from "../message.js";
import { runs } from "../player/components.js";
import { inPageLook, onRestyle } from "../plot.js";
import { set as update } from "../props.js";
import { Cells, SIDE } from "./cells.js";

/** @typedef {number[]} Place The values across and up. */

const BATCH = 192;
const REDRAW_MS = 400;
const LULL_MS = 300; // the diagram waits so long, and leaves the server to a drag
const LONG_STEP = 8;
/** @type {Record<string, number[]>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowDown: [0, -1], ArrowUp: [0, 1] };

const set = dash_clientside.set_props;
const isTouch = () => matchMedia("(pointer: coarse)").matches;

/** @type {import("../player/run.js").Run} */
let run;
/** @type {Json} The newest of `run` that succeeded. Its `animation` is a `frame` of replies.py. */
let shown;
let cells = new Cells();
let cancelled = false;
let lanes = 0; // requests for cells under way
/** @type {Json|undefined} */
let diagram;
let pressed = { clientX: 0, clientY: 0 };
let [redrawTimer, diagramTimer] = [0, 0];

/** @returns {string} The state of the line under the map. */
export function start() {
  run = /** @type {typeof run} */ (runs.get("run"));
  run.listen(follow);
  follow();
  onRestyle(find("#map"), drawMap);
  onRestyle(find("#bifurcation"), drawDiagram);
  find("#map").addEventListener("keydown", pressKey);
  find("#map").addEventListener("pointerdown", (event) => (pressed = event), true);
  return "running";
}

function follow() {
  const before = shown?.animation;
  if (!run.shown) return;
  if (run.shown !== shown) {
    shown = run.shown;
    const frame = shown.animation;
    if (frame.key !== before?.key) [cells, cancelled] = [new Cells(), false];
    cells.add(frame.cells);
    drawMap();
    point(null);
    update("back-to-map", { disabled: !frame.edited });
    if (frame.line !== before?.line) {
      update("diagram-section", { "aria-busy": "true" });
      clearTimeout(diagramTimer);
      diagramTimer = setTimeout(askForDiagram, LULL_MS);
    }
  }
  askForCells();
}

/** Keep a few requests under way, but leave the server to a drag. */
async function askForCells() {
  if (cancelled || run.busy || lanes >= shown.animation.lanes) return;
  const [{ scenario, options }, asker, indices] = [shown, cells, cells.ask(BATCH)];
  if (!indices.length) return;
  lanes++;
  askForCells();
  try {
    const query = queryOf({ ...options, indices: indices.join() });
    asker.add(await postForJson(`phases/cells?${query}`, scenario), indices);
    clearMessage("run");
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    asker.add({}, indices);
    if (error.status !== 503) showMessage(error.message, "run");
    if (error.passing) await pause();
    else cancelled ||= asker === cells;
  }
  lanes--;
  askForCells();
  if (cells.complete) drawMap();
  else redrawTimer ||= setTimeout(drawMap, REDRAW_MS);
}

export function cancel() {
  cancelled = true;
  drawMap();
}

export function resume() {
  cancelled = false;
  askForCells();
  drawMap();
}

function askForDiagram() {
  const { scenario, options, animation } = shown;
  set("line", { data: { scenario, options, line: animation.line, stamp: performance.now() } });
}

/** @param {Json} reply */
export function takeDiagram({ line, words, unfinished, figure }) {
  if (line !== shown.animation.line) return;
  set("transitions", { children: words });
  if (unfinished) return askForDiagram();
  diagram = figure;
  update("diagram-section", { "aria-busy": "false", "data-empty": !figure });
  drawDiagram();
}

function drawMap() {
  clearTimeout(redrawTimer);
  redrawTimer = 0;
  if (!shown) return;
  const figure = cells.fill(shown.animation.figure);
  draw("map-graph", figure);
  update("key", { children: figure.traces.filter((trace) => trace.name).map(legendEntry) });
  const [done, all] = [cells.known.size, SIDE * SIDE];
  update("progress", { value: String(done) });
  update("count", { children: cells.complete ? `All ${all} cells` : `${done} of ${all} cells` });
  const state = cells.complete ? "complete" : cancelled ? "stopped" : "running";
  update("map-status", { "data-state": state });
}

const ENTRY_HEIGHT = 20; // pixels, in a legend
const AT_THE_HEAD = { orientation: "h", x: 0, y: 1, yanchor: "bottom" };
const AT_THE_FOOT = { orientation: "h", yref: "container", y: 0, yanchor: "bottom" };

function drawDiagram() {
  if (!diagram) return;
  const { clientWidth, clientHeight } = find("#bifurcation");
  const entries = diagram.traces.filter((/** @type {Json} */ it) => it.showlegend !== false).length;
  const isTooTall = entries * ENTRY_HEIGHT > clientHeight - diagram.layout.margin.b;
  const place = clientWidth < 600 ? AT_THE_FOOT : isTooTall && AT_THE_HEAD;
  const legend = { ...diagram.layout.legend, ...place };
  const xaxis = { ...diagram.layout.xaxis, automargin: true };
  draw("diagram-graph", { traces: diagram.traces, layout: { ...diagram.layout, legend, xaxis } });
}

/** @type {(id: string, figure: {traces: Json[], layout: Json}) => void} In the page's look. */
function draw(id, { traces, layout }) {
  const screen = /** @type {HTMLElement} */ (find(`#${id}`).closest(".screen"));
  const size = { width: screen.clientWidth, height: screen.clientHeight };
  set(id, { figure: inPageLook(screen, traces, { ...layout, ...size }) });
}

/** @param {Json} trace */
function legendEntry({ name, marker, line }) {
  /** @type {(type: string, props: Json) => Json} */
  const html = (type, props) => ({ namespace: "dash_html_components", type, props });
  const className = marker ? "area" : line.dash === "solid" ? "line" : "line dashed";
  const sample = html("I", { className, style: { background: marker?.color } });
  return html("Li", { children: [sample, name] });
}

/** @type {(scenario: Json) => Place} */
const placeOf = (scenario) => [0, 1].map((k) => valueAt(scenario, shown.animation.paths[k]));

/** @param {Place} place */
const scenarioAt = (place) =>
  place.reduce(
    (sofar, value, k) => withValue(sofar, shown.animation.paths[k], value),
    shown.scenario,
  );

/** @type {(place: Place, steps?: number[]) => Place} The nearest cell, or so many steps from it. */
function cellAt(place, steps = [0, 0]) {
  const { x, y } = shown.animation.figure.traces[0];
  return [x, y].map((values, k) => {
    const here = Math.round((place[k] - values[0]) / (values[1] - values[0]));
    return values[Math.min(Math.max(here + steps[k], 0), SIDE - 1)];
  });
}

/** @param {Json|null} hover Preview the cell under the pointer, or else the marked one. */
export function point(hover) {
  if (!shown) return;
  const pointed = !isTouch() && hover?.points[0];
  const place = pointed ? cellAt([pointed.x, pointed.y]) : placeOf(shown.scenario);
  const values = place.map((it, k) => `${shown.animation.axes[k]} = ${Number(it.toPrecision(4))}`);
  update("place", { children: values.join(", ") });
  update("cell", { scenario: scenarioAt(place), options: { moment: shown.options.moment } });
}

/** @param {Json|null} click A finger cannot point without touching, so its tap only marks a cell. */
export function choose(click) {
  if (!click) return;
  set("map-graph", { clickData: null }); // or Dash would not report the same cell again
  // From the pointer itself: Plotly reports a click at the place of its last, throttled hover.
  const { left, bottom, width, height } = find("#map .nsewdrag").getBoundingClientRect();
  const parts = [(pressed.clientX - left) / width, (bottom - pressed.clientY) / height];
  const { xaxis, yaxis } = shown.animation.figure.layout;
  const place = [xaxis, yaxis].map(({ range: [low, high] }, k) => low + parts[k] * (high - low));
  (isTouch() ? mark : open)(cellAt(place));
}

/** @param {KeyboardEvent} event */
function pressKey(event) {
  if (!shown) return;
  if (event.key === "Enter") openMarked();
  if (!(event.key in ARROWS)) return;
  event.preventDefault();
  const steps = ARROWS[event.key].map((step) => step * (event.shiftKey ? LONG_STEP : 1));
  mark(cellAt(placeOf(run.scenario), steps));
}

/** @param {Place} place */
function mark(place) {
  for (const [k, value] of place.entries()) run.set([shown.animation.paths[k]], value);
}

/** @param {Place} place */
function open(place) {
  const { options } = shown;
  set("chosen-cell", { data: { scenario: scenarioAt(place), options, stamp: performance.now() } });
}

export const openMarked = () => void (shown && open(placeOf(run.scenario)));

/** @param {Json|null} relayout Plotly also reports new sizes, and taps. */
export function zoom(relayout) {
  const [across, up] = ["x", "y"].map((axis) => {
    const ends = [0, 1].map((end) => relayout?.[`${axis}axis.range[${end}]`]);
    return ends.includes(undefined) ? null : ends;
  });
  if (shown && (across || up)) set("zoom", { data: { across, up, stamp: performance.now() } });
}

/** @returns {import("../export/menu.js").Offer[]} */
export function offers() {
  if (!shown) return [];
  const pictures = [
    ["Map", "With its legend and marker", ".map", ".key, .screen"],
    ["Marked cell", "Its preview", ".preview[data-status=ready]", ".place, .summary, .screen"],
    [
      "Bifurcation",
      "Along the dotted line",
      ".bifurcation[aria-busy=false][data-empty=false]",
      "header, .screen",
    ],
  ].flatMap(([title, note, section, parts]) => {
    const name = title.toLowerCase().replace(" ", "-");
    const blocks = [visible(`${section} :is(${parts})`)];
    return visible(section).some(isDrawn) ? [picture(title, note, name, blocks)] : [];
  });
  const csv = () => shown.animation.header + cells.table();
  const note = "A row for each cell done so far";
  return [...pictures, { title: "Table", note, name: "map", formats: { csv } }];
}
