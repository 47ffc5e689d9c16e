// The distributions and fields of one cell, beside the map.

import { post } from "../api.js";
import { setText, summaryFiller } from "../dom.js";
import { Gate } from "../gate.js";
import { unpack } from "../packing.js";
import { Player } from "../player.js";
import { Screen } from "../screen.js";

export class Preview {
  #gate;

  /** @param {HTMLElement} section */
  constructor(section) {
    const screen = new Screen(section.querySelector("#preview"), new Player());
    const showSummary = summaryFiller(section.querySelector(".summary"));
    const showCell = (title, summary, visible) => {
      setText(section.querySelector(".place"), title);
      showSummary(summary);
      section.classList.toggle("failed", !visible);
    };
    this.#gate = new Gate({
      fetch: async ({ question }) => unpack(await post("phases/preview", question)),
      answered: (film, { title }) => {
        showCell(title, film.summary, true);
        screen.show(film, 0, true);
      },
      refused: (refusal, { title }) =>
        refusal.status === 422 && showCell(title, ["Failed", refusal.message], false),
    });
  }

  /**
   * @param {import("./phases.js").Question} question Its scenario is the cell's.
   * @param {import("./map-view.js").Place} place
   * @param {string[]} axes What to call the two parameters.
   */
  show(question, place, axes) {
    const title = axes
      .map((name, axis) => `${name} = ${Number(place[axis].toPrecision(4))}`)
      .join(", ");
    this.#gate.ask({ question, title });
  }
}
