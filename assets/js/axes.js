// An old name, for the pages that are not yet made of components.

export { axisOf } from "./player/axes.js";
