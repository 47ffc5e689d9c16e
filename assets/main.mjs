// Start the script of whichever page Dash renders.

import { whenPresent } from "./js/dom.js";
import "./js/export/button.js";
import "./js/presenter.js";
import "./js/share.js";

const SCRIPTS = new Map([
  ["lab", () => import("./js/lab/lab.js").then((it) => it.startLab)],
  ["models", () => import("./js/models.js").then((it) => it.startModels)],
  ["phases", () => import("./js/phases/phases.js").then((it) => starter(it.Phases))],
  ["data", () => import("./js/data/data.js").then((it) => starter(it.DataPage))],
  ["lessons", () => import("./js/lessons/lesson.js").then(() => null)],
  ["lesson", () => import("./js/lessons/lesson.js").then((it) => it.startLesson)],
]);

/** @param {new (root: HTMLElement, settings: object) => object} Page */
function starter(Page) {
  return (root, settings) => new Page(root, settings);
}

/** For `script` of socialfield/dashboard/components/basics.py. */
window.socialfield.load = (module) => import(`./js/${module}`);

whenPresent("[data-page][data-settings]").then(async (root) => {
  const start = await SCRIPTS.get(root.dataset.page)();
  start?.(root, JSON.parse(root.dataset.settings));
});
