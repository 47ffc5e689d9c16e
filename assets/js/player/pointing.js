// Press or drag on a screen whose animation allows it; see `Animation.allow_pointing`.
// The marker of a broadcaster can always be dragged.

/** @typedef {(edit: string, argument: {x: number, y: number, index: number|null, path?: string}) => void} OnPoint */
/** @typedef {import("./axes.js").Axis} Axis */
/** @typedef {{edit: string, axes: string, index: number|null, path?: string}} Grip */

const REACH = 26; // pixels from a handle

/**
 * @param {HTMLElement} place
 * @param {import("./screen.js").Screen} screen
 * @param {OnPoint} onPoint
 */
export function allowPointing(place, screen, onPoint) {
  /** @type {Grip|null} */
  let held = null;
  /** A finger that is down, and has not begun to scroll. */
  let tapping = false;
  /** @type {(event: PointerEvent, axes: string) => {across: Axis, up: Axis, x: number, y: number}} */
  const locate = ({ clientX, clientY }, axes) => {
    const { left, top } = place.getBoundingClientRect();
    const [across, up] = screen.axes(axes);
    return { across, up, x: clientX - left, y: clientY - top };
  };
  /** @type {(event: PointerEvent, axes: string, trace: number) => number[]} In pixels. */
  const gapsTo = (event, axes, trace) => {
    const [{ across, up, x, y }, handles] = [locate(event, axes), screen.traceNow(trace)];
    if (!across || !up) return [];
    return Array.from(handles.x, (_, i) =>
      Math.hypot(across.pixel(handles.x[i]) - x, up.pixel(handles.y[i]) - y),
    );
  };
  /** @type {(event: PointerEvent) => Grip|null} */
  const gripOnBroadcaster = (event) => {
    let [found, least] = [/** @type {Grip|null} */ (null), REACH];
    for (const [trace, { meta }] of screen.animation.traces.entries()) {
      if (meta?.broadcaster === undefined) continue;
      const [gap] = gapsTo(event, "", trace);
      const [index, path] = [meta.broadcaster, `groups.${meta.broadcaster}.preferred`];
      if (gap < least) [found, least] = [{ edit: "place", axes: "", index, path }, gap];
    }
    return found;
  };
  /** @type {(event: PointerEvent) => Grip|null} */
  const gripInPanel = (event) => {
    const { edit, axes, handles } = screen.animation.layout.meta ?? {};
    if (!edit) return null;
    if (handles !== null) {
      const gaps = gapsTo(event, axes, handles);
      const least = Math.min(...gaps);
      return least < REACH ? { edit, axes, index: gaps.indexOf(least) } : null;
    }
    const { across, up, x, y } = locate(event, axes);
    /** @type {(axis: Axis, pixel: number) => boolean} */
    const within = (axis, pixel) =>
      axis && pixel >= axis.start && pixel <= axis.start + axis.length;
    return within(across, x) && within(up, y) ? { edit, axes, index: null } : null;
  };
  /** @param {PointerEvent} event */
  const grip = (event) => screen.animation && (gripOnBroadcaster(event) ?? gripInPanel(event));
  /** @type {(event: PointerEvent, grip: Grip) => void} */
  const report = (event, { edit, axes, index, path }) => {
    const { across, up, x, y } = locate(event, axes);
    onPoint(edit, { x: across.value(x), y: up.value(y), index, path });
  };

  place.addEventListener("pointerdown", (event) => {
    held = grip(event);
    // Where the whole panel answers, a finger must still be able to scroll: only a tap counts.
    tapping = held?.index === null && event.pointerType === "touch";
    if (tapping) held = null;
    if (!held) return;
    event.preventDefault(); // or Plotly would take the press for its own
    place.setPointerCapture(event.pointerId);
    report(event, held);
  });
  place.addEventListener("pointermove", (event) => {
    place.classList.toggle("grabbable", Boolean(held ?? grip(event)));
    if (held) report(event, held);
  });
  place.addEventListener("pointercancel", () => {
    tapping = false;
  });
  place.addEventListener("pointerup", (event) => {
    const tapped = tapping && grip(event);
    if (tapped) report(event, tapped);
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
