// Parts of the page as one picture, which needs neither the page's styles nor its scripts.

import { measure } from "../labels.js";
import { penOf } from "../player/painter.js";
import { Screen } from "../player/screen.js";
import { shape, traced } from "./tracing.js";

const MARGIN = 16;
const PNG_SCALE = 2;

export class Picture {
  width = 0;
  height = MARGIN;
  /** @type {{screen: Screen, x: number, y: number}[]} Those that play an animation, and their places. */
  screens = [];
  /** The look of the caption's last line, and where it begins. */
  caption;
  #root = shape("svg");

  /**
   * @param {HTMLElement[][]} blocks One beneath another. Within each, all stands as on the page.
   * @param {string} [caption] Paragraphs, one a line. An empty one leaves room.
   */
  constructor(blocks, caption) {
    const { backgroundColor, color, fontFamily, fontSize } = getComputedStyle(document.body);
    this.#root.append(shape("rect", { width: "100%", height: "100%", fill: backgroundColor }));
    for (const block of blocks) this.#add(block.filter((part) => part.offsetHeight));
    const font = `${fontSize} ${fontFamily}`;
    const paragraphs = caption?.split("\n") ?? [];
    const lines = paragraphs.flatMap((it) => wrapped(it, font, this.width - 2 * MARGIN));
    for (const line of lines) {
      this.height += Math.ceil(1.3 * Number.parseFloat(fontSize));
      this.caption = { x: MARGIN, y: this.height, font, color };
      const look = { fill: color, "font-size": fontSize, "font-family": fontFamily };
      this.#root.append(shape("text", { x: MARGIN, y: this.height, ...look }, line));
    }
    this.height += MARGIN;
    const { width, height } = this;
    const size = { width, height, viewBox: `0 0 ${width} ${height}` };
    for (const [name, value] of Object.entries(size)) this.#root.setAttribute(name, `${value}`);
  }

  /** @param {HTMLElement[]} parts */
  #add(parts) {
    if (!parts.length) return;
    const boxes = parts.map((part) => part.getBoundingClientRect());
    /** @type {(side: "left"|"right"|"top"|"bottom", pick: typeof Math.min) => number} */
    const edge = (side, pick) => pick(...boxes.map((box) => box[side]));
    const [left, top] = [edge("left", Math.min), edge("top", Math.min)];
    const origin = { x: left - MARGIN, y: top - this.height };
    for (const [k, part] of parts.entries()) {
      const screen = Screen.of(part);
      if (screen?.animation) {
        screen.settle();
        const [x, y] = [boxes[k].x - origin.x, boxes[k].y - origin.y].map(Math.round);
        this.screens.push({ screen, x, y });
      }
      this.#root.append(...traced(part, origin));
    }
    this.width = Math.max(this.width, Math.ceil(edge("right", Math.max) - left) + 2 * MARGIN);
    this.height += Math.round(edge("bottom", Math.max) - top);
  }

  /** Leave only what stands still, by the marks that the style sheet also goes by. */
  dropMovingTraces() {
    const moving = "[class*=tracemoving], .images-move .heatmaplayer";
    for (const trace of this.#root.querySelectorAll(moving)) trace.remove();
  }

  svg() {
    // A name may hold characters that XML forbids.
    const text = new XMLSerializer().serializeToString(this.#root);
    return text.replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, " ");
  }

  /** @param {number} scale */
  async canvas(scale) {
    const image = new Image();
    image.src = `data:image/svg+xml,${encodeURIComponent(this.svg())}`;
    await image.decode();
    const canvas = new OffscreenCanvas(
      Math.floor(this.width * scale),
      Math.floor(this.height * scale),
    );
    penOf(canvas).drawImage(image, 0, 0, this.width * scale, this.height * scale);
    return canvas;
  }

  async png() {
    return (await this.canvas(Math.max(PNG_SCALE, window.devicePixelRatio))).convertToBlob();
  }
}

/**
 * @param {string} text
 * @param {string} font
 * @param {number} width
 */
function wrapped(text, font, width) {
  /** @type {string[]} */
  const lines = [];
  for (const word of text.split(" ")) {
    const fits = lines.length && measure(`${lines.at(-1)} ${word}`, font).width <= width;
    lines.push(fits ? `${lines.pop()} ${word}` : word);
  }
  return lines;
}
