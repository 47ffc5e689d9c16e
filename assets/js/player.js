// The clock of a film. It tells its listeners whenever the time or a setting changes.

export const SECONDS_PER_RUN = 12;
export const HOLD_SECONDS = 1.5; // on the last frame, before a loop
const LONGEST_TICK_SECONDS = 0.1; // a tab that was hidden must not jump ahead

export class Player {
  /** How much of the film has passed, from 0 to 1. */
  progress = 0;
  duration = 0;
  frames = 2;
  speed = 1;
  loops = true;
  playing = false;
  #listeners = [];
  #request = 0;
  #held = 0;

  get time() {
    return this.progress * this.duration;
  }

  /** The place among the frames, which may lie between two. */
  get frame() {
    return this.progress * (this.frames - 1);
  }

  /** @param {() => void} listener */
  listen(listener) {
    this.#listeners.push(listener);
  }

  /**
   * @param {{duration: number, frames: number}} film
   * @param {boolean} keepTime Stay at the same time, and not at the same part of the film.
   */
  load({ duration, frames }, keepTime) {
    const moves = keepTime && duration !== this.duration;
    const progress = moves ? Math.min(this.time / duration, 1) : this.progress;
    this.set({ duration, frames, progress });
  }

  /** @param {Partial<Player>} settings */
  set(settings) {
    Object.assign(this, settings);
    for (const listener of this.#listeners) listener();
  }

  play() {
    if (this.playing) return;
    this.set({ playing: true, progress: this.progress < 1 ? this.progress : 0 });
    let last = null;
    const tick = (now) => {
      this.#request = requestAnimationFrame(tick);
      this.#advance(Math.min((now - (last ?? now)) / 1000, LONGEST_TICK_SECONDS));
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
