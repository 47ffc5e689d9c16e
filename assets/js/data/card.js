// One result: a figure or a table, with a sentence on how to read it.

import { element, setText } from "../dom.js";
import { drawFigure, onRestyle } from "../plot.js";
import { named, withPicked } from "./picking.js";
import { table } from "./widgets.js";

/**
 * @typedef {object} Content From socialfield/dashboard/data/cards.py.
 * @property {string} words
 * @property {string} [finding]
 * @property {import("./picking.js").Figure} [figure]
 * @property {object} [table]
 */

const unbroken = (text) => text.replaceAll(" %", "\u00a0%");

export class Card {
  #plot = element("div", { className: "plot" });
  #screen = element("div", { className: "screen", role: "img" }, this.#plot);
  #finding = element("p", { className: "finding" });
  #table = element("div");
  #figure = null;
  #picked = 0;
  #revision = 0;
  #timer;
  #onPick;

  /**
   * @param {HTMLElement} section
   * @param {(region: number) => void} onPick
   */
  constructor(section, onPick) {
    this.section = section;
    this.#onPick = onPick;
    this.#screen.ariaLabel = `Figure: ${section.ariaLabel}`;
    section.querySelector(".content").append(this.#finding, this.#screen, this.#table);
    onRestyle(this.#screen, () => this.#drawSoon());
  }

  /**
   * @param {Content} content
   * @param {string[]} [regions]
   */
  show({ words, finding = "", figure, table: rows }, regions = []) {
    const { section } = this;
    section.dataset.kind = figure ? "figure" : rows ? "table" : "words";
    section.ariaBusy = false;
    setText(section.querySelector(".how-to-read"), unbroken(words));
    setText(this.#finding, unbroken(finding));
    this.#table.replaceChildren(...(rows ? [table(rows, `Table: ${section.ariaLabel}`)] : []));
    this.#figure = figure && named(figure, regions);
    this.#revision++;
    this.#drawSoon();
  }

  hide() {
    delete this.section.dataset.kind;
    this.#figure = null;
  }

  /** @param {number} region */
  pick(region) {
    this.#picked = region;
    const { traces = [], pickedShapes } = this.#figure ?? {};
    if (pickedShapes || traces.some((trace) => trace.picked)) this.#drawSoon();
  }

  /** Each card in a task of its own, so that the page stays alive between them. */
  #drawSoon() {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#draw());
  }

  #draw() {
    const { clientWidth: width, clientHeight: height } = this.#screen;
    if (!this.#figure || !width) return;
    const { traces, layout } = withPicked(this.#figure, this.#picked);
    const isFirst = !this.#plot.on;
    // In the cells of a matrix Plotly would choose the ink, as if they were opaque.
    const { color } = getComputedStyle(this.#plot);
    const inked = traces.map((trace) => ({ ...trace, textfont: { color, ...trace.textfont } }));
    drawFigure(this.#plot, inked, { ...layout, width, height, uirevision: this.#revision });
    if (!isFirst) return;
    this.#plot.on("plotly_click", ({ points: [{ data, pointIndex }] }) => {
      if (data.owners) this.#onPick(data.owners[0][pointIndex]);
    });
  }
}
