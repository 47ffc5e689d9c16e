// Fill the cells into the figure of socialfield/figures/phase_map.py.

/**
 * @typedef {import("./survey.js").Cell} Cell
 * @typedef {{traces: object[], layout: object, ink: string}} Frame
 */

const LEAST_LABELLED_SHARE = 0.04;

/**
 * @param {Frame} frame
 * @param {(Cell|undefined)[][]} rows
 * @returns {{traces: object[], layout: object}} With legend entries only for what it shows.
 */
export function mapFigure(frame, rows) {
  const { x, y, meta } = frame.traces.find((trace) => trace.meta?.regimes);
  const regions = Map.groupBy(
    rows.flatMap((cells, row) => cells.map((cell, column) => ({ cell, row, column }))),
    ({ cell }) => cell?.regime,
  );
  const traces = frame.traces
    .filter((trace) => trace.mode !== "markers" || regions.has(trace.name))
    .map((trace) => (trace.meta ? filled(trace, rows) : { ...trace }));
  const annotations = meta.regimes
    .filter((regime) => regions.get(regime)?.length > LEAST_LABELLED_SHARE * x.length * y.length)
    .map((text) => {
      const { row, column } = heartOf(regions.get(text), rows);
      return {
        text,
        x: x[column],
        y: y[row],
        showarrow: false,
        font: { color: frame.ink, size: 14 },
      };
    });
  return { traces, layout: { ...frame.layout, annotations } };
}

/**
 * @param {object} layer
 * @param {(Cell|undefined)[][]} rows
 */
function filled(layer, rows) {
  const { regimes, measure, logarithmic } = layer.meta;
  const colourOf = (cell) => {
    if (regimes) return regimes.includes(cell?.regime) ? regimes.indexOf(cell.regime) : null;
    if (cell?.[measure] === undefined) return null;
    return logarithmic ? Math.log10(cell[measure]) : cell[measure];
  };
  const z = rows.map((cells) => cells.map(colourOf));
  return logarithmic ? onLogScale(layer, z) : { ...layer, z };
}

/**
 * @param {object} layer
 * @param {(number|null)[][]} logarithms That of zero gets the lowest colour.
 */
function onLogScale(layer, logarithms) {
  const finite = logarithms.flat().filter(Number.isFinite);
  const [low, high] = finite.length ? [Math.min(...finite), Math.max(...finite)] : [0, 1];
  const z = logarithms.map((row) => row.map((value) => (value === -Infinity ? low : value)));
  const labels = [0.1, 0.3, 0.5, 0.7, 0.9].map((part) =>
    (10 ** (low + part * (high - low))).toPrecision(2),
  );
  const ticks = {
    tickvals: labels.map(Math.log10),
    ticktext: labels.map((text) => `${Number(text)}`),
  };
  return { ...layer, z, colorbar: { ...layer.colorbar, ...ticks } };
}

/**
 * @param {{cell: Cell, row: number, column: number}[]} region
 * @param {(Cell|undefined)[][]} rows
 * @returns The place with the most room for a word.
 */
function heartOf(region, rows) {
  const room = ({ cell, row, column }) => {
    const inside = (r, c) => rows[r]?.[c]?.regime === cell.regime;
    const fits = (d) =>
      [-d, 0, d].every((r) => inside(row + r, column - 2 * d) && inside(row + r, column + 2 * d));
    let reach = 0;
    while (fits(reach + 1)) reach++;
    return reach;
  };
  const rooms = region.map(room);
  const most = Math.max(...rooms);
  const best = region.filter((_, k) => rooms[k] === most);
  return best[Math.floor(best.length / 2)];
}
