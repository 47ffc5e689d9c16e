// Write a looping GIF89a. Each frame holds only the pixels that differ from the one before.
// Pillow could do it, but compressing the frames for upload alone takes longer than this.

const TRANSPARENT = 255;
const [CLEAR_CODE, END_CODE, MOST_CODES] = [256, 257, 4096];
const BLOCK_BYTES = 255;

/** @param {number} value */
const word = (value) => [value & 255, value >> 8];
/** @param {string} text */
const ascii = (text) => new TextEncoder().encode(text);

export class GifWriter {
  /** @type {Uint8Array<ArrayBuffer>[]} */
  #parts = [];
  /** @type {Uint32Array|null} */
  #previous = null;
  #shown;
  #width;
  #quantizer;

  /**
   * @param {number} width
   * @param {number} height
   * @param {import("./quantizer.js").Quantizer} quantizer
   */
  constructor(width, height, quantizer) {
    this.#width = width;
    this.#quantizer = quantizer;
    this.#shown = new Uint8Array(width * height).fill(TRANSPARENT);
    const table = new Uint8Array(3 * 256);
    table.set(quantizer.colours.flatMap((colour) => [colour, colour >> 8, colour >> 16]));
    const hasTableOf256 = 0xf7;
    this.#write(...ascii("GIF89a"), ...word(width), ...word(height), hasTableOf256, 0, 0, ...table);
    this.#write(0x21, 0xff, 11, ...ascii("NETSCAPE2.0"), 3, 1, ...word(0), 0); // loop for ever
  }

  /**
   * @param {Uint32Array} pixels
   * @param {number} delay In hundredths of a second.
   */
  add(pixels, delay) {
    const { top, indices } = this.#changedRows(pixels);
    const keepAndHasTransparency = 0b101;
    this.#write(0x21, 0xf9, 4, keepAndHasTransparency, ...word(delay), TRANSPARENT, 0);
    const area = [0, top, this.#width, indices.length / this.#width];
    this.#write(0x2c, ...area.flatMap(word), 0, 8);
    this.#parts.push(inBlocks(compressed(indices)));
  }

  finish() {
    this.#write(0x3b);
    return new Blob(this.#parts);
  }

  /** @param {...number} bytes */
  #write(...bytes) {
    this.#parts.push(Uint8Array.from(bytes));
  }

  /** @param {Uint32Array} pixels */
  #changedRows(pixels) {
    const [previous, shown, width] = [this.#previous, this.#shown, this.#width];
    const indices = new Uint8Array(pixels.length).fill(TRANSPARENT);
    let [first, last] = [-1, 0];
    for (let i = 0; i < pixels.length; i++) {
      if (previous && pixels[i] === previous[i]) continue;
      const index = this.#quantizer.indexOf(pixels[i]);
      if (index === shown[i]) continue;
      indices[i] = shown[i] = index;
      if (first < 0) first = i;
      last = i;
    }
    this.#previous = pixels;
    const [top, bottom] = [Math.max(first, 0), last].map((i) => Math.floor(i / width));
    return { top, indices: indices.subarray(top * width, (bottom + 1) * width) };
  }
}

/**
 * Lempel-Ziv-Welch, with codes of 9 to 12 bits.
 * @param {Uint8Array} indices
 */
function compressed(indices) {
  const bytes = new Uint8Array(2 * indices.length + 8);
  const longer = new Uint16Array(MOST_CODES * 256); // a string's code, by next index and prefix
  let [length, buffer, buffered, bits, free] = [0, 0, 0, 9, END_CODE + 1];
  /** @param {number} code */
  const emit = (code) => {
    buffer |= code << buffered;
    for (buffered += bits; buffered >= 8; buffered -= 8) {
      bytes[length++] = buffer;
      buffer >>= 8;
    }
    if (free === 1 << bits && free < MOST_CODES) bits++;
  };
  emit(CLEAR_CODE);
  let prefix = indices[0];
  for (let i = 1; i < indices.length; i++) {
    const key = indices[i] * MOST_CODES + prefix;
    if (longer[key]) {
      prefix = longer[key];
      continue;
    }
    emit(prefix);
    if (free < MOST_CODES) {
      longer[key] = free++;
    } else {
      emit(CLEAR_CODE);
      longer.fill(0);
      [bits, free] = [9, END_CODE + 1];
    }
    prefix = indices[i];
  }
  emit(prefix);
  emit(END_CODE);
  if (buffered) bytes[length++] = buffer;
  return bytes.subarray(0, length);
}

/**
 * Each block begins with its length, and an empty one ends them.
 * @param {Uint8Array} bytes
 */
function inBlocks(bytes) {
  const count = Math.ceil(bytes.length / BLOCK_BYTES);
  const blocks = new Uint8Array(bytes.length + count + 1);
  for (let k = 0; k < count; k++) {
    const block = bytes.subarray(k * BLOCK_BYTES, (k + 1) * BLOCK_BYTES);
    blocks[k * (BLOCK_BYTES + 1)] = block.length;
    blocks.set(block, k * (BLOCK_BYTES + 1) + 1);
  }
  return blocks;
}
