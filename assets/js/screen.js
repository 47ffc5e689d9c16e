// Show a film at the player's time.
//
// Plotly draws the axes and whatever stands still. It is too slow for the moving traces, which go
// on a canvas above it. Once all is quiet Plotly takes those over too, so that hovering works.

import { axisOf } from "./axes.js";
import { element } from "./dom.js";
import { magnification, magnified } from "./magnify.js";
import { paint } from "./painter.js";
import { drawFigure, onRestyle } from "./plot.js";

/**
 * @typedef {object} Film An `Animation` of socialfield/figures/animation.py.
 * @property {number} duration
 * @property {number} frames
 * @property {object} layout
 * @property {object[]} traces
 * @property {{trace: number, key: string, frames: Float32Array[], smooth: boolean}[]} tracks
 */

const QUIET_MS = 250;
const NEW_TICKS_MS = 250; // they take Plotly far longer than the curves take the canvas

const screens = new WeakMap();

export class Screen {
  /** @type {(root: HTMLElement) => Screen|undefined} */
  static of = (root) => screens.get(root);

  /** @type {Film|null} */
  film = null;
  /** @type {{trace: number, y: number[]}|null} Heights to show in place of one trace's own. */
  standIn = null;
  #plot = element("div", { className: "plot" });
  #canvas = element("canvas");
  #size = { width: 0, height: 0 };
  #magnification = null;
  #root;
  #player;
  #backdrop;
  #lockedAxes = "";
  #timer;
  #ticksTimer = null;

