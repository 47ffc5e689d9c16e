// Draw Plotly's traces on a canvas, just as Plotly would, but in a millisecond.

/** @typedef {import("./axes.js").Axis} Axis */
/** @typedef {(pen: CanvasRenderingContext2D, trace: Json, across: Axis, up: Axis) => void} Painter */

const SHADES = 256;
const palettes = new Map();

/**
 * @param {HTMLCanvasElement|OffscreenCanvas} canvas It lies exactly over the figure.
 * @param {(name: string) => Axis|null} axis
 * @param {Json[]} traces
 * @param {{width: number, height: number, ratio: number}} size
 */
export function paint(canvas, axis, traces, { width, height, ratio }) {
  const [columns, rows] = [Math.round(width * ratio), Math.round(height * ratio)];
  if (canvas.width !== columns || canvas.height !== rows) {
    Object.assign(canvas, { width: columns, height: rows });
  }
  const pen = penOf(canvas);
  pen.setTransform(ratio, 0, 0, ratio, 0, 0);
  pen.clearRect(0, 0, width, height);
  for (const trace of traces) {
    const [across, up] = [axis(trace.xaxis), axis(trace.yaxis)];
    if (!across || !up) continue;
    pen.save();
    pen.beginPath();
    pen.rect(across.start, up.start, across.length, up.length);
    pen.clip();
    const draw = trace.z ? paintImage : trace.mode === "markers" ? paintMarkers : paintLine;
    draw(pen, trace, across, up);
    pen.restore();
  }
}

/** @type {Painter} */
function paintLine(pen, { x, y, line, fill, fillcolor }, across, up) {
  const curve = new Path2D();
  let joined = false;
  for (let i = 0; i < x.length; i++) {
    const isGap = Number.isNaN(x[i] + y[i]);
    if (!isGap) curve[joined ? "lineTo" : "moveTo"](across.pixel(x[i]), up.pixel(y[i]));
    joined = !isGap;
  }
  if (fill) {
    const area = new Path2D(curve);
    if (fill === "tozeroy") {
      area.lineTo(across.pixel(x.at(-1)), up.pixel(0));
      area.lineTo(across.pixel(x[0]), up.pixel(0));
    }
    pen.fillStyle = fillcolor;
    pen.fill(area);
  }
  pen.setLineDash(line.dash?.match(/\d+/g) ?? []);
  Object.assign(pen, { strokeStyle: line.color, lineWidth: line.width, miterLimit: 2 });
  pen.stroke(curve);
}

/** @type {Painter} */
function paintMarkers(pen, { x, y, marker }, across, up) {
  const radius = marker.size / 2;
  const palette = marker.colorscale && paletteOf(marker.colorscale);
  if (!palette) pen.fillStyle = marker.color;
  if (marker.line)
    Object.assign(pen, { strokeStyle: marker.line.color, lineWidth: marker.line.width });
  for (let i = 0; i < x.length; i++) {
    if (palette) {
      const first = 4 * shadeOf(marker.color[i]);
      pen.fillStyle = `rgb(${palette.subarray(first, first + 3)})`;
    }
    const [left, top] = [across.pixel(x[i]), up.pixel(y[i])];
    pen.beginPath();
    if (marker.symbol === "triangle-up") {
      const halfBase = (2 * radius) / Math.sqrt(3);
      pen.moveTo(left, top - radius);
      pen.lineTo(left + halfBase, top + radius / 2);
      pen.lineTo(left - halfBase, top + radius / 2);
    } else if (marker.symbol === "diamond") {
      const reach = 1.3 * radius;
      pen.moveTo(left, top - reach);
      pen.lineTo(left + reach, top);
      pen.lineTo(left, top + reach);
      pen.lineTo(left - reach, top);
    } else {
      pen.arc(left, top, radius, 0, 2 * Math.PI);
    }
    pen.closePath();
    pen.fill();
    if (marker.line) pen.stroke();
  }
}

/** @type {Painter} */
function paintImage(pen, { x, y, z, colorscale, zsmooth }, across, up) {
  const shades = new Uint32Array(paletteOf(colorscale).buffer);
  const image = new ImageData(x.length, y.length);
  const pixels = new Uint32Array(image.data.buffer);
  for (const [row, values] of z.entries()) {
    for (let i = 0; i < values.length; i++) {
      pixels[row * x.length + i] = Number.isNaN(values[i]) ? 0 : shades[shadeOf(values[i])];
    }
  }
  const sheet = new OffscreenCanvas(x.length, y.length);
  penOf(sheet).putImageData(image, 0, 0);
  const width = across.pixel(x[1]) - across.pixel(x[0]);
  const height = up.pixel(y[1]) - up.pixel(y[0]);
  pen.transform(width, 0, 0, height, across.pixel(x[0]), up.pixel(y[0]));
  pen.imageSmoothingEnabled = Boolean(zsmooth);
  pen.drawImage(sheet, -0.5, -0.5);
}

/** @type {(canvas: HTMLCanvasElement|OffscreenCanvas) => CanvasRenderingContext2D} */
export const penOf = (canvas) => /** @type {any} */ (canvas.getContext("2d"));

/**
 * @param {[number, string][]} colorscale
 * @returns {Uint8ClampedArray} Red, green, blue and opacity for each shade.
 */
function paletteOf(colorscale) {
  const key = String(colorscale);
  if (!palettes.has(key)) {
    const pen = penOf(new OffscreenCanvas(SHADES, 1));
    pen.fillStyle = pen.createLinearGradient(0, 0, SHADES, 0);
    for (const [place, colour] of colorscale) pen.fillStyle.addColorStop(place, colour);
    pen.fillRect(0, 0, SHADES, 1);
    palettes.set(key, pen.getImageData(0, 0, SHADES, 1).data);
  }
  return palettes.get(key);
}

/** @param {number} value From 0 to 1. */
const shadeOf = (value) => Math.round(Math.min(Math.max(value, 0), 1) * (SHADES - 1));
