// Read what socialfield/dashboard/packing.py writes; the format is described there.

const HEADER_BYTES = 8;
const STEPS = 8192;
const FRACTIONS = Float64Array.from({ length: STEPS }, (_, step) => 2 ** (step / STEPS));
const POWERS = Float64Array.from({ length: 257 }, (_, power) => 2 ** (power - 127));
POWERS[256] = Number.NaN;

/**
 * @param {ArrayBuffer} buffer
 * @returns {any} The message, with each two-dimensional array as a list of Float32Array rows.
 */
export function unpack(buffer) {
  const length = new DataView(buffer).getUint32(4, true);
  const text = new TextDecoder().decode(new Uint8Array(buffer, HEADER_BYTES, length));
  /** @type {{rows: Float32Array[], $floats: number, shape: number[], exact?: boolean, least: number, grain?: number}[]} */
  const arrays = [];
  const message = JSON.parse(text, (_key, value) => {
    if (value?.$floats === undefined) return value;
    value.rows = [];
    arrays.push(value);
    return value.rows;
  });
  const count = arrays.reduce((sum, { shape }) => sum + shape[0] * shape[1], 0);
  const residuals = readResiduals(buffer, HEADER_BYTES + length, count);
  for (const { rows, $floats: first, shape, exact, least, grain } of arrays) {
    const [height, width] = shape;
    const codes = residuals.subarray(first, first + height * width);
    const values = new Float32Array(codes.buffer, codes.byteOffset, codes.length);
    if (grain) {
      sumRows(codes, width);
      for (let i = 0; i < codes.length; i++) values[i] = least + grain * codes[i];
    } else {
      sumUp(codes, width);
      if (!exact) decode(codes, values);
    }
    for (let row = 0; row < height; row++)
      rows.push(values.subarray(row * width, (row + 1) * width));
  }
  return message;
}

/**
 * @param {ArrayBuffer} buffer
 * @param {number} start
 * @param {number} count
 */
function readResiduals(buffer, start, count) {
  const small = new Uint8Array(buffer, start, Math.ceil(count / 2));
  const planes = new Uint8Array(buffer, start + small.length);
  const [residuals, size] = [new Int32Array(count), planes.length / 4];
  for (let i = 0, k = 0; i < count; i++) {
    residuals[i] = ((small[i >> 1] >> (4 * (i & 1))) & 15) - 8;
    if (residuals[i] !== -8) continue;
    let large = 0;
    for (let plane = 0; plane < 4; plane++) large |= planes[plane * size + k] << (8 * plane);
    residuals[i] = (large >>> 1) ^ -(large & 1);
    k++;
  }
  return residuals;
}

/**
 * Undo the differences, in place.
 * @param {Int32Array} codes
 * @param {number} width
 */
function sumUp(codes, width) {
  for (let row = 0; row < codes.length; row += width) {
    for (let i = row + 1; i < row + width; i++) codes[i] += codes[i - 1];
  }
  sumRows(codes, width);
  sumRows(codes, width);
}

/** @type {(codes: Int32Array, width: number) => void} */
function sumRows(codes, width) {
  for (let i = width; i < codes.length; i++) codes[i] += codes[i - width];
}

/**
 * @param {Int32Array} codes
 * @param {Float32Array} values It may share their memory.
 */
function decode(codes, values) {
  for (let i = 0; i < codes.length; i++) {
    const level = Math.abs(codes[i]);
    values[i] = Math.sign(codes[i]) * POWERS[(level / STEPS) | 0] * FRACTIONS[level % STEPS];
  }
}
