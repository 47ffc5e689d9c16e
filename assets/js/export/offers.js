// What each page can export.

import { post } from "../api.js";
import { patiently } from "../retry.js";
import { formatTime } from "../transport.js";
import { record } from "./animation.js";
import { Picture } from "./picture.js";

/** @typedef {import("./menu.js").Offer} Offer */

export const shown = (selector, root = document) =>
  [...root.querySelectorAll(selector)].filter((found) => found.checkVisibility());
export const isDrawn = (root) => shown(".js-plotly-plot", root).length > 0;
const slug = (title) => title.toLowerCase().replace(/\W+/g, "-");

/**
 * @param {object} run
 * @param {import("../scenario.js").Scenario} run.scenario
 * @param {string|null} run.preset
 * @param {Record<string, string>} run.filmOptions
 * @param {import("../player.js").Player} run.player
 * @returns {Offer[]}
 */
export function runOffers({ scenario, preset, filmOptions, player }) {
  const name = preset ?? "scenario";
  const clock = `t = ${formatTime(player.time, player.duration)}`;
  const sentence = shown(".stage .summary");
  const stage = [sentence, shown(".stage .screen, .stage .part-legend"), shown(".pinned p")];
  const fromServer = (title, note, suffix, route) => ({
    title,
    note,
    name,
    formats: { [suffix]: (work) => fetchFile(route, scenario, work) },
  });
  const offers = [];
  if (isDrawn(document.querySelector(".stage"))) {
    offers.push(picture("Stage", `As you see it, at ${clock}`, name, stage, clock));
    for (const screen of shown(".details .screen").filter(isDrawn)) {
      const tab = document.querySelector(".details [aria-selected=true]").textContent;
      const file = `${name}-${slug(tab)}`;
      offers.push(
        picture(
          tab,
          "The open tab",
          file,
          [sentence, shown(".stage .part-legend"), [screen]],
          clock,
        ),
      );
    }
    offers.push({
      title: "Animation",
      note: "The whole run, for slides",
      name,
      formats: { gif: (work) => record(stage, player, work) },
    });
  }
  const page = `export/page?${new URLSearchParams(filmOptions)}`;
  return [
    ...offers,
    fromServer("Player", "One file that plays offline", "html", page),
    fromServer("Table", "Every frame, in tidy rows", "csv", "export/table"),
    fromServer("Scenario", "To open here, or to run from a shell", "toml", "save"),
    fromServer("Script", "Reproduces the run", "py", "export/script"),
  ];
}

/**
 * @param {{header: string|undefined, cells: ({row: string}|undefined)[]}} map
 * @returns {Offer[]}
 */
export function mapOffers({ header, cells }) {
  if (!header) return [];
  const figures = [
    ["Map", "With its legend and marker", ".map", ".key, .screen"],
    ["Marked cell", "Its preview", ".preview", ".place, .summary, .screen"],
    ["Bifurcation", "Along the dotted line", ".bifurcation", "header, .screen"],
  ];
  const pictures = figures
    .filter(([, , section]) => shown(`${section}:not([aria-busy=true], .failed)`).some(isDrawn))
    .map(([title, note, section, parts]) => {
      const blocks = [shown(`${section} :is(${parts})`)];
      return picture(title, note, slug(title), blocks);
    });
  const csv = () => header + inSweepOrder(cells).join("");
  const note = "A row for each cell done so far";
  return [...pictures, { title: "Table", note, name: "map", formats: { csv } }];
}

/**
 * @param {{save: (format: string) => void}} fit
 * @returns {Offer[]}
 */
export function fitOffers({ save }) {
  const formats = { csv: () => save("csv"), json: () => save("json") };
  const credit = document.querySelector(".provenance").textContent;
  const pictures = shown(".card:not([aria-busy=true])")
    .filter(isDrawn)
    .map((card) => {
      const blocks = [shown("h2, .finding, .screen, .how-to-read", card)];
      return picture(card.ariaLabel, "", card.dataset.card, blocks, credit || undefined);
    });
  return [{ title: "Results", note: "A tidy table, or the whole report", formats }, ...pictures];
}

/**
 * @param {string} title
 * @param {string} note
 * @param {string} name
 * @param {HTMLElement[][]} blocks
 * @param {string} [caption]
 * @returns {Offer}
 */
export function picture(title, note, name, blocks, caption) {
  const take = () => new Picture(blocks, caption);
  return { title, note, name, formats: { png: () => take().png(), svg: () => take().svg() } };
}

/**
 * The rows as `socialfield sweep` orders them, with the second parameter varying fastest.
 * @param {({row: string}|undefined)[]} cells
 */
function inSweepOrder(cells) {
  const side = Math.sqrt(cells.length);
  return Array.from(cells, (_, k) => cells[(k % side) * side + Math.floor(k / side)]?.row ?? "");
}

/**
 * @param {string} route
 * @param {object} scenario
 * @param {import("./menu.js").Work} work
 */
function fetchFile(route, scenario, { signal, explain }) {
  const onWait = ({ status, message }) =>
    explain(status === 503 ? "Waiting for a turn at the server" : message);
  return patiently(() => post(route, scenario, signal), signal, onWait);
}
