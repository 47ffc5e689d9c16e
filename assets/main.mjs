// Start the script of whichever page Dash renders.

import { whenPresent } from "./js/dom.js";
import { Lab } from "./js/lab/lab.js";
import { Phases } from "./js/phases/phases.js";

const PAGES = { lab: Lab, phases: Phases };

const root = await whenPresent("[data-page]");
new PAGES[root.dataset.page](root, JSON.parse(root.dataset.settings));
