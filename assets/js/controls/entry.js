// The component `Entry` of socialfield/dashboard/components/live.py.

import { RunContext } from "../player/components.js";
import { valueAt } from "./paths.js";

const h = React.createElement;

/** @param {unknown} value */
function textOf(value = "") {
  if (!Array.isArray(value)) return String(value);
  return value.join(typeof value[0] === "number" ? " " : "; ");
}

/** @param {Json} props */
export function Entry({ label, path, edit, argument, placeholder }) {
  const run = React.useContext(RunContext);
  const text = React.useSyncExternalStore(run.listen, () => textOf(valueAt(run.scenario, path)));
  const idle = React.useSyncExternalStore(run.listen, () => run.whyIdle(path));
  const experiment = React.useSyncExternalStore(run.listen, () => run.experiment);
  const [typed, setTyped] = React.useState(/** @type {string|null} */ (null));
  const [fault, setFault] = React.useState("");
  const [box, note] = [0, 1].map(() => React.useRef(/** @type {any} */ (null)));
  const sent = React.useRef(/** @type {string|null} */ (null));
  const noteId = React.useId();
  const drop = () => {
    sent.current = null;
    setTyped(null);
    setFault("");
  };
  React.useLayoutEffect(drop, [path, experiment]);
  // Undo replaces a refused text too, but an answer must not replace what was typed since.
  React.useLayoutEffect(() => void (fault && drop()), [text]);
  React.useLayoutEffect(() => {
    if (!fault || document.activeElement !== box.current) return;
    const place = Number(/at character (\d+)/.exec(fault)?.[1]);
    if (place) box.current.setSelectionRange(place - 1, place - 1);
    for (const part of [note, box]) part.current.scrollIntoView({ block: "nearest" });
  }, [fault]);

  const finish = async () => {
    if (typed === null || typed === sent.current) return;
    if (typed === text) return drop();
    sent.current = typed;
    setFault("");
    const refusal = await run.submit(edit, [argument, typed], path);
    if (box.current?.value !== typed) return;
    if (refusal) setFault(refusal);
    else drop();
  };
  const input = h("textarea", {
    ref: box,
    rows: 1,
    style: { resize: "none" }, // iOS knows neither this nor the handle that it removes
    value: typed ?? text,
    placeholder,
    spellCheck: false,
    autoCapitalize: "off",
    autoCorrect: "off",
    enterKeyHint: "done",
    "aria-label": label,
    "aria-invalid": Boolean(fault),
    "aria-describedby": fault ? noteId : undefined,
    "data-optional": "",
    onInput: (/** @type {Json} */ { target }) => {
      sent.current = null;
      setTyped(target.value);
    },
    onBlur: finish,
    onKeyDown: (/** @type {KeyboardEvent} */ event) => {
      if (event.key === "Escape") drop();
      if (event.key !== "Enter") return;
      event.preventDefault();
      finish();
    },
  });
  return h(
    React.Fragment,
    null,
    // The style sheet sizes the box by a hidden copy of its text.
    h("div", { className: `entry${idle ? " idle" : ""}`, "data-text": typed ?? text }, input),
    fault && h("small", { ref: note, id: noteId, className: "fault", role: "alert" }, fault),
    idle && h("small", { className: "why-idle" }, h("b", null, "No effect:"), ` ${idle}`),
  );
}
