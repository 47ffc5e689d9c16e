// The clientside callbacks of socialfield/dashboard/data/results.py.

import { showMessage } from "../message.js";
import { get, Lane, node, part, set } from "./lane.js";

/** @typedef {Record<string, string>} Id */

const STOPPED = "The fit was stopped. Choose another model, or change any setting, to fit again.";
const SLOW = " For a table of this size, that may take minutes.";

/** @type {Map<string, Lane>} */
const lanes = new Map();
/** @type {(name: string, view: string) => any} */
const stored = (name, view) => get(part(name, view)).data;

/** @type {(view: string, name: string) => Lane} */
export function lane(view, name) {
  const keys = { [name === "what-if" ? "forecast" : "lane"]: name };
  const giveUp = (/** @type {string} */ reason) => end(view, name, reason);
  const found = lanes.get(`${view} ${name}`) ?? new Lane((it) => part(it, view, keys), giveUp);
  lanes.set(`${view} ${name}`, found);
  return found;
}

/** @type {(view: string, name: string, reason: string) => void} Say why a lane gives no answer. */
function end(view, name, reason) {
  if (name === "comparison") showComparison(view, false);
  if (view === "page" && name === "results") {
    set("data-problem", { children: reason });
    set("data-page", { "data-state": "failed" });
  } else if (reason !== STOPPED) showMessage(reason, "run");
}

/**
 * Old cards stay, faint, until their successors come, unless they are of other data.
 * @type {(question: Json, before: Json, id: Id) => Json}
 */
export function fit(question, before, { view }) {
  const differ = (/** @type {string[]} */ ...keys) =>
    keys.some((key) => JSON.stringify(question[key]) !== JSON.stringify(before[key]));
  const keepsComparison = !differ("example", "upload", "cards", "options", "loss", "group");
  for (const name of ["results", "download", "what-if"]) lane(view, name).stop();
  if (!keepsComparison) lane(view, "comparison").stop();
  for (const [card, { kind }] of cardsOf(view)) {
    if (card === "forecast") set(part("society", view), { data: null });
    if (!kind || (card === "comparison" && keepsComparison)) continue;
    const isGone = card === "comparison" || differ("example", "upload", "cards");
    set(part("card", view, { card }), isGone ? { "data-kind": null } : { "aria-busy": "true" });
  }
  if (question.cards?.length !== 0) lane(view, "results").ask(question);
  return question;
}

/** @type {(view: string) => [string, DOMStringMap][]} */
function cardsOf(view) {
  const cards = document.querySelectorAll(`[data-view="${CSS.escape(view)}"] .card`);
  return [.../** @type {NodeListOf<HTMLElement>} */ (cards)].map(({ dataset }) => [
    dataset.card ?? "",
    dataset,
  ]);
}

/** @type {(reply: import("./lane.js").Reply, id: Id) => void} */
export function hear(reply, id) {
  if (reply) lane(id.view, id.lane ?? id.forecast).hear(reply, id.part === "early");
}

/** @type {(clicks: number, id: Id) => void} */
export function stop(_, id) {
  lane(id.view, id.lane).stop();
  end(id.view, id.lane, STOPPED);
  if (id.lane === "comparison") focusSoon(part("compare", id.view));
}

/** @type {(offer: unknown, id: Id) => void} A comparison outlives a change of model. */
export function offerComparison(offer, { view }) {
  if (!offer || get(part("card", view, { card: "comparison" }))["data-kind"]) return;
  showComparison(view, stored("offer", view).quick);
}

/** @type {(clicks: number, id: Id) => void} */
export function compare(_, { view }) {
  showComparison(view, true);
  focusSoon(part("stop", view, { lane: "comparison" }));
}

/** @type {(view: string, run: boolean) => void} */
function showComparison(view, run) {
  const card = { card: "comparison" };
  set(part("card", view, card), { "data-kind": "words" });
  set(part("finding", view, card), { children: null });
  set(part("words", view, card), { children: stored("offer", view).words + (run ? "" : SLOW) });
  const question = { ...stored("question", view), model: "spontaneous", ordered: false };
  if (run) lane(view, "comparison").ask({ ...question, want: "comparison" });
  else set(part("lane", view, { lane: "comparison" }), { "data-state": "offered" });
}

/** @type {(id: Id) => void} Once React has shown it. */
const focusSoon = (id) => void requestAnimationFrame(() => node(id)?.focus());

/** @type {(text: string) => number} Where the slider stands for a typed change. */
function position(text) {
  const change = Number(text.replace(",", ".").replace("\u2212", "-")) || 0;
  return Math.min(Math.max(change, -0.5), 0.5);
}

// A callback's arguments may be a moment old, so controls that follow each other are read anew.

/** @type {Map<string, string>} For each view, the change on which slider and box last agreed. */
const agreed = new Map();

/** @type {(value: number, id: Id) => void} */
export function slide(_, id) {
  const { value } = get(id);
  if (value === position(agreed.get(id.view) ?? "0")) return;
  agreed.set(id.view, String(value));
  set(part("change", id.view), { value: String(value) });
}

/** @type {WeakSet<object>} The societies whose forecast has been changed. */
const changed = new WeakSet();

/** @type {(region: string, change: string|null, id: Id) => void} */
export function whatIf(region, _, { view }) {
  if (!node(part("card", view, { card: "forecast" }))) return;
  const [slider, society] = [part("slider", view), stored("society", view)];
  const change = get(part("change", view)).value;
  if (change !== (agreed.get(view) ?? "0")) set(slider, { value: position(change) });
  agreed.set(view, change);
  if (!society || (change === "0" && !changed.has(society))) return;
  changed.add(society);
  lane(view, "what-if").ask({ region, change }, true);
}

/** @type {(region: string|null, id: Id) => void} */
export const chooseInMenu = (_, id) => choose(get(id).value, id);

/** @type {(region: string|undefined, id: Id) => void} */
function choose(region, { view }) {
  if (region && region !== stored("picked", view)) set(part("chosen", view), { data: region });
}

/** @type {(click: Json, id: Id) => void} */
export function chooseByClick(click, id) {
  if (!click) return;
  const [{ data, layout }, [point]] = [get(id).figure, click.points];
  choose(layout.meta[data[point.curveNumber].owners?.[0][point.pointIndex]], id);
  set(id, { clickData: null }); // or Dash would ignore another click on this point
}

/** @type {(regions: Json|null, chosen: string, pickers: Id[], id: Id) => void} */
export function pick(regions, chosen, pickers, { view }) {
  if (!regions) return;
  const value = regions.names.includes(chosen) ? chosen : regions.first;
  const data = [...regions.names].sort(new Intl.Collator(undefined, { numeric: true }).compare);
  set(part("picked", view), { data: value });
  for (const picker of pickers) set(picker, { data, value, searchable: data.length > 20 });
}
