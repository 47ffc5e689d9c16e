// The dialog that lists what a page can export, and reports on the file that is being made.

import { element, iconButton, setText, textButton } from "../dom.js";
import { download } from "../files.js";

/**
 * @typedef {object} Work
 * @property {AbortSignal} signal
 * @property {(part: number) => void} report How much is done, from 0 to 1.
 * @property {(reason: string) => void} explain Why it has to wait.
 *
 * @typedef {object} Offer A row of the dialog.
 * @property {string} title
 * @property {string} note
 * @property {string} [name] Of its files, without a suffix. With none, the page takes over.
 * @property {Record<string, (work: Work) => any>} formats By suffix. Each gives the content.
 */

/**
 * @param {() => Offer[]} offers
 * @param {import("../player/clock.js").Clock} [clock] It waits, so that pictures show this moment.
 */
export function openMenu(offers, clock) {
  if (document.querySelector("dialog.exports")) return;
  const resume = clock?.playing;
  clock?.pause();
  new Menu(offers(), () => resume && clock?.play());
}

class Menu {
  #status = element("span", { role: "status" });
  #progress = element("progress", { ariaLabel: "Progress" });
  #cancel = textButton("Cancel");
  #footer = element("footer", {}, this.#status, this.#progress, this.#cancel);
  #working = new AbortController();
  #dialog;

  /**
   * @param {Offer[]} offers
   * @param {() => void} closed
   */
  constructor(offers, closed) {
    const close = iconButton("Close", "close");
    const dialog = element(
      "dialog",
      { className: "exports", ariaLabel: "Export" },
      element("header", {}, element("h2", {}, "Export"), close),
      element("ul", {}, ...offers.map((offer) => this.#row(offer))),
      this.#footer,
    );
    this.#dialog = dialog;
    // A press on the backdrop counts as one on the dialog, outside its box.
    dialog.addEventListener("click", ({ target, offsetX: x, offsetY: y }) => {
      const isOutside = x < 0 || y < 0 || x > dialog.offsetWidth || y > dialog.offsetHeight;
      if (target === dialog && isOutside) dialog.close();
    });
    dialog.querySelector("li button")?.setAttribute("autofocus", "");
    close.addEventListener("click", () => dialog.close());
    this.#cancel.addEventListener("click", () => this.#working.abort());
    dialog.addEventListener("close", () => {
      this.#working.abort();
      dialog.remove();
      closed();
    });
    if (!offers.length) this.#tell("There is nothing to export yet.", "done");
    document.body.append(dialog);
    dialog.showModal();
  }

  /** @param {Offer} offer */
  #row({ title, note, name, formats }) {
    const buttons = Object.entries(formats).map(([suffix, make]) => {
      const label = suffix === "py" ? "Python" : suffix.toUpperCase();
      const button = textButton(label, { ariaLabel: `${title} as ${label}` });
      button.addEventListener("click", () => {
        if (name) return this.#save(`${name}.${suffix}`, make, button);
        this.#dialog.close();
        return /** @type {() => void} */ (make)();
      });
      return button;
    });
    const words = element("div", {}, element("b", {}, title), element("small", {}, note));
    return element("li", {}, words, ...buttons);
  }

  /**
   * @param {string} name
   * @param {Offer["formats"][string]} make
   * @param {HTMLElement} button
   */
  async #save(name, make, button) {
    this.#working.abort();
    const mine = new AbortController();
    this.#working = mine;
    this.#progress.removeAttribute("value");
    this.#tell(`Making ${name}`, "working");
    /** @param {number} part */
    const report = (part) => {
      this.#progress.value = part;
    };
    /** @param {string} reason */
    const explain = (reason) => this.#tell(reason, "working");
    /** @type {[string, "done"|"failed"]} */
    let outcome = [`Saved ${name}`, "done"];
    try {
      const content = await make({ signal: mine.signal, report, explain });
      mine.signal.throwIfAborted();
      download(name, content);
    } catch (error) {
      outcome = mine.signal.aborted
        ? ["Cancelled", "done"]
        : [/** @type {Error} */ (error).message, "failed"];
    }
    if (this.#working !== mine) return;
    if (document.activeElement === this.#cancel) button.focus();
    this.#tell(...outcome);
  }

  /**
   * @param {string} text
   * @param {"working"|"done"|"failed"} state
   */
  #tell(text, state) {
    setText(this.#status, text);
    this.#footer.dataset.state = state;
  }
}
