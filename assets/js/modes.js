// Presenter mode and embed mode. Each is a flag in the address, and an attribute of the root
// element, by which the style sheets of every page know it.

const ATTRIBUTES = { present: "data-presenting", embed: "data-embedded" };
const MODES = /** @type {Mode[]} */ (Object.keys(ATTRIBUTES));
const root = document.documentElement;

/** @typedef {keyof typeof ATTRIBUTES} Mode */

/** @param {Mode} mode */
export const inMode = (mode) => root.hasAttribute(ATTRIBUTES[mode]);

/**
 * @param {Mode} mode
 * @param {boolean} on
 */
export function setMode(mode, on) {
  root.toggleAttribute(ATTRIBUTES[mode], on);
  history.replaceState(history.state, "", withModes(location.href));
}

/**
 * @param {string} address
 * @param {(mode: Mode) => boolean} [wanted] By default, the modes that are on.
 * @returns {string} The whole address, with the flags of those modes and no others.
 */
export function withModes(address, wanted = inMode) {
  const url = new URL(address, location.href);
  for (const mode of MODES) {
    url.searchParams.delete(mode);
    if (wanted(mode)) url.searchParams.set(mode, "1");
  }
  return url.href;
}

/** @param {string} address Another page of the dashboard, to be opened in the same modes. */
export const goTo = (address) => location.assign(withModes(address));

/**
 * Bring a link up to date just before it is used. Without its flag, a page refuses to be framed.
 * @param {Event} event
 */
function prepareLink({ target }) {
  const link = target instanceof Element && target.closest("a[href]:not([download])");
  if (!(link instanceof HTMLAnchorElement)) return;
  if (link.matches(".full-page")) link.href = withModes(location.href, () => false);
  else if (link.origin === location.origin && !link.target) link.href = withModes(link.href);
}

for (const [mode, attribute] of Object.entries(ATTRIBUTES)) {
  root.toggleAttribute(attribute, new URLSearchParams(location.search).has(mode));
}
for (const type of ["focusin", "pointerdown", "click"]) {
  document.addEventListener(type, prepareLink, true);
}
