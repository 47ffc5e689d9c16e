// The cells of one map: the order in which to ask for them, and their place in its figure.

export const SIDE = 64;
const STRIDES = [16, 8, 4, 2, 1];
const LEAST_LABELLED_SHARE = 0.04;

/** @typedef {Json & {regime: string, row: string}} Cell With its measures, and its row of CSV. */

/** @param {number} index The stride of the coarsest grid that holds this cell. */
const strideOf = (index) =>
  STRIDES.find((stride) => index % stride === 0 && Math.floor(index / SIDE) % stride === 0) ?? 1;

const INDICES = Array.from({ length: SIDE * SIDE }, (_, index) => index); // row x SIDE + column
const COARSE_TO_FINE = INDICES.toSorted((a, b) => strideOf(b) - strideOf(a));

export class Cells {
  /** @type {Map<number, Cell>} */
  known = new Map();
  /** @type {Set<number>} */
  #asked = new Set();

  get complete() {
    return this.known.size === INDICES.length;
  }

  /** @param {number} count The next so many that are neither known nor asked for. */
  ask(count) {
    const open = COARSE_TO_FINE.filter((it) => !this.known.has(it) && !this.#asked.has(it));
    for (const index of open.slice(0, count)) this.#asked.add(index);
    return open.slice(0, count);
  }

  /**
   * @param {Record<string, Cell>} found
   * @param {number[]} [asked] The server stops after a moment, so some of these may be missing.
   */
  add(found, asked = []) {
    for (const index of asked) this.#asked.delete(index);
    for (const [index, cell] of Object.entries(found)) this.known.set(Number(index), cell);
  }

  /** The rows of CSV as `socialfield sweep` orders them: the second parameter varies fastest. */
  table() {
    const indices = INDICES.map((k) => (k % SIDE) * SIDE + Math.floor(k / SIDE));
    return indices.map((index) => this.known.get(index)?.row ?? "").join("");
  }

  /**
   * @param {Json} figure Of `phase_map` in socialfield/phases/figures.py.
   * @returns {{traces: Json[], layout: Json}} With legend entries only for what it shows.
   */
  fill({ traces, layout, ink }) {
    const cells = INDICES.map((index) => this.#nearest(index));
    const regimes = cells.map((cell) => cell?.regime);
    const { x, y, meta } = traces.find((/** @type {Json} */ trace) => trace.meta?.regimes);
    const font = { color: ink, size: 14 };
    const annotations = /** @type {string[]} */ (meta.regimes).flatMap((text) => {
      const region = INDICES.filter((index) => regimes[index] === text);
      if (region.length <= LEAST_LABELLED_SHARE * INDICES.length) return [];
      const at = roomiest(region, regimes);
      return [{ text, x: x[at % SIDE], y: y[Math.floor(at / SIDE)], showarrow: false, font }];
    });
    const filled = /** @type {Json[]} */ (traces)
      .filter((trace) => trace.mode !== "markers" || regimes.includes(trace.name))
      .map((trace) => (trace.meta ? coloured(trace, cells) : { ...trace }));
    return { traces: filled, layout: { ...layout, annotations } };
  }

  /** @param {number} index A missing cell looks like the nearest of a coarser grid. */
  #nearest(index) {
    for (let stride = 1; stride <= STRIDES[0]; stride *= 2) {
      const [row, column] = [Math.floor(index / SIDE), index % SIDE].map((place) =>
        Math.min(Math.round(place / stride) * stride, SIDE - stride),
      );
      if (this.known.has(row * SIDE + column)) return this.known.get(row * SIDE + column);
    }
  }
}

/** @param {(number|null)[]} values */
const inRows = (values) =>
  INDICES.slice(0, SIDE).map((k) => values.slice(k * SIDE, (k + 1) * SIDE));

/**
 * @param {Json} layer
 * @param {(Cell|undefined)[]} cells
 */
function coloured(layer, cells) {
  const { regimes, measure, logarithmic } = layer.meta;
  /** @type {(number|null)[]} */
  const values = cells.map((cell) => {
    if (!regimes) return cell?.[measure] ?? null;
    return regimes.includes(cell?.regime) ? regimes.indexOf(cell?.regime) : null;
  });
  if (!logarithmic) return { ...layer, z: inRows(values) };
  const finite = values.flatMap((value) => (value ? [Math.log10(value)] : []));
  const [low, high] = finite.length ? [Math.min(...finite), Math.max(...finite)] : [0, 1];
  // Zero gets the lowest colour.
  const z = values.map((value) => (value === null ? null : Math.max(Math.log10(value), low)));
  const ticks = [0.1, 0.3, 0.5, 0.7, 0.9].map((part) =>
    Number((10 ** (low + part * (high - low))).toPrecision(2)),
  );
  const labels = { tickvals: ticks.map(Math.log10), ticktext: ticks.map(String) };
  return { ...layer, z: inRows(z), colorbar: { ...layer.colorbar, ...labels } };
}

/**
 * @param {number[]} region
 * @param {(string|undefined)[]} regimes
 * @returns {number} The cell with the most room for a word, which is twice as wide as high.
 */
function roomiest(region, regimes) {
  const rooms = region.map((index) => {
    /** @type {(rows: number, columns: number) => boolean} */
    const inside = (rows, columns) =>
      Math.floor(((index % SIDE) + columns) / SIDE) === 0 &&
      regimes[index + rows * SIDE + columns] === regimes[index];
    let d = 1;
    while ([-d, 0, d].every((rows) => inside(rows, -2 * d) && inside(rows, 2 * d))) d++;
    return d;
  });
  const most = Math.max(...rooms);
  const best = region.filter((_, k) => rooms[k] === most);
  return best[Math.floor(best.length / 2)];
}
