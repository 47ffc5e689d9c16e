// The clientside callbacks of socialfield/dashboard/lessons/steps.py, and what needs the document:
// the history, the focus and the presenter's keys. Events write to stores; callbacks read them.

import { onBackOrForward } from "./address.js";
import { same } from "./controls/paths.js";
import { find, onActions, whenPresent } from "./dom.js";
import { clearMessage } from "./message.js";
import { inMode } from "./modes.js";
import { get as props } from "./props.js";

/**
 * @typedef {{shows: string, asks: boolean, preview?: boolean, scenario?: Json,
 *   cards?: unknown[], questions?: Json[], parts: unknown[]}} Step
 * @typedef {{key: string, title: string, steps: Step[]}} Lesson
 * @typedef {Record<string, number|undefined>|undefined} Predictions By lesson and step.
 */

const SKIPPED = -1;
const { set_props: set } = dash_clientside;
/** @returns {Step} */
const presentStep = () => props("lesson").data.steps[props("step").data - 1];
const presentKey = () => props("lesson").data.key + props("step").data;
const isOpen = () => presentStep().asks && props("predictions").data?.[presentKey()] === undefined;

/** @type {(number: number, lesson: Lesson) => unknown[]} */
export function showStep(number, { title, steps }) {
  const { parts } = steps[number - 1];
  document.title = `${parts[0]} · ${title} · Social Field`;
  for (const scroller of [window, find("article")]) scroller.scrollTo(0, 0);
  return parts;
}

/** @type {(number: number, predictions: Predictions, lesson: Lesson) => unknown[]} */
export function showState(number, predictions, { key, steps }) {
  const { shows, asks, preview, scenario = null, cards, questions = [] } = steps[number - 1];
  const concealed = asks && predictions?.[key + number] === undefined;
  const state = !concealed ? "answered" : preview ? "preview" : "veiled";
  set("run", { scenario, concealed, restart: performance.now() });
  if (cards) showCards(number, cards, questions[Number(concealed)]);
  return [shows, state, steps.map((_, k) => k + 1 !== number || state === "veiled")];
}

/**
 * A step's cards are rendered at its first visit. They then stay, since replies may be on their way.
 * @type {(number: number, children: unknown[], question: Json) => Promise<void>}
 */
async function showCards(number, children, question) {
  if (!props({ cards: number }).children) set({ cards: number }, { children });
  await whenPresent(`[data-view="${number}"]`);
  (await import("./data/cards.js")).view(String(number)).fit(question);
}

/** @type {(number: number, made: Predictions, lesson: Lesson, options: number[]) => unknown[]} */
export const markProgress = (number, made, { key, steps }, options) => [
  steps.map((_, k) => (k + 1 === number ? "step" : "false")),
  steps.map((_, k) => (made?.[key + (k + 1)] === undefined ? "" : "done")),
  options.map((option) => String(option === made?.[key + number])),
];

/** @type {(result?: Json) => string} Points the link at the run. Tells whether it is unedited. */
export function followRun(result) {
  const link = find("#open-run");
  if (link instanceof HTMLAnchorElement && result) link.search = `?s=${result.link}`;
  return String(same(props("run").scenario, presentStep().scenario));
}

/** @param {number} [clicks] */
export function restore(clicks) {
  if (clicks) set("run", { scenario: { ...presentStep().scenario } });
}

/** @param {number} [option] Without one, the question is open again. */
async function predict(option) {
  set("predictions", { data: { ...props("predictions").data, [presentKey()]: option } });
  if (option !== undefined) (await whenPresent("[data-state=answered] .question")).scrollIntoView();
}

function followAddress() {
  const asked = Number(new URLSearchParams(location.search).get("step"));
  const number = props("lesson").data.steps[asked - 1] ? asked : 1;
  clearMessage();
  if (number !== props("step").data) set("step", { data: number });
}

onBackOrForward(followAddress);
find(".lesson").addEventListener("click", (event) => {
  const link = /** @type {Element} */ (event.target).closest("a[data-step]");
  if (!(link instanceof HTMLAnchorElement)) return;
  if (event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  // A frame shares its history with the course page around it.
  const stays = Number(link.dataset.step) === props("step").data || inMode("embed");
  history[stays ? "replaceState" : "pushState"](null, "", link.href);
  followAddress();
  find("#step-title").focus({ preventScroll: true });
});
onActions({
  predict(button) {
    if (isOpen()) predict(Number(button.getAttribute("value")));
    else button.classList.toggle("read");
  },
  "skip-question"() {
    predict(SKIPPED);
    find(".right > button").focus();
  },
  "ask-again"() {
    predict();
    for (const button of document.querySelectorAll(".read")) button.classList.remove("read");
    find(".question button").focus();
  },
});
document.addEventListener("turn", (event) => {
  const by = /** @type {CustomEvent} */ (event).detail;
  const link = find(`.steps [data-step="${props("step").data + by}"]`);
  if (by > 0 && isOpen()) predict(SKIPPED);
  else (link ?? (by > 0 ? find(".onward") : null))?.click();
});
