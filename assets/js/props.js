// Read and write the properties of Dash's components. Each write makes Dash visit the whole page.

import { same } from "./controls/paths.js";

/** @typedef {string|Record<string, string|number>} Id */

/** @type {(id: Id) => Json} */
export const get = (id) => dash_component_api.getLayout(id)?.props;
/** @type {(id: Id, props: Json) => void} Skips what changes nothing. A store's data always counts. */
export function set(id, props) {
  const old = get(id);
  const isNew = (/** @type {string} */ key) => key === "data" || !same(old[key], props[key]);
  if (old && Object.keys(props).some(isNew)) dash_clientside.set_props(id, props);
}
/** @type {(id: Id) => HTMLElement|null} */
export const node = (id) =>
  document.getElementById(typeof id === "string" ? id : JSON.stringify(id, Object.keys(id).sort()));
