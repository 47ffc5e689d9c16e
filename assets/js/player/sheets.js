// What a `Drawing` draws on: the plot of opinions for a start, and a sheet of its own for a utility.

import { element } from "../dom.js";
import { penOf } from "./painter.js";

/**
 * @typedef {object} Sheet Heights at evenly spaced places.
 * @property {string} prompt
 * @property {() => number[]} heights None while there is nothing to draw on yet.
 * @property {(heights: number[]) => void} show
 * @property {(x: number, y: number) => {part: number, height: number, isBelow: boolean}} locate
 *   From pixels. `part` runs from 0 to 1 along the places.
 * @property {() => void} clear
 * @property {() => void} save Put the heights into the scenario.
 * @property {() => void} follow Show the run's own curve again.
 * @property {() => void} close
 * @typedef {import("./run.js").Run} Run
 */

/** @type {(run: Run, group: number) => string} */
const nameOf = (run, group) => run.scenario.groups[group].name || `Group ${group + 1}`;

/** @type {(screen: import("./screen.js").Screen, run: Run, group: number) => Sheet} */
export function startSheet(screen, run, group) {
  const trace = () => {
    /** @type {Json[]} */
    const traces = screen.animation.traces;
    return traces.indexOf(traces.filter((it) => it.fill)[group]);
  };
  /** @returns {number[]} */
  const heights = () => {
    const track = screen.animation.tracks.find((/** @type {Json} */ it) => it.trace === trace());
    return screen.standIn?.y ?? Array.from(track.frames[0]);
  };
  /** @param {number[]|null} y */
  const show = (y) => {
    screen.standIn = y && { trace: trace(), y };
    screen.refresh();
  };
  return {
    prompt: `Drag across the plot to draw the start of ${nameOf(run, group)}.`,
    heights,
    show,
    locate(left, top) {
      const [across, up] = screen.axes();
      const { x } = screen.animation.traces[trace()];
      return {
        part: (across.value(left) - x[0]) / (x.at(-1) - x[0]),
        height: Math.max(up.value(Math.max(top, up.start)), 0),
        isBelow: top > up.start + up.length,
      };
    },
    clear: () => show(heights().map(() => 0)),
    save() {
      // Three digits keep the link short.
      const values = heights().map((height) => Number(Math.sinh(height).toPrecision(3)));
      if (values.some(Boolean)) run.set([`groups.${group}.start`], { shape: "drawn", values });
    },
    // The run holds the drawing scaled to sum to 1, but cannot hold an empty one.
    follow: () => screen.standIn?.y.some(Boolean) && show(null),
    close: () => show(null),
  };
}

const [DRAWN_POINTS, DECIMALS] = [191, 6]; // as in socialfield/models/line/edits.py
const [LOWEST, HIGHEST] = [0.05, 1];
const LEAST_SPAN = 6;
const STEEPEST = 180;
const MARGIN = { left: 44, right: 14, top: 8, bottom: 22 };

/**
 * Its axis is linear, and holds still from stroke to stroke.
 * @type {(paper: HTMLElement, run: Run, group: number, key: string, colour: string) => Sheet}
 */
export function utilitySheet(paper, run, group, key, colour) {
  const canvas = element("canvas");
  /** @type {number[]} */
  let heights = [];
  /** @type {unknown} */
  let given;
  let [low, high] = [0, 0];
  const frame = () => ({
    width: paper.clientWidth - MARGIN.left - MARGIN.right,
    height: paper.clientHeight - MARGIN.top - MARGIN.bottom,
  });
  const fit = () => {
    const [least, most] = [Math.min(...heights), Math.max(...heights)];
    const span = Math.max(Math.min(1.4 * (most - least), STEEPEST), most - least, LEAST_SPAN);
    [low, high] = [(least + most - span) / 2, (least + most + span) / 2];
  };
  const paint = () => {
    const [{ width, height }, ratio, pen] = [frame(), window.devicePixelRatio, penOf(canvas)];
    Object.assign(canvas, { width: paper.clientWidth * ratio, height: paper.clientHeight * ratio });
    if (!heights.length) return;
    pen.setTransform(ratio, 0, 0, ratio, ratio * MARGIN.left, ratio * MARGIN.top);
    const style = getComputedStyle(paper);
    Object.assign(pen, { font: `12px ${style.fontFamily}`, textBaseline: "middle" });
    /** @type {(value: number) => number} */
    const up = (value) => (height * (high - value)) / (high - low);
    /** @type {(value: number, line: [number, number, number, number], x: number, y: number) => void} */
    const tick = (value, line, x, y) => {
      pen.fillStyle = style.borderTopColor;
      pen.fillRect(...line);
      pen.fillStyle = style.color;
      pen.fillText(String(value).replace("-", "\u2212"), x, y);
    };
    const step = [1, 2, 5, 10, 20, 50].find((it) => up(0) - up(it) > 30) ?? 100;
    pen.textAlign = "right";
    for (let value = Math.ceil(low / step) * step; value <= high; value += step) {
      tick(value, [0, up(value), width, 1], -6, up(value));
    }
    pen.textAlign = "center";
    for (const x of [0.2, 0.4, 0.6, 0.8, 1]) {
      const left = (width * (x - LOWEST)) / (HIGHEST - LOWEST);
      tick(x, [left, 0, 1, height], left, height + 12);
    }
    for (const [i, value] of heights.entries()) {
      pen.lineTo((width * i) / (DRAWN_POINTS - 1), up(value));
    }
    Object.assign(pen, { strokeStyle: colour, lineWidth: 3, lineJoin: "round" });
    pen.stroke();
  };
  /** @param {number[]} drawn */
  const show = (drawn) => {
    heights = drawn;
    paint();
  };
  const save = () => {
    const values = heights.map((it) => Number(it.toFixed(DECIMALS)));
    run.set([`groups.${group}.${key}`], values);
  };
  const follow = () => {
    const values = run.scenario.groups[group]?.[key];
    if (values === given) return;
    given = values;
    heights = Array.isArray(values) && values.length === DRAWN_POINTS ? [...values] : [];
    const isOutside = heights.some((it) => it < low - 0.01 || it > high + 0.01);
    if (heights.length && (isOutside || low === high)) fit();
    paint();
  };
  const resizing = new ResizeObserver(paint);
  resizing.observe(paper);
  paper.append(canvas);
  follow();
  const what = key === "utility" ? "utility" : "utility in meetings";
  return {
    prompt: `Draw the ${what} of ${nameOf(run, group)}. Higher is better.`,
    heights: () => heights,
    show,
    locate(left, top) {
      const { width, height } = frame();
      const down = Math.min(Math.max((top - MARGIN.top) / height, 0), 1);
      const part = (left - MARGIN.left) / width;
      return { part, height: high - down * (high - low), isBelow: false };
    },
    clear() {
      if (!heights.length) return;
      heights.fill(0);
      fit();
      paint();
      save();
    },
    save,
    follow,
    close() {
      resizing.disconnect();
      canvas.remove();
    },
  };
}
