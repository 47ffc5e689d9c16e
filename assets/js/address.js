// Keep the page's state in its address, without filling the history.

import { postForText } from "./api.js";
import { goTo, inMode, withModes } from "./modes.js";

const PAUSE_MS = 350; // Safari allows 100 rewrites in 30 seconds

let waiting = null;
let resting = false;
let retrace = () => location.reload();

const linksFor = (model) => document.querySelectorAll(`nav a[data-models~="${model}"]`);

/** @param {import("./scenario.js").Scenario} scenario Leave for the page that plays its kind. */
export async function openOnItsPage(scenario) {
  const page = [...linksFor(scenario.model)].find((link) => !link.pathname.endsWith("phases"));
  goTo(`${page.pathname}?s=${await postForText("link", scenario)}`);
}

/**
 * @param {Record<string, string|false|null>} query `s` is the scenario. Empty values are left out.
 * @param {string} model The scenario's kind.
 */
export function setAddress(query, model) {
  waiting = `?${new URLSearchParams(Object.entries(query).filter(([, value]) => value))}`;
  // Other pages start from this one's scenario, if they can.
  for (const link of document.querySelectorAll("nav a")) link.search = "";
  for (const link of linksFor(model)) {
    link.search = link.ariaCurrent === "page" ? waiting : `?s=${query.s}`;
  }
  if (!resting) flushAddress();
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
  resting = waiting !== null;
  if (!resting) return;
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
