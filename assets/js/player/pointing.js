// Press or drag on a screen whose animation allows it; see `Animation.allow_pointing`.

/** @typedef {(edit: string, argument: {x: number, y: number, index: number|null}) => void} OnPoint */
/** @typedef {import("./axes.js").Axis} Axis */

const REACH = 26; // pixels from a handle

/**
 * @param {HTMLElement} place
 * @param {import("./screen.js").Screen} screen
 * @param {OnPoint} onPoint
 */
export function allowPointing(place, screen, onPoint) {
  /** @type {{index: number|null}|null} */
  let held = null;
  /** A finger that is down, and has not begun to scroll. */
  let tapping = false;
  /** @param {PointerEvent} event */
  const locate = ({ clientX, clientY }) => {
    const { left, top } = place.getBoundingClientRect();
    const [across, up] = screen.axes(screen.animation.layout.meta.axes);
    return { across, up, x: clientX - left, y: clientY - top };
  };
  /** @param {PointerEvent} event */
  const grip = (event) => {
    const meta = screen.animation?.layout.meta;
    if (!meta?.edit) return null;
    const { across, up, x, y } = locate(event);
    if (!across || !up) return null;
    /** @type {(axis: Axis, pixel: number) => boolean} */
    const within = (axis, pixel) => pixel >= axis.start && pixel <= axis.start + axis.length;
    if (meta.handles === null) return within(across, x) && within(up, y) ? { index: null } : null;
    const handles = screen.traceNow(meta.handles);
    const gaps = Array.from(handles.x, (_, i) =>
      Math.hypot(across.pixel(handles.x[i]) - x, up.pixel(handles.y[i]) - y),
    );
    return Math.min(...gaps) < REACH ? { index: gaps.indexOf(Math.min(...gaps)) } : null;
  };
  /** @param {PointerEvent} event */
  const report = (event) => {
    const { across, up, x, y } = locate(event);
    const index = held?.index ?? null;
    onPoint(screen.animation.layout.meta.edit, { x: across.value(x), y: up.value(y), index });
  };

  place.addEventListener("pointerdown", (event) => {
    held = grip(event);
    // Where the whole panel answers, a finger must still be able to scroll: only a tap counts.
    tapping = held?.index === null && event.pointerType === "touch";
    if (tapping) held = null;
    if (!held) return;
    event.preventDefault(); // or Plotly would take the press for its own
    place.setPointerCapture(event.pointerId);
    report(event);
  });
  place.addEventListener("pointermove", (event) => {
    place.classList.toggle("grabbable", Boolean(held ?? grip(event)));
    if (held) report(event);
  });
  place.addEventListener("pointercancel", () => {
    tapping = false;
  });
  place.addEventListener("pointerup", (event) => {
    if (tapping && grip(event)) report(event);
    tapping = false;
  });
  place.addEventListener("lostpointercapture", () => {
    held = null;
  });
  // A finger that holds something must not scroll the page.
  place.addEventListener("touchstart", (event) => held && event.preventDefault(), {
    passive: false,
  });
}
