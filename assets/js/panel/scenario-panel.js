// The controls of socialfield/dashboard/widgets/sections.py: they show a scenario, and edits make new ones.

import { onActions } from "../dom.js";
import { leaves, withGroup, withoutGroup, withValue } from "../scenario.js";
import { Controls } from "./controls.js";

/**
 * @typedef {import("../scenario.js").Scenario} Scenario
 *
 * @typedef {object} PanelSettings
 * @property {import("../scenario.js").Symbols} symbols
 * @property {object} newGroup
 * @property {Record<string, object>} starts
 *
 * @typedef {object} Listeners
 * @property {(scenario: Scenario) => void} edit
 * @property {(group: number) => void} draw
 * @property {Record<string, (value: any) => void>} others For controls outside the scenario.
 */

const USUAL_DURATION = 600;

/** What the server's rendering of the panel depends on: all but the numbers. */
const outline = (scenario) =>
  JSON.stringify(scenario, (key, value) =>
    typeof value === "number" || ["changes", "duration", "values"].includes(key) ? 0 : value,
  );

export class ScenarioPanel {
  /** @type {Scenario} */
  scenario;
  /** What "auto" came to, if the page knows. */
  autoDuration = 0;
  #controls;
  #store;

  /**
   * @param {HTMLElement} page
   * @param {PanelSettings} settings
   * @param {Scenario} scenario The one that the server rendered.
   * @param {Listeners} listeners
   */
  constructor(page, settings, scenario, listeners) {
    Object.assign(this, { settings, scenario, listeners });
    this.#store = `${page.dataset.page}-outline`;
    this.#controls = new Controls(page.querySelector(".panel"), (name, value) =>
      this.edited(name, value),
    );
    const groupOf = (button) => Number(button.dataset.group);
    onActions({
      draw: (button) => listeners.draw(groupOf(button)),
      "add-group": () => listeners.edit(withGroup(this.scenario, settings.newGroup)),
      "remove-group": (button) =>
        listeners.edit(withoutGroup(this.scenario, groupOf(button), settings.symbols)),
    });
  }

  /**
   * @param {Scenario} scenario
   * @param {Scenario} [shown] Whose values the sliders take, if not the scenario's own.
   */
  show(scenario, shown = scenario) {
    const rebuild = outline(scenario) !== outline(this.scenario);
    this.scenario = scenario;
    const auto = scenario.duration === "auto";
    this.showValues({ ...shown, auto, duration: (auto && this.autoDuration) || scenario.duration });
    if (rebuild) this.#rebuild();
  }

  #rebuild() {
    window.dash_clientside.set_props(this.#store, { data: { ...this.scenario } });
  }

  /** @param {object} values Nested as the names of their controls are. */
  showValues(values) {
    for (const [name, value] of leaves(values)) this.#controls.show(name, value);
  }

  /**
   * @param {string} name
   * @param {any} value
   */
  edited(name, value) {
    const { scenario, listeners } = this;
    if (name in listeners.others) {
      listeners.others[name](value);
    } else if (name === "auto") {
      listeners.edit({
        ...scenario,
        duration: value ? "auto" : this.autoDuration || USUAL_DURATION,
      });
    } else if (name.startsWith("distances.")) {
      const mirrored = name.replace(/(\d+)\.(\d+)/, "$2.$1");
      listeners.edit(withValue(withValue(scenario, name, value), mirrored, value));
    } else if (!name.endsWith(".shape")) {
      listeners.edit(withValue(scenario, name, value));
    } else if (value === "drawn") {
      listeners.draw(Number(name.split(".")[1]));
      this.show(scenario); // the shape changes with the first stroke
    } else {
      listeners.edit(withValue(scenario, name.replace(".shape", ""), this.settings.starts[value]));
    }
  }
}
