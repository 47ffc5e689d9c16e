// Record a run as a GIF: what stands still is drawn once, and the screens paint the rest over it.

import { HOLD_SECONDS, SECONDS_PER_RUN } from "../player/clock.js";
import { GifWriter } from "./gif.js";
import { Picture } from "./picture.js";
import { Quantizer } from "./quantizer.js";

const CHANGED = "The stage changed, or changed size, during the recording. Try again.";
const WIDEST = 1280;
const SHORTEST_DELAY = 8; // hundredths of a second
const MOST_FRAMES = 300;
const SAMPLES = [0, 0.03, 0.1, 0.25, 0.5, 0.75, 1]; // most runs change fastest at first

/**
 * @typedef {{duration: number, changes: Json[], above: string, words: (t: number) => string}} Timing
 *   `above` precedes the time, which `words` spells.
 */

/**
 * @param {HTMLElement[][]} blocks
 * @param {Timing & {speed: number}} timing
 * @param {import("./menu.js").Work} work
 * @returns {Promise<Blob>}
 */
export async function record(blocks, { speed, ...timing }, { signal, report }) {
  const { width, height, pixelsAt } = await camera(blocks, timing);
  const quantizer = new Quantizer(SAMPLES.map(pixelsAt));
  const writer = new GifWriter(width, height, quantizer);
  const length = (100 * SECONDS_PER_RUN) / speed;
  const delay = Math.max(SHORTEST_DELAY, Math.ceil(length / MOST_FRAMES));
  const last = Math.round(length / delay);
  for (let frame = 0; frame <= last; frame++) {
    await nextTask();
    signal.throwIfAborted();
    writer.add(pixelsAt(frame / last), frame < last ? delay : 100 * HOLD_SECONDS);
    report(frame / last);
  }
  return writer.finish();
}

/**
 * @param {HTMLElement[][]} blocks
 * @param {Timing} timing
 */
async function camera(blocks, { duration, changes, above, words }) {
  const picture = new Picture(blocks, above);
  picture.dropMovingTraces();
  const scale = Math.min(2, WIDEST / picture.width);
  const backdrop = await picture.canvas(scale);
  const { width, height } = backdrop;
  const pen = new OffscreenCanvas(width, height).getContext("2d", { willReadFrequently: true });
  if (!pen) throw new Error("The browser has no memory left for the recording.");
  const sheet = new OffscreenCanvas(1, 1);
  sheet.getContext("2d", { willReadFrequently: true }); // or each frame would cross to the GPU
  const { x, y, font, color } = /** @type {NonNullable<Picture["caption"]>} */ (picture.caption);
  const setting = () =>
    picture.screens.flatMap(({ screen }) => [
      screen.animation,
      screen.axis("x")?.length,
      screen.axis("y")?.length,
    ]);
  const atFirst = setting();
  /** @param {number} progress */
  const pixelsAt = (progress) => {
    if (setting().some((part, k) => part !== atFirst[k])) throw new Error(CHANGED);
    pen.resetTransform();
    pen.drawImage(backdrop, 0, 0);
    for (const layer of picture.screens) {
      layer.screen.paint(sheet, progress, scale);
      pen.drawImage(sheet, Math.round(layer.x * scale), Math.round(layer.y * scale));
    }
    pen.scale(scale, scale);
    Object.assign(pen, { font, fillStyle: color });
    pen.fillText(words(progress * duration), x, y);
    const length = picture.width - 2 * x;
    pen.fillRect(x, y + 6, progress * length, 2);
    for (const { at, over } of changes.filter(({ at }) => at <= duration)) {
      const left = x + (at / duration) * length;
      pen.fillRect(left - 1, y + 3, 2, 8);
      pen.fillRect(left, y + 10, (Math.min(over, duration - at) / duration) * length, 1);
    }
    return new Uint32Array(pen.getImageData(0, 0, width, height).data.buffer);
  };
  return { width, height, pixelsAt };
}

/** Let the page answer. A timer would crawl in a tab that is hidden. */
function nextTask() {
  return new Promise((resolve) => {
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = resolve;
    port2.postMessage(null);
  });
}
