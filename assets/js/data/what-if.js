// The slider under the forecast. The browser holds the fitted society, and sends it with each change.

import { postForJson } from "../api.js";
import { element } from "../dom.js";
import { fromBase64 } from "../files.js";
import { Gate } from "../gate.js";
import { clearMessage, showMessage, showRefusal } from "../message.js";
import { numberField } from "../panel/number-field.js";
import { refill, regionBox } from "./widgets.js";

const SLIDER = { label: "Change of utility", slider: [-0.5, 0.5, 0.01], whole: false };

export class WhatIf {
  #place = element("span");
  #society = null;
  #region = 0;
  #change = 0;
  #showChange;
  #card;
  #onPick;
  #gate = new Gate({
    fetch: ({ society, region, change }) => {
      const head = { ...society.head, region: society.head.regions[region], change };
      return postForJson("data/what-if", new Blob([JSON.stringify(head), "\n", society.content]));
    },
    answered: (content, { society }) => {
      clearMessage();
      if (society === this.#society) this.#card.show(content, society.head.regions);
    },
    refused: showRefusal,
  });

  /**
   * @param {import("./card.js").Card} card
   * @param {(region: number) => void} onPick
   */
  constructor(card, onPick) {
    this.#card = card;
    this.#onPick = onPick;
    const field = element("div", { className: "number-field" });
    this.#showChange = numberField(field, SLIDER, (value) => this.#edit(value));
    const row = element("div", { className: "what-if" }, "What if", this.#place, "gained", field);
    card.section.querySelector(".content").append(row);
  }

  /** @param {{head: {regions: string[]}, content: string}} [society] None ends the last one. */
  start(society) {
    this.#change = 0;
    this.#showChange(0);
    this.#society = null;
    if (!society) return;
    const { head, content } = society;
    this.#society = { head, content: fromBase64(content) };
    refill(this.#place, [regionBox(head.regions, "What-if region", this.#region, this.#onPick)]);
  }

  /** @param {number} region */
  pick(region) {
    this.#region = region;
    if (!this.#society) return;
    this.#place.firstChild.value = region;
    if (this.#change) this.#ask();
  }

  /** @param {number|string} value */
  #edit(value) {
    if (typeof value === "number") {
      this.#change = value;
      this.#ask();
    } else {
      showMessage("The change of utility must be a number, such as 0.1.", "input");
    }
    this.#showChange(this.#change);
  }

  #ask() {
    if (!this.#society) return;
    this.#gate.ask({ society: this.#society, region: this.#region, change: this.#change });
  }
}
