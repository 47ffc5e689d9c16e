// Draw a group's start on the plot of opinions, with mouse or finger.

import { element, textButton } from "../dom.js";

export class Drawing {
  #paper = element("div", { className: "paper", hidden: true });
  /** @type {number|null} */
  #group = null;
  /** @type {{point: number, height: number}|null} The last place of a stroke under way. */
  #pen = null;
  #prompt = element("span");
  #bar = element("div", { className: "drawing-bar", hidden: true }, this.#prompt);
  #screen;
  #run;

  /**
   * @param {HTMLElement} root The screen's.
   * @param {import("./screen.js").Screen} screen
   * @param {import("./run.js").Run} run Each stroke sets the start in its scenario.
   */
  constructor(root, screen, run) {
    this.#screen = screen;
    this.#run = run;
    const clear = () => this.#setHeights(this.#heights().map(() => 0));
    const done = () => {
      this.end();
      run.clock.play();
    };
    this.#bar.append(
      textButton("Clear", { onclick: clear }),
      textButton("Done", { className: "button filled", onclick: done }),
    );
    root.after(this.#bar, this.#paper);
    this.#paper.addEventListener("pointerdown", (event) => this.#press(event));
    this.#paper.addEventListener("pointermove", (event) => this.#pen && this.#drawTo(event));
    this.#paper.addEventListener("lostpointercapture", () => this.#lift());
    document.addEventListener("keydown", ({ key }) => key === "Escape" && this.end());
    run.clock.listen(() => run.clock.progress > 0 && this.end());
    let groups = "";
    run.listen(() => {
      const now = `${run.experiment} ${run.scenario.groups.length}`;
      if (now !== groups) this.end();
      groups = now;
    });
  }

  /** @param {number} group */
  begin(group) {
    if (!this.#screen.animation) return;
    this.end();
    this.#run.clock.pause();
    this.#run.clock.seek(0);
    this.#group = group;
    const name = this.#run.scenario.groups[group].name || `Group ${group + 1}`;
    this.#prompt.textContent = `Drag across the plot to draw the start of ${name}.`;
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
    /** @type {Json[]} */
    const traces = this.#screen.animation.traces;
    return traces.indexOf(traces.filter((trace) => trace.fill)[this.#group ?? 0]);
  }

  /** @returns {number[]} */
  #heights() {
    const { tracks } = this.#screen.animation;
    const track = tracks.find((/** @type {Json} */ { trace }) => trace === this.#trace);
    return this.#screen.standIn?.y ?? Array.from(track.frames[0]);
  }

  /** @param {number[]} y */
  #setHeights(y) {
    this.#screen.standIn = { trace: this.#trace, y };
    this.#screen.refresh();
  }

  /** @param {PointerEvent} event */
  #press(event) {
    const [, up] = this.#screen.axes();
    if (event.offsetY > up.start + up.length) return;
    this.#paper.setPointerCapture(event.pointerId);
    this.#drawTo(event);
  }

  /** @param {PointerEvent} event */
  #drawTo({ offsetX, offsetY }) {
    const [across, up] = this.#screen.axes();
    const { x } = this.#screen.animation.traces[this.#trace];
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
    if (!values.some(Boolean)) return;
    this.#run.set([`groups.${this.#group}.start`], { shape: "drawn", values });
  }
}
