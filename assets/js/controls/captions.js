// The components `Choice` and `Caption` of socialfield/dashboard/components/live.py.

import { RunContext } from "../player/components.js";

const h = React.createElement;

/** @param {string} key */
function useCaption(key) {
  const run = React.useContext(RunContext);
  return React.useSyncExternalStore(run.listen, () => run.caption(key));
}

/** @param {Json} props */
export function Caption({ entry, title }) {
  return h("small", { title }, useCaption(entry));
}

/** @param {Json} props */
export function Choice({ label, edit, options }) {
  const [run, chosen] = [React.useContext(RunContext), useCaption(edit)];
  const buttons = options.map((/** @type {string} */ option) => {
    const onClick = () => run.choose(edit, option);
    const state = { "aria-pressed": option === chosen, onClick };
    return h("button", { key: option, className: "button", ...state }, option);
  });
  return h("div", { className: "choice", role: "group", "aria-label": label }, buttons);
}
