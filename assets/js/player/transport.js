// The buttons that work a clock: play, step, scrub, speed and loop.

import { element, filler, find, iconButton, setText } from "../dom.js";

const SPEEDS = [0.1, 0.25, 0.5, 1, 2, 4];

/**
 * @param {HTMLElement} root They go before whatever it holds.
 * @param {import("./clock.js").Clock} clock
 * @param {AbortSignal} [signal]
 * @returns {(animation: Json) => void} Marks its timed changes on the time line.
 */
export function addTransport(root, clock, signal) {
  /** @type {(label: string, action: string, onclick: () => void) => HTMLElement} */
  const button = (label, action, onclick) => {
    const made = iconButton(label, action, { onclick });
    made.dataset.action = action; // for the presenter's keys
    return made;
  };
  const play = button("Play", "play", () => (clock.playing ? clock.pause() : clock.play()));
  play.classList.add("filled", "round");
  const loop = button("Loop", "loop", () => clock.set({ loops: !clock.loops }));
  const scrubber = scrubberOf(clock);
  const marks = element("div", { className: "marks" });
  const time = element("span", { className: "clock" });
  const options = SPEEDS.map((it) => new Option(`${it}\u00d7`, `${it}`, false, it === clock.speed));
  const speed = element("select", { className: "speed", ariaLabel: "Speed" }, ...options);
  speed.onchange = () => clock.set({ speed: Number(speed.value) });
  root.prepend(
    play,
    button("Restart", "restart", () => clock.seek(0)),
    button("Step back", "step-back", () => clock.step(-1)),
    button("Step forward", "step-forward", () => clock.step(1)),
    element("div", { className: "timeline" }, scrubber, marks),
    time,
    speed,
    loop,
  );

  let shownState = "";
  const update = () => {
    const { playing, loops, frames, duration, unit } = clock;
    const [now, frame] = [clock.words(), Math.round(clock.frame)];
    setText(time, now);
    // The rest changes less often than the clock ticks, and each write costs a layout.
    const state = String([playing, loops, frames, duration, unit, frame]);
    if (state === shownState) return;
    shownState = state;
    Object.assign(scrubber, { max: frames - 1, value: frame, ariaValueText: now });
    scrubber.style.setProperty("--filled", String(frame / (frames - 1)));
    play.ariaLabel = play.title = playing ? "Pause" : "Play";
    find(".icon", play).className = `icon icon-${play.title.toLowerCase()}`;
    root.style.setProperty("--letters", String(unit ? unit.length + 1 : 0));
    loop.ariaPressed = String(loops);
  };
  clock.listen(update, signal);
  update();

  const showMarks = filler(marks, (/** @type {number[][]} */ places) =>
    places.flatMap(([left, width]) => [
      ...(width ? [element("b", { style: `left: ${100 * left}%; width: ${100 * width}%` })] : []),
      element("i", { style: `left: ${100 * left}%` }),
    ]),
  );
  return ({ changes = [], duration }) =>
    showMarks(
      changes.flatMap((/** @type {Json} */ { at, over }) =>
        at > duration ? [] : [[at / duration, Math.min(over ?? 0, duration - at) / duration]],
      ),
    );
}

/** @param {import("./clock.js").Clock} clock */
function scrubberOf(clock) {
  const scrubber = element("input", { type: "range", min: 0, step: 1, ariaLabel: "Time" });
  scrubber.oninput = () => clock.seek(scrubber.valueAsNumber / Number(scrubber.max));
  // The clock waits while the thumb is held.
  scrubber.onpointerdown = () => {
    if (!clock.playing) return;
    clock.pause();
    const released = new AbortController();
    const resume = () => {
      released.abort();
      if (clock.progress < 1) clock.play();
    };
    for (const type of ["pointerup", "pointercancel"]) {
      window.addEventListener(type, resume, { signal: released.signal });
    }
  };
  return scrubber;
}
