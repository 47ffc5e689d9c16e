// What the Lab and the Models page can export.

import { patiently, post, queryOf } from "../api.js";
import { find } from "../dom.js";
import { changeTime } from "../player/clock.js";
import { runs } from "../player/components.js";
import { record } from "./animation.js";
import { isDrawn, picture, shown } from "./offers.js";

const theRun = () => /** @type {import("../player/run.js").Run} */ (runs.get("run"));

/** The dialog stops it, so that pictures show this moment. */
export const clock = () => theRun().clock;

/** @returns {import("./menu.js").Offer[]} Without pictures while the plots are out of date. */
export function offers() {
  const { scenario, preset, options, status } = theRun();
  const name = preset ?? "scenario";
  /** @type {(title: string, note: string, suffix: string, route: string) => any} */
  const fromServer = (title, note, suffix, route) => {
    /** @param {import("./menu.js").Work} work */
    const fetchFile = ({ signal, explain }) =>
      patiently(
        () => post(`export/${route}`, scenario, signal),
        signal,
        (it) => explain(it.status === 503 ? "Waiting for a turn at the server" : it.message),
      );
    return { title, note, name, formats: { [suffix]: fetchFile } };
  };
  const ofRun = [
    fromServer("Player", "One file that plays offline", "html", `page?${queryOf(options)}`),
    fromServer("Table", "Every frame, in tidy rows", "csv", "table"),
  ];
  return [
    ...(status === "ready" && isDrawn(find(".stage")) ? pictures(name) : []),
    ...(status === "failed" ? [] : ofRun),
    fromServer("Scenario", "To open here, or to run from a shell", "toml", "scenario"),
    fromServer("Script", "Reproduces the run", "py", "script"),
  ];
}

/**
 * @param {string} name
 * @returns {import("./menu.js").Offer[]}
 */
function pictures(name) {
  const time = clock().words();
  const { changes } = theRun();
  const told = changes.map((it) => `From ${changeTime(it, clock().unit)}: ${it.text}.`).join(" ");
  const above = told && `${told}\n`;
  const [sentence, legend] = [
    shown(".stage :is(.scale-question, .summary)"),
    shown(".stage .part-legend"),
  ];
  const stage = [sentence, [...shown(".stage .screen"), ...legend], shown(".pinned p")];
  const tabs = shown(".details .screen")
    .filter(isDrawn)
    .map((screen) => {
      const tab = find(".details [aria-selected=true]").textContent;
      const file = `${name}-${tab.toLowerCase().replace(/\W+/g, "-")}`;
      return picture(tab, "The open tab", file, [sentence, legend, [screen]], above + time);
    });
  return [
    picture("Stage", `As you see it, at ${time}`, name, stage, above + time),
    ...tabs,
    {
      title: "Animation",
      note: "The whole run, for slides",
      name,
      formats: {
        gif: (work) =>
          record(stage, { ...clock(), words: (t) => clock().words(t), changes, above }, work),
      },
    },
  ];
}
