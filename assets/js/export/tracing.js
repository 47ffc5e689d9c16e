// Trace a part of the page into plain SVG: its plots, its text line by line, and its legends' keys.

import { isShown } from "../dom.js";
import { measure } from "../labels.js";

/** @typedef {{text: string, left: number, right: number, top: number, middle: number}} Line */
/** @typedef {{x: number, y: number}} Origin The place in the window of the picture's corner. */

const SVG = "http://www.w3.org/2000/svg";
const CLEAR = "rgba(0, 0, 0, 0)";
const FOR_POINTING = ".draglayer, .hoverlayer, .zoomlayer, .legendtoggle, .scrollbar, g:empty";
/** @type {Record<string, string>} */
const BORDER_DASHES = { dashed: "6 3", dotted: "2 2" };

/** @param {string|number} value */
const rounded = (value) => `${typeof value === "number" ? Number(value.toFixed(2)) : value}`;
/** @param {Node} node */
const parentOf = (node) => /** @type {HTMLElement} */ (node.parentElement);

/**
 * @param {string} tag
 * @param {Record<string, string|number>} [attributes]
 * @param {...(Node|string)} children
 */
export function shape(tag, attributes = {}, ...children) {
  const created = document.createElementNS(SVG, tag);
  for (const [name, value] of Object.entries(attributes)) {
    created.setAttribute(name, rounded(value));
  }
  created.append(...children);
  return created;
}

/**
 * @param {Node} node
 * @param {Origin} origin
 * @returns {SVGElement[]}
 */
export function traced(node, origin) {
  if (node instanceof Text) return lines(node, origin);
  if (!(node instanceof HTMLElement) || !isShown(node)) return [];
  const { x, y, width, height } = node.getBoundingClientRect();
  const box = { x: x - origin.x, y: y - origin.y, width, height };
  if (node.matches(".js-plotly-plot")) return [plot(node, box)];
  const inner = [...node.childNodes].flatMap((child) => traced(child, origin));
  return [...decoration(getComputedStyle(node), box), ...inner];
}

/**
 * @param {HTMLElement} drawn
 * @param {{x: number, y: number}} box
 */
