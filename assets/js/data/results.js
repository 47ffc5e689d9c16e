// All that the page shows of a fit: the overview, the cards, and the region that is picked out.

import { element, setText, summaryFiller } from "../dom.js";
import { Card } from "./card.js";
import { WhatIf } from "./what-if.js";
import { refill, regionBox } from "./widgets.js";

/**
 * @typedef {object} Overview From socialfield/dashboard/data/overview.py.
 * @property {[string, string]} summary
 * @property {[string, string, string][]} figures
 * @property {string[]} notes
 * @property {string[]} regions
 * @property {number} picked
 * @property {boolean} [quickToCompare] Absent where there is no model to compare.
 */

export class Results {
  /** @type {Record<string, Card>} */
  cards = {};
  #regions = [];
  #chosen = null;
  #root;
  #whatIf;
  #showSummary;

  /** @param {HTMLElement} root */
  constructor(root) {
    this.#root = root;
    for (const section of root.querySelectorAll("[data-card]")) {
      this.cards[section.dataset.card] = new Card(section, this.#choose);
    }
    this.#whatIf = new WhatIf(this.cards.forecast, this.#choose);
    this.#showSummary = summaryFiller(root.querySelector(".summary"));
  }

  /** @param {Overview} overview */
  showOverview({ summary, figures, notes, regions, picked }) {
    const find = (selector) => this.#root.querySelector(selector);
    this.#regions = regions;
    this.#whatIf.start();
    this.#showSummary(summary);
    const figure = ([name, value, title]) =>
      element("div", { title }, element("dt", {}, name), element("dd", {}, value));
    find(".figures").replaceChildren(...figures.map(figure));
    find(".notes").replaceChildren(...notes.map((note) => element("li", {}, note)));
    const region = regions.includes(this.#chosen) ? regions.indexOf(this.#chosen) : picked;
    refill(find("#region"), [regionBox(regions, "Pick out a region", region, this.#choose)]);
    this.#pick(region);
  }

  /** @param {Record<string, import("./card.js").Content>} contents */
  showCards(contents) {
    for (const [name, content] of Object.entries(contents)) {
      this.cards[name].show(content, this.#regions);
      if (name === "forecast") this.#whatIf.start(content.society);
    }
  }

  /** @param {string} text With none, the results show again. */
  showProblem(text) {
    setText(this.#root.querySelector(".problem"), text);
    this.#root.classList.toggle("failed", Boolean(text));
  }

  /** The cards of the last fit stay in their places, faint, until their successors come. */
  markStale() {
    for (const card of this.#ofFit()) card.section.ariaBusy = true;
  }

  hideStale() {
    for (const card of this.#ofFit()) if (card.section.ariaBusy === "true") card.hide();
  }

  #ofFit() {
    return Object.values(this.cards).filter((card) => card !== this.cards.comparison);
  }

  /** @param {number} region */
  #choose = (region) => {
    this.#chosen = this.#regions[region];
    this.#pick(region);
  };

  /** @param {number} region */
  #pick(region) {
    this.#root.querySelector("#region select").value = region;
    for (const each of [...Object.values(this.cards), this.#whatIf]) each.pick(region);
  }
}
