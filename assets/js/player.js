// An old name, for the pages that are not yet made of components.

export { Clock as Player, HOLD_SECONDS, SECONDS_PER_RUN } from "./player/clock.js";
