// Small helpers for the document. Text is only ever set as text.

/**
 * @param {string} selector
 * @returns {Promise<HTMLElement>} The first match, once Dash has rendered it.
 */
export function whenPresent(selector) {
  return new Promise((resolve) => {
    const look = () => {
      const found = document.querySelector(selector);
      if (found) resolve(found);
      else requestAnimationFrame(look);
    };
    look();
  });
}

/**
 * @param {string} tag
 * @param {object} [properties]
 * @param {...(Node|string)} children
 * @returns {HTMLElement}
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
 * A small button with a cross, which closes or removes something.
 * @param {string} label
 * @param {object} [properties]
 */
export function crossButton(label, properties = {}) {
  const usual = { className: "button bare small", ariaLabel: label, title: label };
  const cross = element("span", { className: "icon icon-close" });
  return element("button", { ...usual, ...properties }, cross);
}

/**
 * Run a function when a button with its name in `data-action` is pressed, now or later rendered.
 * @param {Record<string, (button: HTMLElement) => void>} actions
 */
export function onActions(actions) {
  document.addEventListener("click", (event) => {
    const button = event.target.closest?.("[data-action]");
    if (button) actions[button.dataset.action]?.(button);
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
  let last;
  return (data) => {
    const key = JSON.stringify(data);
    if (key !== last) target.replaceChildren(...build(data));
    last = key;
  };
}

/**
 * @param {Element} target
 * @returns {(summary: [string, string]) => void} Shows an outcome's name and its numbers.
 */
export function summaryFiller(target) {
  return filler(target, ([name, details]) => [element("strong", {}, `${name}:`), ` ${details}`]);
}
