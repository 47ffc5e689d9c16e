// Look up colours in a Plotly colour scale.

const SHADES = 256;
const palettes = new Map();

/**
 * @param {[number, string][]} colorscale
 * @returns {Uint8ClampedArray} Red, green, blue and opacity for each shade.
 */
export function paletteOf(colorscale) {
  const key = String(colorscale);
  if (!palettes.has(key)) {
    const pen = new OffscreenCanvas(SHADES, 1).getContext("2d");
    pen.fillStyle = pen.createLinearGradient(0, 0, SHADES, 0);
    for (const [place, colour] of colorscale) pen.fillStyle.addColorStop(place, colour);
    pen.fillRect(0, 0, SHADES, 1);
    palettes.set(key, pen.getImageData(0, 0, SHADES, 1).data);
  }
  return palettes.get(key);
}

/** @param {number} value From 0 to 1. */
export const shadeOf = (value) => Math.round(Math.min(Math.max(value, 0), 1) * (SHADES - 1));
