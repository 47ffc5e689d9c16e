// A page that plays a run. It holds the scenario; every edit makes a new one, and asks for its film.

import { markHistory, openOnItsPage, setAddress } from "../address.js";
import { fetchFilm, postForJson } from "../api.js";
import { onActions } from "../dom.js";
import { allowExport } from "../export/button.js";
import { chooseFile } from "../files.js";
import { Gate } from "../gate.js";
import { clearMessage, showMessage, showRefusal } from "../message.js";
import { same } from "../scenario.js";
import { Transport } from "../transport.js";
import { PinLine } from "./pin-line.js";
import { TimedPanel } from "./timed-panel.js";
import { Words } from "./words.js";

/**
 * @typedef {import("../scenario.js").Scenario} Scenario
 * @typedef {{scenario: Scenario, preset: string|null, link: string}} Run
 * @typedef {{scenario: Scenario, preset: string|null, overlay: boolean, pin: Run|null}} State
 *
 * @typedef {object} Settings From socialfield/dashboard/bench.py, with the panel's.
 * @property {State & {message: string}} opening
 * @property {string[]} models
 * @property {Record<string, {scenario: Scenario, watch_for: string, figure: number|null}>} presets
 *
 * @typedef {object} Page What is a page's own.
 * @property {(film: object, scenario: Scenario) => void} show
 * @property {(busy: boolean) => void} [busy] A film is awaited, or no longer.
 * @property {() => void} [replaced] The groups are no longer those of before.
 * @property {(group: number) => void} [draw]
 * @property {Record<string, (value: any) => void>} [controls]
 */

/** @param {State} state */
function filmOptions({ overlay, pin }) {
  return { ...(overlay && { overlay: "1" }), ...(pin && { pin: pin.link }) };
}

export class Bench {
  /** @type {State} What the controls show. */
  #state;
  /** @type {State} The newest that the server found valid, to fall back on. */
  #valid;
  /** @type {Run} The one whose film is on the stage. */
  #onStage;
  #player;
  #settings;
  #page;
  #transport;
  #words;
  #pinLine;
  #panel;
  #gate;

  /**
   * @param {HTMLElement} root
   * @param {Settings} settings
   * @param {import("../player.js").Player} player
   * @param {Page} page
   */
  constructor(root, settings, player, page) {
    const { message, ...state } = settings.opening;
    [this.#player, this.#settings, this.#page] = [player, settings, page];
    this.#state = this.#valid = state;
    this.#transport = new Transport(root.querySelector(".transport"), player);
    this.#words = new Words(root);
    this.#pinLine = new PinLine(root, player);
    this.#panel = new TimedPanel(player, root, settings, state.scenario, {
      edit: (scenario) => this.edit(scenario),
      draw: page.draw,
      others: {
        preset: (name) => this.#openPreset(name),
        overlay: (overlay) => this.#update({ overlay }),
        ...page.controls,
      },
    });
    this.#gate = new Gate({
      fetch: (state) => fetchFilm(state.scenario, filmOptions(state)),
      answered: (film, asked) => this.#showFilm(film, asked),
      refused: (refusal, asked) => this.#refused(refusal, asked),
      busy: (busy) => {
        root.querySelector(".stage").setAttribute("aria-busy", busy);
        page.busy?.(busy);
      },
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
        this.edit({ ...this.#state.scenario, ...JSON.parse(dataset.values) }),
      "remove-change": ({ dataset }) => {
        const gone = this.#onStage.scenario.changes[dataset.index];
        const { scenario } = this.#state;
        this.edit({ ...scenario, changes: scenario.changes.filter((kept) => !same(kept, gone)) });
      },
      pin: () => this.#update({ pin: this.#onStage }),
      unpin: () => this.#update({ pin: null }),
      "back-to-pin": () => this.#backToPin(),
      open: () => this.#openFile(),
    });
    allowExport("runOffers", () => ({
      ...this.#state,
      filmOptions: filmOptions(this.#state),
      player: this.#player,
    }));
  }

  get scenario() {
    return this.#state.scenario;
  }

  /** @param {Scenario} scenario */
  edit(scenario) {
    if (scenario.groups?.length !== this.scenario.groups?.length) this.#page.replaced?.();
    if (same(scenario, this.#state.scenario)) this.#showControls();
    else this.#update({ scenario });
  }

  /** @param {Scenario} scenario The outcome of a drag on the stage, which may apply from now on. */
  drag(scenario) {
    this.edit(this.#panel.timed(scenario));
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
    const origin = this.#settings.presets[preset];
    this.#words.showPreset(origin, !same(scenario, origin?.scenario));
  }

  /**
   * @param {object} film
   * @param {State} asked
   */
  #showFilm(film, asked) {
    const { scenario, preset, overlay, pin } = asked;
    // A duration that follows the dynamics can change a thousandfold in one drag.
    const keepTime = scenario.duration !== "auto" || scenario.changes.length > 0;
    this.#valid = asked;
    this.#onStage = { scenario, preset, link: film.link };
    this.#words.showRun(film);
    this.#pinLine.show(film.pin);
    this.#page.show(film, scenario);
    this.#player.load(film, keepTime);
    this.#transport.markChanges(film);
    this.#panel.autoDuration = film.duration;
    if (scenario.duration === "auto") this.#showControls();
    const pinned = { pin: pin?.link, pinned: pin?.preset };
    setAddress({ s: film.link, preset, overlay: overlay && "1", ...pinned }, scenario.model);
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
    this.#page.replaced?.();
    this.#player.seek(0);
    this.#update({ scenario, preset });
    this.#player.autoplay();
  }

  /** @param {string} name */
  #openPreset(name) {
    this.#start(this.#settings.presets[name].scenario, name);
  }

  /** The film goes on at the same time, and the pin stays for the next comparison. */
  #backToPin() {
    const { pin } = this.#state;
    if (!pin) return;
    markHistory();
    this.#page.replaced?.();
    this.#update({ scenario: pin.scenario, preset: pin.preset });
  }

  async #openFile() {
    const file = await chooseFile(".toml,.json,.txt");
    try {
      // Enough to be told that a file is too large, without sending all of it.
      const scenario = await postForJson("open", file.slice(0, 600_000));
      if (this.#settings.models.includes(scenario.model)) this.#start(scenario, null);
      else await openOnItsPage(scenario);
    } catch (error) {
      showMessage(`${file.name}: ${error.message}`, "input");
    }
  }
}
