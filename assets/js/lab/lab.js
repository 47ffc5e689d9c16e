// The Lab: a bench with a stage to draw on, and tabs beneath it.

import { Bench } from "../bench/bench.js";
import { setText } from "../dom.js";
import { Player } from "../player.js";
import { allowPointing } from "../pointing.js";
import { withValue } from "../scenario.js";
import { Screen } from "../screen.js";
import { Details } from "./details.js";
import { Drawing } from "./drawing.js";

/**
 * @param {HTMLElement} root
 * @param {import("../bench/bench.js").Settings} settings
 */
export function startLab(root, settings) {
  const player = new Player();
  const stage = new Screen(root.querySelector("#stage"), player);
  const details = new Details(root, player);
  const drawing = new Drawing(root.querySelector(".stage-frame"), stage, player, (a, values) =>
    bench.edit(withValue(bench.scenario, `groups.${a}.start`, { shape: "drawn", values })),
  );
  const distance = root.querySelector(".distance");
  player.listen(() => {
    const share = stage.film?.distance?.[Math.round(player.frame)];
    setText(distance, share === undefined ? "" : `Distance ${(100 * share).toFixed(1)}\u00a0%`);
  });
  const bench = new Bench(root, settings, player, {
    show(film, scenario) {
      drawing.settle();
      stage.show(film, true);
      details.follow(scenario);
    },
    busy: (busy) => details.giveWay(busy),
    replaced: () => drawing.end(),
    draw: (a) => drawing.begin(a, bench.scenario.groups[a].name || `Group ${a + 1}`),
    controls: {
      tab: (tab) => details.openTab(tab),
      "force-view": (view) => details.chooseForceView(view),
    },
  });
  allowPointing(root.querySelector("#stage"), stage, (_, { index }) =>
    bench.edit({ ...bench.scenario, followed: index + 1 }),
  );
}
