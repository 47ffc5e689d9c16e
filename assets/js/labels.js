// Fit a figure's labels to its size. The server lays figures out in fractions, but type has pixels.

const LINE = 1.15; // the height of a line of type, by its size
const GAP = 10; // between two titles on one line
const LEGEND_KEY = 50; // the sample of a line, and Plotly's padding
const FOR_NAMES = 0.4; // of the figure's width at most, where they stand beside a panel
const LOW = 260;
const LEAST_WORD = 40; // an answer cut to less says nothing

/** @typedef {{width: number, height: number}} Room Within the margins. */

/** @type {OffscreenCanvasRenderingContext2D|null} */
let ruler = null;

/** @type {(text: string, font: string) => TextMetrics} */
export function measure(text, font) {
  ruler ??= new OffscreenCanvas(1, 1).getContext("2d");
  return Object.assign(/** @type {any} */ (ruler), { font }).measureText(text);
}

/**
 * @param {Json[]} traces
 * @param {Json} layout With its size. It is changed in place.
 * @returns {{data: Json[], layout: Json}}
 */
export function withFittedLabels(traces, layout) {
  const { width, height, margin, font } = layout;
  if (!(width && margin && font.size)) return { data: traces, layout };
  if (height < LOW && width > 1.5 * height) {
    // A figure may bring another arrangement for this case.
    for (const [key, part] of Object.entries(layout.meta?.low ?? {})) {
      layout[key] = Array.isArray(part) ? part : { ...layout[key], ...part };
    }
  }
  const upright = Object.keys(layout).filter((key) => key.startsWith("yaxis"));
  for (const key of upright) fitRowNames(layout, layout[key]);
  const legendBelow = layout.showlegend && layout.legend?.orientation === "h";
  const room = {
    width: width - margin.l - margin.r,
    height: height - margin.t - margin.b - (legendBelow ? 2 * font.size : 0),
  };
  separatePanels(layout, upright, room.height);
  for (const key of upright) thinTicks(layout[key], room.height, font.size);
  spaceTicks(layout, room);
  fitAnswers(layout, room);
  fitEndWords(layout, room);
  fitTitles(layout, room);
  fitAxisTitles(layout, room);
  const forNames = (legendBelow ? width : FOR_NAMES * width) - LEGEND_KEY;
  /** @param {Json} trace */
  const fitName = (trace) =>
    trace.name ? { ...trace, name: cut(trace.name, forNames, font) } : trace;
  return { data: layout.showlegend ? traces.map(fitName) : traces, layout };
}

/** @type {(layout: Json, name: string) => Json} For a name such as "y2 domain". */
const axisNamed = (layout, name) => layout[`${name[0]}axis${name.slice(1).split(" ")[0]}`];

/** @type {(layout: Json) => Json[]} Those of `heading` in socialfield/figures/style.py. */
const titlesOf = ({ annotations = [] }) =>
  annotations.filter((/** @type {Json} */ it) => it.text && it.y === 1 && / domain/.test(it.yref));

/**
 * Where panels are stacked, make room for the lower one's title, and for the upper one's ticks.
 * @param {Json} layout
 * @param {string[]} keys Of the upright axes.
 * @param {number} height
 */
function separatePanels(layout, keys, height) {
  const axes = keys.map((key) => layout[key]).filter((axis) => axis.domain);
  if (axes.length < 2 || axes.length < keys.length) return;
  axes.sort((a, b) => a.domain[0] - b.domain[0]);
  if (axes.some((axis, k) => k && axis.domain[0] < axes[k - 1].domain[1])) return;
  const gaps = axes.slice(1).map((above, k) => {
    const title = titlesOf(layout).find(({ yref }) => axisNamed(layout, yref) === axes[k]);
    const across = axisNamed(layout, above.anchor ?? "x");
    const below = Number(across.showticklabels !== false) + Number(Boolean(across.title?.text));
    const lines = (title?.font?.size ?? layout.font.size) + 1.2 * below * layout.font.size;
    return Math.max(above.domain[0] - axes[k].domain[1], title ? (1.3 * lines + 6) / height : 0);
  });
  const sizes = axes.map(shareOf);
  const [free, taken] = [1 - sum(gaps), sum(sizes)];
  if (free >= taken || free < 0.2) return;
  let bottom = 0;
  for (const [k, axis] of axes.entries()) {
    axis.domain = [bottom, Math.min(bottom + (sizes[k] * free) / taken, 1)];
    bottom = axis.domain[1] + gaps[k];
  }
}

