// Choose a GIF's colours, and find the nearest for any pixel. Red is a pixel's lowest byte.

const COLOURS = 255; // the last of 256 is transparent
const MOST_CANDIDATES = 20_000;
const RGB = 0xffffff;

export class Quantizer {
  /** @type {number[]} */
  colours = [];
  #known = new Uint8Array(RGB + 1).fill(COLOURS);

  /**
   * Each next colour is the one that is worst served so far. Only colours that occur are taken, so
   * that the background and the lines keep theirs exactly.
   * @param {Uint32Array[]} samples
   */
  constructor(samples) {
    const candidates = [...histogram(samples)]
      .sort(([, a], [, b]) => b - a)
      .slice(0, MOST_CANDIDATES)
      .map(([colour, count]) => ({ colour, weight: count ** 0.75, miss: Infinity }));
    let next = candidates[0];
    while (next.miss && this.colours.length < COLOURS) {
      const { colour } = next;
      this.colours.push(colour);
      next.miss = 0;
      for (const other of candidates) {
        other.miss = Math.min(other.miss, other.weight * distance(colour, other.colour));
        if (other.miss > next.miss) next = other;
      }
    }
  }

  /** @param {number} pixel */
  indexOf(pixel) {
    const colour = pixel & RGB;
    if (this.#known[colour] === COLOURS) {
      const distances = this.colours.map((other) => distance(colour, other));
      this.#known[colour] = distances.indexOf(Math.min(...distances));
    }
    return this.#known[colour];
  }
}

/**
 * @param {Uint32Array[]} samples
 * @returns {Map<number, number>} How often each colour occurs.
 */
function histogram(samples) {
  const counts = new Map();
  for (const pixels of samples) {
    for (let start = 0, end = 0; start < pixels.length; start = end) {
      while (end < pixels.length && pixels[end] === pixels[start]) end++;
      const colour = pixels[start] & RGB;
      counts.set(colour, (counts.get(colour) ?? 0) + end - start);
    }
  }
  return counts;
}

/**
 * Squared, and weighted roughly as the eye does.
 * @param {number} a
 * @param {number} b
 */
function distance(a, b) {
  const red = (a & 255) - (b & 255);
  const green = ((a >> 8) & 255) - ((b >> 8) & 255);
  const blue = (a >> 16) - (b >> 16);
  return 3 * red * red + 4 * green * green + 2 * blue * blue;
}
