// The Models page: a bench with any number of screens, whose special edits the server makes.

import { postForJson } from "./api.js";
import { Bench } from "./bench/bench.js";
import { element, onActions, setText } from "./dom.js";
import { chooseFile } from "./files.js";
import { Gate } from "./gate.js";
import { showMessage, showRefusal } from "./message.js";
import { addPager } from "./pager.js";
import { Player } from "./player.js";
import { allowPointing } from "./pointing.js";
import { Screen } from "./screen.js";

const MOST_UPLOAD_BYTES = 200_000;

/**
 * @param {HTMLElement} root
 * @param {import("./bench/bench.js").Settings} settings
 */
export function startModels(root, settings) {
  const player = new Player();
  const edits = new Gate({
    fetch: ({ edit, argument }) =>
      postForJson("edit", { edit, argument, scenario: bench.scenario }),
    answered: (scenario, { dragged }) => (dragged ? bench.drag(scenario) : bench.edit(scenario)),
    refused: showRefusal,
  });
  const row = root.querySelector(".screens");
  const screens = [];
  const updatePager = addPager(row, root.querySelector(".transport"));
  let [model, count] = ["", 0];
  const addScreen = () => {
    const place = row.appendChild(element("div", { className: "screen" }));
    const screen = new Screen(place, player);
    allowPointing(place, screen, (edit, argument) => edits.ask({ edit, argument, dragged: true }));
    screens.push(screen);
  };
  const bench = new Bench(root, settings, player, {
    show(film, scenario) {
      settings.symbols = film.symbols;
      setText(root.querySelector(".setting"), film.setting);
      while (screens.length < film.screens.length) addScreen();
      for (const [k, place] of [...row.children].entries()) place.hidden = !film.screens[k];
      for (const [k, one] of film.screens.entries()) screens[k].show(one);
      if (scenario.model !== model) row.scrollLeft = 0;
      if (scenario.model !== model || film.screens.length !== count) updatePager();
      [model, count] = [scenario.model, film.screens.length];
    },
  });
  onActions({
    edit: ({ dataset }) =>
      edits.ask({ edit: dataset.edit, argument: JSON.parse(dataset.argument) }),
    async upload({ dataset }) {
      const file = await chooseFile("");
      if (file.size > MOST_UPLOAD_BYTES) {
        showMessage(`${file.name}: a file must be at most 200,000 bytes; this is larger.`, "input");
        return;
      }
      const bytes = new Uint8Array(await file.arrayBuffer());
      const argument = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
      edits.ask({ edit: dataset.edit, argument });
    },
  });
}
