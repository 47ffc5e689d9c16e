// Draw a group's start on the plot of opinions, with mouse or finger.

import { element, onActions } from "../dom.js";

export class Drawing {
  #paper = element("div", { className: "paper", hidden: true });
  /** @type {number|null} */
  #group = null;
  /** @type {{point: number, height: number}|null} The last place of a stroke under way. */
  #pen = null;
  #screen;
  #player;
  #bar;
  #onDrawn;

  /**
   * @param {HTMLElement} frame It holds the stage and the drawing bar.
   * @param {import("../screen.js").Screen} screen
   * @param {import("../player.js").Player} player
   * @param {(group: number, values: number[]) => void} onDrawn Called after each stroke.
   */
  constructor(frame, screen, player, onDrawn) {
    [this.#screen, this.#player, this.#onDrawn] = [screen, player, onDrawn];
    this.#bar = frame.querySelector(".drawing-bar");
    frame.append(this.#paper);
    this.#paper.addEventListener("pointerdown", (event) => this.#press(event));
    this.#paper.addEventListener("pointermove", (event) => this.#pen && this.#drawTo(event));
    this.#paper.addEventListener("lostpointercapture", () => this.#lift());
    document.addEventListener("keydown", ({ key }) => key === "Escape" && this.end());
    player.listen(() => player.progress > 0 && this.end());
    onActions({
      "clear-drawing": () => this.#setHeights(this.#heights().map(() => 0)),
      "end-drawing": () => {
        this.end();
        player.play();
      },
    });
  }

  /**
   * @param {number} group
   * @param {string} name
   */
  begin(group, name) {
    if (!this.#screen.film) return;
    this.end();
    this.#player.pause();
    this.#player.seek(0);
    this.#group = group;
    this.#bar.firstChild.textContent = `Drag across the plot to draw the start of ${name}.`;
    this.#bar.hidden = this.#paper.hidden = false;
    this.#paper.scrollIntoView({ block: "nearest" });
  }

  end() {
    if (this.#group === null) return;
    this.#group = this.#pen = this.#screen.standIn = null;
    this.#bar.hidden = this.#paper.hidden = true;
    this.#screen.refresh();
  }

  /** A new run has come, which holds the drawing scaled to sum to 1. */
  settle() {
    if (!this.#pen && this.#screen.standIn?.y.some(Boolean)) this.#screen.standIn = null;
  }

  /** The index of the group's filled curve. */
  get #trace() {
    const { traces } = this.#screen.film;
    return traces.indexOf(traces.filter((trace) => trace.fill)[this.#group]);
  }

  #heights() {
    const track = this.#screen.film.tracks.find(({ trace }) => trace === this.#trace);
    return this.#screen.standIn?.y ?? Array.from(track.frames[0]);
  }

  /** @param {number[]} y */
  #setHeights(y) {
    this.#screen.standIn = { trace: this.#trace, y };
    this.#screen.refresh();
  }

  /** @param {PointerEvent} event */
  #press(event) {
    const up = this.#screen.axis("y");
    if (event.offsetY > up.start + up.length) return;
    this.#paper.setPointerCapture(event.pointerId);
    this.#drawTo(event);
  }

  /** @param {PointerEvent} event */
  #drawTo({ offsetX, offsetY }) {
    const [across, up] = [this.#screen.axis("x"), this.#screen.axis("y")];
    const { x } = this.#screen.film.traces[this.#trace];
    const part = (across.value(offsetX) - x[0]) / (x.at(-1) - x[0]);
    const point = Math.round(Math.min(Math.max(part, 0), 1) * (x.length - 1));
    const height = Math.max(up.value(Math.max(offsetY, up.start)), 0);
    const from = this.#pen ?? { point, height };
    const heights = this.#heights();
    // A quick stroke skips points, so join it up.
    const steps = Math.abs(point - from.point);
    for (let step = 0; step <= steps; step++) {
      const back = steps && step / steps;
      heights[point + step * Math.sign(from.point - point)] =
        height + back * (from.height - height);
    }
    this.#pen = { point, height };
    this.#setHeights(heights);
  }

  #lift() {
    if (!this.#pen) return;
    this.#pen = null;
    // Three digits keep the link short.
    const values = this.#heights().map((height) => Number(Math.sinh(height).toPrecision(3)));
    if (values.some(Boolean)) this.#onDrawn(this.#group, values);
  }
}
