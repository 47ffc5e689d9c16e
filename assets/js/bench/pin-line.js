// The line that compares the run with the pinned one; see socialfield/dashboard/pin.py.

import { setText } from "../dom.js";

export class PinLine {
  #line;
  /** @type {number[]|null} */
  #apart = null;

  /**
   * @param {HTMLElement} root
   * @param {import("../player.js").Player} player
   */
  constructor(root, player) {
    this.#line = root.querySelector(".pinned");
    const apart = this.#line.querySelector(".apart");
    player.listen(() => {
      const share = this.#apart?.[Math.round(player.frame)];
      setText(apart, share === undefined ? "" : `${(100 * share).toFixed(1)}\u00a0% apart now`);
    });
  }

  /** @param {{outcome: string, differences: string, apart: number[]|null}} [pin] */
  show(pin) {
    if (!pin && this.#line.contains(document.activeElement)) {
      document.querySelector("[data-action=pin]").focus();
    }
    if (this.#line.hidden === Boolean(pin)) this.#line.hidden = !pin;
    this.#apart = pin?.apart;
    for (const part of ["outcome", "differences"]) {
      setText(this.#line.querySelector(`.${part}`), pin?.[part] ?? "");
    }
  }
}