/** @param {number[]} values */
const sum = (values) => values.reduce((total, value) => total + value, 0);

/** @type {(layout: Json, axis: Json) => void} */
function fitRowNames({ width, margin, font }, axis) {
  if (!(axis.automargin && axis.ticktext?.length)) return;
  const own = { ...font, ...axis.tickfont };
  /** @type {string[]} */
  const names = axis.ticktext.map((/** @type {string} */ it) => cut(it, FOR_NAMES * width, own));
  axis.ticktext = names;
  margin.l = Math.max(margin.l, ...names.map((name) => widthOf(name, own) + GAP));
}

/**
 * Drop ticks that would touch. Names of rows stay if smaller type lets them.
 * @param {Json} axis An upright one.
 * @param {number} height Of the whole figure, within its margins.
 * @param {number} usualSize
 */
function thinTicks(axis, height, usualSize) {
  const { tickvals, ticktext, range } = axis;
  if (!(tickvals?.length > 1 && range)) return;
  const pixels = (height * shareOf(axis)) / Math.abs(range[1] - range[0]);
  let size = axis.tickfont?.size ?? usualSize;
  if (range[0] > range[1]) {
    size = Math.min(size, Math.max(pixels / LINE, 8));
    axis.tickfont = { ...axis.tickfont, size };
  }
  /** @type {number[]} */
  const kept = [];
  // From zero outwards, so that zero stays and a signed axis stays symmetric.
  const order = [...tickvals.keys()].sort((a, b) => Math.abs(tickvals[a]) - Math.abs(tickvals[b]));
  for (const k of order) {
    const apart = kept.map((other) => pixels * Math.abs(tickvals[other] - tickvals[k]));
    if (Math.min(...apart) >= LINE * size - 0.01) kept.push(k);
  }
  kept.sort((a, b) => a - b);
  axis.tickvals = kept.map((k) => tickvals[k]);
  if (ticktext) axis.ticktext = kept.map((k) => ticktext[k]);
}

/** @type {(layout: Json, room: Room) => void} On a narrow axis Plotly would turn them upright. */
function spaceTicks(layout, { width, height }) {
  for (const [key, axis] of Object.entries(layout)) {
    if (!key.startsWith("xaxis") || axis.tickvals || axis.dtick || axis.nticks) continue;
    const up = axisNamed(layout, axis.anchor ?? "y");
    const length = Math.min(width * shareOf(axis), up?.scaleanchor ? height * shareOf(up) : width);
    const fitting = Math.floor(length / (3 * layout.font.size));
    if (fitting < 6) Object.assign(axis, { nticks: Math.max(fitting, 4), tickangle: 0 });
  }
}

/**
 * Give each answer of a scale the width of its bin, and two lines unless a panel lies beneath.
 * Of very many, keep only some.
 * @type {(layout: Json, room: Room) => void}
 */
function fitAnswers(layout, { width }) {
  for (const [key, axis] of Object.entries(layout)) {
    if (!(key.startsWith("xaxis") && axis.minor && axis.ticktext)) continue;
    /** @type {string[]} */
    const answers = axis.ticktext;
    const [bin, font] = [(width * shareOf(axis)) / answers.length, { ...layout.font }];
    const widest = Math.max(...answers.map((it) => widthOf(it, font)));
    if (widest > bin - 4) font.size *= 0.85;
    const isLowest = !axisNamed(layout, axis.anchor).domain?.[0];
    const stride = Math.ceil(Math.min(widest + 4, LEAST_WORD) / bin);
    /** @type {(answer: string) => string} */
    const fitted = (answer) => {
      const length = Math.min(stride * bin, bin + 2 * layout.margin.r) - 4;
      const lines =
        isLowest && widthOf(answer, font) > length ? broken(answer, length, font) : answer;
      return lines
        .split("<br>")
        .map((it) => cut(it, length, font))
        .join("<br>");
    };
    /** @type {(tick: unknown, k: number) => boolean} */
    const isKept = (_, k) => k % stride === 0;
    const ticks = {
      tickvals: axis.tickvals.filter(isKept),
      ticktext: answers.filter(isKept).map(fitted),
    };
    Object.assign(axis, ticks, { tickfont: { size: font.size }, tickangle: 0 });
  }
}

