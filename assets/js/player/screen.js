// Show an `Animation` of socialfield/figures/animation.py at a clock's time.
//
// Plotly draws the axes and whatever stands still. It is too slow for the moving traces, which go
// on a canvas above it. Once all is quiet Plotly takes those over too, so that hovering works.

import { element } from "../dom.js";
import { magnification, magnified } from "../magnify.js";
import { inPageLook, onRestyle } from "../plot.js";
import { axisOf } from "./axes.js";
import { paint } from "./painter.js";

const QUIET_MS = 250;
const NEW_TICKS_MS = 250; // they take Plotly far longer than the curves take the canvas
const CONFIG = {
  displayModeBar: false,
  doubleClick: "reset",
  scrollZoom: false, // or a surface would keep the page from scrolling
  typesetMath: false, // a name with dollar signs must stay text
};

/** @type {Record<string, string>} By `plain` in socialfield/figures/style.py. */
const ESCAPED = { lt: "<", gt: ">", amp: "&", "#37": "%" };

const NO_WEBGL =
  "Surfaces need WebGL, which this browser does not offer. History shows the opinions over time " +
  "without it.";

const screens = new WeakMap();
/** @type {boolean|undefined} */
let hasWebGl;

export class Screen {
  /** @type {(root: HTMLElement) => Screen|undefined} */
  static of = (root) => screens.get(root);

  /** @type {Json} Null until one is shown. */
  animation = /** @type {any} */ (null);
  /** @type {{trace: number, y: number[]}|null} Heights to show in place of one trace's own. */
  standIn = null;
  /** @type {HTMLElement & Json} */
  #plot = element("div", { className: "plot" });
  #canvas = element("canvas");
  #size = { width: 0, height: 0 };
  /** @type {number|null} */
  #magnification = null;
  #root;
  #clock;
  #drawnLayout = "";
  /** @type {unknown} */
  #experiment;
  #drawnAxes = "";
  #stale = false;
  #timer = 0;
  #ticksTimer = 0;

