// One lesson. The server renders all its steps; this shows one, and holds its answer back.

import { onBackOrForward } from "../address.js";
import { onActions } from "../dom.js";
import { clearMessage, showMessage } from "../message.js";
import { inMode } from "../modes.js";
import { FittedCards } from "./fitted-cards.js";
import { Predictions, SKIPPED } from "./predictions.js";
import { Simulation } from "./simulation.js";

/**
 * @typedef {object} Step From socialfield/dashboard/lessons/exhibits.py.
 * @property {string} title
 * @property {number} options How many its question has.
 * @property {import("./simulation.js").Setup} [simulation]
 * @property {import("./fitted-cards.js").Setup} [data]
 */

/**
 * @param {HTMLElement} root
 * @param {{name: string, title: string, steps: Step[]}} settings
 */
export function startLesson(root, { name, title, steps }) {
  const predictions = new Predictions(name, steps);
  const simulation = new Simulation(root);
  const cards = new FittedCards();
  let number = 0;
  const part = (selector) => root.querySelector(`${selector}[data-step="${number}"]`);

  function showState() {
    const { simulation: run, data, options } = steps[number - 1];
    const isOpen = options > 0 && predictions.of(number) === undefined;
    Object.assign(root.dataset, {
      exhibit: run ? "simulation" : data ? "data" : "none",
      state: !isOpen ? "answered" : run?.preview || data?.preview.length ? "preview" : "veiled",
    });
    for (const link of root.querySelectorAll(".steps a")) {
      const goal = Number(link.dataset.goesTo);
      link.ariaCurrent = goal === number ? "step" : null;
      link.classList.toggle("done", predictions.of(goal) !== undefined);
    }
    for (const [k, item] of part("article").querySelectorAll(".question > ul > li").entries()) {
      item.firstChild.ariaPressed = k === predictions.of(number);
    }
    simulation.show(run, isOpen, part(".knobs"), part("footer").querySelector(".elsewhere"));
    cards.show(data, isOpen, part(".fitted"));
  }

  function followAddress() {
    const asked = new URLSearchParams(location.search).get("step") ?? "1";
    const exists = /^\d+$/.test(asked) && steps[asked - 1];
    number = exists ? Number(asked) : 1;
    if (exists) clearMessage();
    else showMessage(`This lesson has steps 1 to ${steps.length}. Here is the first.`, "input");
    document.title = `${steps[number - 1].title} · ${title} · Social Field`;
    for (const each of root.querySelectorAll("[data-step]")) {
      each.hidden = Number(each.dataset.step) !== number;
    }
    showState();
    for (const scroller of [window, root.querySelector(".texts")]) scroller.scrollTo(0, 0);
  }

  /** @param {number} option */
  function predict(option) {
    predictions.keep(number, option);
    showState();
    part("article").querySelector(".question").scrollIntoView();
  }

  root.addEventListener("click", (event) => {
    const goal = event.target.closest("[data-goes-to]")?.dataset.goesTo;
    if (!goal || event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    const address = new URL(location.href);
    address.searchParams.set("step", goal);
    // A frame shares its history with the course page around it.
    const stays = Number(goal) === number || inMode("embed");
    history[stays ? "replaceState" : "pushState"](null, "", address);
    followAddress();
    part("article").querySelector("h2").focus({ preventScroll: true });
  });
  onActions({
    predict(button) {
      if (predictions.of(number) === undefined) predict(Number(button.dataset.option));
      else button.parentElement.classList.toggle("read");
    },
    "skip-question"() {
      predict(SKIPPED);
      part("article").querySelector(".right > button").focus();
    },
    "ask-again"() {
      predictions.keep(number, undefined);
      for (const item of part("article").querySelectorAll(".read")) item.classList.remove("read");
      showState();
      part("article").querySelector(".question button").focus();
    },
  });
  // The keys of presenter mode, and a clicker.
  document.addEventListener("turn", ({ detail: by }) => {
    if (by > 0 && root.dataset.state !== "answered") predict(SKIPPED);
    else
      part("footer")
        .querySelector(by > 0 ? ".onward" : ".back")
        ?.click();
  });
  onBackOrForward(followAddress);
  followAddress();
}
