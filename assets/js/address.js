// Keep the page's state in its address, without filling the history.

import { queryOf } from "./api.js";
import { inMode, withModes } from "./modes.js";

const PAUSE_MS = 350; // Safari allows 100 rewrites in 30 seconds

/** @type {string|null} */
let waiting = null;
let throttled = false;
let retrace = () => location.reload();

/**
 * @param {Json} query `s` is the scenario. Empty values are left out.
 * @param {string} [model] The scenario's kind.
 */
export function setAddress(query, model = "") {
  waiting = `?${queryOf(query)}`;
  // Other pages start from this one's scenario, if they can.
  for (const link of document.querySelectorAll(".masthead nav a")) {
    if (!(link instanceof HTMLAnchorElement)) continue;
    const takesOver = link.dataset.models?.split(" ").includes(model);
    link.search = !takesOver ? "" : link.ariaCurrent === "page" ? waiting : `?s=${query.s}`;
  }
  if (!throttled) flushAddress();
}

/** Keep the present state one step back in the browser's history. */
export function markHistory() {
  flushAddress();
  // A frame shares its history with the course page around it.
  if (!inMode("embed")) history.pushState(null, "");
}

/** @param {() => void} follow Shows the address after Back or Forward, in place of a reload. */
export function onBackOrForward(follow) {
  retrace = follow;
}

/** Write the newest state now. */
function flushAddress() {
  throttled = waiting !== null;
  if (waiting === null) return;
  history.replaceState(null, "", withModes(waiting));
  waiting = null;
  setTimeout(flushAddress, PAUSE_MS);
}

/** @returns {string} The address, with the newest state. */
export function currentAddress() {
  flushAddress();
  return location.href;
}

// Dash's router must not hear of it: it does not know the addresses that pages have written.
window.addEventListener(
  "popstate",
  (event) => {
    event.stopImmediatePropagation();
    retrace();
  },
  true,
);
