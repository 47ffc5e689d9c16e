// An old name, for the pages that are not yet made of components.

export { ScreenRow } from "./player/row.js";
