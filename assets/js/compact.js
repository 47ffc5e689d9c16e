// Old name: packing.js reads the reply by itself.

/** @param {ArrayBuffer} buffer */
export const expand = (buffer) => buffer;
