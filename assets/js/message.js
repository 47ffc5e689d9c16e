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
  // The style sheet keeps room for it, so that the control in use can move clear.
  document.documentElement.style.setProperty("--message", `${box.offsetHeight + 16}px`);
  const used = document.activeElement;
  if (used?.matches(".panel input")) used.scrollIntoView({ block: "nearest" });
  clearTimeout(timer);
  if (topic === "done") timer = setTimeout(clearMessage, DONE_MS);
}

/** @param {Topic} [topic] Clear the message only if it is of this topic. */
export function clearMessage(topic) {
  const box = find(".message[data-topic]");
  if (!box || (topic && topic !== box.dataset.topic)) return;
  delete box.dataset.topic;
  document.documentElement.style.removeProperty("--message");
  find("[role=alert]", box).textContent = "";
}
