// Cards of the Data page, for one of its examples.

import { Asker } from "../data/asker.js";
import { Card } from "../data/card.js";
import { WhatIf } from "../data/what-if.js";
import { clearMessage, showMessage } from "../message.js";

/**
 * @typedef {object} Setup From socialfield/dashboard/lessons/exhibits.py.
 * @property {string} example
 * @property {boolean} ordered
 * @property {string[]} cards
 * @property {string[]} preview The cards that show while the question is open.
 * @property {string|null} pick
 */

export class FittedCards {
  #asker = new Asker();
  /** @type {Map<HTMLElement, {cards: Record<string, Card>, whatIf?: WhatIf, pick: Function}>} */
  #places = new Map();

  /**
   * @param {Setup|undefined} setup
   * @param {boolean} isOpen
   * @param {HTMLElement|null} place
   */
  async show(setup, isOpen, place) {
    this.#asker.stop();
    if (!setup) return;
    if (!this.#places.has(place)) this.#places.set(place, cardsIn(place));
    const { cards, whatIf, pick } = this.#places.get(place);
    const names = isOpen ? setup.preview : setup.cards;
    for (const [name, card] of Object.entries(cards)) if (!names.includes(name)) card.hide();
    let regions = [];
    const hear = ({ waiting, problem, overview, cards: contents = {} }) => {
      if (waiting ?? problem) showMessage(waiting ?? problem, "run");
      else clearMessage("run");
      if (overview) {
        regions = overview.regions;
        whatIf?.start();
        pick(setup.pick ? regions.indexOf(setup.pick) : overview.picked);
      }
      for (const name of names.filter((each) => each in contents)) {
        cards[name].show(contents[name], regions);
        if (name === "forecast") whatIf.start(contents[name].society);
      }
    };
    const state = { example: setup.example, ordered: setup.ordered, files: {} };
    const wants = new Set(names.map((name) => (name === "comparison" ? name : "results")));
    for (const want of wants) if (!(await this.#asker.ask(state, want, hear))) return;
  }
}

/** @param {HTMLElement} place */
function cardsIn(place) {
  const cards = {};
  const pick = (region) => {
    for (const each of [...Object.values(cards), whatIf]) each?.pick(region);
  };
  for (const section of place.querySelectorAll("[data-card]")) {
    cards[section.dataset.card] = new Card(section, pick);
  }
  const whatIf = cards.forecast && new WhatIf(cards.forecast, pick);
  return { cards, whatIf, pick };
}
