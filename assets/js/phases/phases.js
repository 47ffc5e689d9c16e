// The Phases page. It holds a question; every edit makes a new one, and starts its map.

import { markHistory, setAddress } from "../address.js";
import { post } from "../api.js";
import { onActions, setText } from "../dom.js";
import { allowExport } from "../export/button.js";
import { Gate } from "../gate.js";
import { clearMessage, showMessage, showRefusal } from "../message.js";
import { goTo } from "../modes.js";
import { unpack } from "../packing.js";
import { ScenarioPanel } from "../panel/scenario-panel.js";
import { pathOf, same, valueAt, withValue } from "../scenario.js";
import { Bifurcation } from "./bifurcation.js";
import { MapView } from "./map-view.js";
import { Preview } from "./preview.js";
import { showProgress } from "./progress.js";
import { AXES, spanControls, widened, zoomed } from "./spans.js";
import { Survey } from "./survey.js";

/**
 * @typedef {import("./map-view.js").Place} Place
 * @typedef {import("./spans.js").Span} Span
 *
 * @typedef {object} Question From socialfield/dashboard/phases/question.py.
 * @property {import("../scenario.js").Scenario} scenario Its own values place the marker.
 * @property {Span} across
 * @property {Span} up
 * @property {string} colour
 * @property {string} moment
 *
 * @typedef {object} Settings From socialfield/dashboard/phases/settings.py, with the panel's.
 * @property {{question: Question, map: string|null, message: string}} opening
 * @property {Record<string, {question: Question, watch_for: string}>} maps
 * @property {import("./spans.js").Parameters} parameters
 *
 * @typedef {{question: Question, map: string|null}} State
 */

const REDRAW_MS = 200;

