// The clientside callbacks of socialfield/dashboard/pages/data.py. Each edits the page's question.

import { setAddress } from "../address.js";
import { same } from "../controls/paths.js";
import { clearMessage, showMessage } from "../message.js";
import { get, node, set } from "../props.js";
import { view } from "./cards.js";

/**
 * @typedef {{name: string, contents: string}} Upload
 * @typedef {{flows?: Upload, population?: Upload}} Files
 */

const ANEW = { options: {}, group: null };
const PEOPLE = /^(pop|pops|stocks?)$|popul|bev(o|ö|oe)lk|einw|poblaci|inwon/;
const MOVES = /move|flow|migration|wander|umz|flux|fluj|verhui/;

const page = view("page");
const settings = () => get("data-settings").data;

/** @param {{question: Json, fault: string}} opening */
export function start({ question, fault }) {
  page.fit(question);
  showAddress();
  addEventListener("beforeunload", (event) => {
    if (page.files.flows ?? page.files.population) event.preventDefault();
  });
  for (const type of ["dragover", "dragleave", "drop", "change"]) {
    addEventListener(type, screenFiles, true);
  }
  return { text: fault, topic: "input" };
}

/**
 * Take a drop anywhere on the page, and refuse large files before dcc.Upload reads them.
 * @param {any} event
 */
function screenFiles(event) {
  const { type, target, dataTransfer: dragged } = event;
  if (!(dragged?.types.includes("Files") || target.files)) return;
  const given = [...(dragged ?? target).files];
  let fault = given.length > 2 && "Give at most two files: the moves, and the population.";
  if (given.some(({ size }) => size > settings().mostBytes)) fault ||= settings().tooLarge;
  if (type === "drop" && [...dragged.items].some((item) => item.webkitGetAsEntry()?.isDirectory)) {
    fault = "That cannot be read. Give files, not a folder.";
  }
  if (fault) showMessage(fault, "input");
  if (fault || dragged) event.stopPropagation();
  if (!dragged) return;
  event.preventDefault();
  document.querySelector("main")?.toggleAttribute("data-dragging", type === "dragover");
  if (type !== "drop" || fault) return;
  const input = /** @type {HTMLInputElement} */ (document.querySelector(".upload [multiple]"));
  input.files = dragged.files;
  input.dispatchEvent(new Event("change", { bubbles: true }));
}

/** @param {Json} change */
function update(change) {
  const data = { ...page.question, ...change };
  if (same(data, page.question)) return;
  page.fit(data);
  set({ data: "example" }, { value: data.example });
  set("data-group", { value: data.group ?? "" });
  set("data-ordered", { checked: data.ordered });
  clearMessage();
  showAddress();
}

function showAddress() {
  const { example, model, loss, ordered } = page.question;
  const isUsual = !example || ordered === settings().ordered[example];
  const query = {
    example,
    model: model !== "spontaneous" && model,
    loss: loss !== "squares" && loss,
    ordered: !isUsual && String(Number(ordered)),
  };
  setAddress(query, "");
}

/** @type {(held: Files|null, change: Json) => void} No earlier result may stand for other data. */
function open(held, change) {
  page.files = held ?? {};
  set("data-files", { hidden: !held });
  set("data-remove", { hidden: !held?.population });
  set("data-groups", { hidden: true });
  set("data-page", { "data-state": "empty" });
  set("data-reading", { hidden: true });
  node("data-reading")?.toggleAttribute("open", Boolean(held));
  for (const [role, what] of Object.entries({ flows: "moves", population: "population" })) {
    const name = held?.[/** @type {keyof Files} */ (role)]?.name;
    const title = `${name ? `${name}: choose another` : "Choose a"} file for the ${what}`;
    set(`data-${role}`, { children: name ?? "Choose a file", title, "aria-label": title });
  }
  update({ ...change, upload: held && Date.now() });
}

