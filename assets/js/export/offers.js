// Parts of a page, offered as pictures.

import { isShown } from "../dom.js";
import { Picture } from "./picture.js";

/** @typedef {import("./menu.js").Offer} Offer */

/** @type {(selector: string, root?: ParentNode) => HTMLElement[]} */
export const shown = (selector, root = document) =>
  /** @type {HTMLElement[]} */ ([...root.querySelectorAll(selector)]).filter(isShown);
/** @param {ParentNode} root */
export const isDrawn = (root) => shown(".js-plotly-plot", root).length > 0;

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
