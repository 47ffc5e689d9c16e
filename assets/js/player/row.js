// Any number of screens, side by side. On a phone they scroll, and a button turns to the next.

import { element, setText, textButton } from "../dom.js";
import { allowPointing } from "./pointing.js";
import { Screen } from "./screen.js";

export class ScreenRow {
  /** @type {Screen[]} */
  #screens = [];
  /** @type {unknown} */
  #experiment = null;
  #count = 0;
  #pager = textButton("", { className: "button outlined pager" });
  #row;
  #add;

  /**
   * @param {HTMLElement} row The button goes among the transport's, in the same section.
   * @param {import("./clock.js").Clock} clock
   * @param {import("./pointing.js").OnPoint} [onPoint]
   * @param {AbortSignal} [signal]
   */
  constructor(row, clock, onPoint, signal) {
    this.#row = row;
    this.#add = () => {
      const place = row.appendChild(element("div", { className: "screen" }));
      const screen = new Screen(place, clock, signal);
      if (onPoint) allowPointing(place, screen, onPoint);
      this.#screens.push(screen);
    };
    this.#pager.onclick = () => {
      row.scrollLeft = (this.#room * ((this.#inView + 1) % this.#count)) / (this.#count - 1);
    };
    row.addEventListener("scroll", () => this.#showPlace());
  }

  /**
   * @param {Json[]} animations
   * @param {unknown} [experiment] With another one, the row starts from its first screen.
   * @param {boolean} [followsDrag] As in `Screen.show`.
   */
  show(animations, experiment, followsDrag) {
    const isNew = experiment !== this.#experiment || animations.length !== this.#count;
    [this.#experiment, this.#count] = [experiment, animations.length];
    while (this.#screens.length < animations.length) this.#add();
    for (const [k, place] of [...this.#row.children].entries()) {
      place.toggleAttribute("hidden", !animations[k]);
    }
    for (const [k, one] of animations.entries())
      this.#screens[k].show(one, experiment, followsDrag);
    if (!isNew) return;
    this.#row.scrollLeft = 0;
    this.#row.closest("section")?.querySelector(".transport")?.append(this.#pager);
    this.#showPlace();
  }

  get #room() {
    return this.#row.scrollWidth - this.#row.clientWidth;
  }

  get #inView() {
    return this.#room > 0 ? Math.round(((this.#count - 1) * this.#row.scrollLeft) / this.#room) : 0;
  }

  #showPlace() {
    this.#pager.hidden = this.#count < 2;
    setText(this.#pager, `Plot ${this.#inView + 1} of ${this.#count} \u203a`);
  }
}
