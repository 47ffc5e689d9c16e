// Fit a card's figure to the page, and pick out a region in it.
// socialfield/fitting/figures/marks.py says how a trace allows that.

import { magnification } from "../magnify.js";
import { inPageLook, onRestyle } from "../plot.js";
import { node, set } from "../props.js";
import { withPairs } from "./pairs.js";

const PER_POINT = ["x", "y", "text", "customdata"];

export class CardFigure {
  #text = "";
  #revision = 0;
  #drawn = "";

  /**
   * @param {Json} graph The id of its dcc.Graph.
   * @param {Json} screen The id of the box that it fills.
   * @param {{picked: string, pairs: string[]}} view
   */
  constructor(graph, screen, view) {
    this.graph = graph;
    this.screen = /** @type {HTMLElement} */ (node(screen));
    this.view = view;
    onRestyle(this.screen, this.drawSoon);
  }

  /** @param {string} text */
  show(text) {
    this.#text = text;
    this.#revision++;
    this.drawSoon();
  }

  /** Once React has laid out the cards, so that several changes cost one drawing. */
  drawSoon = () => void requestAnimationFrame(() => this.#draw());

  #draw() {
    const { clientWidth: width, clientHeight: height } = this.screen;
    const { color } = getComputedStyle(this.screen);
    const factor = magnification({ width, height });
    const { picked, pairs } = this.view;
    const state = [
      this.#revision,
      picked,
      this.graph.card === "pairs" && pairs,
      width,
      height,
      color,
      factor,
    ].join();
    if (!width || state === this.#drawn) return;
    this.#drawn = state;
    const { traces, layout } = withPicked(withPairs(JSON.parse(this.#text), pairs), picked);
    // In the cells of a matrix Plotly would choose the ink, as if they were opaque.
    const data = traces.map((trace) => ({ ...trace, textfont: { color, ...trace.textfont } }));
    const own = { ...layout, width, height, uirevision: this.#revision };
    set(this.graph, { figure: inPageLook(this.screen, data, own) });
  }
}

/** @type {(figure: Json, picked: string) => {traces: Json[], layout: Json}} */
function withPicked({ traces, layout, regions, labels, pickedShapes }, picked) {
  const region = regions.indexOf(picked);
  /** @type {(owners: number[][]) => string[]} The server leaves them out, to be brief. */
  const names = (owners) => owners[0].map((_, k) => owners.map((of) => labels[of[k]]).join(" → "));
  /** @type {Json[]} */
  const named = traces.map((/** @type {Json} */ trace) =>
    trace.owners ? { text: names(trace.owners), ...trace } : trace,
  );
  const onTop = named.filter((trace) => trace.picked).map((trace) => partOf(trace, region));
  return {
    traces: [...named.filter((it) => it.visible !== false), ...onTop.filter((it) => it.x.length)],
    layout: { ...layout, meta: regions, shapes: pickedShapes?.slice(region, region + 1) ?? [] },
  };
}

/** @type {(trace: Json, region: number) => Json} The points of one region, in their own look. */
function partOf({ owners, picked, ...trace }, region) {
  /** @type {(value: unknown, k: number) => boolean} */
  const isOwn = (_, k) => owners.some((/** @type {number[]} */ of) => of[k] === region);
  const own = PER_POINT.filter((key) => trace[key]).map((key) => [key, trace[key].filter(isOwn)]);
  const part = { ...trace, ...Object.fromEntries(own), visible: true, ...picked };
  const symbol = part.marker?.symbol;
  if (Array.isArray(symbol)) part.marker = { ...part.marker, symbol: symbol.filter(isOwn) };
  return part;
}
