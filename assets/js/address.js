// Keep the page's state in its address, without filling the history.

const PAUSE_MS = 350; // Safari allows 100 rewrites in 30 seconds

let waiting = null;
let resting = false;

/** @param {Record<string, string|false|null>} query Empty values are left out. */
export function setAddress(query) {
  waiting = `?${new URLSearchParams(Object.entries(query).filter(([, value]) => value))}`;
  if (!resting) flushAddress();
}

/** Write the newest state now. */
export function flushAddress() {
  resting = waiting !== null;
  if (!resting) return;
  history.replaceState(null, "", waiting);
  waiting = null;
  setTimeout(flushAddress, PAUSE_MS);
}
