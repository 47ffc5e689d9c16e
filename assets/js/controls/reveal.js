// A menu or a switch under More may bring a control into the main part, which is out of sight.

const OPTIONAL = ".part-main [data-optional]";
const observer = new MutationObserver(() => look());
let look = () => {};

/** Give the focus to the first such control that comes, unless the user has moved on by then. */
export function revealNewControl() {
  const all = () => /** @type {HTMLElement[]} */ ([...document.querySelectorAll(OPTIONAL)]);
  const known = new Set(all().map((it) => it.ariaLabel));
  const life = new AbortController();
  const stop = () => {
    life.abort();
    observer.disconnect();
  };
  look = () => {
    const found = all().find((it) => !known.has(it.ariaLabel));
    if (!found) return;
    stop();
    found.focus({ preventScroll: true });
    found.scrollIntoView({ block: "center" });
  };
  const panel = document.querySelector(".panel");
  if (panel)
    observer.observe(panel, { childList: true, subtree: true, attributeFilter: ["aria-label"] });
  for (const type of ["pointerdown", "keydown"]) {
    window.addEventListener(type, stop, { capture: true, signal: life.signal });
  }
}
