// The browser's own list box, for choices that come with the data, and a table of text.

import { element } from "../dom.js";

/**
 * @param {string} label
 * @param {[string, string][]} choices Each value with its words.
 * @param {string|null} value With none, the box asks for a choice.
 * @param {(value: string) => void} onChoice
 * @returns {HTMLSelectElement}
 */
export function listBox(label, choices, value, onChoice) {
  const options = choices.map(([key, words]) => new Option(words, key, false, key === value));
  if (!choices.some(([key]) => key === value)) {
    const prompt = new Option(value ?? "Choose…", "", false, true);
    options.unshift(Object.assign(prompt, { disabled: true }));
  }
  const box = element("select", { ariaLabel: label }, ...options);
  box.addEventListener("change", () => onChoice(box.value));
  return box;
}

/**
 * @param {string[]} regions
 * @param {string} label
 * @param {number} picked
 * @param {(region: number) => void} onPick
 */
export function regionBox(regions, label, picked, onPick) {
  const choices = regions.map((name, k) => [String(k), name]);
  choices.sort(([, a], [, b]) => a.localeCompare(b, undefined, { numeric: true }));
  return listBox(label, choices, String(picked), (value) => onPick(Number(value)));
}

/**
 * @param {{head: string[], rows: string[][], names: number}} content Numbers follow the `names`.
 * @param {string} label
 */
export function table({ head, rows, names }, label) {
  const cell = (tag) => (text, k) => element(tag, { className: k < names ? "" : "number" }, text);
  const row = (tag) => (texts) => element("tr", {}, ...texts.map(cell(tag)));
  const body = element("tbody", {}, ...rows.map(row("td")));
  return scroller(label, element("table", {}, element("thead", {}, row("th")(head)), body));
}

/**
 * A frame that the keyboard can scroll too.
 * @param {string} label
 * @param {HTMLElement} content
 */
export function scroller(label, content) {
  const frame = { className: "scroller", tabIndex: 0, role: "group", ariaLabel: label };
  return element("div", frame, content);
}

/**
 * @param {HTMLElement} target
 * @param {(Node|string)[]} children
 */
export function refill(target, children) {
  keepingFocus(target, () => target.replaceChildren(...children));
}

/**
 * Rebuild some controls, and give the focus to the successor of the one that had it.
 * @param {HTMLElement} target
 * @param {() => void} rebuild
 */
export function keepingFocus(target, rebuild) {
  const label = target.contains(document.activeElement) && document.activeElement.ariaLabel;
  rebuild();
  const all = [...target.querySelectorAll("[aria-label]")];
  all.find((each) => each.ariaLabel === label)?.focus({ preventScroll: true });
}
