// Work the buttons of socialfield/dashboard/widgets/transport.py, and show the player's state in them.

import { element, filler, onActions, setText } from "./dom.js";
import { formatTime } from "./player/clock.js";

export { formatTime };

export class Transport {
  #player;
  #scrubber = element("input", { type: "range", min: 0, step: 1, ariaLabel: "Time" });
  #buttons;
  #clock;
  #showMarks;

  /**
   * @param {HTMLElement} root
   * @param {import("./player.js").Player} player
   */
  constructor(root, player) {
    this.#player = player;
    this.#clock = root.querySelector(".clock");
    this.#buttons = {
      play: root.querySelector("[data-action=play]"),
      loop: root.querySelector("[data-action=loop]"),
    };
    const marks = element("div", { className: "marks" });
    root.querySelector(".timeline").append(this.#scrubber, marks);
    this.#showMarks = filler(marks, (places) =>
      places.map((place) => element("i", { style: `left: ${100 * place}%` })),
    );

    const speed = root.querySelector(".speed");
    speed.value = player.speed;
    speed.addEventListener("change", () => player.set({ speed: Number(speed.value) }));
    this.#connectScrubber();
    onActions({
      play: () => (player.playing ? player.pause() : player.play()),
      restart: () => player.seek(0),
      "step-back": () => player.step(-1),
      "step-forward": () => player.step(1),
      loop: () => player.set({ loops: !player.loops }),
    });
    player.listen(() => this.#update());
  }

  /** @param {{changes: {at: number}[], duration: number}} film */
  markChanges({ changes, duration }) {
    this.#showMarks(changes.map(({ at }) => at / duration).filter((place) => place <= 1));
  }

  #connectScrubber() {
    const [player, scrubber] = [this.#player, this.#scrubber];
    scrubber.addEventListener("input", () => player.seek(scrubber.value / scrubber.max));
    // The film waits while the thumb is held.
    scrubber.addEventListener("pointerdown", () => {
      if (!player.playing) return;
      player.pause();
      const released = new AbortController();
      const resume = () => {
        released.abort();
        if (player.progress < 1) player.play();
      };
      for (const type of ["pointerup", "pointercancel"]) {
        window.addEventListener(type, resume, { signal: released.signal });
      }
    });
  }

  #update() {
    const { playing, loops, frames, frame, time, duration } = this.#player;
    const clock = `t = ${formatTime(time, duration)}`;
    setText(this.#clock, clock);
    Object.assign(this.#scrubber, { max: frames - 1, value: frame, ariaValueText: clock });
    this.#scrubber.style.setProperty("--filled", Math.round(frame) / (frames - 1));
    const { play, loop } = this.#buttons;
    const label = playing ? "Pause" : "Play";
    if (play.ariaLabel !== label) {
      play.ariaLabel = play.title = play.lastChild.textContent = label;
      play.firstChild.className = `icon icon-${label.toLowerCase()}`;
    }
    if (loop.ariaPressed !== String(loops)) loop.ariaPressed = loops;
  }
}
