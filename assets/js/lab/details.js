// The tabs under the stage. They wait for a lull, so that a drag keeps the stage to itself.

import { fetchFilm } from "../api.js";
import { Gate } from "../gate.js";
import { showMessage } from "../message.js";
import { Screen } from "../screen.js";

const LULL_MS = 300;

export class Details {
  #tab = "history";
  #forceView = "forces";
  #scenario = null;
  #isBehind = false;
  #screens = {};
  #root;
  #timer;
  #gate = new Gate({
    fetch: ({ scenario, view }) => fetchFilm(scenario, { view }),
    answered: (film, { tab }) => this.#screens[tab].show(film),
    refused: (refusal) => refusal.passing || showMessage(refusal.message, "run"),
  });

  /**
   * @param {HTMLElement} root
   * @param {import("../player.js").Player} player
   */
  constructor(root, player) {
    this.#root = root;
    root.dataset.tab = this.#tab;
    for (const tab of ["history", "forces", "measures"]) {
      this.#screens[tab] = new Screen(root.querySelector(`#${tab}-screen`), player);
    }
  }

  /** @param {string|null} tab Null folds the tabs away. */
  openTab(tab) {
    this.#tab = tab;
    this.#root.dataset.tab = tab ?? "";
    this.#load();
  }

  /** @param {string} view */
  chooseForceView(view) {
    this.#forceView = view;
    this.#load();
  }

  /** @param {import("../scenario.js").Scenario} scenario The one that the stage shows. */
  follow(scenario) {
    this.#scenario = scenario;
    this.#isBehind = true;
  }

  /** @param {boolean} busy Whether the stage awaits a film. */
  giveWay(busy) {
    clearTimeout(this.#timer);
    if (!busy && this.#isBehind) this.#timer = setTimeout(() => this.#load(), LULL_MS);
  }

  #load() {
    const [tab, scenario] = [this.#tab, this.#scenario];
    if (!scenario || !this.#screens[tab]) return;
    this.#isBehind = false;
    this.#gate.ask({ scenario, tab, view: tab === "forces" ? this.#forceView : tab });
  }
}
