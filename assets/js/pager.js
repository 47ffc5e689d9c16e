// On a phone the screens stand in a row that scrolls. A button says so, and turns to the next.

import { element, setText } from "./dom.js";

/**
 * @param {HTMLElement} row
 * @param {HTMLElement} place Where the button goes.
 * @returns {() => void} Call it when screens come or go.
 */
export function addPager(row, place) {
  const button = place.appendChild(element("button", { className: "button outlined pager" }));
  const position = () => {
    const last = row.querySelectorAll(".screen:not([hidden])").length - 1;
    const room = row.scrollWidth - row.clientWidth;
    return { last, room, now: room > 0 ? Math.round((last * row.scrollLeft) / room) : 0 };
  };
  const update = () => {
    const { last, now } = position();
    button.hidden = last < 1;
    setText(button, `Plot ${now + 1} of ${last + 1} \u203a`);
  };
  button.addEventListener("click", () => {
    const { last, room, now } = position();
    row.scrollLeft = now < last ? (room * (now + 1)) / last : 0;
  });
  row.addEventListener("scroll", update);
  update();
  return update;
}
