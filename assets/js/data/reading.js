// How the files were read: their top left corners, and a picker for each decision.

import { element } from "../dom.js";
import { keepingFocus, listBox, scroller } from "./widgets.js";

/**
 * @typedef {object} Reading After socialfield/fitting/reading/outcome.py.
 * @property {{option: string, label: string, taken: string|null, reason: string,
 *   alternatives: [string, string][]}[]} decisions
 * @property {{name: string, row_numbers: number[], cells: [string, string][][]}[]} previews
 * @property {string[]} groups
 * @property {string[]} notes
 * @property {boolean} understood
 */

export class ReadingView {
  #details;
  #known;
  #onEdit;

  /**
   * @param {HTMLElement} details
   * @param {Record<string, {label: string, help: string, choices: object}>} known Every option.
   * @param {(change: Record<string, string>) => void} onEdit
   */
  constructor(details, known, onEdit) {
    this.#details = details;
    this.#known = known;
    this.#onEdit = onEdit;
  }

  /** @param {boolean} open Whether the next reading is to be unfolded. */
  clear(open) {
    Object.assign(this.#details, { open, hidden: true });
  }

  /**
   * @param {Reading} reading
   * @param {Record<string, string>} given The options that the user has set.
   */
  show({ decisions, previews, notes, understood }, given) {
    const [, tables, taken, list, others, forget] = this.#details.children;
    this.#details.hidden = false;
    this.#details.open ||= !understood;
    tables.replaceChildren(...previews.map(preview));
    const doubtsFirst = decisions.toSorted((a, b) => (a.taken !== null) - (b.taken !== null));
    const isSaid = (note) => decisions.some(({ reason }) => reason && note.includes(reason));
    const unsaid = notes.filter((note) => !isSaid(note));
    const rest = Object.entries(this.#known)
      .filter(([name]) => !decisions.some(({ option }) => option === name))
      .map(([option, { label, help, choices }]) => {
        const listed = Object.entries(choices);
        const alternatives = listed.length ? [["", "Automatic"], ...listed] : [];
        return { option, label, alternatives, taken: given[option] ?? "", reason: help };
      });
    keepingFocus(this.#details, () => {
      taken.replaceChildren(...doubtsFirst.map(this.#picker));
      others.lastChild.replaceChildren(...rest.map(this.#picker));
    });
    list.replaceChildren(...unsaid.map((note) => element("li", {}, note)));
    forget.hidden = !Object.values(given).some(Boolean);
  }

  /** @param {Reading["decisions"][0]} decision One with no alternatives takes any text. */
  #picker = ({ option, label, taken, alternatives, reason }) => {
    const choose = (value) => this.#onEdit({ [option]: value });
    const typed = { type: "text", ariaLabel: label, onchange: () => choose(box.value) };
    const box = alternatives.length
      ? listBox(label, alternatives, taken, choose)
      : element("input", { ...typed, value: taken ?? "" });
    const className = taken === null ? "decision doubt" : "decision";
    return element("div", { className }, label, box, element("small", {}, reason));
  };
}

/** @param {Reading["previews"][0]} table */
function preview({ name, row_numbers: numbers, cells }) {
  const marked = (tag, text, role) =>
    element(tag, { className: `as-${role}`, title: `${text} (${role})` }, text);
  const rows = cells.map((row, k) => {
    const number = element("th", { scope: "row" }, String(numbers[k]));
    return element("tr", {}, number, ...row.map(([text, role]) => marked("td", text, role)));
  });
  const roles = new Set(cells.flat().map(([, role]) => role));
  const key = [...roles].map((role) => element("span", { className: `as-${role}` }, role));
  const caption = element("figcaption", {}, element("strong", {}, name), ...key);
  const grid = scroller(`Preview of ${name}`, element("table", {}, ...rows));
  return element("figure", {}, caption, grid);
}
