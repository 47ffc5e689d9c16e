// The Data page. It holds the files and the settings; every edit asks for a new fit.

import { setAddress } from "../address.js";
import { onActions, setText } from "../dom.js";
import { allowExport } from "../export/button.js";
import { download } from "../files.js";
import { clearMessage, showMessage } from "../message.js";
import { Controls } from "../panel/controls.js";
import { Asker } from "./asker.js";
import { Comparison } from "./comparison.js";
import { OwnFiles } from "./own-files.js";
import { ReadingView } from "./reading.js";
import { Results } from "./results.js";
import { listBox, refill } from "./widgets.js";

/**
 * @typedef {import("./asker.js").State} State
 *
 * @typedef {object} Settings From socialfield/dashboard/data/page.py.
 * @property {Pick<State, "example"|"model"|"loss"|"ordered">} opening
 * @property {string} message
 * @property {Record<string, object>} examples As in socialfield/fitting/examples.
 * @property {Record<string, object>} options As in socialfield/fitting/reading/options.py.
 * @property {number} mostBytes
 * @property {string} tooLarge
 */

const OWN = { about: "Only you see these results. Check how your files were read.", credit: "" };
const UPLOADS = "Files that you upload are not in the link.";
const STOPPED = "The fit was stopped. Choose another model, or change any setting, to fit again.";

export class DataPage {
  /** @type {State} */
  #state;
  #fitter = new Asker();
  #saver = new Asker();
  #root;
  #examples;
  #controls;
  #files;
  #reading;
  #results;
  #comparison;

  /**
   * @param {HTMLElement} root
   * @param {Settings} settings
   */
  constructor(root, settings) {
    this.#root = root;
    this.#examples = settings.examples;
    this.#results = new Results(root);
    this.#reading = new ReadingView(this.#find(".reading"), settings.options, (change) =>
      this.#edit({ options: { ...this.#state.options, ...change }, group: null }),
    );
    this.#comparison = new Comparison(this.#results.cards.comparison);
    this.#files = new OwnFiles(root, settings, (files) => {
      const [now, before] = [files.flows, this.#state.files.flows];
      const isNew = now?.name !== before?.name || now?.size !== before?.size;
      this.#open({ example: null, files, ordered: this.#state.ordered && !isNew });
    });
    this.#controls = new Controls(this.#find(".panel"), (name, value) => {
      if (name !== "example") this.#edit({ [name]: value });
      else if (value) this.#open({ example: value, ordered: this.#examples[value].ordered });
    });
    onActions({
      "open-files": () => this.#files.choose(),
      "forget-options": () => this.#edit({ options: {}, group: null }),
      stop: () => this.#stop(),
    });
    allowExport("fitOffers", () => ({ save: (format) => this.#save(format) }));
    this.#open(settings.opening);
    if (settings.message) showMessage(settings.message, "input");
  }

  #find = (selector) => this.#root.querySelector(selector);

  /** @param {Partial<State>} source Other data, to which no earlier option applies. */
  #open(source) {
    const example = this.#examples[source.example];
    const { about, credit, simulated = false, files = ["flows"] } = example ?? OWN;
    if (example) this.#files.showExample(source.example, files);
    setText(this.#find(".watch-for"), about);
    setText(this.#find(".provenance"), credit);
    this.#root.classList.toggle("simulated", simulated);
    this.#find(".settings").hidden = !files.length;
    this.#reading.clear(!example);
    // No earlier result may stand under this credit.
    this.#root.classList.add("empty");
    this.#root.dataset.notInLink = example ? UPLOADS : `${UPLOADS} It opens the first example.`;
    this.#showGroups([]);
    this.#edit({ files: {}, options: {}, group: null, ...source });
  }

  /** @param {Partial<State>} change */
  #edit(change) {
    this.#state = { ...this.#state, ...change };
    const { example, model, loss, ordered } = this.#state;
    for (const [name, value] of Object.entries({ example, model, loss, ordered })) {
      this.#controls.show(name, value);
    }
    const isUsual = !example || ordered === this.#examples[example].ordered;
    const query = {
      example,
      model: model !== "spontaneous" && model,
      loss: loss !== "squares" && loss,
      ordered: !isUsual && String(Number(ordered)),
    };
    setAddress(query, "");
    clearMessage();
    this.#fit(this.#state);
  }

  /** @param {State} state */
  async #fit(state) {
    const results = this.#results;
    let quick;
    this.#saver.stop();
    this.#comparison.keepFor(state);
    results.markStale();
    const finished = await this.#work(this.#fitter, "results", "Fitting", (line) => {
      if (line.reading) {
        this.#reading.show(line.reading, state.options);
        this.#showGroups(line.reading.groups);
      }
      if (line.problem) results.showProblem(line.problem);
      if (line.cards) results.showCards(line.cards);
      if (!line.overview) return;
      quick = line.overview.quickToCompare;
      results.showProblem("");
      results.showOverview(line.overview);
      if (this.#root.classList.contains("empty")) results.hideStale();
      this.#root.classList.remove("empty");
    });
    if (!finished) return;
    results.hideStale();
    if (quick !== undefined) this.#comparison.follow(state, quick);
  }

  /** @param {"csv"|"json"} format */
  #save(format) {
    this.#work(this.#saver, format, "Writing the file", ({ file, problem }) => {
      if (file) download(file.name, file.text);
      if (problem) showMessage(problem, "run");
    });
  }

  /**
   * Ask, and show the progress meanwhile.
   * @param {Asker} asker
   * @param {string} want
   * @param {string} words
   * @param {(line: object) => void} hear
   */
  async #work(asker, want, words, hear) {
    const [bar, status] = this.#find(".working").children;
    bar.removeAttribute("value");
    setText(status, words);
    this.#setWorking(want);
    const finished = await asker.ask(this.#state, want, (line) => {
      if (line.progress) bar.value = line.progress;
      setText(status, line.waiting ?? words);
      hear(line);
    });
    if (finished) this.#setWorking("");
    return finished;
  }

  /** @param {string} want */
  #setWorking(want) {
    this.#root.dataset.working = want;
    document.querySelector('[data-action="export"]').disabled = want === "results";
  }

  #stop() {
    if (this.#root.dataset.working === "results") this.#results.showProblem(STOPPED);
    for (const asker of [this.#fitter, this.#saver]) asker.stop();
    this.#setWorking("");
  }

  /** @param {string[]} groups */
  #showGroups(groups) {
    const place = this.#find("#group");
    const choices = [["", "All as one"], ...groups.map((name) => [name, name])];
    const choose = (group) => this.#edit({ group: group || null });
    place.parentElement.hidden = groups.length < 2;
    refill(place, [listBox("Group", choices, this.#state?.group ?? "", choose)]);
  }
}
