// The state of a set of cards, and the clientside callbacks of socialfield/dashboard/data/results.py.
//
// It is not kept in stores: each write to one makes Dash visit every component of the page.

import { same } from "../controls/paths.js";
import { showMessage } from "../message.js";
import { get, node, set } from "../props.js";
import { CardFigure } from "./figures.js";
import { Lane } from "./lane.js";
import { keptPairs, pairsOf } from "./pairs.js";

/** @typedef {Record<string, string>} Id */

const STOPPED = "The fit was stopped. Choose another model, or change any setting, to fit again.";
const OFFER = "All three models are fitted five times over, each time with some cells hidden.";
const SLOW = " For a table of this size, that may take minutes.";
const COMPARISON = { card: "comparison" };
const PAIRS = { card: "pairs" };

class View {
  /** @type {Json} A `Question`, and for lessons also `cards`, `pick` and an opening `change`. */
  question = {};
  /** @type {import("./panel.js").Files} */
  files = {};
  /** @type {Record<string, Lane>} */
  lanes = {};
  /** @type {Record<string, CardFigure>} */
  #figures = {};
  /** @type {{names: string[], first: string}} */
  #regions = { names: [], first: "" };
  #chosen = "";
  /** @type {Json|null} The fitted model, which each what-if sends back to the server. */
  #society = null;
  #whatIf = ""; // the region and the change that were last asked for
  #agreed = "0"; // the change on which the slider and the box last agreed

  /** @param {string} name */
  constructor(name) {
    this.name = name;
    for (const lane of ["results", "comparison", "download", "what-if"]) {
      this.lanes[lane] = new Lane(
        (part) => this.id(part, { lane }),
        (part, content) => this.#show(part, content),
        (reason) => this.end(lane, reason),
      );
    }
  }

  /** @type {(part: string, keys?: Id) => Id} */
  id = (part, keys) => ({ part, view: this.name, ...keys });

  get picked() {
    return this.#regions.names.includes(this.#chosen) ? this.#chosen : this.#regions.first;
  }

  /** @returns {string[]} */
  get pairs() {
    return get(this.id("pairs"))?.value ?? [];
  }

  /** @type {(lane: string, change?: Json) => void} */
  ask = (lane, change) => this.lanes[lane].ask({ ...this.question, ...this.files, ...change });

  /** @param {string} want The file also holds the what-if, pairs and comparison that are shown. */
  download(want) {
    const compared = get(this.id("card", COMPARISON))["data-kind"] === "table";
    const what_if = this.#whatIf ? { [this.picked]: this.#agreed } : {};
    const hasPairs = get(this.id("card", PAIRS))["data-kind"] === "figure";
    const pairs = hasPairs ? this.pairs.map((pair) => JSON.parse(pair)) : [];
    this.ask("download", { want, compared, what_if, pairs });
  }

  /** @param {Json} question Old cards stay, faint, until new ones come, unless the data differ. */
  fit(question) {
    const differ = (/** @type {string[]} */ ...keys) =>
      keys.some((key) => !same(question[key], this.question[key]));
    const isOtherData = differ("example", "upload", "cards");
    const keepsComparison = !isOtherData && !differ("options", "loss", "group");
    this.question = question;
    this.#chosen ||= question.pick;
    this.#society = null;
    for (const [name, lane] of Object.entries(this.lanes)) {
      if (name !== "comparison" || !keepsComparison) lane.stop();
    }
    for (const card of document.querySelectorAll(`[data-view="${this.name}"] [data-kind]`)) {
      const isComparison = card.matches("[data-card=comparison]");
      if (isComparison && keepsComparison) continue;
      const isGone = isComparison || isOtherData;
      set(JSON.parse(card.id), isGone ? { "data-kind": null } : { "aria-busy": "true" });
    }
    if (question.cards?.length !== 0) this.ask("results");
  }

