// An old name, for the pages that are not yet made of components.

export { patiently, pause } from "./api.js";
