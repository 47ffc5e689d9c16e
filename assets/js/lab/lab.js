// The Lab. It holds the scenario; every edit makes a new one, and asks the server for its film.

import { markHistory, setAddress } from "../address.js";
import { fetchFilm, post, postForJson } from "../api.js";
import { onActions } from "../dom.js";
import { chooseFile, download } from "../files.js";
import { Gate } from "../gate.js";
import { clearMessage, showMessage, showRefusal } from "../message.js";
import { Player } from "../player.js";
import { same, withValue } from "../scenario.js";
import { Screen } from "../screen.js";
import { Transport } from "../transport.js";
import { Details } from "./details.js";
import { Drawing } from "./drawing.js";
import { TimedPanel } from "./timed-panel.js";
import { Words } from "./words.js";

/**
 * @typedef {import("../scenario.js").Scenario} Scenario
 *
 * @typedef {object} Settings From socialfield/dashboard/lab/settings.py, with the panel's.
 * @property {{scenario: Scenario, preset: string|null, overlay: boolean, message: string}} opening
 * @property {Record<string, {scenario: Scenario, watch_for: string, figure: number}>} presets
 *
 * @typedef {{scenario: Scenario, preset: string|null, overlay: boolean}} State
 */

export class Lab {
  /** @type {State} What the controls show. */
  #state;
  /** @type {State} The newest that the server found valid, to fall back on. */
  #valid;
  /** @type {Scenario} The one whose film is on the stage. */
  #onStage;
  #player = new Player();
  #presets;
  #stage;
  #transport;
  #words;
  #details;
  #drawing;
  #panel;
  #gate;

  /**
   * @param {HTMLElement} root
   * @param {Settings} settings
   */
  constructor(root, settings) {
    const player = this.#player;
    const { message, ...state } = settings.opening;
    this.#state = this.#valid = state;
    this.#presets = settings.presets;
    this.#stage = new Screen(root.querySelector("#stage"), player);
    this.#transport = new Transport(root.querySelector(".transport"), player);
    this.#words = new Words(root, player);
    this.#details = new Details(root, player);
    this.#drawing = new Drawing(
      root.querySelector(".stage-frame"),
      this.#stage,
      player,
      (a, values) =>
        this.#edit(
          withValue(this.#state.scenario, `groups.${a}.start`, { shape: "drawn", values }),
        ),
    );
    this.#panel = new TimedPanel(player, root, settings, state.scenario, {
      edit: (scenario) => this.#edit(scenario),
      draw: (group) => this.#draw(group),
      others: {
        preset: (name) => this.#openPreset(name),
        overlay: (overlay) => this.#update({ overlay }),
        tab: (tab) => this.#details.openTab(tab),
        "force-view": (view) => this.#details.chooseForceView(view),
      },
    });
    this.#gate = new Gate({
      fetch: ({ scenario, overlay }) => fetchFilm(scenario, overlay ? { overlay: "1" } : {}),
      answered: (film, asked) => this.#showFilm(film, asked),
      refused: (refusal, asked) => this.#refused(refusal, asked),
      busy: (busy) => root.querySelector(".stage").setAttribute("aria-busy", busy),
    });
    this.#connectButtons();
    this.#update({});
    if (message) showMessage(message, "input");
    player.autoplay();
  }

  #connectButtons() {
    onActions({
      "back-to-preset": () => this.#openPreset(this.#state.preset),
      remedy: ({ dataset }) =>
        this.#edit({ ...this.#state.scenario, ...JSON.parse(dataset.values) }),
      "remove-change": ({ dataset }) => {
        const gone = this.#onStage.changes[dataset.index];
        const { scenario } = this.#state;
        this.#edit({ ...scenario, changes: scenario.changes.filter((kept) => !same(kept, gone)) });
      },
      open: () => this.#openFile(),
      save: () => this.#saveFile(),
    });
  }

  /** @param {Scenario} scenario */
  #edit(scenario) {
    if (scenario.groups.length !== this.#state.scenario.groups.length) this.#drawing.end();
    if (same(scenario, this.#state.scenario)) this.#showControls();
    else this.#update({ scenario });
  }

  /** @param {Partial<State>} news */
  #update(news) {
    this.#state = { ...this.#state, ...news };
    this.#gate.ask(this.#state);
    clearMessage("input");
    this.#showControls();
  }

  #showControls() {
    const { scenario, preset, overlay } = this.#state;
    this.#panel.show(scenario);
    this.#panel.showValues({ preset, overlay });
    this.#words.showPreset(this.#presets[preset], !same(scenario, this.#presets[preset]?.scenario));
  }

  /**
   * @param {object} film
   * @param {State} asked
   */
  #showFilm(film, asked) {
    const { scenario, preset, overlay } = asked;
    // A duration that follows the dynamics can change a thousandfold in one drag.
    const keepTime = scenario.duration !== "auto" || scenario.changes.length > 0;
    this.#valid = asked;
    this.#onStage = scenario;
    this.#drawing.settle();
    this.#words.showRun(film);
    this.#stage.show(film, true);
    this.#player.load(film, keepTime);
    this.#transport.showMarks(
      film.changes.map(({ at }) => at / film.duration).filter((at) => at <= 1),
    );
    this.#details.follow(scenario);
    this.#panel.autoDuration = film.duration;
    if (scenario.duration === "auto") this.#showControls();
    setAddress({ s: film.link, preset, overlay: overlay && "1" });
    clearMessage("run");
  }

  /**
   * @param {import("../api.js").Refusal} refusal
   * @param {State} asked
   */
  #refused(refusal, asked) {
    showRefusal(refusal);
    if (!refusal.invalid) {
      this.#valid = asked;
    } else if (asked === this.#state) {
      this.#state = this.#valid;
      this.#showControls();
    }
  }

  /**
   * @param {Scenario} scenario
   * @param {string|null} preset
   */
  #start(scenario, preset) {
    markHistory();
    this.#drawing.end();
    this.#player.seek(0);
    this.#update({ scenario, preset });
    this.#player.autoplay();
  }

  /** @param {string} name */
  #openPreset(name) {
    this.#start(this.#presets[name].scenario, name);
  }

  /** @param {number} group */
  #draw(group) {
    this.#drawing.begin(group, this.#state.scenario.groups[group].name || `Group ${group + 1}`);
  }

  async #openFile() {
    const file = await chooseFile(".toml,.json,.txt");
    try {
      // Enough to be told that a file is too large, without sending all of it.
      this.#start(await postForJson("open", file.slice(0, 600_000)), null);
    } catch (error) {
      showMessage(`${file.name}: ${error.message}`, "input");
    }
  }

  async #saveFile() {
    const { scenario, preset } = this.#state;
    try {
      download(`${preset ?? "scenario"}.toml`, await post("save", scenario));
    } catch (error) {
      showMessage(error.message, "input");
    }
  }
}
