// The map on the screen: its picture, legend and marker, and pointing, zooming and keys on it.

import { axisOf } from "../axes.js";
import { element, filler } from "../dom.js";
import { drawFigure, onRestyle } from "../plot.js";
import { mapFigure } from "./map-figure.js";

/**
 * @typedef {[number, number]} Place The values across and up.
 *
 * @typedef {object} Listeners
 * @property {(place: Place|null) => void} point
 * @property {(place: Place) => void} mark
 * @property {(place: Place) => void} open
 * @property {(across: number[], up: number[]) => void} zoom
 */

const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowDown: [0, -1], ArrowUp: [0, 1] };
const BIG_STEP = 8;

export class MapView {
  /** @type {{traces: object[], layout: object}|null} */
  figure = null;
  #plot = element("div", { className: "plot" });
  #marker = element("div", { className: "marker", hidden: true }, element("i"));
  #place = [0, 0];
  #root;
  #showKey;
  #listeners;

  /**
   * @param {HTMLElement} section
   * @param {Listeners} listeners
   */
  constructor(section, listeners) {
    this.#root = section.querySelector("#map");
    this.#listeners = listeners;
    this.#showKey = filler(section.querySelector(".key"), (entries) => entries.map(keyItem));
    this.#root.append(this.#plot, this.#marker);
    this.#root.addEventListener("keydown", (event) => this.#press(event));
    onRestyle(this.#root, () => this.#draw());
  }

  /**
   * @param {import("./map-figure.js").Frame} frame
   * @param {(import("./survey.js").Cell|undefined)[][]} rows
   */
  show(frame, rows) {
    this.figure = mapFigure(frame, rows);
    const named = this.figure.traces.filter((trace) => trace.name);
    this.#showKey(named.map(({ name, marker, line }) => ({ name, marker, line })));
    this.#draw();
  }

  /** @param {Place} place */
  mark(place) {
    this.#place = place;
    const [across, up] = ["x", "y"].map((name) => axisOf(this.#plot, name, this.figure?.layout));
    if (!across) return;
    const [left, top] = [across.pixel(place[0]) - across.start, up.pixel(place[1])];
    this.#marker.hidden = !(top >= up.start && top <= up.start + up.length);
    this.#marker.style = `left: ${across.start}px; top: ${top}px; width: ${across.length}px`;
    this.#marker.firstChild.hidden = !(left >= 0 && left <= across.length);
    this.#marker.firstChild.style.left = `${left}px`;
  }

  #draw() {
    if (!this.figure) return;
    const isFirst = !this.#plot.on;
    const size = { width: this.#root.clientWidth, height: this.#root.clientHeight };
    // A click opens a cell, so there can be no double click.
    const config = { doubleClick: false, showTips: false };
    drawFigure(this.#plot, this.figure.traces, { ...this.figure.layout, ...size }, config);
    if (isFirst) this.#connect();
    this.mark(this.#place);
  }

  #connect() {
    const { point, mark, open, zoom } = this.#listeners;
    // From the pointer itself: Plotly reports a click at the place of its last, throttled hover.
    const placeOf = ({ event }) => this.#cellAt(event);
    const plot = this.#plot;
    plot.on("plotly_hover", (event) => point(placeOf(event)));
    plot.on("plotly_unhover", () => point(null));
    plot.on("plotly_afterplot", () => this.mark(this.#place));
    // A finger cannot point without touching, so its tap only marks the cell.
    plot.on("plotly_click", (event) =>
      (matchMedia("(pointer: coarse)").matches ? mark : open)(placeOf(event)),
    );
    plot.on("plotly_relayout", () => zoom(plot.layout.xaxis.range, plot.layout.yaxis.range));
  }

  /**
   * @param {{clientX: number, clientY: number}} pointer
   * @returns {Place}
   */
  #cellAt({ clientX, clientY }) {
    const { left, top } = this.#plot.getBoundingClientRect();
    const [across, up] = ["x", "y"].map((name) => axisOf(this.#plot, name, this.figure.layout));
    return this.#nearestCell([across.value(clientX - left), up.value(clientY - top)], [0, 0]);
  }

  /**
   * @param {Place} place
   * @param {number[]} steps Cells to go on by, across and up.
   * @returns {Place}
   */
  #nearestCell(place, steps) {
    const { x, y } = this.figure.traces[0];
    return [x, y].map((values, axis) => {
      const here = Math.round((place[axis] - values[0]) / (values[1] - values[0]));
      return values[Math.min(Math.max(here + steps[axis], 0), values.length - 1)];
    });
  }

  /** @param {KeyboardEvent} event */
  #press(event) {
    if (event.key === "Enter") this.#listeners.open(this.#place);
    if (!(event.key in ARROWS) || !this.figure) return;
    event.preventDefault();
    const steps = ARROWS[event.key].map((step) => step * (event.shiftKey ? BIG_STEP : 1));
    const moved = this.#nearestCell(this.#place, steps);
    this.mark(moved);
    this.#listeners.mark(moved);
  }
}

/** @param {{name: string, marker?: object, line?: object}} entry */
function keyItem({ name, marker, line }) {
  const sample = marker
    ? element("i", { className: "area", style: `background: ${marker.color}` })
    : element("i", { className: line.dash === "solid" ? "line" : "line dashed" });
  return element("li", {}, sample, name);
}
