// Give Dash our components and clientside callbacks, and work the buttons that need a user's click.

import { retryDashRequests } from "./js/api.js";
import * as callbacks from "./js/callbacks.js";
import * as captions from "./js/controls/captions.js";
import { Entry } from "./js/controls/entry.js";
import { Remarks } from "./js/controls/remarks.js";
import { Slider } from "./js/controls/slider.js";
import { find, onActions, setText } from "./js/dom.js";
import { copyFrom, uploadFile } from "./js/files.js";
import { clearMessage, showMessage } from "./js/message.js";
import * as player from "./js/player/components.js";
import "./js/presenter.js";

const NOT_LOADED = "The exports could not be loaded. Reload the page once the server answers.";

/** @param {string} [module] For `script` of socialfield/dashboard/components/basics.py. */
const load = (module) => import(`./js/${module}`);

const controls = { ...captions, Entry, Remarks, Slider };
window.socialfield = Object.assign(window.socialfield ?? {}, player, controls, { load });
window.dash_clientside = Object.assign(window.dash_clientside ?? {}, { socialfield: callbacks });
retryDashRequests();

onActions({
  dismiss: () => clearMessage(),
  unpin: () => find("#pin").focus(), // its own line is about to go, and the focus with it
  open: async () => dash_clientside.set_props("opened-file", { data: await uploadFile() }),
  upload: async ({ dataset }) =>
    dash_clientside.set_props("run", { edit: { name: dataset.edit, file: await uploadFile() } }),
  async copy(button) {
    const copied = await copyFrom(/** @type {any} */ (find(`#${button.dataset.box}`)));
    if (copied) button.focus();
    const status = /** @type {Element} */ (button.nextElementSibling);
    setText(status, copied ? "Copied." : "Selected. Copy it with the keyboard.");
  },
  /** The button names the module whose `offers` lists what the page can export. */
  async export({ dataset }) {
    const loading = Promise.all([load("export/menu.js"), load(dataset.module)]);
    const modules = await loading.catch(() => showMessage(NOT_LOADED, "run"));
    modules?.[0].openMenu(modules[1].offers, modules[1].clock?.());
  },
});

// A button with `data-once` takes only the first click of a double click.
document.addEventListener(
  "click",
  (event) => {
    const { target, detail } = event;
    if (detail > 1 && target instanceof Element && target.closest("[data-once]")) {
      event.stopPropagation();
    }
  },
  true,
);
