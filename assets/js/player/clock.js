// The clock of an animation. It tells its listeners whenever the time or a setting changes.

export const SECONDS_PER_RUN = 12;
export const HOLD_SECONDS = 1.5; // on the last frame, before a loop
const LONGEST_TICK_SECONDS = 0.1; // a tab that was hidden must not jump ahead

/**
 * A time with as many decimals as the whole duration needs, so that the clock does not flicker.
 * @param {number} time
 * @param {number} [duration]
 */
export function formatTime(time, duration = time) {
  if (!time) return "0";
  if (duration < 0.01 || duration >= 1e6) return time.toExponential(2).replace("+", "");
  return time.toFixed(Math.max(2 - Math.floor(Math.log10(duration)), 0));
}

/**
 * @param {Json} change A timed change, which may be a ramp.
 * @param {string} unit
 * @returns {string} Such as "t = 100", or "t = 100 to 150 days".
 */
export function changeTime({ at, over }, unit) {
  return `t = ${formatTime(at)}${over ? ` to ${formatTime(at + over)}` : ""} ${unit}`.trim();
}

export class Clock {
  /** How much of the animation has passed, from 0 to 1. */
  progress = 0;
  duration = 0;
  unit = "";
  frames = 2;
  speed = 1;
  loops = true;
  playing = false;
  /** @type {Set<() => unknown>} */
  #listeners = new Set();
  #request = 0;
  #held = 0;

  get time() {
    return this.progress * this.duration;
  }

  /** The place among the frames, which may lie between two. */
  get frame() {
    return this.progress * (this.frames - 1);
  }

  /** @returns {string} Such as "t = 600 days". */
  words(time = this.time) {
    return `t = ${formatTime(time, this.duration)} ${this.unit}`.trim();
  }

  /**
   * @param {() => unknown} listener
   * @param {AbortSignal} [signal]
   */
  listen(listener, signal) {
    this.#listeners.add(listener);
    signal?.addEventListener("abort", () => this.#listeners.delete(listener));
  }

  /**
   * @param {Json} animation
   * @param {boolean} keepTime Stay at the same time, and not at the same part of the animation.
   */
  load({ duration, frames, time_unit: unit = "" }, keepTime) {
    const moves = keepTime && duration !== this.duration;
    const progress = moves ? Math.min(this.time / duration, 1) : this.progress;
    this.set({ duration, unit, frames, progress });
  }

  /** @param {Partial<Clock>} settings */
  set(settings) {
    Object.assign(this, settings);
    for (const listener of this.#listeners) listener();
  }

  play() {
    if (this.playing) return;
    this.set({ playing: true, progress: this.progress < 1 ? this.progress : 0 });
    let last = 0;
    /** @param {number} now */
    const tick = (now) => {
      this.#request = requestAnimationFrame(tick);
      this.#advance(Math.min((now - (last || now)) / 1000, LONGEST_TICK_SECONDS));
      last = now;
    };
    this.#request = requestAnimationFrame(tick);
  }

  /** Play, unless the user has asked their system for less motion. */
  autoplay() {
    if (!matchMedia("(prefers-reduced-motion: reduce)").matches) this.play();
  }

  pause() {
    cancelAnimationFrame(this.#request);
    this.set({ playing: false });
  }

  /** @param {number} progress */
  seek(progress) {
    this.#held = 0;
    this.set({ progress: Math.min(Math.max(progress, 0), 1) });
  }

  /** @param {number} count Frames to go on by; negative goes back. */
  step(count) {
    this.pause();
    this.seek((Math.round(this.frame) + count) / (this.frames - 1));
  }

  /** @param {number} seconds */
  #advance(seconds) {
    if (!this.duration) return;
    if (this.progress < 1) this.seek(this.progress + (seconds * this.speed) / SECONDS_PER_RUN);
    else if (!this.loops) this.pause();
    else if (this.#held > HOLD_SECONDS) this.seek(0);
    else this.#held += seconds;
  }
}
