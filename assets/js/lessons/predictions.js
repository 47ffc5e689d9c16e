// What the student has predicted. It lasts as long as the tab, and never leaves the browser.

export const SKIPPED = -1;

export class Predictions {
  /** @type {Record<number, number>} The option, by the number of its step. */
  #made = {};
  #key;

  /**
   * @param {string} lesson
   * @param {import("./lesson.js").Step[]} steps A lesson whose steps have changed starts afresh.
   */
  constructor(lesson, steps) {
    const outline = steps.map(({ title, options }) => [title, options]);
    this.#key = JSON.stringify(["predictions", 1, lesson, outline]);
    try {
      this.#made = { ...JSON.parse(sessionStorage.getItem(this.#key)) };
    } catch {
      // A frame in a course page may have no storage.
    }
  }

  /** @param {number} step */
  of(step) {
    return this.#made[step];
  }

  /**
   * @param {number} step
   * @param {number|undefined} option
   */
  keep(step, option) {
    this.#made[step] = option;
    try {
      sessionStorage.setItem(this.#key, JSON.stringify(this.#made));
    } catch {
      // They then last until the next reload.
    }
  }
}
