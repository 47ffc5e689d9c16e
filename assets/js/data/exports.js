// What the Export dialog offers on the Data page.

import { isDrawn, picture, shown } from "../export/offers.js";
import { get } from "../props.js";
import { view } from "./cards.js";

/** @returns {import("../export/menu.js").Offer[]} */
export function offers() {
  const { "data-state": state, "data-stem": stem, "data-caption": caption } = get("data-page");
  if (state !== "shown") return [];
  const save = (/** @type {string} */ want) => () => view("page").download(want);
  const pictures = shown(".card:not([aria-busy=true])")
    .filter(isDrawn)
    .map((card) => {
      const blocks = [shown("h2, .finding, .screen, .how-to-read", card)];
      const name = `${stem}-${card.dataset.card}`;
      return picture(card.getAttribute("aria-label") ?? "", "", name, blocks, caption);
    });
  const formats = { csv: save("csv"), json: save("json") };
  return [{ title: "Results", note: "A tidy table, or the whole report", formats }, ...pictures];
}
