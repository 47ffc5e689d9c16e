// The clientside callbacks of socialfield/dashboard/components. None knows a rule of the model.

import { currentAddress } from "./address.js";
import { outline, same } from "./controls/paths.js";
import { revealNewControl } from "./controls/reveal.js";
import { find } from "./dom.js";
import { showMessage } from "./message.js";
import { withModes } from "./modes.js";
import { runs } from "./player/components.js";

const PAPER_FORM = "fokker-planck";

/** @param {Json} stored From `show_message`, in a callback. */
export const showStored = ({ text, topic }) => showMessage(text, topic);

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
  if (id.edit === "draw") return;
  if (id.edit) return run.request({ name: id.edit, argument });
  revealNewControl();
  const given = id.toggle && argument === null ? value : [argument, value];
  run.request({ name: id.toggle ?? id.menu, argument: given });
}

/** @type {(scenario: Json, rendered: Json) => object} */
export const newOutline = (scenario, rendered) =>
  outline(scenario) === outline(rendered) ? dash_clientside.no_update : scenario;

/** @typedef {Record<string, {scenario: Json, watchFor: string, origin: string, inPaper: boolean}>} Presets */

/** @type {(chosen: string, resets: number, presets: Presets) => void} Begin one, or begin anew. */
export function openPreset(chosen, _resets, presets) {
  const isReset = dash_clientside.callback_context.triggered_id === "reset";
  // The menu also reports when it has only followed the run.
  if (!chosen || (!isReset && chosen === runs.get("run")?.preset)) return;
  const scenario = { ...presets[chosen].scenario };
  dash_clientside.set_props("run", { scenario, preset: chosen, restart: performance.now() });
}

/**
 * @param {Json} scenario
 * @param {string} preset
 * @param {Presets} presets
 * @returns {[string, string, boolean, boolean]} What to watch for, where the parameters come from,
 *   whether there is no way back, and whether there is no other form of the paper's to offer.
 */
export function followPreset(scenario, preset, presets) {
  const about = presets[preset];
  if (!about) return ["", "", true, true];
  const unedited = same(scenario, about.scenario);
  const origin = `${unedited ? "These are" : "Edited from"} ${about.origin}`;
  return [about.watchFor, origin, unedited, !about.inPaper || scenario.equation === PAPER_FORM];
}

export function toPaperForm() {
  runs.get("run")?.set(["equation"], PAPER_FORM);
  find("#preset").focus(); // the button that was pressed is about to go
}

/**
 * @param {Json} scenario
 * @param {Json} options
 * @param {string} key Of `Look` in socialfield/models/line/figures/look.py.
 */
function isOn({ groups }, options, key) {
  if (options[key]) return options[key] === "1";
  return (
    key === "utility" &&
    groups.some((/** @type {Json} */ it) => it.utility || it.interaction_utility)
  );
}

/** @type {(scenario: Json, options: Json, ids: Json[]) => boolean[]} The switches of the View menu. */
export const followLook = (scenario, options, ids) =>
  ids.map(({ look }) => isOn(scenario, options, look));

/**
 * The address holds only what is not as usual.
 * @type {(checked: boolean[], ids: Json[], scenario: Json, before: Json) => void}
 */
export function chooseLook(checked, ids, scenario, before) {
  const options = { ...before };
  for (const [k, { look }] of ids.entries()) {
    if (checked[k] === isOn(scenario, before, look)) continue;
    options[look] = checked[k] === isOn(scenario, {}, look) ? null : String(Number(checked[k]));
  }
  if (!same(options, before)) dash_clientside.set_props("run", { options });
}

/**
 * @param {number} [clicks]
 * @returns {object} The Share dialog: open, and without the last link.
 */
export function openShare(clicks) {
  if (!clicks) return dash_clientside.no_update;
  shareAddress();
  return [true, find("main").dataset.notInLink ?? "", "", "", true];
}

/** A run's link comes with its answer, so one that is on its way must arrive first. */
async function shareAddress() {
  await runs.get("run")?.settled();
  const address = withModes(currentAddress(), () => false);
  dash_clientside.set_props("share-address", { data: { address, stamp: performance.now() } });
}
