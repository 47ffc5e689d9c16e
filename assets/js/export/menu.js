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
  const wasPlaying = clock?.playing;
  clock?.pause();
  const { footer, save, cancel, tell } = saver();

  /** @param {Offer} offer */
  const row = ({ title, note, name, formats }) => {
    const buttons = Object.entries(formats).map(([suffix, make]) => {
      const label = suffix === "py" ? "Python" : suffix.toUpperCase();
      const button = textButton(label, { ariaLabel: `${title} as ${label}` });
      button.onclick = () => {
        if (name) return save(`${name}.${suffix}`, make, button);
        dialog.close();
        return /** @type {() => void} */ (make)();
      };
      return button;
    });
    const words = element("div", {}, element("b", {}, title), element("small", {}, note));
    return element("li", {}, words, ...buttons);
  };
  const rows = offers().map(row);
  if (!rows.length) tell("There is nothing to export yet.", "done");

  const close = iconButton("Close", "close", { onclick: () => dialog.close() });
  const header = element("header", {}, element("h2", {}, "Export"), close);
  const dialog = element("dialog", { className: "exports", ariaLabel: "Export" });
  dialog.append(header, element("ul", {}, ...rows), footer);
  dialog.querySelector("li button")?.setAttribute("autofocus", "");
  // A press on the backdrop counts as one on the dialog, outside its box.
  dialog.onclick = ({ target, offsetX: x, offsetY: y }) => {
    const isOutside = x < 0 || y < 0 || x > dialog.offsetWidth || y > dialog.offsetHeight;
    if (target === dialog && isOutside) dialog.close();
  };
  dialog.onclose = () => {
    cancel();
    dialog.remove();
    if (wasPlaying) clock?.play();
  };
  document.body.appendChild(dialog).showModal();
}

/** Makes one file at a time, and reports on it in the dialog's footer. */
function saver() {
  let working = new AbortController();
  const cancel = () => working.abort();
  const status = element("span", { role: "status" });
  const progress = element("progress", { ariaLabel: "Progress" });
  const cancelButton = textButton("Cancel", { onclick: cancel });
  const footer = element("footer", {}, status, progress, cancelButton);

  /** @type {(text: string, state?: "working"|"done"|"failed") => void} */
  const tell = (text, state = "working") => {
    setText(status, text);
    footer.dataset.state = state;
  };
  /** @param {number} part */
  const report = (part) => progress.setAttribute("value", `${part}`);

  /** @type {(name: string, make: Offer["formats"][string], button: HTMLElement) => Promise<void>} */
  const save = async (name, make, button) => {
    cancel();
    working = new AbortController();
    const { signal } = working;
    progress.removeAttribute("value");
    tell(`Making ${name}`);
    /** @type {[string, "done"|"failed"]} */
    let outcome = [`Saved ${name}`, "done"];
    try {
      const content = await make({ signal, report, explain: tell });
      signal.throwIfAborted();
      download(name, content);
    } catch (error) {
      const { message } = /** @type {Error} */ (error);
      outcome = signal.aborted ? ["Cancelled", "done"] : [message, "failed"];
    }
    if (working.signal !== signal) return; // another file has the footer now
    if (document.activeElement === cancelButton) button.focus();
    tell(...outcome);
  };
  return { footer, save, cancel, tell };
}
