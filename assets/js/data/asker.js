// One stream of lines from the server at a time. A new question ends the old one, and its work.

import { postForLines, Refusal } from "../api.js";
import { patiently } from "../retry.js";

/**
 * @typedef {object} State
 * @property {string|null} example
 * @property {import("./own-files.js").Files} files
 * @property {Record<string, string>} options
 * @property {string} model
 * @property {string} loss
 * @property {string|null} group
 * @property {boolean} ordered
 */

export class Asker {
  #asking = new AbortController();

  stop() {
    this.#asking.abort();
  }

  /**
   * @param {State} state
   * @param {"results"|"comparison"|"json"|"csv"} want
   * @param {(line: object) => void} hear Besides the server's lines it gets `{waiting: reason}`.
   * @returns {Promise<boolean>} False if it was stopped.
   */
  async ask(state, want, hear) {
    this.stop();
    this.#asking = new AbortController();
    const { signal } = this.#asking;
    const listen = async () => {
      for await (const line of postForLines("data/fit", bodyOf(state, want), signal)) {
        if (!signal.aborted) hear(line);
      }
    };
    try {
      await patiently(listen, signal, ({ message }) => hear({ waiting: message }));
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      if (!signal.aborted) hear({ problem: error.message });
    }
    return !signal.aborted;
  }
}

/**
 * As socialfield/dashboard/data/question.py reads it.
 * @param {State} state
 * @param {string} want
 */
function bodyOf({ files: { flows, population }, ...rest }, want) {
  const about = (file) => file && { name: file.name.toWellFormed(), size: file.size };
  const head = { ...rest, want, flows: about(flows), population: about(population) };
  return new Blob([JSON.stringify(head), "\n", flows ?? "", population ?? ""]);
}
