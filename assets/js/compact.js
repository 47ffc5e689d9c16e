// Undo socialfield/dashboard/compact.py, and the squeezing of socialfield/compiled/squeeze.py.

const ARRAY = /\{"\$floats":(\d+),"shape":\[(\d+),(\d+)\]\}/g;
const BLOCK = 8;

/**
 * @param {ArrayBuffer} buffer
 * @returns {ArrayBuffer} A film as packing.js reads it.
 */
export function expand(buffer) {
  const end = 8 + new DataView(buffer).getUint32(4, true);
  const head = new Uint8Array(buffer, 0, end);
  const found = new TextDecoder().decode(head).matchAll(ARRAY);
  const arrays = Array.from(found, (match) => match.slice(1).map(Number));
  const count = arrays.reduce((sum, [, rows, columns]) => sum + rows * columns, 0);
  const film = new Uint8Array(end + 4 * count);
  film.set(head);
  film.set(new TextEncoder().encode("SFF1"));
  const bits = new Int32Array(film.buffer, end);
  readBlocks(new Uint8Array(buffer, end), bits);
  for (const [first, rows, columns] of arrays) {
    sumUp(bits.subarray(first, first + rows * columns), columns);
  }
  return film.buffer;
}

/**
 * @param {Uint8Array} bytes
 * @param {Int32Array} bits
 */
function readBlocks(bytes, bits) {
  for (let start = 0, used = 0; start < bits.length; start += BLOCK) {
    const width = bytes[used++];
    const last = Math.min(start + BLOCK, bits.length);
    for (let i = start, place = 0; width && i < last; i++, place += width) {
      const skip = place & 7;
      let k = used + (place >> 3);
      let word = bytes[k] >> skip;
      for (let have = 8 - skip; have < width; have += 8) word |= bytes[++k] << have;
      word &= -1 >>> (32 - width);
      bits[i] = (word >>> 1) ^ -(word & 1);
    }
    used += width;
  }
}

/**
 * @param {Int32Array} array
 * @param {number} columns
 */
function sumUp(array, columns) {
  for (let row = 0; row < array.length; row += columns) {
    for (let i = row + 1; i < row + columns; i++) array[i] += array[i - 1];
  }
  for (let round = 0; round < 3; round++) {
    for (let i = columns; i < array.length; i++) array[i] += array[i - columns];
  }
}
