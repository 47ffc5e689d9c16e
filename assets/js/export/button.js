// The Export button. The rest of this folder loads when it is first pressed.

import { onActions } from "../dom.js";
import { showMessage } from "../message.js";

const NOT_LOADED = "The exports could not be loaded. Reload the page once the server answers.";

/**
 * @param {"runOffers"|"mapOffers"|"fitOffers"} kind One of offers.js.
 * @param {() => object} subject What that function needs, as it is at the press.
 */
export function allowExport(kind, subject) {
  onActions({
    async export() {
      const modules = await Promise.all([import("./menu.js"), import("./offers.js")]).catch(() =>
        showMessage(NOT_LOADED, "run"),
      );
      if (!modules) return;
      const [{ openMenu }, offers] = modules;
      const now = subject();
      openMenu(() => offers[kind](now), now.player);
    },
  });
}

onActions({
  /** The button names the module whose `offers` lists what the page can export. */
  async export({ dataset }) {
    if (!dataset.module) return;
    const loading = Promise.all([import("./menu.js"), import(`../${dataset.module}`)]);
    const modules = await loading.catch(() => showMessage(NOT_LOADED, "run"));
    modules?.[0].openMenu(modules[1].offers, modules[1].player?.());
  },
});
