// The one line that tells of a fault, or of something done.

import { find } from "./dom.js";

/** @typedef {"input"|"run"|"done"} Topic */

const DONE_MS = 4000;
let timer = 0;

/**
 * @param {string} text An empty one clears the message of that topic.
 * @param {Topic} topic A fault in what the user gave, one in a run, or a success.
 */
export function showMessage(text, topic) {
  if (!text) return clearMessage(topic);
  const box = find(".message");
  if (!box) return; // Dash has not rendered yet
  box.dataset.topic = topic;
  find("[role=alert]", box).textContent = text;
  clearTimeout(timer);
  if (topic === "done") timer = setTimeout(clearMessage, DONE_MS);
}

/** @param {Topic} [topic] Clear the message only if it is of this topic. */
export function clearMessage(topic) {
  const box = find(".message[data-topic]");
  if (!box || (topic && topic !== box.dataset.topic)) return;
  delete box.dataset.topic;
  find("[role=alert]", box).textContent = "";
}
