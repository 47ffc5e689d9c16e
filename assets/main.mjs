// Start the script of whichever page Dash renders.

import { whenPresent } from "./js/dom.js";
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

// The address tells which script will be needed, so it loads while Dash renders.
(SCRIPTS.get(location.pathname.split("/").pop()) ?? SCRIPTS.get("lab"))();
const root = await whenPresent("[data-page]");
// So that the browser's tabs and history can be told apart.
const name = document.querySelector(".masthead [aria-current=page]").textContent;
document.title = `${name} · ${document.title}`;
const start = await SCRIPTS.get(root.dataset.page)();
start?.(root, JSON.parse(root.dataset.settings));
