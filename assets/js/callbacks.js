// The clientside callbacks of socialfield/dashboard/components. None knows a rule of the model.

import { currentAddress } from "./address.js";
import { outline, same } from "./controls/paths.js";
import { find } from "./dom.js";
import { withModes } from "./modes.js";
import { runs } from "./player/components.js";

/** Pass on the one menu, box, switch or button of a model that the user has worked. */
export function controlUsed() {
  const { triggered, triggered_id: id } = dash_clientside.callback_context;
  const run = runs.get("run");
  if (triggered.length !== 1 || !id || !run) return;
  const { value = null } = triggered[0];
  if (value === null) return;
  if (id.path) {
    run.set([id.path], value, "", id.label);
    return run.commit(); // at once, even if the press that left the box has begun a drag
  }
  const argument = JSON.parse(id.argument ?? "null");
  if (id.edit === "draw" || value === "drawn") {
    dash_clientside.set_props("run", { drawing: { group: argument, stamp: performance.now() } });
  }
  if (id.toggle) run.request({ name: id.toggle, argument: value });
  else if (id.menu) run.request({ name: id.menu, argument: [argument, value] });
  else if (id.edit !== "draw") run.request({ name: id.edit, argument });
}

/** @type {(scenario: Json, rendered: Json) => object} */
export const newOutline = (scenario, rendered) =>
  outline(scenario) === outline(rendered) ? dash_clientside.no_update : scenario;

/**
 * Keep the menu on the run's preset, and ask for the one that the user chooses.
 * @param {string|null} chosen
 * @param {number} _resets
 * @param {string|null} [preset]
 */
export function choosePreset(chosen, _resets, preset = null) {
  const source = dash_clientside.callback_context.triggered_id;
  if (source === "run") return preset;
  if (chosen && (source === "reset" || chosen !== preset)) {
    dash_clientside.set_props("chosen-preset", {
      data: { name: chosen, stamp: performance.now() },
    });
  }
  return dash_clientside.no_update;
}

/**
 * @param {Json} scenario
 * @param {{scenario: Json, origin: string}|null} story
 * @returns {[string, boolean]} Where the parameters come from, and whether there is no way back.
 */
export function followPreset(scenario, story) {
  if (!story) return ["", true];
  const unedited = same(scenario, story.scenario);
  return [`${unedited ? "These are" : "Edited from"} ${story.origin}`, unedited];
}

/** The line with "Unpin" is about to go, and the focus with it. */
export function focusPin() {
  find("#pin").focus();
}

/**
 * @param {number} [clicks]
 * @returns {object} The Share dialog: open, with the address, and nothing of the last one.
 */
export function openShare(clicks) {
  if (!clicks) return dash_clientside.no_update;
  const address = withModes(currentAddress(), () => false);
  return [
    true,
    { address, stamp: performance.now() },
    find("main").dataset.notInLink ?? "",
    "",
    true,
  ];
}
