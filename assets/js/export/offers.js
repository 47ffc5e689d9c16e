// Parts of a page, offered as pictures.

import { isShown } from "../dom.js";
import { Picture } from "./picture.js";

/** @typedef {import("./menu.js").Offer} Offer */

/** @type {(selector: string, root?: ParentNode) => HTMLElement[]} */
export const shown = (selector, root = document) =>
  /** @type {HTMLElement[]} */ ([...root.querySelectorAll(selector)]).filter(isShown);
/** @param {ParentNode} root */
export const isDrawn = (root) => shown(".js-plotly-plot", root).length > 0;
const slug = (title) => title.toLowerCase().replace(/\W+/g, "-");

/**
 * @param {{header: string|undefined, cells: ({row: string}|undefined)[]}} map
 * @returns {Offer[]}
 */
export function mapOffers({ header, cells }) {
  if (!header) return [];
  const figures = [
    ["Map", "With its legend and marker", ".map", ".key, .screen"],
    ["Marked cell", "Its preview", ".preview", ".place, .summary, .screen"],
    ["Bifurcation", "Along the dotted line", ".bifurcation", "header, .screen"],
  ];
  const pictures = figures
    .filter(([, , section]) => shown(`${section}:not([aria-busy=true], .failed)`).some(isDrawn))
    .map(([title, note, section, parts]) => {
      const blocks = [shown(`${section} :is(${parts})`)];
      return picture(title, note, slug(title), blocks);
    });
  const csv = () => header + inSweepOrder(cells).join("");
  const note = "A row for each cell done so far";
  return [...pictures, { title: "Table", note, name: "map", formats: { csv } }];
}

/**
 * @param {string} title
 * @param {string} note
 * @param {string} name
 * @param {HTMLElement[][]} blocks
 * @param {string} [caption]
 * @returns {Offer}
 */
export function picture(title, note, name, blocks, caption) {
  const take = () => new Picture(blocks, caption);
  return { title, note, name, formats: { png: () => take().png(), svg: () => take().svg() } };
}

/**
 * The rows as `socialfield sweep` orders them, with the second parameter varying fastest.
 * @param {({row: string}|undefined)[]} cells
 */
function inSweepOrder(cells) {
  const side = Math.sqrt(cells.length);
  return Array.from(cells, (_, k) => cells[(k % side) * side + Math.floor(k / side)]?.row ?? "");
}
