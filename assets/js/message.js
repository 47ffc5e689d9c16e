// The one line that tells of a fault, or of something done.

import { onActions } from "./dom.js";

/** @typedef {"input"|"run"|"done"} Topic */

const DONE_MS = 4000;
const box = () => document.querySelector(".message");
let timer;

/**
 * @param {string} text
 * @param {Topic} topic A fault in what the user gave, one in a run, or a success.
 */
export function showMessage(text, topic) {
  box().dataset.topic = topic;
  box().firstChild.textContent = text;
  clearTimeout(timer);
  if (topic === "done") timer = setTimeout(clearMessage, DONE_MS);
}

/** @param {Topic} [topic] Clear the message only if it is of this topic. */
export function clearMessage(topic) {
  const shown = box().dataset.topic;
  if (shown && (!topic || topic === shown)) {
    delete box().dataset.topic;
    box().firstChild.textContent = "";
  }
}

/** @param {import("./api.js").Refusal} refusal */
export function showRefusal(refusal) {
  showMessage(refusal.message, refusal.invalid ? "input" : "run");
}

/** @param {{text: string, topic: Topic}} stored From `show_message`, in a callback. */
export function showStored({ text, topic }) {
  if (text) showMessage(text, topic);
  else clearMessage(topic);
}

onActions({ dismiss: () => clearMessage() });
