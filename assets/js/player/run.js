// A scenario, the edits under way, and its newest animation. It knows neither React nor the page.

import { Gate } from "../api.js";
import { roundDown } from "../controls/numbers.js";
import { same, valueAt, withValue } from "../controls/paths.js";
import { Clock } from "./clock.js";

const SAME_GESTURE_MS = 800; // so a run of key presses is one timed change
const SLOW_MS = 2000; // then the page says that it is loading
const MOST_UNDOS = 100;

/**
 * @typedef {{name: string, argument: unknown, at: number, path?: string, value?: unknown,
 *   answer?: (refusal: string) => void}} Edit
 *   One that Python makes, from the time `at` on if that is not 0.
 * @typedef {{scenario: Json, preset: string|null}} Version
 * @typedef {Version & {options: Json, link: string}} Valid One that the server has accepted.
 * @typedef {{animation: Json, scenario: Json}} Answer
 * @typedef {Version & {options: Json, edits: Edit[], experiment: number}} Question
 *
 * @typedef {object} Host
 * @property {(scenario: Json, options: Json, edits: Edit[]) => Promise<Answer>} load From a
 *   server, or from files.
 * @property {(props: Json) => void} report New values of the `LiveRun`'s properties.
 * @property {(text: string, topic: import("../message.js").Topic) => void} tell "" clears it.
 * @property {(version: Valid) => void} keep Called between gestures, for the page's address.
 */

export class Run {
  clock = new Clock();
  /** @type {Json} What the controls show. */
  scenario = {};
  /** @type {string|null} */
  preset = null;
  /** @type {Json} */
  options = {};
  /** The properties of the same names. */
  settings = { timed: false, concealed: false, autoplay: true };
  /** Counts the restarts. */
  experiment = 0;
  /** @type {(Question & {animation: Json})|null} The newest run that succeeded. */
  shown = null;
  /** @type {"loading"|"ready"|"waiting"|"failed"} "waiting" is for a server that is slow, full or away. */
  status = "loading";
  failure = "";
  /** @type {Json} The words of the newest run, even if that failed. */
  about = {};
  busy = false;
  #host;
  #gate;
  /** @type {Set<() => void>} */
  #listeners = new Set();
  /** @type {Question|null} The newest. It is null once that has had its answer. */
  #asked = null;
  /** @type {Map<string, Edit>} Those that no answer has confirmed. Repeating one is harmless. */
  #edits = new Map();
  /** @type {Map<string, unknown>} What the drag under way has set, by path. */
  #held = new Map();
  #pressed = false;
  /** @type {Json} */
  #aboutAtPress = {};
  /** @type {{key: string, at: number, when: number}|null} */
  #gesture = null;
  /** @type {Valid|null} The newest. */
  #valid = null;
  /** @type {Version[]} One for each gesture, with the present one last. */
  #history = [];
  /** @type {WeakSet<Json>} Scenarios that Dash knows, and so may hand back as properties. */
  #reported = new WeakSet([this.scenario]);
  #momentShown = "";
  #slowTimer = 0;
  #onSettled = () => {};

  /** @param {Host} host */
  constructor(host) {
    this.#host = host;
    /** @type {Gate<Question, Answer>} */
    this.#gate = new Gate({
      fetch: ({ scenario, options, edits }) => host.load(scenario, options, edits),
      answered: (answer, asked) => this.#answered(answer, asked),
      refused: (refusal, asked) => this.#refused(refusal, asked),
      busy: (busy) => {
        this.busy = busy;
        clearTimeout(this.#slowTimer);
        if (busy) this.#slowTimer = setTimeout(() => this.#wait(), SLOW_MS);
        this.notify();
      },
    });
    this.clock.listen(() => this.#momentOfSliders() !== this.#momentShown && this.notify());
  }

  /** @type {(listener: () => void) => () => void} It gives a function that ends the listening. */
  listen = (listener) => {
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  };

