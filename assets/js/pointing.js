// Press or drag on a screen whose film allows it; see `Animation.allow_pointing`.

const REACH = 26; // pixels from a handle

/**
 * @param {HTMLElement} place
 * @param {import("./screen.js").Screen} screen
 * @param {(edit: string, argument: {x: number, y: number, index: number|null}) => void} onPoint
 */
export function allowPointing(place, screen, onPoint) {
  /** @type {{index: number|null}|null} */
  let held = null;
  /** A finger that is down, and has not begun to scroll. */
  let tapping = false;
  const locate = ({ clientX, clientY }) => {
    const { left, top } = place.getBoundingClientRect();
    const [across, up] = ["x", "y"].map((name) => screen.axis(name + screen.film.layout.meta.axes));
    return { across, up, x: clientX - left, y: clientY - top };
  };
  const grip = (event) => {
    const meta = screen.film?.layout.meta;
    if (!meta?.edit) return null;
    const { across, up, x, y } = locate(event);
    const within = (axis, pixel) => pixel >= axis.start && pixel <= axis.start + axis.length;
    if (meta.handles === null) return within(across, x) && within(up, y) ? { index: null } : null;
    const handles = screen.traceNow(meta.handles);
    const gaps = Array.from(handles.x, (_, i) =>
      Math.hypot(across.pixel(handles.x[i]) - x, up.pixel(handles.y[i]) - y),
    );
    return Math.min(...gaps) < REACH ? { index: gaps.indexOf(Math.min(...gaps)) } : null;
  };
  const report = (event) => {
    const { across, up, x, y } = locate(event);
    const index = held?.index ?? null;
    onPoint(screen.film.layout.meta.edit, { x: across.value(x), y: up.value(y), index });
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
