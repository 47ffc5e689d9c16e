// Gather the cells of one map, coarse to fine, a few to each request.

import { postForJson, Refusal } from "../api.js";
import { pause } from "../retry.js";

export const SIDE = 64;
const STRIDES = [16, 8, 4, 2, 1];
const FIRST_BATCH = 64;
const BATCH = 192;

/** @typedef {{regime: string, note?: string}} Cell With the measures that it has. */

/** How coarse a grid a cell belongs to. */
const strideOf = (index) =>
  STRIDES.find((stride) => index % stride === 0 && Math.floor(index / SIDE) % stride === 0);

const ORDER = Array.from({ length: SIDE * SIDE }, (_, index) => index).sort(
  (a, b) => strideOf(b) - strideOf(a),
);

export class Survey {
  /** @type {(Cell|undefined)[]} By row x SIDE + column. */
  cells = new Array(SIDE * SIDE);
  done = 0;
  running = false;
  #queue = [...ORDER];
  #lanes = 0;
  #question;
  #listeners;

  /**
   * @param {object} question
   * @param {{progress: () => void, refused: (refusal: Refusal) => void}} listeners
   */
  constructor(question, listeners) {
    this.#question = question;
    this.#listeners = listeners;
  }

  get complete() {
    return this.done === this.cells.length;
  }

  /** Fetch the coarsest cells, so that there is something to show. */
  begin() {
    return this.#fetch(FIRST_BATCH);
  }

  /** @param {number} lanes How many requests may be in flight. */
  run(lanes) {
    this.running = !this.complete;
    for (let lane = this.#lanes; lane < lanes; lane++) this.#work();
  }

  stop() {
    this.running = false;
  }

  /** @returns {(Cell|undefined)[][]} Rows, in which a missing cell takes the nearest coarser one. */
  rows() {
    const snap = (place, stride) => Math.min(Math.round(place / stride) * stride, SIDE - stride);
    const nearest = (row, column) => {
      let cell;
      for (const stride of STRIDES) {
        cell = this.cells[snap(row, stride) * SIDE + snap(column, stride)] ?? cell;
      }
      return cell;
    };
    return Array.from({ length: SIDE }, (_, row) =>
      Array.from({ length: SIDE }, (_, column) => nearest(row, column)),
    );
  }

  async #work() {
    this.#lanes++;
    while (this.running && this.#queue.length) {
      try {
        await this.#fetch(BATCH);
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
        this.#listeners.refused(error);
        if (error.passing) await pause();
        else this.stop();
      }
      if (this.complete) this.stop();
      this.#listeners.progress();
    }
    this.#lanes--;
  }

  /** @param {number} count */
  async #fetch(count) {
    const indices = this.#queue.splice(0, count);
    let found = [];
    try {
      found = await postForJson("phases/cells", { ...this.#question, indices });
    } finally {
      // The server stops after a moment, wherever it is.
      this.#queue.unshift(...indices.slice(found.length));
    }
    for (const [k, cell] of found.entries()) this.cells[indices[k]] = cell;
    this.done += found.length;
  }
}
