// Edits of a scenario. Each returns a new one; the server alone judges whether it is valid.

/**
 * @typedef {object} Scenario As socialfield/scenario/base.py writes it, with every key.
 * @property {object[]} groups
 * @property {number[][]} sympathy
 * @property {{at: number, set: Record<string, number>}[]} changes
 * @property {number|"auto"} duration
 *
 * @typedef {Record<string, string>} Symbols The paper's symbol for each path: "range" gives "R".
 */

/**
 * @param {Scenario} scenario
 * @param {string} path Such as "groups.0.preferred".
 * @param {any} value
 * @returns {Scenario}
 */
export function withValue(scenario, path, value) {
  const copy = structuredClone(scenario);
  const keys = path.split(".");
  const last = keys.pop();
  keys.reduce((part, key) => part[key], copy)[last] = value;
  return copy;
}

/**
 * @param {object} data
 * @returns {[string, any][]} The path and value of everything that a control might show.
 */
export function leaves(data, prefix = "") {
  return Object.entries(data).flatMap(([key, value]) => {
    if (key === "changes" || key === "values") return [];
    const isLeaf = typeof value !== "object" || value === null;
    return isLeaf ? [[prefix + key, value]] : leaves(value, `${prefix}${key}.`);
  });
}

/**
 * @param {string} symbol
 * @param {Symbols} symbols
 */
export function pathOf(symbol, symbols) {
  return Object.keys(symbols).find((path) => symbols[path] === symbol);
}

/**
 * @param {Scenario} scenario
 * @param {string} path
 */
export function valueAt(scenario, path) {
  return path.split(".").reduce((part, key) => part[key], scenario);
}

/** Whether two pieces of plain data, with their keys in the same order, are equal. */
export const same = (a, b) => JSON.stringify(a) === JSON.stringify(b);

/**
 * @param {Scenario} scenario
 * @param {number} time
 * @param {Symbols} symbols
 * @returns {Scenario} With the values that its changes have set by then.
 */
export function inForce(scenario, time, symbols) {
  return scenario.changes
    .filter(({ at }) => at <= time)
    .sort((a, b) => a.at - b.at)
    .flatMap(({ set }) => Object.entries(set))
    .filter(([symbol]) => pathOf(symbol, symbols))
    .reduce((sofar, [symbol, value]) => withValue(sofar, pathOf(symbol, symbols), value), scenario);
}

/**
 * @param {Scenario} scenario
 * @param {number} at
 * @param {string} symbol
 * @param {any} value
 * @returns {Scenario}
 */
export function withChange(scenario, at, symbol, value) {
  const changes = structuredClone(scenario.changes);
  const existing = changes.findLast((change) => change.at === at);
  if (existing) existing.set[symbol] = value;
  else changes.push({ at, set: { [symbol]: value } });
  return { ...scenario, changes: changes.sort((a, b) => a.at - b.at) };
}

/**
 * @param {Scenario} scenario
 * @param {object} group It will prefer the emptiest place, and like and be liked by all.
 * @returns {Scenario}
 */
export function withGroup(scenario, group) {
  const room = (x) => Math.min(...scenario.groups.map(({ preferred }) => Math.abs(preferred - x)));
  const places = Array.from({ length: 17 }, (_, step) => (10 + 5 * step) / 100);
  const preferred = places.reduce((best, x) => (room(x) > room(best) + 1e-9 ? x : best));
  const groups = [...scenario.groups, { ...group, preferred }];
  const sympathy = groups.map((_, a) => groups.map((_, b) => scenario.sympathy[a]?.[b] ?? 1));
  return { ...scenario, groups, sympathy };
}

/**
 * @param {Scenario} scenario
 * @param {number} gone
 * @param {Symbols} symbols
 * @returns {Scenario} In which timed changes follow the other groups to their new numbers.
 */
export function withoutGroup(scenario, gone, symbols) {
  const others = (list) => list.filter((_, a) => a !== gone);
  const renumbered = ([symbol, value]) => {
    const path = pathOf(symbol, symbols);
    if (path.includes(`.${gone}`)) return [];
    return [[symbols[path.replace(/\d/g, (a) => (a > gone ? a - 1 : a))], value]];
  };
  const changes = scenario.changes
    .map(({ at, set }) => ({
      at,
      set: Object.fromEntries(Object.entries(set).flatMap(renumbered)),
    }))
    .filter(({ set }) => Object.keys(set).length);
  const sympathy = others(scenario.sympathy).map(others);
  return { ...scenario, groups: others(scenario.groups), sympathy, changes };
}
