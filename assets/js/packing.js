// Read what socialfield/dashboard/packing.py writes.

const HEADER_BYTES = 8;

/**
 * @param {ArrayBuffer} buffer
 * @returns {any} The message, with each two-dimensional array as a list of Float32Array rows.
 */
export function unpack(buffer) {
  const length = new DataView(buffer).getUint32(4, true);
  const text = new TextDecoder().decode(new Uint8Array(buffer, HEADER_BYTES, length));
  const floats = new Float32Array(buffer, HEADER_BYTES + length);
  return JSON.parse(text, (_key, value) => {
    if (value?.$floats === undefined) return value;
    const [rows, columns] = value.shape;
    return Array.from({ length: rows }, (_, row) => {
      const first = value.$floats + row * columns;
      return floats.subarray(first, first + columns);
    });
  });
}
