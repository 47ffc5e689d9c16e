// The panel of controls: it shows a scenario, and turns edits into new ones.

import { Controls } from "../controls.js";
import { onActions } from "../dom.js";
import * as edit from "../scenario.js";
import { Moment } from "./moment.js";

/** @typedef {import("../scenario.js").Scenario} Scenario */

/** What the server's rendering of the panel depends on, apart from values. */
const outline = ({ groups }) =>
  JSON.stringify(groups.map(({ name, start }) => [name, start.shape]));

export class Panel {
  /** @type {Scenario} */
  #scenario;
  #fromNowOn = false;
  #moment = new Moment();
  #controls;
  #settings;
  #player;
  #onEdit;
  #handlers;
  #changesShown = 0;

  /**
   * @param {HTMLElement} root
   * @param {import("./lab.js").Settings} settings
   * @param {import("../player.js").Player} player
   * @param {(scenario: Scenario) => void} onEdit
   * @param {Record<string, (value: any) => void>} handlers For controls outside the scenario.
   */
  constructor(root, settings, player, onEdit, handlers) {
    [this.#settings, this.#player, this.#onEdit, this.#handlers] = [
      settings,
      player,
      onEdit,
      handlers,
    ];
    this.#scenario = settings.opening.scenario;
    this.#controls = new Controls(root, (name, value) => this.#edited(name, value));
    onActions({
      "add-group": () => onEdit(edit.withGroup(this.#scenario, settings.newGroup)),
      "remove-group": ({ dataset }) =>
        onEdit(edit.withoutGroup(this.#scenario, Number(dataset.group), settings.symbols)),
    });
    player.listen(() => this.#followTime());
  }

  /** @param {Scenario} scenario */
  show(scenario) {
    const rebuild = outline(scenario) !== outline(this.#scenario);
    this.#scenario = scenario;
    this.#changesShown = this.#changesPassed;
    const shown = edit.inForce(scenario, this.#now, this.#settings.symbols);
    const auto = scenario.duration === "auto";
    const duration = auto ? this.#player.duration || "auto" : scenario.duration;
    for (const [path, value] of edit.leaves({ ...shown, auto, duration }))
      this.showValue(path, value);
    if (rebuild) window.dash_clientside.set_props("lab-groups", { data: scenario });
  }

  /**
   * @param {string} name
   * @param {any} value
   */
  showValue(name, value) {
    this.#controls.show(name, value);
  }

  /** The time whose values the sliders show, and edit. */
  get #now() {
    return this.#fromNowOn ? this.#player.time * (1 + 1e-9) : -1;
  }

  get #changesPassed() {
    return this.#scenario.changes.filter(({ at }) => at <= this.#now).length;
  }

  #followTime() {
    if (this.#changesPassed !== this.#changesShown && !this.#moment.dragging) {
      this.show(this.#scenario);
    }
  }

  /**
   * @param {string} name
   * @param {any} value
   */
  #edited(name, value) {
    if (name in this.#handlers) {
      this.#handlers[name](value);
    } else if (name === "from-now-on") {
      this.#fromNowOn = value;
      this.show(this.#scenario);
    } else if (name.endsWith("shape") && value === "drawn") {
      this.#handlers.draw(Number(name.split(".")[1]));
      this.show(this.#scenario); // the shape changes with the first stroke
    } else {
      this.#onEdit(this.#withEdit(name, value));
    }
  }

  /**
   * @param {string} path
   * @param {any} value
   * @returns {Scenario}
   */
  #withEdit(path, value) {
    const [scenario, { symbols, starts }] = [this.#scenario, this.#settings];
    if (path === "auto") return { ...scenario, duration: value ? "auto" : this.#player.duration };
    if (path.endsWith("shape")) return edit.withValue(scenario, path.slice(0, -6), starts[value]);
    if (this.#fromNowOn && path in symbols) {
      const at = this.#moment.of(symbols[path], this.#player.time);
      if (at > 0) return edit.withChange(scenario, at, symbols[path], value);
    }
    return edit.withValue(scenario, path, value);
  }
}
