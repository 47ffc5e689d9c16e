// The only code that reads Plotly's private fields. pyproject.toml bounds its version for this.

/**
 * @typedef {object} Axis
 * @property {number} start Its lowest pixel, counted from the figure's left or top.
 * @property {number} length
 * @property {(value: number) => number} pixel
 * @property {(pixel: number) => number} value
 */

/**
 * @param {Json} plot
 * @param {string} name As a trace gives it: "x", "y2".
 * @param {Json} layout Its vertical ranges count, though Plotly may not have drawn them yet.
 * @returns {Axis|null} Null until Plotly has drawn it.
 */
export function axisOf(plot, name, layout) {
  const key = `${name[0]}axis${name.slice(1)}`;
  const drawn = plot._fullLayout?.[key];
  if (!drawn?._length) return null;
  const { _offset: start, _length: length } = drawn;
  // Only horizontal axes can be zoomed, and pixels count downwards.
  const [first, last] = name[0] === "x" ? drawn.range : [...layout[key].range].reverse();
  const slope = length / (last - first);
  return {
    start,
    length,
    pixel: (value) => start + slope * (value - first),
    value: (pixel) => first + (pixel - start) / slope,
  };
}