  /** @type {(name: string, part: Json) => void} `_shown` of results.py makes the parts. */
  #show(name, { updates, figure, society, regions, quick }) {
    for (const [id, props] of updates) set(id, props);
    if (figure) {
      const card = { card: name };
      this.#figures[name] ??= new CardFigure(this.id("graph", card), this.id("screen", card), this);
      this.#figures[name].show(figure);
    }
    if (figure && name === "pairs") {
      const data = pairsOf(JSON.parse(figure));
      set(this.id("pairs"), { data, value: keptPairs(data, this.pairs) });
    }
    if (society) {
      [this.#society, this.#whatIf] = [society, ""];
      set(this.id("change"), { value: this.question.change ?? "0" });
      this.whatIf();
    }
    if (regions) {
      this.#regions = regions;
      this.#showPicked();
    }
    // A comparison outlives a change of model.
    if (quick !== undefined && !get(this.id("card", COMPARISON))["data-kind"]) this.compare(quick);
  }

  /** @type {(lane: string, reason: string) => void} Say why a lane gives no answer. */
  end(lane, reason) {
    if (lane === "comparison") this.compare(false);
    if (this.name === "page" && lane === "results") {
      set("data-problem", { children: reason });
      set("data-page", { "data-state": "failed" });
    } else if (reason !== STOPPED) showMessage(reason, "run");
  }

  /** @param {boolean} now Otherwise the card offers it. */
  compare(now) {
    set(this.id("card", COMPARISON), { "data-kind": "words" });
    set(this.id("finding", COMPARISON), { children: null });
    set(this.id("words", COMPARISON), { children: now ? OFFER : OFFER + SLOW });
    if (now) this.ask("comparison", { want: "comparison", model: "spontaneous", ordered: false });
    else set(this.id("lane", { lane: "comparison" }), { "data-state": "offered" });
  }

  /** @param {string} [region] */
  choose(region) {
    if (!region || region === this.picked) return;
    this.#chosen = region;
    this.#showPicked();
    this.whatIf();
  }

  #showPicked() {
    const data = [...this.#regions.names].sort(new Intl.Collator([], { numeric: true }).compare);
    const menu = { data, value: this.picked, searchable: data.length > 20 };
    for (const place of ["panel", "what-if"]) set(this.id("region", { place }), menu);
    this.redraw();
  }

  redraw() {
    for (const figure of Object.values(this.#figures)) figure.drawSoon();
  }

  slide() {
    const { value } = get(this.id("slider"));
    if (value === position(this.#agreed)) return;
    this.#agreed = String(value);
    set(this.id("change"), { value: this.#agreed });
  }

  whatIf() {
    const change = get(this.id("change"))?.value ?? "0";
    if (change !== this.#agreed) set(this.id("slider"), { value: position(change) });
    this.#agreed = change;
    const wanted = change === "0" ? "" : `${this.picked} ${change}`;
    if (!this.#society || wanted === this.#whatIf) return;
    this.#whatIf = wanted;
    this.lanes["what-if"].ask({ region: this.picked, change, society: this.#society }, true);
  }
}

/** @type {(text: string) => number} Where the slider stands for a typed change. */
function position(text) {
  const change = Number(text.replace(",", ".").replace("\u2212", "-")) || 0;
  return Math.min(Math.max(change, -0.5), 0.5);
}

/** @type {Record<string, View>} */
const views = {};
/** @type {(name: string) => View} */
export const view = (name) => (views[name] ??= new View(name));

/** @type {(id: Id) => void} Once React has shown it. */
const focusSoon = (id) => void requestAnimationFrame(() => node(id)?.focus());

/** @type {(value: any, id: Id) => void} A component of a view has a new value. */
export function changed(value, id) {
  const own = view(id.view);
  // `value` may be a moment old, so controls that follow each other are read anew.
  if (id.part === "slider") own.slide();
  else if (id.part === "change") own.whatIf();
  else if (id.part === "pairs") own.redraw();
  else if (id.part === "region") own.choose(get(id).value);
  else if (!value) return;
  else if (id.part === "graph") {
    const [{ data, layout }, [point]] = [get(id).figure, value.points];
    own.choose(layout.meta[data[point.curveNumber].owners?.[0][point.pointIndex]]);
    set(id, { clickData: null }); // or Dash would ignore another click on this point
  } else if (id.part === "compare") {
    own.compare(true);
    focusSoon(own.id("stop", { lane: "comparison" }));
  } else if (id.part === "stop") {
    own.lanes[id.lane].stop();
    own.end(id.lane, STOPPED);
    if (id.lane === "comparison") focusSoon(own.id("compare"));
  } else own.lanes[id.lane].hear(value, id.part === "early");
}
