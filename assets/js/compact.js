// Undo socialfield/dashboard/compact.py.

const MAGIC = "SFC1";
const ARRAY = /\{"\$floats":(\d+),"shape":\[(\d+),(\d+)\]\}/g;

/**
 * @param {ArrayBuffer} buffer
 * @returns {ArrayBuffer} The same buffer, now a film as packing.js reads it.
 */
export function expand(buffer) {
  const end = 8 + new DataView(buffer).getUint32(4, true);
  const head = new TextDecoder().decode(new Uint8Array(buffer, 0, end));
  if (!head.startsWith(MAGIC)) return buffer;
  const planes = new Uint8Array(buffer.slice(end));
  const bits = new Int32Array(buffer, end);
  const n = bits.length;
  for (let i = 0; i < n; i++) {
    const word =
      planes[i] | (planes[n + i] << 8) | (planes[2 * n + i] << 16) | (planes[3 * n + i] << 24);
    bits[i] = (word >>> 1) ^ -(word & 1);
  }
  for (const found of head.matchAll(ARRAY)) {
    const [first, rows, columns] = found.slice(1).map(Number);
    sumUp(bits.subarray(first, first + rows * columns), columns);
  }
  new Uint8Array(buffer).set(new TextEncoder().encode("SFF1"));
  return buffer;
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