function plot(drawn, { x, y }) {
  const layers = [...drawn.querySelectorAll(".main-svg")].flatMap((sheet) => [...sheet.children]);
  const copy = shape(
    "g",
    {
      transform: `translate(${Math.round(x)} ${Math.round(y)})`,
      class: parentOf(drawn).className,
    },
    ...layers.map((layer) => layer.cloneNode(true)),
  );
  for (const part of copy.querySelectorAll(FOR_POINTING)) part.remove();
  for (const part of /** @type {NodeListOf<SVGElement>} */ (copy.querySelectorAll("*"))) {
    part.removeAttribute("data-unformatted");
    part.style.removeProperty("vector-effect"); // or lines would stay thin in a larger picture
    // Plotly may name a clip by the page's whole address.
    const clip = part.getAttribute("clip-path")?.match(/#[\w-]+/g);
    if (clip) part.setAttribute("clip-path", `url(${clip.at(-1)})`);
  }
  copy.prepend(...[...drawn.querySelectorAll(".gl-container [id^=scene] canvas")].map(photograph));
  return copy;
}

/** @param {Element} canvas A scene of WebGL, which has no shapes to copy. */
function photograph(canvas) {
  const {
    offsetLeft: x,
    offsetTop: y,
    offsetWidth: width,
    offsetHeight: height,
  } = parentOf(canvas);
  const href = /** @type {HTMLCanvasElement} */ (canvas).toDataURL();
  return shape("image", { x, y, width, height, href });
}

/**
 * Backgrounds and borders, as far as keys and markers use them.
 * @param {CSSStyleDeclaration} style
 * @param {{x: number, y: number, width: number, height: number}} box
 */
function decoration(style, { x, y, width, height }) {
  /** @type {(stroke: string, thickness: number, dashes: string) => SVGElement} */
  const rule = (stroke, thickness, dashes) => {
    const d = `M${rounded(x)} ${rounded(y + thickness / 2)}h${rounded(width)}`;
    return shape("path", { d, stroke, "stroke-width": thickness, "stroke-dasharray": dashes });
  };
  if (style.backgroundImage.startsWith("repeating-linear-gradient")) {
    // A swatch of socialfield/dashboard/components/panel.py: each dash and each gap has two stops.
    const stops = (style.backgroundImage.match(/[\d.]+(?=px)/g) ?? []).map(Number);
    const lengths = stops.flatMap((stop, k) => (k % 2 ? [stop - stops[k - 1]] : []));
    const [colour] = style.backgroundImage.match(/rgba?\(.*?\)/) ?? [CLEAR];
    return [rule(colour, height, lengths.length > 1 ? lengths.join(" ") : "none")];
  }
  const border = Number.parseFloat(style.borderTopWidth);
  if (border && style.borderLeftStyle === "none") {
    return [rule(style.borderTopColor, border, BORDER_DASHES[style.borderTopStyle] ?? "none")];
  }
  if (!border && style.backgroundColor === CLEAR) return [];
  const radius = style.borderTopLeftRadius;
  return [
    shape("rect", {
      x: x + border / 2,
      y: y + border / 2,
      width: width - border,
      height: height - border,
      rx: Number.parseFloat(radius) * (radius.endsWith("%") ? width / 100 : 1),
      fill: style.backgroundColor === CLEAR ? "none" : style.backgroundColor,
      opacity: style.opacity,
      stroke: border ? style.borderTopColor : "none",
      "stroke-width": border,
    }),
  ];
}

/**
 * Each line keeps its length, so that a viewer with other fonts shows no overlaps.
 * @param {Text} node
 * @param {Origin} origin
 */
function lines(node, origin) {
  const style = getComputedStyle(parentOf(node));
  const size = Number.parseFloat(style.fontSize);
  const { width, fontBoundingBoxAscent: ascent } = measure("…", `${size}px ${style.fontFamily}`);
  return visibleLines(node, style.textOverflow === "ellipsis" ? width : 0).map((line) =>
    shape(
      "text",
      {
        x: line.left - origin.x,
        y: Math.round(line.top + ascent - origin.y),
        textLength: line.right - line.left,
        lengthAdjust: "spacingAndGlyphs",
        fill: style.color,
        "font-family": style.fontFamily,
        "font-size": size,
        "font-style": style.fontStyle,
        "font-weight": style.fontWeight,
      },
      line.text,
    ),
  );
}

/**
 * @param {Text} node
 * @param {number} ellipsis Its width, if text that is too long ends in one.
 * @returns {Line[]}
 */
function visibleLines(node, ellipsis) {
  const parent = parentOf(node);
  const isCut = ellipsis && parent.scrollWidth > parent.clientWidth;
  const end = isCut ? parent.getBoundingClientRect().right - ellipsis : Infinity;
  const range = new Range();
  /** @type {Line[]} */
  const found = [];
  for (const { segment, index } of new Intl.Segmenter().segment(node.data)) {
    range.setStart(node, index);
    range.setEnd(node, index + segment.length);
    const { left, right, top, height } = range.getBoundingClientRect();
    let line = found.at(-1);
    if (/^[ \n\t]+$/.test(segment) || right > end) {
      if (line && right <= end) line.text += " ";
      continue;
    }
    if (!line || top > line.middle) {
      line = { text: "", left, right, top, middle: top + height / 2 };
      found.push(line);
    }
    line.text += segment;
    [line.left, line.right] = [Math.min(line.left, left), Math.max(line.right, right)];
  }
  return found.map((line) =>
    isCut ? { ...line, text: `${line.text}…`, right: line.right + ellipsis } : line,
  );
}
