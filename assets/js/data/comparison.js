// The comparison of the models. It takes long, so it follows the fit, and outlives a change of model.

import { element, textButton } from "../dom.js";
import { Asker } from "./asker.js";

const OFFER = "All three models are fitted five times over, each time with some cells hidden.";

export class Comparison {
  #asker = new Asker();
  #bar = element("progress", { max: 1, ariaLabel: "Progress of the comparison" });
  #start = textButton("Compare the models");
  #stop = textButton("Stop comparing");
  #row = element("div", { className: "comparing" }, this.#start, this.#bar, this.#stop);
  #state = null;
  #card;

  /** @param {import("./card.js").Card} card */
  constructor(card) {
    this.#card = card;
    card.section.append(this.#row);
    this.#start.addEventListener("click", () => this.#run(this.#stop));
    this.#stop.addEventListener("click", () => this.#offer(this.#start));
  }

  /** @param {import("./asker.js").State} state End the comparison, unless it holds for this too. */
  keepFor(state) {
    const keys = ["example", "files", "options", "loss", "group"];
    if (keys.every((key) => state[key] === this.#state?.[key])) return;
    this.#asker.stop();
    this.#card.hide();
    this.#state = null;
  }

  /**
   * @param {import("./asker.js").State} state
   * @param {boolean} quick A slow one waits to be asked for.
   */
  follow(state, quick) {
    if (this.#state) return;
    this.#state = { ...state, model: "spontaneous", ordered: false };
    if (quick) this.#run();
    else this.#offer();
  }

  /** @param {HTMLElement} [focused] */
  #offer(focused) {
    this.#asker.stop();
    this.#card.show({ words: `${OFFER} For a table of this size, that may take minutes.` });
    this.#row.dataset.state = "offered";
    focused?.focus();
  }

  /** @param {HTMLElement} [focused] */
  async #run(focused) {
    this.#card.show({ words: OFFER });
    this.#row.dataset.state = "running";
    this.#bar.removeAttribute("value");
    focused?.focus();
    const hear = ({ progress, waiting, problem, cards }) => {
      if (progress) this.#bar.value = progress;
      this.#card.show(cards?.comparison ?? { words: problem ?? waiting ?? OFFER });
    };
    if (await this.#asker.ask(this.#state, "comparison", hear)) this.#row.dataset.state = "done";
  }
}
