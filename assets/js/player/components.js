// The components of socialfield/dashboard/components/live.py, but for the controls. Each is a thin
// shell around a plain module of this folder, which the offline player uses without React.

import { markHistory, setAddress } from "../address.js";
import { fetchAnimation, Gate } from "../api.js";
import { valueAt } from "../controls/paths.js";
import { find, setText, summaryFiller } from "../dom.js";
import { showMessage } from "../message.js";
import { onRestyle } from "../plot.js";
import { Drawing } from "./drawing.js";
import { allowPointing } from "./pointing.js";
import { ScreenRow } from "./row.js";
import { Run } from "./run.js";
import { Screen } from "./screen.js";
import { addTransport } from "./transport.js";

const h = React.createElement;
const LULL_MS = 300; // other views wait so long, and leave the server to a drag

export const RunContext = React.createContext(/** @type {Run} */ (/** @type {any} */ (null)));
const DrawingContext = React.createContext(/** @type {Json|undefined} */ (undefined));

/** @type {Map<string, Run>} By the id of their `LiveRun`, for scripts that cannot wait for Dash. */
export const runs = new Map();

/**
 * Call `change` when one of the values has changed, but not at first.
 * @param {() => void} change
 * @param {unknown[]} values
 */
function useChange(change, values) {
  const mounted = React.useRef(false);
  React.useLayoutEffect(() => {
    if (mounted.current) change();
    mounted.current = true;
  }, values);
}

/**
 * Hand an element to plain code, which is then called now and at each change of the run.
 * @param {(root: HTMLElement, run: Run, signal: AbortSignal) => () => void} start
 */
function useRunElement(start) {
  const run = React.useContext(RunContext);
  const ref = React.useRef(/** @type {any} */ (null));
  React.useLayoutEffect(() => {
    const life = new AbortController();
    const update = start(ref.current, run, life.signal);
    life.signal.addEventListener("abort", run.listen(update));
    update();
    return () => life.abort();
  }, []);
  return ref;
}

/** @param {Json} props */
export function LiveRun(props) {
  const { id, scenario, preset = null, options = {}, restart, timed, concealed, loop } = props;
  const latest = React.useRef(props);
  latest.current = props;
  const [run] = React.useState(
    () =>
      new Run({
        load: (...question) => fetchAnimation(props.route, ...question),
        report: (values) => latest.current.setProps(values),
        tell: showMessage,
        keep({ scenario, preset, options, link }) {
          if (props.address) setAddress({ s: link, preset, ...options }, scenario.model);
        },
      }),
  );
  const started = React.useRef(/** @type {{restart: unknown}|null} */ (null));
  run.settings = { timed, concealed, autoplay: props.autoplay };

  React.useLayoutEffect(() => {
    if (!scenario) return run.clock.pause();
    const restarts = !started.current || started.current.restart !== restart;
    if (restarts && started.current && props.address) markHistory();
    started.current = { restart };
    run.take({ scenario, preset, options }, restarts);
  }, [scenario, preset, props.options, restart]);
  React.useLayoutEffect(() => run.clock.set({ loops: loop }), [loop]);
  useChange(() => run.undo(), [props.n_undo]);
  useChange(() => run.notify(), [timed, concealed]);
  React.useLayoutEffect(() => {
    const life = new AbortController();
    const options = { capture: true, signal: life.signal };
    for (const type of ["pointerdown", "pointerup", "pointercancel"]) {
      window.addEventListener(type, () => run.press(type === "pointerdown"), options);
    }
    // The list of a native menu keeps the pointer's release to itself.
    window.addEventListener("keydown", () => run.press(false), options);
    runs.set(id, run);
    return () => {
      life.abort();
      run.clock.pause();
    };
  }, []);
  const inner = h(DrawingContext.Provider, { value: props.drawing }, props.children);
  return h(RunContext.Provider, { value: run }, inner);
}

/** @param {Json} props */
export function Stage({ className, label, children }) {
  const ref = useRunElement((root, run) => {
    const showSummary = summaryFiller(find(".summary", root));
    const question = find(".scale-question", root);
    return () => {
      const asked = run.scenario.scale?.question ?? "";
      if (question.title !== asked) question.title = question.textContent = asked;
      if (root.ariaBusy !== String(run.busy)) root.setAttribute("aria-busy", String(run.busy));
      if (root.dataset.status !== run.status) root.dataset.status = run.status;
      showSummary(run.status === "failed" ? ["Failed", run.failure] : run.words?.summary);
    };
  });
  const summary = h("p", { className: "summary", role: "status" });
  const question = h("p", { className: "scale-question" });
  return h("section", { ref, className, "aria-label": label }, question, summary, children);
}

