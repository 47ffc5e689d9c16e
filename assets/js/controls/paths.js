// A scenario as plain data, with entries named by paths such as "groups.0.preferred".

/** @type {(data: Json, path: string) => any} */
export const valueAt = (data, path) => path.split(".").reduce((part, key) => part?.[key], data);

/**
 * @param {Json} data
 * @param {string} path If there is no such entry, as for a group just removed, nothing changes.
 * @param {unknown} value
 * @returns {Json} A copy, which shares all that is not on the path.
 */
export function withValue(data, path, value) {
  if (valueAt(data, path) === undefined) return data;
  const [key, ...rest] = path.split(".");
  const entry = rest.length ? withValue(data[key], rest.join("."), value) : value;
  return Object.assign(Array.isArray(data) ? [...data] : { ...data }, { [key]: entry });
}

/** @type {(a: unknown, b: unknown) => boolean} For plain data with keys in the same order. */
export const same = (a, b) => a === b || JSON.stringify(a) === JSON.stringify(b);

/** @param {Json} scenario What the rendering of its controls depends on: all but the numbers. */
export const outline = (scenario) =>
  JSON.stringify(scenario, (key, value) =>
    typeof value === "number" || key === "changes" || key === "values" ? 0 : value,
  );
