// The only code that reads Plotly's private fields. pyproject.toml bounds its version for this.

/**
 * @typedef {object} Axis
 * @property {number} start Its lowest pixel, counted from the figure's left or top.
 * @property {number} length
 * @property {(value: number) => number} pixel
 * @property {(pixel: number) => number} value
 */

/**
 * @param {HTMLElement} plot
 * @param {string} name As a trace gives it: "x", "y2".
 * @returns {Axis|null} Null until Plotly has drawn it.
 */
export function axisOf(plot, name) {
  const axis = plot._fullLayout?.[`${name[0]}axis${name.slice(1)}`];
  if (!axis?._length) return null;
  const { _offset: start, _length: length, _m: slope, _b: intercept } = axis;
  return {
    start,
    length,
    pixel: (value) => start + intercept + slope * value,
    value: (pixel) => (pixel - start - intercept) / slope,
  };
}