  /**
   * @param {HTMLElement} root
   * @param {import("./clock.js").Clock} clock
   * @param {AbortSignal} [signal] It ends the screen.
   */
  constructor(root, clock, signal) {
    this.#root = root;
    this.#clock = clock;
    screens.set(root, this);
    root.append(this.#plot, this.#canvas);
    clock.listen(() => this.refresh(), signal);
    const restyle = () => {
      this.#size = { width: root.clientWidth, height: root.clientHeight };
      this.#magnification = magnification(this.#size);
      if (this.animation) this.show(this.animation, this.#experiment);
    };
    onRestyle(root, restyle, signal);
  }

  /**
   * @param {Json} animation
   * @param {unknown} [experiment] A zoom lasts until this changes.
   * @param {boolean} [followsDrag] Curves first, and axes soon after. All traces must have tracks.
   */
  show(animation, experiment, followsDrag = false) {
    const isNew = experiment !== this.#experiment;
    [this.animation, this.#experiment] = [animation, experiment];
    const panels = Object.keys(animation.layout).filter((key) => key.startsWith("xaxis")).length;
    const { showlegend, yaxis } = animation.layout;
    // A legend, or words along the upright axis, take about as much room as a panel.
    const beside = Number(Boolean(showlegend || yaxis.automargin));
    this.#root.style.setProperty("--panels", String(panels + beside));
    Object.assign(this.#root, { role: "img", ariaLabel: describe(animation.layout) });
    delete this.#root.dataset.fault;
    if (!canDraw(animation)) this.#root.ariaLabel = this.#root.dataset.fault = NO_WEBGL;
    if (!this.#size.width) return;
    if (!followsDrag || isNew || !this.#drawnLayout) {
      this.#handToPlotly();
    } else if (JSON.stringify(animation.layout) !== this.#drawnLayout) {
      this.#ticksTimer ||= setTimeout(() => this.#handToPlotly(withOneDot), NEW_TICKS_MS);
    }
    this.refresh();
  }

  /** @param {string} name Such as "x" or "y2". */
  axis(name) {
    return axisOf(this.#plot, name, this.animation.layout);
  }

  /** @param {string} [suffix] Of a panel's two axes, once they are drawn. */
  axes(suffix = "") {
    return /** @type {import("./axes.js").Axis[]} */ (
      ["x", "y"].map((it) => this.axis(it + suffix))
    );
  }

  /** Paint the moving traces as they are now. */
  refresh() {
    if (!this.animation || this.animation.layout.scene || !this.#size.width) return;
    this.#root.classList.toggle("moving", true);
    // A new run changes the animation and then the clock, and one painting serves both.
    this.#stale = true;
    queueMicrotask(() => {
      if (this.#stale) this.paint();
      this.#stale = false;
    });
    clearTimeout(this.#timer);
    if (!this.#clock.playing) this.#timer = setTimeout(() => this.settle(), QUIET_MS);
  }

  /** Let Plotly show everything, as it is now. */
  settle() {
    this.#handToPlotly();
    this.#root.classList.remove("moving");
  }

  /** @param {number} index */
  traceNow(index) {
    return this.#movingTraces()[index] ?? this.animation.traces[index];
  }

  /**
   * @param {HTMLCanvasElement|OffscreenCanvas} canvas
   * @param {number} progress
   * @param {number} ratio The canvas's pixels for one of the page's.
   */
  paint(canvas = this.#canvas, progress = this.#clock.progress, ratio = window.devicePixelRatio) {
    const traces = magnified(Object.values(this.#movingTraces(progress)), this.#magnification);
    paint(canvas, (name) => this.axis(name), traces, { ...this.#size, ratio });
  }

  /** @returns {Record<number, Json>} The traces that have tracks, by index. */
  #movingTraces(progress = this.#clock.progress) {
    const { traces, tracks, frames } = this.animation;
    const place = progress * (frames - 1);
    /** @type {Record<number, Json>} */
    const moving = {};
    for (const track of tracks) {
      // The style sheet hides traces with this uid while the canvas stands in for them.
      moving[track.trace] ??= { ...traces[track.trace], uid: `moving${track.trace}` };
      assign(moving[track.trace], track.key, valuesAt(track, place));
    }
    if (this.standIn) moving[this.standIn.trace].y = this.standIn.y;
    return moving;
  }

  /** @param {(trace: Json) => Json} [prepare] Applied to the traces that have tracks. */
  #handToPlotly(prepare = withTrueValues) {
    clearTimeout(this.#ticksTimer);
    this.#ticksTimer = 0;
    if (!this.#size.width || this.#root.dataset.fault) return;
    this.#drawnLayout = JSON.stringify(this.animation.layout);
    const moving = this.#movingTraces();
    // A trace without a uid would inherit that of the trace before it in its place.
    const traces = /** @type {Json[]} */ (this.animation.traces).map((trace, index) =>
      moving[index] ? prepare(moving[index]) : withTrueValues({ ...trace, uid: `still${index}` }),
    );
    this.#forgetOtherAxes();
    const isFirst = !this.#plot.on;
    const uirevision = `${this.#experiment} ${this.animation.layout.xaxis.range}`;
    const sized = { ...this.animation.layout, ...this.#size, uirevision };
    const { data, layout } = inPageLook(this.#plot, traces, sized);
    Plotly.react(this.#plot, data, layout, { ...CONFIG });
    // Plotly gives a heat map no class of its own, by which the style sheet could hide it.
    const imagesMove = Object.values(moving).some((trace) => trace.z);
    this.#root.classList.toggle("images-move", imagesMove);
    if (isFirst) this.#plot.on("plotly_afterplot", () => this.paint());
  }

  /**
   * Unless it starts afresh, Plotly fits axes of equal scale to the ranges of an earlier figure, and
   * keeps that figure's room for ticks and legend.
   */
  #forgetOtherAxes() {
    const { layout } = this.animation;
    const axes = Object.keys(layout).filter((key) => /^[xy]axis/.test(key));
    const kinds = axes.map((key) => [key, layout[key].showticklabels, layout[key].visible]);
    const locked = layout.yaxis.scaleanchor && [layout.xaxis, layout.yaxis, this.#size];
    const now = JSON.stringify([kinds, locked, layout.showlegend]);
    if (now !== this.#drawnAxes) Plotly.purge(this.#plot);
    this.#drawnAxes = now;
  }
}

/** @param {Json} animation */
function canDraw({ layout }) {
  if (!layout.scene) return true;
  hasWebGl ??= Boolean(element("canvas").getContext("webgl"));
  return hasWebGl;
}

/**
 * @param {Json} trace
 * @param {string} key
 * @param {Float32Array} values
 */
function assign(trace, key, values) {
  if (key === "marker.color") {
    trace.marker = { ...trace.marker, color: values };
  } else if (key === "z") {
    const width = trace.x.length;
    trace.z = Array.from(trace.y, (_, row) => values.subarray(row * width, (row + 1) * width));
  } else {
    trace[key] = values;
  }
}

/**
 * @param {{frames: Float32Array[], smooth: boolean}} track
 * @param {number} place A frame's number, or a place between two.
 * @returns {Float32Array}
 */
function valuesAt({ frames, smooth }, place) {
  if (frames.length === 1) return frames[0];
  if (!smooth) return frames[Math.round(place)];
  const [before, after, part] = [frames[Math.floor(place)], frames[Math.ceil(place)], place % 1];
  return before.map((value, i) => value + part * (after[i] - value));
}

/**
 * Undo the soft scale of socialfield/figures/scales.py, for the hover label.
 * @param {Json} trace
 */
function withTrueValues(trace) {
  const knee = trace.meta?.knee;
  if (!knee) return { ...trace };
  /** @param {number[]} heights */
  const trueValues = (heights) => Array.from(heights, (height) => knee * Math.sinh(height));
  return { ...trace, customdata: trace.z ? trace.z.map(trueValues) : trueValues(trace.y) };
}

/**
 * For a trace that the canvas hides. Plotly would make an element for each of a crowd's dots.
 * @param {Json} trace
 */
function withOneDot(trace) {
  if (trace.mode !== "markers") return { ...trace };
  return { ...trace, x: trace.x.slice(0, 1), y: trace.y.slice(0, 1) };
}

/**
 * @param {Json} layout
 * @returns {string} A name for screen readers, from the titles in a figure.
 */
function describe(layout) {
  const axes = Object.keys(layout).filter((key) => /^[xy]axis/.test(key));
  const titles = [...(layout.annotations ?? []), ...axes.map((key) => layout[key].title)];
  const words = new Set(titles.map((title) => title?.text?.replace(/<[^>]*>/g, "")));
  const text = [...words].filter(Boolean).join(", ");
  return `Plot: ${text.replace(/&(lt|gt|amp|#37);/g, (_, name) => ESCAPED[name])}`;
}
