// The bifurcation diagram under the map. It waits for a lull, and a new question ends the old one.

import { postForLines, Refusal } from "../api.js";
import { element, setText } from "../dom.js";
import { drawFigure, onRestyle } from "../plot.js";

const LULL_MS = 300;
const RETRY_MS = 1500;

export class Bifurcation {
  #plot = element("div", { className: "plot" });
  #asking = new AbortController();
  #figure = null;
  #key;
  #timer;
  #section;

  /** @param {HTMLElement} section */
  constructor(section) {
    this.#section = section;
    section.querySelector(".screen").append(this.#plot);
    onRestyle(this.#plot.parentElement, () => this.#draw());
  }

  /**
   * @param {import("./phases.js").Question} question
   * @param {string} key It changes whenever the diagram would.
   */
  follow(question, key) {
    if (key === this.#key) return;
    this.#key = key;
    this.#section.ariaBusy = true;
    this.#schedule(question, LULL_MS);
  }

  /**
   * @param {import("./phases.js").Question} question
   * @param {number} delay
   */
  #schedule(question, delay) {
    this.#asking.abort();
    this.#asking = new AbortController();
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#load(question, this.#asking.signal), delay);
  }

  /**
   * @param {import("./phases.js").Question} question
   * @param {AbortSignal} signal
   */
  async #load(question, signal) {
    const words = this.#section.querySelector(".transitions");
    try {
      for await (const line of postForLines("phases/bifurcation", question, signal)) {
        setText(words, line.words ?? `Sweeping up and down: ${Math.round(100 * line.progress)} %`);
        if (!line.traces) continue;
        this.#figure = line;
        this.#section.ariaBusy = false;
        this.#draw();
      }
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      if (signal.aborted) return;
      if (error.passing) this.#schedule(question, RETRY_MS);
      else setText(words, error.message);
    }
  }

  #draw() {
    if (!this.#figure) return;
    const { clientWidth: width, clientHeight: height } = this.#plot.parentElement;
    const { traces, layout } = this.#figure;
    const legend = width < 600 ? { ...layout.legend, orientation: "h", y: -0.3 } : layout.legend;
    drawFigure(this.#plot, traces, { ...layout, legend, width, height });
  }
}
