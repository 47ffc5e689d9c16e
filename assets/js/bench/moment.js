// The time that an edit "from now on" gets. One drag, or a run of key presses, is one change.

const SAME_GESTURE_MS = 800;

export class Moment {
  #last = null;
  #pressed = false;

  constructor() {
    window.addEventListener("pointerdown", () => this.#setPressed(true), true);
    for (const type of ["pointerup", "pointercancel"]) {
      window.addEventListener(type, () => this.#setPressed(false), true);
    }
  }

  /** Whether a slider has been moved and is still held. */
  get dragging() {
    return this.#pressed && this.#last !== null;
  }

  /**
   * @param {string} symbol The parameter that is being edited.
   * @param {number} time The player's time.
   * @returns {number} A time with three digits, and no later than the player's.
   */
  of(symbol, time) {
    const recent = this.dragging || performance.now() - this.#last?.when < SAME_GESTURE_MS;
    const at = recent && this.#last.symbol === symbol ? this.#last.at : roundDown(time);
    this.#last = { symbol, at, when: performance.now() };
    return at;
  }

  /** @param {boolean} pressed */
  #setPressed(pressed) {
    this.#pressed = pressed;
    if (pressed) this.#last = null;
  }
}

/** @param {number} time */
function roundDown(time) {
  if (!time) return 0;
  const unit = 10 ** (Math.floor(Math.log10(time)) - 2);
  return Number((Math.floor(time / unit + 1e-9) * unit).toPrecision(3));
}