  /** @returns {Json|null} The animation whose words hold for the present settings. */
  get words() {
    const hidden = this.settings.concealed || ["failed", "loading"].includes(this.status);
    return hidden ? null : (this.shown?.animation ?? null);
  }

  /** @returns {Json[]} The timed changes of the newest run. */
  get changes() {
    return this.about.changes ?? [];
  }

  /** @param {string} key One of the model's captions, for the values that the sliders show. */
  caption(key) {
    return this.#panel(this.about)?.captions[key] ?? "";
  }

  /** @param {string} path Why its slider has no effect, if so. A drag must not move the rows. */
  whyIdle(path) {
    return this.#panel(this.#pressed ? this.#aboutAtPress : this.about)?.idle[path] ?? "";
  }

  /** @param {string} path What its slider shows. */
  valueAt(path) {
    const pending = [...this.#edits.values()].findLast((edit) => edit.path === path);
    if (pending) return pending.value;
    const segment = this.settings.timed && this.#panel(this.about);
    if (segment?.ramps?.[path]) {
      const [from, to, length] = segment.ramps[path];
      const part = Math.min((this.#now() - segment.at) / length, 1);
      return Number((from + part * (to - from)).toPrecision(3));
    }
    const passed = this.settings.timed ? this.changes.filter((it) => it.at <= this.#now()) : [];
    const change = passed.findLast(({ values }) => path in values);
    const value = change ? change.values[path] : valueAt(this.scenario, path);
    return value === "auto" ? this.shown?.animation.duration : value;
  }

  /**
   * Take what a callback has set. The slider that is being held keeps its value.
   * @param {{scenario: Json, preset?: string|null, options?: Json}} given
   * @param {boolean} [restart]
   */
  take({ scenario, preset = this.preset, options = this.options }, restart = false) {
    const before = [this.scenario, this.preset, this.options];
    if (restart) {
      this.experiment++;
      this.status = "loading";
      this.about = this.#aboutAtPress = {};
      this.#held.clear();
      this.#edits.clear();
      this.clock.pause();
      this.clock.seek(0);
    }
    if (restart || !this.#reported.has(scenario)) {
      this.#reported.add(scenario);
      this.scenario = [...this.#held].reduce((sofar, held) => withValue(sofar, ...held), scenario);
    }
    [this.preset, this.options] = [preset, options];
    if (restart || !same(before, [this.scenario, preset, options])) this.#ask();
  }

  /**
   * @param {string[]} paths
   * @param {unknown} value
   * @param {string} [parameter] Its symbol, if it can change in mid-run.
   * @param {string} [label]
   */
  set(paths, value, parameter = "", label = "") {
    if (value === this.valueAt(paths[0])) return;
    const at = this.#moment(paths[0]);
    if (at && parameter) {
      const edit = { name: "values", argument: { [parameter]: value }, at, path: paths[0], value };
      this.#edits.set(`${parameter} ${at}`, edit);
    } else {
      for (const path of paths) {
        this.#held.set(path, value);
        this.scenario = withValue(this.scenario, path, value);
      }
    }
    this.#ask();
    if (at && !parameter && label) {
      this.#host.tell(`${label} cannot change in mid-run, so it applies from the start.`, "done");
    }
    if (!this.#pressed) this.commit();
  }

  /**
   * A press or a drag in a plot.
   * @param {string} name One of the model's edits.
   * @param {{index: number|null, path?: string}} argument With the path of what a marker shows.
   */
  point(name, argument) {
    if (this.settings.concealed) return;
    const { path = "" } = argument;
    const hasChanged = this.changes.some((it) => it.at <= this.clock.time && path in it.values);
    if (hasChanged && !this.settings.timed) {
      // The edit is of the value at time 0, and only there can the marker follow the pointer.
      this.clock.pause();
      this.clock.seek(0);
    }
    const key = `${name} ${argument.index}`;
    const at = this.#moment(key);
    this.#edits.set(`${key} ${at}`, { name, argument, at });
    this.#ask();
  }

  /**
   * An edit of parameters, which can apply from now on.
   * @param {string} name One of the model's edits.
   * @param {string} argument
   */
  choose(name, argument) {
    const at = this.#moment(name);
    if (!at) return this.request({ name, argument });
    this.#edits.set(`${name} ${at}`, { name, argument, at });
    this.#ask();
  }

  /**
   * An edit with a typed text, which holds from the start.
   * @param {string} name One of the model's edits.
   * @param {unknown} argument
   * @param {string} path What it sets.
   * @returns {Promise<string>} Why it was refused, or nothing once it is in the scenario.
   */
  submit(name, argument, path) {
    return new Promise((answer) => {
      this.#edits.set(path, { name, argument, at: 0, answer });
      this.#ask();
    });
  }

  /** @param {boolean} pressed Whether a mouse button or a finger is down, anywhere. */
  press(pressed) {
    this.#pressed = pressed;
    if (pressed) {
      this.#gesture = null;
      this.#aboutAtPress = this.about;
    } else {
      this.commit();
      this.#settle();
      if (this.about !== this.#aboutAtPress) this.notify();
    }
  }

  /** @returns {Promise<void>} Ends any gesture. Resolves when no answer is awaited any more. */
  settled() {
    return new Promise((resolve) => {
      this.#onSettled = resolve;
      this.press(false);
    });
  }

  undo() {
    if (this.#history.length < 2) return;
    this.#history.pop();
    this.#goBackTo(this.#history[this.#history.length - 1]);
    this.#ask();
  }

  /** @param {{name: string, argument: unknown}} edit For a callback to make. */
  request(edit) {
    this.#host.report({ edit: { ...edit, stamp: performance.now() } });
  }

  notify() {
    this.#momentShown = this.#momentOfSliders();
    for (const listener of this.#listeners) listener();
  }

  /** The time whose values the sliders show. */
  #now() {
    if (!this.settings.timed) return 0;
    return (this.#pressed && this.#gesture?.at) || this.clock.time * (1 + 1e-9);
  }

  /** @param {Json} about Its entry for the values that the sliders show. */
  #panel({ panel }) {
    const now = this.#now();
    return panel?.findLast((/** @type {Json} */ { at }) => at <= now);
  }

  /** It changes when the clock alters what the sliders show: at a change, or in a ramp's frames. */
  #momentOfSliders() {
    if (!this.settings.timed) return "";
    const { at, ramps = {} } = this.#panel(this.about) ?? {};
    const passed = this.changes.filter((it) => it.at <= this.#now()).length;
    return `${passed} ${at} ${Object.keys(ramps).length && Math.round(this.clock.frame)}`;
  }

  /** @param {string} key What is edited. All steps of one gesture get the time of its first. */
  #moment(key) {
    if (!this.settings.timed) return 0;
    const [last, when] = [this.#gesture, performance.now()];
    const goesOn = last?.key === key && (this.#pressed || when - last.when < SAME_GESTURE_MS);
    this.#gesture = { key, when, at: goesOn ? last.at : roundDown(this.clock.time) };
    return this.#gesture.at;
  }

  #ask() {
    const { scenario, preset, options, experiment } = this;
    if (this.#valid) this.#host.tell("", "input");
    this.#asked = { scenario, preset, options, experiment, edits: [...this.#edits.values()] };
    this.#gate.ask(this.#asked);
    this.notify();
  }

  /** Give the scenario to Dash, for its callbacks. */
  commit() {
    this.#held.clear();
    if (this.#reported.has(this.scenario)) return;
    this.#reported.add(this.scenario);
    this.#host.report({ scenario: this.scenario, preset: this.preset });
  }

  #wait() {
    if (this.status === "ready") this.status = "waiting";
    this.notify();
  }

  /** @param {Version} version */
  #goBackTo({ scenario, preset }) {
    this.#edits.clear();
    [this.scenario, this.preset] = [{ ...scenario }, preset];
    this.commit();
  }

  /**
   * @param {Answer} answer
   * @param {Question} asked
   */
  #answered({ animation, scenario }, asked) {
    if (asked.experiment !== this.experiment) return;
    const { clock, settings } = this;
    const isFirst = this.shown?.experiment !== this.experiment;
    this.shown = { ...asked, scenario, animation };
    [this.status, this.failure] = ["ready", ""];
    this.#accept(scenario, animation, asked);
    // A duration that follows the dynamics can change a thousandfold in one drag.
    clock.load(animation, scenario.duration !== "auto" || scenario.changes.length > 0);
    if (!isFirst || settings.concealed || !settings.autoplay) return;
    clock.autoplay();
    if (!clock.playing && !clock.loops) clock.seek(1); // those who want less motion get the outcome
  }

  /**
   * @param {import("../api.js").Refusal} refusal
   * @param {Question} asked
   */
  #refused({ message, passing, invalid, details }, asked) {
    if (asked.experiment !== this.experiment) return;
    if (passing) {
      this.#wait();
      this.#host.tell(message, "run");
    } else if (invalid && this.#valid) {
      const [reason, typed] = [
        withNames(message, asked.scenario),
        asked.edits.findLast((it) => it.answer),
      ];
      if (typed?.answer) typed.answer(reason);
      else this.#host.tell(reason, "input");
      if (asked !== this.#asked) return;
      this.#asked = null;
      this.#goBackTo(this.#valid);
      // What is on show may be another experiment's, or dimmed by a wait.
      if (this.status === "loading") [this.status, this.failure] = ["failed", message];
      if (this.status === "waiting") this.status = "ready";
      this.#settle();
    } else {
      [this.status, this.failure] = ["failed", message];
      this.#accept(details.scenario ?? asked.scenario, details, asked);
    }
    this.notify();
  }

  /**
   * The server has found a scenario valid, whether it could run it or not.
   * @param {Json} scenario With the edits that were asked for.
   * @param {Json} reply
   * @param {Question} asked
   */
  #accept(scenario, reply, asked) {
    this.about = reply;
    this.#valid = { scenario, preset: asked.preset, options: asked.options, link: reply.link };
    if (asked === this.#asked) {
      this.#asked = null;
      if (asked.edits.length) this.scenario = scenario;
      for (const edit of asked.edits) edit.answer?.("");
      this.#edits.clear();
    }
    this.#host.tell("", "run");
    this.notify();
    if (this.#pressed) return;
    this.commit();
    setTimeout(() => this.#settle()); // the curves come first
  }

  /** Between gestures, as a drag has no time for it: keep this version, and report its outcome. */
  #settle() {
    if (this.#pressed) return;
    if (this.#valid?.link) this.#host.keep(this.#valid);
    if (this.#asked) return;
    this.#onSettled();
    if (!this.#valid) return;
    const { scenario, preset, link } = this.#valid;
    const version = { scenario, preset };
    if (!same(version, this.#history.at(-1))) {
      this.#history = [...this.#history.slice(-MOST_UNDOS), version];
    }
    const { summary = null, duration = null } = this.words ?? {};
    const result = { summary, duration, link, failure: this.failure };
    this.#host.report({ result, can_undo: this.#history.length > 1 });
  }
}

/**
 * The server counts groups as a file does, and the page calls them by their names.
 * @param {string} message
 * @param {Json} scenario
 */
function withNames(message, { groups }) {
  /** @type {(words: string, number: string) => string} */
  const name = (words, number) => {
    const given = groups?.[Number(number) - 1]?.name;
    return given && !message.startsWith("name of") ? given : words;
  };
  return message.replace(/\bgroup (\d)\b/g, name).replace(/^./, (first) => first.toUpperCase());
}
