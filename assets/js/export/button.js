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
