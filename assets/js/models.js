// The Models page: a bench with any number of screens, whose special edits the server makes.

import { postForJson } from "./api.js";
import { Bench } from "./bench/bench.js";
import { onActions, setText } from "./dom.js";
import { chooseFile, toBase64 } from "./files.js";
import { Gate } from "./gate.js";
import { showMessage, showRefusal } from "./message.js";
import { Player } from "./player.js";
import { ScreenRow } from "./screen-row.js";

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
  const screens = new ScreenRow(root, player, (edit, argument) =>
    edits.ask({ edit, argument, dragged: true }),
  );
  const bench = new Bench(root, settings, player, {
    show(film, scenario) {
      settings.symbols = film.symbols;
      setText(root.querySelector(".setting"), film.setting);
      screens.show(film.screens, scenario.model);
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
      edits.ask({ edit: dataset.edit, argument: await toBase64(file) });
    },
  });
}
