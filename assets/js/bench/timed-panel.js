// A bench's panel, in which an edit can apply from now on.

import { ScenarioPanel } from "../panel/scenario-panel.js";
import { inForce, valueAt, withChange } from "../scenario.js";
import { Moment } from "./moment.js";

export class TimedPanel extends ScenarioPanel {
  #fromNowOn = false;
  #moment = new Moment();
  #changesShown = 0;
  #player;

  /**
   * @param {import("../player.js").Player} player
   * @param {ConstructorParameters<typeof ScenarioPanel>} rest
   */
  constructor(player, ...rest) {
    super(...rest);
    this.#player = player;
    player.listen(() => {
      if (this.#changesPassed !== this.#changesShown && !this.#moment.dragging) {
        this.show(this.scenario);
      }
    });
  }

  /** @param {import("../scenario.js").Scenario} scenario */
  show(scenario) {
    super.show(scenario, inForce(scenario, this.#now, this.settings.symbols));
    this.#changesShown = this.#changesPassed;
  }

  /**
   * @param {string} name
   * @param {any} value
   */
  edited(name, value) {
    const symbol = this.#fromNowOn && this.settings.symbols[name];
    const at = symbol && this.#moment.of(symbol, this.#player.time);
    if (at) {
      this.listeners.edit(withChange(this.scenario, at, symbol, value));
    } else if (name === "from-now-on") {
      this.#fromNowOn = value;
      this.show(this.scenario);
    } else {
      super.edited(name, value);
    }
  }

  /**
   * @param {import("../scenario.js").Scenario} dragged What a drag on the stage made of the scenario.
   * @returns {import("../scenario.js").Scenario} With its new values as a timed change, if wanted.
   */
  timed(dragged) {
    const moved = Object.entries(this.settings.symbols).filter(
      ([path]) => valueAt(dragged, path) !== valueAt(this.scenario, path),
    );
    const at = this.#fromNowOn && moved.length && this.#moment.of("drag", this.#player.time);
    if (!at) return dragged;
    return moved.reduce(
      (sofar, [path, symbol]) => withChange(sofar, at, symbol, valueAt(dragged, path)),
      this.scenario,
    );
  }

  /** The time whose values the sliders show. */
  get #now() {
    return this.#fromNowOn ? this.#player.time * (1 + 1e-9) : -1;
  }

  get #changesPassed() {
    return this.scenario.changes.filter(({ at }) => at <= this.#now).length;
  }
}
