// Dash replaces a panel's controls wholesale, which would send a keyboard user back to the top.

const FOCUSABLE = "input, button:enabled";

/**
 * @param {HTMLElement} control
 * @returns {string} What it has in common with its replacement.
 */
function identity(control) {
  const field = control.closest("[data-number]");
  const name = field ? JSON.parse(field.dataset.number).name : control.id || control.dataset.action;
  return `${name} ${control.type} ${control.dataset.group} ${control.dataset.edit} ${control.dataset.argument}`;
}

/**
 * @param {HTMLElement} panel
 * @returns {() => void} Call it after each change of the panel.
 */
export function focusKeeper(panel) {
  let last = null;
  document.addEventListener("focusin", ({ target }) => {
    last = panel.contains(target) ? { control: target, identity: identity(target) } : null;
  });
  return () => {
    if (!last || last.control.isConnected) return;
    const twin = [...panel.querySelectorAll(FOCUSABLE)].find((c) => identity(c) === last.identity);
    (twin ?? panel.querySelector("summary")).focus({ preventScroll: true });
  };
}