/** @type {(layout: Json, room: Room) => void} Each end of a scale has half of its axis. */
function fitEndWords(layout, { width }) {
  for (const end of layout.annotations ?? []) {
    if (end.name !== "end") continue;
    shorten(end, (width * shareOf(axisNamed(layout, end.xref)) - GAP) / 2, layout.font);
  }
}

/** @type {(axis: Json) => number} */
const shareOf = ({ domain = [0, 1] }) => domain[1] - domain[0];

/**
 * Keep titles out of the next panel, and out of the title beside them.
 * @param {Json} layout
 * @param {Room} room
 */
function fitTitles(layout, { width, height }) {
  /** @type {Record<string, number>} */
  const used = {};
  for (const title of titlesOf(layout)) {
    const [across, up] = [axisNamed(layout, title.xref), axisNamed(layout, title.yref)];
    const [line, font] = [title.xref + title.yanchor, { ...layout.font, ...title.font }];
    const [left, right] = across.domain ?? [0, 1];
    const goesOn = title.xanchor === "left" && right === 1 && up.side !== "right";
    const length = width * (right - left) + (goesOn ? layout.margin.r - 2 : 0) - (used[line] ?? 0);
    // A panel of equal scales shrinks towards its middle, and would take its title along.
    const indent = up.scaleanchor ? Math.max(length - height * shareOf(up), 0) / 2 : 0;
    if (indent && widthOf(title.text, font) > length - indent)
      Object.assign(title, { xref: "paper", x: left });
    const hasTwoLines = layout.margin.t - (title.yshift ?? 0) >= 3 * font.size;
    if (hasTwoLines && widthOf(title.text, font) > length) {
      Object.assign(title, { text: broken(title.text, length, font), align: "left" });
    }
    shorten(title, length, font);
    used[line] = widthOf(title.text, { ...font, ...title.font }) + GAP;
  }
}

/** @type {(layout: Json, room: Room) => void} They are centred, and may use the margins. */
function fitAxisTitles(layout, room) {
  const { l, r, t, b } = layout.margin;
  for (const [key, axis] of Object.entries(layout)) {
    if (!(/^[xy]axis/.test(key) && axis.title?.text)) continue;
    const [whole, margin] =
      key[0] === "x" ? [room.width, Math.min(l, r)] : [room.height, Math.min(t, b)];
    const length = whole * shareOf(axis) + (axis.scaleanchor ? 0 : margin);
    const font = { ...layout.font, size: Math.round(1.2 * layout.font.size), ...axis.title.font };
    shorten(axis.title, length, font);
  }
}

/** @type {(title: Json, length: number, font: Json) => void} By smaller type, and then by cutting. */
function shorten(title, length, font) {
  const excess = widthOf(title.text, font) / length;
  if (excess <= 1) return;
  title.font = { ...font, size: Math.max(font.size / excess - 0.2, 0.8 * font.size) };
  const lines = title.text.split("<br>");
  title.text = lines.map((/** @type {string} */ it) => cut(it, length, title.font)).join("<br>");
}

/** @type {(markup: string, length: number, font: Json) => string} In two lines, at a space. */
function broken(markup, length, font) {
  const spaces = [...markup.matchAll(/ (?![^<]*>)/g)].map(({ index }) => index);
  const at = spaces.findLast((index) => widthOf(markup.slice(0, index), font) <= length);
  return at ? `${markup.slice(0, at)}<br>${markup.slice(at + 1)}` : markup;
}

/** @type {(markup: string, font: Json) => number} */
function widthOf(markup, font) {
  if (markup.includes("<br>"))
    return Math.max(...markup.split("<br>").map((it) => widthOf(it, font)));
  const { size, family } = font;
  const parts = markup.replace(/&[#\w]+;/g, "&").split(/<\/?b>/);
  /** @type {(part: string, k: number) => number} */
  const width = (part, k) =>
    measure(part.replace(/<[^>]*>/g, ""), `${k % 2 ? "bold " : ""}${size}px ${family}`).width;
  return sum(parts.map(width));
}

/** @type {(markup: string, room: number, font: Json) => string} With an ellipsis, if it is too long. */
function cut(markup, room, font) {
  if (widthOf(markup, font) <= room) return markup;
  const pieces = [...(markup.match(/<[^>]*>|&[#\w]+;|./gu) ?? [])];
  do pieces.pop();
  while (pieces.length && widthOf(`${pieces.join("")}…`, font) > room);
  return `${pieces.join("").trimEnd()}…`;
}