/** The controls are read anew, since a callback's arguments may be a moment old. */
export function edit() {
  const menus = [{ data: "example" }, "data-model", "data-loss", "data-group"];
  const [example, model, loss, group] = menus.map((id) => get(id).value);
  const ordered = get("data-ordered").checked;
  if (example && example !== page.question.example) {
    open(null, { ...ANEW, example, ordered: settings().ordered[example] });
    return;
  }
  // The picker of the order is in there.
  const folded = document.querySelector("#data-reading:not([open]) > summary");
  if (ordered && !page.question.ordered && folded instanceof HTMLElement) folded.click();
  update({ model, loss, group: group || null, ordered });
}

/** @param {number} [clicks] The button goes with its note, so the menu takes the focus. */
export function usePoisson(clicks) {
  if (!clicks) return;
  set("data-loss", { value: "poisson" });
  node("data-loss")?.focus({ preventScroll: true });
}

/** @type {(name: string) => number} 1 for a population, -1 for moves: the last such word tells. */
function hint(name) {
  const words = name.replace(/\p{Lu}(?=\p{Ll})/gu, " $&").toLowerCase();
  const hints = words.split(/\P{L}+/u).map((word) => +PEOPLE.test(word) - +MOVES.test(word));
  return hints.findLast(Boolean) ?? 0;
}

/** @type {(contents: string|string[]|null, names: string|string[], id: Json) => void} */
export function take(contents, names, id) {
  if (!contents) return;
  set(id, { contents: null }); // so that the same file can be given again
  const given = [names].flat().map((name, k) => ({
    name: new TextDecoder().decode(new TextEncoder().encode(name)), // without lone surrogates
    contents: [contents].flat()[k],
  }));
  const [first, second] = given.sort(
    (a, b) => hint(a.name) - hint(b.name) || b.contents.length - a.contents.length,
  );
  const role = id["data-upload"];
  if (role !== "any") hold({ ...page.files, [role]: first });
  else if (second) hold({ flows: first, population: second });
  else if (hint(first.name) > 0) hold({ ...page.files, population: first });
  // A population that came with other moves is not theirs.
  else hold({ ...(page.files.flows ? {} : page.files), flows: first });
}

/** @param {Files} held What was decided about a file holds for as long as that file stays. */
function hold(held) {
  const base64 = Object.values(held).map((file) => file?.contents.split(",").pop() ?? "");
  const bytes = base64.map((text) => (text.length * 3) / 4 - text.slice(-2).split("=").length + 1);
  if (bytes.reduce((sum, size) => sum + size, 0) > settings().mostBytes) {
    return showMessage(settings().tooLarge, "input");
  }
  /** @type {(role: keyof Files) => boolean} */
  const stays = (role) => held[role]?.contents === page.files[role]?.contents;
  const kept = Object.entries(page.question.options).filter(
    ([name]) => stays("population") || !name.startsWith("population"),
  );
  const isSame = !page.question.example && stays("flows");
  const change = isSame ? { options: Object.fromEntries(kept) } : { ...ANEW, ordered: false };
  open(held, { ...change, example: null });
}

/** @type {(content: unknown, clicks: number, summary: Json) => unknown} */
export function unfold(content, clicks, summary) {
  // A picker that moves to the other list is made anew, and would lose the focus.
  const focused = document.activeElement?.closest(".decision input")?.id;
  const refocus = () => document.getElementById(focused ?? "")?.focus({ preventScroll: true });
  if (focused) setTimeout(() => document.activeElement === document.body && refocus(), 300);
  return clicks || node(summary)?.closest("details")?.open ? content : null;
}

export const swap = () => hold({ flows: page.files.population, population: page.files.flows });
export const removePopulation = () => hold({ flows: page.files.flows });
export const forgetDecisions = () => update(ANEW);

/** @type {(picked: string|string[]|null, taken: string, id: Json) => void} */
export function decide(picked, taken, id) {
  if (Array.isArray(picked) && picked.length < get(id).data.length) return; // half an order
  const value = Array.isArray(picked) ? picked.join("; ") : picked;
  if (value === null || value === taken) return;
  set(id, { "data-taken": value });
  update({ options: { ...page.question.options, [id["data-option"]]: value }, group: null });
}
