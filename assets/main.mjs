// Start the script of whichever page Dash renders.

import { whenPresent } from "./js/dom.js";
import { startLab } from "./js/lab/lab.js";
import { startModels } from "./js/models.js";
import { Phases } from "./js/phases/phases.js";

const PAGES = { lab: startLab, models: startModels, phases: (...all) => new Phases(...all) };

const root = await whenPresent("[data-page]");
PAGES[root.dataset.page](root, JSON.parse(root.dataset.settings));
