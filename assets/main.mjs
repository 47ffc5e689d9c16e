// Start the script of whichever page Dash renders.

import { DataPage } from "./js/data/data.js";
import { whenPresent } from "./js/dom.js";
import { startLab } from "./js/lab/lab.js";
import { startLesson } from "./js/lessons/lesson.js";
import { startModels } from "./js/models.js";
import { Phases } from "./js/phases/phases.js";
import "./js/presenter.js";
import "./js/share.js";

const PAGES = {
  lab: startLab,
  models: startModels,
  phases: (...all) => new Phases(...all),
  data: (...all) => new DataPage(...all),
  lesson: startLesson,
  lessons: () => {},
};

const root = await whenPresent("[data-page]");
PAGES[root.dataset.page](root, JSON.parse(root.dataset.settings));