export class Phases {
  /** @type {State} What the controls show. */
  #state;
  /** @type {State} The one whose map is on the screen. */
  #shown;
  #frame = null;
  /** @type {Survey|null} */
  #survey = null;
  #redrawTimer = null;
  #root;
  #settings;
  #panel;
  #map;
  #preview;
  #bifurcation;
  #gate = new Gate({
    fetch: (state) => this.#fetch(state),
    answered: ({ frame, survey }, asked) => this.#show(frame, survey, asked),
    refused: (refusal, asked) => this.#refused(refusal, asked),
  });

  /**
   * @param {HTMLElement} root
   * @param {Settings} settings
   */
  constructor(root, settings) {
    const { message, ...state } = settings.opening;
    this.#root = root;
    this.#settings = settings;
    this.#state = this.#shown = state;
    this.#preview = new Preview(root.querySelector(".preview"));
    this.#bifurcation = new Bifurcation(root.querySelector(".bifurcation"));
    this.#map = new MapView(root.querySelector(".map"), {
      point: (place) => this.#showPreview(place),
      mark: (place) => this.#ask({ scenario: this.#scenarioAt(place) }),
      open: (place) => this.#openInLab(place),
      zoom: (across, up) => this.#zoom([across, up]),
    });
    this.#panel = new ScenarioPanel(root, settings, state.question.scenario, {
      edit: (scenario) => this.#ask({ scenario }),
      draw: () => showMessage("Draw a start in the Lab, and then come back here.", "done"),
      others: this.#ownControls(),
    });
    this.#connectButtons();
    this.#update({});
    if (message) showMessage(message, "input");
  }

  #ownControls() {
    const ask = (news) => this.#ask(news);
    return {
      map: (name) => this.#openMap(name),
      colour: (colour) => ask({ colour }),
      moment: (moment) => ask({ moment }),
      ...spanControls(() => this.#state.question, this.#settings.parameters, ask),
    };
  }

  #connectButtons() {
    onActions({
      "back-to-map": () => this.#openMap(this.#state.map),
      "open-in-lab": () => this.#openInLab(),
      "zoom-out": () => this.#zoom(AXES.map((axis) => widened(this.#shown.question[axis]))),
      cancel: () => {
        this.#survey.stop();
        this.#redraw();
      },
      continue: () => {
        this.#survey.run(this.#frame.lanes);
        this.#redraw();
      },
    });
    allowExport("mapOffers", () => ({ header: this.#frame?.header, cells: this.#survey?.cells }));
  }

  /** @param {string} name */
  #openMap(name) {
    const { question } = this.#settings.maps[name];
    if (question.scenario.model !== this.#state.question.scenario.model) {
      goTo(`?map=${name}`); // the server lays out the page for one kind of scenario
      return;
    }
    markHistory();
    this.#update({ map: name, question });
  }

  /** @param {Partial<Question>} news */
  #ask(news) {
    this.#update({ question: { ...this.#state.question, ...news } });
  }

  /** @param {Partial<State>} news */
  #update(news) {
    this.#state = { ...this.#state, ...news };
    this.#gate.ask(this.#state);
    clearMessage("input");
    this.#showControls();
  }

  #showControls() {
    const { scenario, ...rest } = this.#state.question;
    const ready = this.#settings.maps[this.#state.map];
    this.#panel.show(scenario);
    this.#panel.showValues({ ...rest, map: this.#state.map });
    setText(this.#root.querySelector(".watch-for"), ready?.watch_for ?? "");
    this.#root.querySelector("[data-action=back-to-map]").disabled =
      !ready || same(ready.question, this.#state.question);
  }

  /**
   * The frame comes with its coarsest cells, so that each step of a drag shows a map.
   * @param {State} state
   */
  async #fetch({ question }) {
    const frame = unpack(await post("phases/map", question));
    if (frame.cells === this.#frame?.cells) return { frame, survey: this.#survey };
    this.#survey?.stop();
    const survey = new Survey(question, {
      progress: () => {
        this.#redrawTimer ??= setTimeout(() => this.#redraw(), REDRAW_MS);
      },
      refused: (refusal) => refusal.status === 503 || showRefusal(refusal),
    });
    await survey.begin();
    return { frame, survey };
  }

  /**
   * @param {object} frame
   * @param {Survey} survey
   * @param {State} asked
   */
  #show(frame, survey, asked) {
    if (survey !== this.#survey) survey.run(frame.lanes);
    if (!same(frame.parameters, this.#frame?.parameters)) {
      for (const axis of AXES) {
        window.dash_clientside.set_props({ control: `${axis}.name` }, { data: frame.parameters });
      }
    }
    [this.#frame, this.#survey, this.#shown] = [frame, survey, asked];
    this.#redraw();
    if (asked === this.#state) this.#map.mark(this.#marked); // or the keys are ahead of it
    this.#showPreview(null);
    const { across } = asked.question;
    const line = this.#scenarioAt([across.low, this.#marked[1]]);
    this.#bifurcation.follow(asked.question, JSON.stringify([across, line]));
    setAddress({ map: asked.map, ...frame.query }, asked.question.scenario.model);
  }

  /**
   * @param {import("../api.js").Refusal} refusal
   * @param {State} asked
   */
  #refused(refusal, asked) {
    showRefusal(refusal);
    if (!refusal.invalid || asked !== this.#state) return;
    this.#state = this.#shown;
    this.#showControls();
    this.#redraw();
  }

  #redraw() {
    clearTimeout(this.#redrawTimer);
    this.#redrawTimer = null;
    if (!this.#frame) return;
    this.#map.show(this.#frame, this.#survey.rows());
    showProgress(this.#root.querySelector(".map-status"), this.#survey);
    if (this.#survey.running || this.#survey.complete) clearMessage("run");
  }

  /** Where the shown axes lie in the scenario. */
  get #paths() {
    return AXES.map((axis) => pathOf(this.#shown.question[axis].name, this.#settings.symbols));
  }

  /** @returns {Place} */
  get #marked() {
    return this.#paths.map((path) => valueAt(this.#shown.question.scenario, path));
  }

  /** @param {Place} place */
  #scenarioAt([across, up]) {
    const [first, second] = this.#paths;
    return withValue(withValue(this.#shown.question.scenario, first, across), second, up);
  }

  /** @param {Place|null} pointed */
  #showPreview(pointed) {
    const place = pointed ?? this.#marked;
    const question = { ...this.#shown.question, scenario: this.#scenarioAt(place) };
    this.#preview.show(question, place, this.#frame.axes);
  }

  /** @param {Place} [place] */
  async #openInLab(place = this.#marked) {
    const { question } = this.#shown;
    const scenario = this.#scenarioAt(place);
    if (question.moment === "long-time" && scenario.model === "line") scenario.duration = "auto";
    await openOnItsPage(scenario).catch(showRefusal);
  }

  /** @param {number[][]} ranges Across and up. */
  #zoom(ranges) {
    markHistory();
    this.#ask(zoomed(this.#shown.question, ranges, this.#settings.parameters));
  }
}

/** @param {object} scenario Leave for the page that plays its kind. */
async function openOnItsPage(scenario) {
  const links = document.querySelectorAll(`nav a[data-models~="${scenario.model}"]`);
  const page = [...links].find((link) => !link.pathname.endsWith("phases"));
  goTo(`${page.pathname}?s=${new TextDecoder().decode(await post("link", scenario))}`);
}
