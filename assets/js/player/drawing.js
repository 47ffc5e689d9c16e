// Draw a group's start or its utility over the main plot, with mouse or finger.

import { element, textButton } from "../dom.js";
import { startSheet, utilitySheet } from "./sheets.js";

export class Drawing {
  #paper = element("div", { className: "paper", hidden: true });
  /** @type {import("./sheets.js").Sheet|null} */
  #sheet = null;
  /** @type {{point: number, height: number}|null} The last place of a stroke under way. */
  #pen = null;
  #prompt = element("span");
  #bar = element("div", { className: "drawing-bar", hidden: true }, this.#prompt);
  #screen;
  #run;
  #isUtility = false;

  /**
   * @param {HTMLElement} root The screen's.
   * @param {import("./screen.js").Screen} screen
   * @param {import("./run.js").Run} run Each stroke edits its scenario.
   */
  constructor(root, screen, run) {
    this.#screen = screen;
    this.#run = run;
    const done = () => {
      this.end();
      run.clock.play();
    };
    this.#bar.append(
      textButton("Clear", { onclick: () => this.#sheet?.clear() }),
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
      // A utility's sheet shows the scenario, which is there even if its run fails.
      if (this.#isUtility) this.settle();
    });
  }

  /** @param {number|[number, string]} what A group for its start, or with the key of a utility. */
  begin(what) {
    const [screen, run] = [this.#screen, this.#run];
    const [group, key] = Array.isArray(what) ? what : [what, ""];
    if (!screen.animation && !key) return;
    this.end();
    run.clock.pause();
    run.clock.seek(0);
    this.#isUtility = Boolean(key);
    for (const part of [this.#bar, this.#paper]) {
      part.classList.toggle("of-utility", this.#isUtility);
      part.hidden = false;
    }
    const curves = screen.animation?.traces.filter((/** @type {Json} */ it) => it.fill);
    this.#sheet = key
      ? utilitySheet(this.#paper, run, group, key, curves?.[group]?.line.color ?? "gray")
      : startSheet(screen, run, group);
    this.#prompt.textContent = this.#sheet.prompt;
    this.#paper.scrollIntoView({ block: "nearest" });
  }

  end() {
    this.#sheet?.close();
    this.#sheet = this.#pen = null;
    this.#bar.hidden = this.#paper.hidden = true;
  }

  /** A new run has come. If its utility is no drawing any more, the drawing ends. */
  settle() {
    const sheet = this.#sheet;
    if (this.#pen || !sheet) return;
    const hadCurve = this.#isUtility && sheet.heights().length;
    sheet.follow();
    if (hadCurve && !sheet.heights().length) this.end();
  }

  /** @param {PointerEvent} event */
  #press(event) {
    const sheet = this.#sheet;
    if (!sheet?.heights().length || sheet.locate(event.offsetX, event.offsetY).isBelow) return;
    this.#paper.setPointerCapture(event.pointerId);
    this.#drawTo(event);
  }

  /** @param {PointerEvent} event */
  #drawTo({ offsetX, offsetY }) {
    if (!this.#sheet) return;
    const { part, height } = this.#sheet.locate(offsetX, offsetY);
    const heights = this.#sheet.heights();
    const point = Math.round(Math.min(Math.max(part, 0), 1) * (heights.length - 1));
    const from = this.#pen ?? { point, height };
    // A quick stroke skips points, so join it up.
    const steps = Math.abs(point - from.point);
    for (let step = 0; step <= steps; step++) {
      const back = steps && step / steps;
      heights[point + step * Math.sign(from.point - point)] =
        height + back * (from.height - height);
    }
    this.#pen = { point, height };
    this.#sheet.show(heights);
  }

  #lift() {
    if (!this.#pen) return;
    this.#pen = null;
    this.#sheet?.save();
  }
}
