// Cards of the Data page, for one of its examples.

import { part, set } from "../data/lane.js";

/** @typedef {{question: object, preview: string[]}} Setup From dashboard/lessons/exhibits.py. */

export class FittedCards {
  /**
   * @param {Setup|undefined} setup
   * @param {boolean} isOpen While the step's question is open, only the preview's cards show.
   * @param {HTMLElement} place
   */
  show(setup, isOpen, place) {
    if (!setup) return;
    const data = isOpen ? { ...setup.question, cards: setup.preview } : setup.question;
    set(part("question", `step-${place.dataset.step}`), { data });
  }
}
