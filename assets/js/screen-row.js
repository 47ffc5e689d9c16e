// Any number of screens, side by side.

import { element } from "./dom.js";
import { addPager } from "./pager.js";
import { allowPointing } from "./pointing.js";
import { Screen } from "./screen.js";

export class ScreenRow {
  /** @type {Screen[]} */
  #screens = [];
  #subject = null;
  #count = 0;
  #row;
  #player;
  #onPoint;
  #updatePager;

  /**
   * @param {HTMLElement} root It holds the row and the player's buttons.
   * @param {import("./player.js").Player} player
   * @param {(edit: string, argument: object) => void} onPoint
   */
  constructor(root, player, onPoint) {
    this.#row = root.querySelector(".screens");
    this.#player = player;
    this.#onPoint = onPoint;
    this.#updatePager = addPager(this.#row, root.querySelector(".transport"));
  }

  /**
   * @param {import("./screen.js").Film[]} films
   * @param {unknown} subject With another one, the row starts from its first screen.
   * @param {boolean} [followsDrag] As in `Screen.show`.
   */
  show(films, subject, followsDrag = false) {
    const isNew = subject !== this.#subject;
    while (this.#screens.length < films.length) this.#add();
    for (const [k, place] of [...this.#row.children].entries()) place.hidden = !films[k];
    for (const [k, film] of films.entries()) this.#screens[k].show(film, followsDrag && !isNew);
    if (isNew) this.#row.scrollLeft = 0;
    if (isNew || films.length !== this.#count) this.#updatePager();
    [this.#subject, this.#count] = [subject, films.length];
  }

  #add() {
    const place = this.#row.appendChild(element("div", { className: "screen" }));
    const screen = new Screen(place, this.#player);
    allowPointing(place, screen, this.#onPoint);
    this.#screens.push(screen);
  }
}
