// The pairs whose rates a card shows. socialfield/fitting/figures/pairs.py sends them all.

const AT_FIRST = 3;

/** @type {(figure: Json) => {value: string, label: string}[]} The largest flow comes first. */
export const pairsOf = ({ pairs, regions }) =>
  pairs.ends.map((/** @type {number[]} */ ends) => {
    const names = ends.map((k) => regions[k]);
    return { value: JSON.stringify(names), label: names.join(" to ") };
  });

/** @type {(offered: {value: string}[], chosen: string[]) => string[]} A new fit keeps the choice. */
export function keptPairs(offered, chosen) {
  const values = offered.map(({ value }) => value);
  const kept = chosen.filter((value) => values.includes(value));
  return kept.length ? kept : values.slice(0, AT_FIRST);
}

/** @type {(figure: Json, chosen: string[]) => Json} With two traces for each chosen pair. */
export function withPairs(figure, chosen) {
  if (!figure.pairs) return figure;
  const { ends, short, looks, ...rates } = figure.pairs;
  const values = pairsOf(figure).map(({ value }) => value);
  const places = chosen.map((value) => values.indexOf(value)).filter((k) => k >= 0);
  const traces = places.flatMap((k, look) => {
    /** @type {(names: string[]) => string} */
    const named = (names) => `${names[ends[k][0]]} to ${names[ends[k][1]]}`;
    const own = { name: named(short), meta: named(figure.labels) };
    return ["fitted", "observed"].map((it) => ({ ...looks[look][it], ...own, y: rates[it][k] }));
  });
  return { ...figure, traces };
}
