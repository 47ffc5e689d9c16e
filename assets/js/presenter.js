// The buttons and keys of presenter mode. socialfield/dashboard/components/frame.py lists the keys.

import { find, onActions } from "./dom.js";
import { clearMessage, showMessage } from "./message.js";
import { inMode, setMode } from "./modes.js";
import { get } from "./props.js";

const LONG_STEP = 10;
const TYPING = `textarea, [contenteditable],
  input:not([readonly], [type=range], [type=checkbox], [type=radio])`;
// A popover stays in the page while it is closed, and its button tells when it is open.
const OPENED = `dialog[open], [role=dialog]:not(.mantine-Popover-dropdown),
  [aria-haspopup][aria-expanded=true], [data-expanded]`;
const USES_ARROWS =
  "input:not([readonly], [type=checkbox]), select, [role=application], [role=tab]";
const USES_SPACE = "button, summary, select, input:not([type=range])";

/** @param {string} action */
const button = (action) => find(`[data-action="${action}"]`);
/** @param {string} action */
const press = (action) => button(action)?.click();

/**
 * What each key does. A clicker sends the page keys, and "b" or "." for its third button.
 * @type {Record<string, (event: KeyboardEvent) => void>}
 */
const KEYS = {
  " ": () => press("play"),
  b: () => press("play"),
  ".": () => press("play"),
  arrowright: (event) => step("step-forward", event),
  arrowleft: (event) => step("step-back", event),
  r: () => press("restart"),
  pagedown: () => turn(1),
  pageup: () => turn(-1),
  n: () => turn(1),
  p: () => turn(-1),
  k: () => press("pin"),
  u: () => press("unpin"),
  c: () => press("controls"),
  s: () => press("share"),
  f: () => press("full-screen"),
  "?": () => press("keys"),
  escape: () => press("leave"),
};

/** Whether the focus came by the keyboard. A control that was only clicked keeps no claim to Space. */
let tabbed = false;

/**
 * @param {string} action
 * @param {KeyboardEvent} event
 */
function step(action, { shiftKey }) {
  for (let count = shiftKey ? LONG_STEP : 1; count > 0; count--) press(action);
}

/** @param {1|-1} by Places to go on by, in the list at the top of the page's panel. */
function turn(by) {
  const picker = document.querySelector(".experiment input[id]");
  if (!picker) {
    document.dispatchEvent(new CustomEvent("turn", { detail: by })); // for a lesson
    return;
  }
  const id = picker.id.startsWith("{") ? JSON.parse(picker.id) : picker.id;
  const { data, value } = get(id);
  const now = data.findIndex((/** @type {Json} */ option) => option.value === value);
  const next = data.at((now < 0 ? Math.min(by, 0) : now + by) % data.length);
  dash_clientside.set_props(id, { value: next.value });
}

/** @param {KeyboardEvent} event */
function hear(event) {
  const [key, target] = [event.key?.toLowerCase(), /** @type {HTMLElement} */ (event.target)];
  tabbed ||= key === "tab";
  if (!inMode("present") || !Object.hasOwn(KEYS, key)) return;
  if (event.ctrlKey || event.metaKey || event.altKey || document.querySelector(OPENED)) return;
  if (target.matches(TYPING)) {
    if (key === "escape") target.blur();
    return;
  }
  const isArrow = key.startsWith("arrow");
  if (isArrow && target.matches(USES_ARROWS)) return;
  if (key === " " && tabbed && target.matches(USES_SPACE)) return;
  event.preventDefault();
  event.stopPropagation();
  if (isArrow || !event.repeat) KEYS[key](event);
}

onActions({
  present() {
    setMode("present", true);
    tabbed = false;
    button("keys").focus(/** @type {FocusOptions} */ ({ focusVisible: false }));
    showMessage("Press ? for the keys, and Escape to leave.", "done");
  },
  leave() {
    setMode("present", false);
    if (document.fullscreenElement) document.exitFullscreen();
    clearMessage("done");
    button("present").focus();
  },
  controls(pressed) {
    pressed.ariaPressed = String(
      !document.documentElement.toggleAttribute("data-without-controls"),
    );
  },
  "full-screen"() {
    if (document.fullscreenElement) document.exitFullscreen();
    else if (document.fullscreenEnabled) document.documentElement.requestFullscreen();
  },
});
window.addEventListener("keydown", hear, true);
window.addEventListener("pointerdown", () => {
  tabbed = false;
});
