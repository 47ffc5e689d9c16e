// Fit a card's figure to the page, and pick out a region in it.
// socialfield/fitting/figures/marks.py says how a trace allows that.

import { magnification, magnified } from "../magnify.js";
import { onRestyle } from "../plot.js";
import { get, node, set } from "./lane.js";

const PER_POINT = ["x", "y", "text", "customdata"];

/** @type {WeakSet<HTMLElement>} */
const watched = new WeakSet();

/** @type {(text: string, look: Json, picked: string, revision: number, id: Json) => object} */
export function draw(text, look, picked, revision, id) {
  const screen = node(id);
  if (text && screen && !watched.has(screen)) watch(screen, { ...id, part: "look" });
  if (!text || !look) return dash_clientside.no_update;
  const { width, height, color } = look;
  const { traces, layout } = withPicked(JSON.parse(text), picked);
  // In the cells of a matrix Plotly would choose the ink, as if they were opaque.
  const data = traces.map((trace) => ({ ...trace, textfont: { color, ...trace.textfont } }));
  const dragmode = matchMedia("(pointer: coarse)").matches ? false : "zoom"; // a drag scrolls
  const font = { ...layout.font, color };
  const own = { ...layout, width, height, font, dragmode, uirevision: revision };
  const factor = magnification(look);
  return { data: magnified(data, factor), layout: magnified(own, factor) };
}

/** @type {(screen: HTMLElement, store: Json) => void} Keep its size and ink in a store. */
function watch(screen, store) {
  watched.add(screen);
  onRestyle(screen, () => {
    const { clientWidth: width, clientHeight: height } = screen;
    const { color } = getComputedStyle(screen);
    const data = { width, height, color, factor: magnification({ width, height }) };
    if (width && JSON.stringify(data) !== JSON.stringify(get(store).data)) set(store, { data });
  });
}

/** @type {(figure: Json, picked: string) => {traces: Json[], layout: Json}} */
function withPicked({ traces, layout, regions, labels, pickedShapes }, picked) {
  const region = regions.indexOf(picked);
  /** @type {(owners: number[][]) => string[]} The server leaves them out, to be brief. */
  const names = (owners) => owners[0].map((_, k) => owners.map((of) => labels[of[k]]).join(" → "));
  /** @type {Json[]} */
  const named = traces.map((/** @type {Json} */ trace) =>
    trace.owners ? { text: names(trace.owners), ...trace } : trace,
  );
  const onTop = named.filter((trace) => trace.picked).map((trace) => partOf(trace, region));
  return {
    traces: [...named.filter((it) => it.visible !== false), ...onTop.filter((it) => it.x.length)],
    layout: { ...layout, meta: regions, shapes: pickedShapes?.slice(region, region + 1) ?? [] },
  };
}

/** @type {(trace: Json, region: number) => Json} The points of one region, in their own look. */
function partOf({ owners, picked, ...trace }, region) {
  /** @type {(value: unknown, k: number) => boolean} */
  const isOwn = (_, k) => owners.some((/** @type {number[]} */ of) => of[k] === region);
  const own = PER_POINT.filter((key) => trace[key]).map((key) => [key, trace[key].filter(isOwn)]);
  return { ...trace, ...Object.fromEntries(own), visible: true, ...picked };
}
