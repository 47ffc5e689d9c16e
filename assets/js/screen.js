// An old name, for the pages that are not yet made of components.

export { Screen } from "./player/screen.js";
