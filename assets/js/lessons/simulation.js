// The stage of a lesson, and the few controls of its present step.

import { fetchAnimation } from "../api.js";
import { Words } from "../bench/words.js";
import { onActions } from "../dom.js";
import { Gate } from "../gate.js";
import { clearMessage, showRefusal } from "../message.js";
import { Controls } from "../panel/controls.js";
import { Player } from "../player.js";
import { same, valueAt, withValue } from "../scenario.js";
import { ScreenRow } from "../screen-row.js";
import { Transport } from "../transport.js";

/**
 * @typedef {import("../scenario.js").Scenario} Scenario
 *
 * @typedef {object} Setup From socialfield/dashboard/lessons/exhibits.py.
 * @property {Scenario} scenario
 * @property {Record<string, string[]>} paths Where in the scenario each control's value goes.
 * @property {boolean} preview
 *
 * @typedef {object} Visit One showing of a step. A reply for an earlier one is dropped.
 * @property {Setup} setup
 * @property {boolean} isOpen Whether the question is.
 * @property {HTMLElement|null} panel
 * @property {HTMLAnchorElement} link To the Lab.
 * @property {Scenario} scenario What the controls show.
 * @property {Scenario} valid The newest that the server accepted.
 * @property {boolean} [started]
 */

export class Simulation {
  /** @type {Visit|null} */
  #visit = null;
  /** @type {Map<HTMLElement, Controls>} */
  #controls = new Map();
  #player = new Player();
  #stage;
  #screens;
  #transport;
  #words;
  #films = new Gate({
    fetch: async ({ scenario }) => (await fetchAnimation("run", scenario, {})).animation,
    answered: (film, asked) => asked.visit === this.#visit && this.#showFilm(film, asked.scenario),
    refused: (refusal, asked) => asked.visit === this.#visit && this.#refused(refusal, asked),
    busy: (busy) => this.#stage.setAttribute("aria-busy", busy),
  });
  #pointings = new Gate({
    fetch: ({ visit, ...edit }) => fetchAnimation("run", visit.scenario, {}, [{ name: edit.edit, argument: edit.argument }]),
    answered: ({ scenario }, { visit }) => visit === this.#visit && this.#edit(scenario),
    refused: showRefusal,
  });

  /** @param {HTMLElement} root */
  constructor(root) {
    this.#stage = root.querySelector(".stage");
    this.#words = new Words(root);
    this.#transport = new Transport(root.querySelector(".transport"), this.#player);
    this.#screens = new ScreenRow(root.querySelector(".screens"), this.#player, (...all) => this.#pointed(...all));
    this.#player.set({ loops: false }); // the text speaks of the end
    onActions({
      "reset-step": () => this.#edit(this.#visit.setup.scenario),
      remedy: ({ dataset }) =>
        this.#edit({ ...this.#visit.scenario, ...JSON.parse(dataset.values) }),
    });
  }

  /**
   * @param {Setup|undefined} setup
   * @param {boolean} isOpen
   * @param {HTMLElement|null} panel
   * @param {HTMLAnchorElement|null} link
   */
  show(setup, isOpen, panel, link) {
    // The last step's picture must not stand beside this one's text.
    if (isOpen || setup !== this.#visit?.setup) this.#stage.classList.add("stale");
    this.#player.pause();
    this.#visit = setup ? { setup, isOpen, panel, link, valid: setup.scenario } : null;
    if (panel && !this.#controls.has(panel)) {
      this.#controls.set(panel, new Controls(panel, (...all) => this.#turned(...all)));
    }
    if (setup) this.#edit(setup.scenario);
  }

  /**
   * @param {string} name
   * @param {number|string} value
   */
  #turned(name, value) {
    const paths = this.#visit?.setup.paths[name];
    if (!paths) return; // a control outside the lesson
    this.#edit(paths.reduce((sofar, path) => withValue(sofar, path, value), this.#visit.scenario));
    clearMessage("input");
  }

  /**
   * @param {string} edit
   * @param {{index: number|null}} argument
   */
  #pointed(edit, argument) {
    const visit = this.#visit;
    if (visit.isOpen) return;
    if (edit === "follow") this.#edit({ ...visit.scenario, followed: argument.index + 1 });
    else this.#pointings.ask({ visit, edit, argument });
  }

  /** @param {Scenario} scenario */
  #edit(scenario) {
    this.#showControls(scenario);
    this.#films.ask({ visit: this.#visit, scenario });
  }

  /** @param {Scenario} scenario */
  #showControls(scenario) {
    const { setup, panel } = Object.assign(this.#visit, { scenario });
    if (!panel) return;
    for (const [name, [path]] of Object.entries(setup.paths)) {
      this.#controls.get(panel).show(name, valueAt(scenario, path));
    }
    panel.querySelector("[data-action=reset-step]").ariaDisabled = same(scenario, setup.scenario);
  }

  /**
   * @param {object} film
   * @param {Scenario} scenario
   */
  #showFilm(film, scenario) {
    const [visit, player] = [this.#visit, this.#player];
    const { isOpen, started } = visit;
    Object.assign(visit, { valid: scenario, started: true });
    // While the question is open the screens get one frame, so that no key can show more.
    const screens = (film.screens ?? [film]).map((one) => (isOpen ? { ...one, frames: 1 } : one));
    this.#words.showRun(isOpen ? { summary: ["", ""], notices: [], changes: [] } : film);
    this.#screens.show(screens, visit.id ??= Math.random(), !film.screens);
    this.#transport.markChanges(film);
    player.load(film, false);
    this.#stage.classList.remove("stale");
    visit.link.search = `?s=${film.link}`;
    clearMessage("run");
    if (started) return;
    player.seek(0);
    if (isOpen) return;
    player.autoplay();
    if (!player.playing) player.seek(1); // those who want less motion get the outcome
  }

  /**
   * @param {import("../api.js").Refusal} refusal
   * @param {{scenario: Scenario}} asked
   */
  #refused(refusal, { scenario }) {
    showRefusal(refusal);
    if (refusal.invalid && scenario === this.#visit.scenario) this.#showControls(this.#visit.valid);
  }
}
