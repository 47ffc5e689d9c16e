// Small helpers for the document. Text is only ever set as text.

/**
 * @param {string} selector
 * @param {ParentNode} [root]
 * @returns {HTMLElement} The first match, which must exist.
 */
export const find = (selector, root = document) =>
  /** @type {HTMLElement} */ (root.querySelector(selector));

/** @param {Element} target Whether it takes up room; `checkVisibility` would need iOS 17.4. */
export const isShown = (target) =>
  target.getClientRects().length > 0 && !target.closest("details:not([open]) > :not(summary)");

/**
 * @param {string} selector
 * @returns {Promise<HTMLElement>} The first match, once Dash has rendered it.
 */
export function whenPresent(selector) {
  return new Promise((resolve) => {
    const look = () => (find(selector) ? resolve(find(selector)) : requestAnimationFrame(look));
    look();
  });
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {object} [properties]
 * @param {...(Node|string)} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function element(tag, properties = {}, ...children) {
  const created = Object.assign(document.createElement(tag), properties);
  created.append(...children);
  return created;
}

/**
 * @param {string} words
 * @param {object} [properties]
 */
export function textButton(words, properties = {}) {
  return element("button", { className: "button outlined", ...properties }, words);
}

/**
 * @param {string} label
 * @param {string} icon One of assets/icons.
 * @param {object} [properties]
 */
export function iconButton(label, icon, properties = {}) {
  const usual = { className: "button bare", ariaLabel: label, title: label };
  const picture = element("span", { className: `icon icon-${icon}` });
  return element("button", { ...usual, ...properties }, picture);
}

/**
 * Run a function when a button with its name in `data-action` is pressed, now or later rendered.
 * @param {Record<string, (button: HTMLElement) => unknown>} actions
 */
export function onActions(actions) {
  document.addEventListener("click", ({ target }) => {
    const button = target instanceof Element && target.closest("[data-action]");
    if (button instanceof HTMLElement) actions[button.dataset.action ?? ""]?.(button);
  });
}

/**
 * Set an element's text, sparing the page a new layout if it is the same.
 * @param {Element} target
 * @param {string} text
 */
export function setText(target, text) {
  if (target.textContent !== text) target.textContent = text;
}

/**
 * A function that rebuilds an element's children, but only for data that differs from the last.
 * @template T
 * @param {Element} target
 * @param {(data: T) => (Node|string)[]} build
 * @returns {(data: T) => void}
 */
export function filler(target, build) {
  let last = "";
  return (data) => {
    const key = JSON.stringify(data);
    if (key !== last) target.replaceChildren(...build(data));
    last = key;
  };
}

/**
 * @param {Element} target
 * @returns {(summary?: [string, string]) => void} Shows an outcome's name and its numbers.
 */
export function summaryFiller(target) {
  return filler(target, (summary) =>
    summary ? [element("strong", {}, `${summary[0]}:`), ` ${summary[1]}`] : [],
  );
}
