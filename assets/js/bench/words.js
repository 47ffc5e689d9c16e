// The text around the stage: the sentence, the notes, the timed changes and the preset's story.

import { crossButton, element, filler, setText, summaryFiller, textButton } from "../dom.js";
import { formatTime } from "../transport.js";

export class Words {
  #root;
  #summary;
  #notices;
  #changes;

  /** @param {HTMLElement} root */
  constructor(root) {
    this.#root = root;
    this.#summary = summaryFiller(root.querySelector(".summary"));
    this.#notices = filler(root.querySelector(".notices"), (notices) => notices.map(noticeItem));
    this.#changes = filler(root.querySelector(".changes"), (changes) => changes.map(changeItem));
  }

  /** @param {object} film With the words of socialfield/dashboard/bench.py. */
  showRun(film) {
    this.#summary(film.summary);
    this.#notices(film.notices);
    this.#changes(film.changes);
  }

  /**
   * @param {{watch_for: string, figure: number}|undefined} preset
   * @param {boolean} edited
   */
  showPreset(preset, edited) {
    const figure = preset?.figure ? ` for figure ${preset.figure} of Helbing's paper` : "";
    const origin = preset ? `our parameters${figure}.` : "";
    setText(this.#root.querySelector(".watch-for"), preset?.watch_for ?? "");
    setText(
      this.#root.querySelector(".provenance"),
      origin && `${edited ? "Edited from" : "These are"} ${origin}`,
    );
    this.#root.querySelector("[data-action=back-to-preset]").disabled = !preset || !edited;
  }
}

/** @param {{text: string, remedy: string, values: object|null}} notice */
function noticeItem({ text, remedy, values }) {
  if (!remedy) return element("li", {}, text);
  const button = textButton(remedy);
  Object.assign(button.dataset, { action: "remedy", values: JSON.stringify(values) });
  return element("li", {}, text, button);
}

/**
 * @param {{at: number, text: string}} change
 * @param {number} index
 */
function changeItem({ at, text }, index) {
  const time = `t = ${formatTime(at)}`;
  const button = crossButton(`Remove the change at ${time}`);
  Object.assign(button.dataset, { action: "remove-change", index });
  return element("li", {}, element("b", {}, time), text, button);
}