/**
 * @param {Run} run
 * @param {(screens: Json[], experiment: number, followsDrag: boolean) => void} show
 * @returns {() => void} Calls `show` if the run has another animation.
 */
function whenNew(run, show) {
  /** @type {unknown[]} */
  let last = [];
  return () => {
    const { shown, settings } = run;
    if (!shown || (shown === last[0] && settings.concealed === last[1])) return;
    last = [shown, settings.concealed];
    /** @type {Json[]} */
    const screens = shown.animation.screens ?? [shown.animation];
    // With one frame, no key can show more.
    const seen = settings.concealed ? screens.map((it) => ({ ...it, frames: 1 })) : screens;
    show(seen, shown.experiment, !shown.animation.screens);
  };
}

/** @param {Json} props */
export function Plot({ id, drawable }) {
  const drawing = React.useRef(/** @type {Drawing|null} */ (null));
  const ref = useRunElement((root, run, signal) => {
    const screen = new Screen(root, run.clock, signal);
    allowPointing(root, screen, (...edit) => run.point(...edit));
    if (drawable) drawing.current = new Drawing(root, screen, run);
    return whenNew(run, ([animation], experiment, followsDrag) => {
      drawing.current?.settle();
      screen.show(animation, experiment, followsDrag);
    });
  });
  const asked = React.useContext(DrawingContext);
  useChange(() => drawing.current?.begin(asked?.group), [asked]);
  return h("div", { ref, id, className: "screen" });
}

/** @param {Json} props */
export function OtherView({ id, view }) {
  const wanted = React.useRef(view);
  wanted.current = view;
  const ref = useRunElement((root, run, signal) => {
    const screen = new Screen(root, run.clock, signal);
    /** @type {Gate<Json, import("./run.js").Answer>} */
    const gate = new Gate({
      fetch: ({ shown, view }) =>
        fetchAnimation("run", shown.scenario, { view, linear: shown.options.linear }),
      answered({ animation }, question) {
        drawn = question;
        screen.show(animation, question.shown.experiment);
        markIfStale();
      },
      refused: ({ passing, message }) => passing || showMessage(message, "run"),
    });
    /** @type {Json} */
    let drawn = {};
    const markIfStale = () => {
      const isStale = String(drawn.shown !== run.shown || drawn.view !== wanted.current);
      if (root.ariaBusy !== isStale) root.setAttribute("aria-busy", isStale);
    };
    /** @type {Json} */
    let asked = {};
    let timer = 0;
    const load = () => {
      const [shown, view] = [run.shown, wanted.current];
      if (!shown || !root.clientWidth || (shown === asked.shown && view === asked.view)) return;
      asked = { shown, view };
      gate.ask(asked);
    };
    onRestyle(root, load, signal); // it gets a size when its tab opens
    return () => {
      clearTimeout(timer);
      markIfStale();
      const isEdit = run.shown !== asked.shown && run.experiment === asked.shown?.experiment;
      if (!run.busy) timer = setTimeout(load, isEdit ? LULL_MS : 0);
    };
  });
  const run = React.useContext(RunContext);
  useChange(() => run.notify(), [view]);
  return h("div", { ref, id, className: "screen" });
}

export function Plots() {
  const ref = useRunElement((root, run, signal) => {
    const row = new ScreenRow(root, run.clock, (...edit) => run.point(...edit), signal);
    return whenNew(run, (...all) => row.show(...all));
  });
  // They may scroll sideways, which a keyboard must be able to do too.
  const named = { role: "group", tabIndex: 0, "aria-label": "Plots" };
  return h("div", { ref, className: "screens", ...named });
}

/** @param {Json} props */
export function Transport({ children }) {
  const ref = useRunElement((root, run, signal) => {
    const markChanges = addTransport(root, run.clock, signal);
    return () => run.shown && markChanges(run.shown.animation);
  });
  return h("div", { ref, className: "transport" }, children);
}

/** @param {Json} props */
export function Readout({ entry, template, className, title }) {
  const ref = useRunElement((root, run, signal) => {
    const update = () => {
      let value = valueAt(run.status === "failed" ? run.about : (run.words ?? {}), entry);
      if (value && typeof value === "object") {
        const share = value[Math.round(run.clock.frame)];
        value = share === undefined ? "" : `${(100 * share).toFixed(1)}\u00a0%`;
      }
      setText(root, value ? template.split("{}").join(value) : "");
    };
    run.clock.listen(update, signal);
    return update;
  });
  return h("span", { ref, className, title });
}