  /**
   * @param {HTMLElement} root
   * @param {import("./player.js").Player} player
   */
  constructor(root, player) {
    this.#root = root;
    this.#player = player;
    screens.set(root, this);
    root.append(this.#plot, this.#canvas);
    player.listen(() => this.refresh());
    onRestyle(root, () => {
      this.#size = { width: root.clientWidth, height: root.clientHeight };
      this.#magnification = magnification(this.#size);
      if (this.film) this.show(this.film);
    });
  }

  /**
   * @param {Film} film
   * @param {boolean} [followsDrag] Curves first, and axes soon after. All traces must have tracks.
   */
  show(film, followsDrag = false) {
    this.film = film;
    const panels = Object.keys(film.layout).filter((key) => key.startsWith("xaxis")).length;
    this.#root.style.setProperty("--panels", panels + Number(film.layout.showlegend));
    Object.assign(this.#root, { role: "img", ariaLabel: describe(film.layout) });
    if (!this.#size.width) return;
    if (!followsDrag || !this.#backdrop) {
      this.#handToPlotly();
    } else if (JSON.stringify(film.layout) !== this.#backdrop) {
      this.#ticksTimer ??= setTimeout(() => this.#handToPlotly(withOneDot), NEW_TICKS_MS);
    }
    this.refresh();
  }

  /** @param {string} name Such as "x" or "y2". */
  axis(name) {
    return axisOf(this.#plot, name, this.film.layout);
  }

  /** Paint the moving traces as they are now. */
  refresh() {
    if (!this.film || !this.#size.width) return;
    this.#root.classList.toggle("moving", true);
    this.paint();
    clearTimeout(this.#timer);
    if (!this.#player.playing) this.#timer = setTimeout(() => this.settle(), QUIET_MS);
  }

  /** Let Plotly show everything, as it is now. */
  settle() {
    this.#handToPlotly();
    this.#root.classList.remove("moving");
  }

  /** @param {number} index */
  traceNow(index) {
    return this.#movingTraces()[index] ?? this.film.traces[index];
  }

  /**
   * @param {HTMLCanvasElement|OffscreenCanvas} canvas
   * @param {number} progress
   * @param {number} ratio The canvas's pixels for one of the page's.
   */
  paint(canvas = this.#canvas, progress = this.#player.progress, ratio = window.devicePixelRatio) {
    const traces = magnified(Object.values(this.#movingTraces(progress)), this.#magnification);
    paint(canvas, (name) => this.axis(name), traces, { ...this.#size, ratio });
  }

  /** @returns {Record<number, object>} The traces that have tracks, by index. */
  #movingTraces(progress = this.#player.progress) {
    const { traces, tracks, frames } = this.film;
    const place = progress * (frames - 1);
    const moving = {};
    for (const track of tracks) {
      // The style sheet hides traces with this uid while the canvas stands in for them.
      moving[track.trace] ??= { ...traces[track.trace], uid: `moving${track.trace}` };
      assign(moving[track.trace], track.key, valuesAt(track, place));
    }
    if (this.standIn) moving[this.standIn.trace].y = this.standIn.y;
    return moving;
  }

  /** @param {(trace: object) => object} [prepare] Applied to the traces that have tracks. */
  #handToPlotly(prepare = withTrueValues) {
    clearTimeout(this.#ticksTimer);
    this.#ticksTimer = null;
    if (!this.#size.width) return;
    this.#backdrop = JSON.stringify(this.film.layout);
    const moving = this.#movingTraces();
    const traces = this.film.traces.map((trace, index) =>
      moving[index] ? prepare(moving[index]) : withTrueValues(trace),
    );
    this.#forgetLockedAxes();
    const isFirst = !this.#plot.on;
    drawFigure(this.#plot, traces, {
      ...this.film.layout,
      ...this.#size,
      uirevision: this.film.layout.xaxis.range.join(),
    });
    // Plotly gives a heat map no class of its own, by which the style sheet could hide it.
    this.#root.classList.toggle(
      "images-move",
      Object.values(moving).some((trace) => trace.z),
    );
    if (isFirst) this.#plot.on("plotly_afterplot", () => this.paint());
  }

  /** Plotly fits axes of equal scale to the ranges of an earlier figure, unless it starts afresh. */
  #forgetLockedAxes() {
    const { xaxis, yaxis } = this.film.layout;
    const locked = yaxis.scaleanchor ? JSON.stringify([xaxis, yaxis]) : "";
    if (locked !== this.#lockedAxes) window.Plotly.purge(this.#plot);
    this.#lockedAxes = locked;
  }
}

/**
 * @param {object} trace
 * @param {string} key
 * @param {Float32Array} values
 */
function assign(trace, key, values) {
  if (key === "marker.color") {
    trace.marker = { ...trace.marker, color: values };
  } else if (key === "z") {
    const width = trace.x.length;
    trace.z = trace.y.map((_, row) => values.subarray(row * width, (row + 1) * width));
  } else {
    trace[key] = values;
  }
}

/**
 * @param {Film["tracks"][number]} track
 * @param {number} place A frame's number, or a place between two.
 * @returns {Float32Array}
 */
function valuesAt({ frames, smooth }, place) {
  if (!smooth) return frames[Math.round(place)];
  const [before, after, part] = [frames[Math.floor(place)], frames[Math.ceil(place)], place % 1];
  return before.map((value, i) => value + part * (after[i] - value));
}

/**
 * Undo the soft scale of socialfield/figures/scales.py, for the hover label.
 * @param {object} trace
 */
function withTrueValues(trace) {
  const knee = trace.meta?.knee;
  if (!knee) return { ...trace };
  const trueValues = (heights) => Array.from(heights, (height) => knee * Math.sinh(height));
  return { ...trace, customdata: trace.z ? trace.z.map(trueValues) : trueValues(trace.y) };
}

/**
 * For a trace that the canvas hides. Plotly would make an element for each of a crowd's dots.
 * @param {object} trace
 */
function withOneDot(trace) {
  if (trace.mode !== "markers") return { ...trace };
  return { ...trace, x: trace.x.slice(0, 1), y: trace.y.slice(0, 1) };
}

/**
 * @param {object} layout
 * @returns {string} A name for screen readers, from the titles in a figure.
 */
function describe(layout) {
  const axes = Object.keys(layout).filter((key) => /^[xy]axis/.test(key));
  const titles = [...(layout.annotations ?? []), ...axes.map((key) => layout[key].title)];
  const words = new Set(titles.map((title) => title?.text?.replace(/<[^>]*>/g, "")));
  return `Plot: ${[...words].filter(Boolean).join(", ")}`;
}
