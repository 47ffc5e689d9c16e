// The script of the single file that socialfield/dashboard/offline.py writes.

import { element, find } from "../dom.js";
import { fromBase64 } from "../files.js";
import { unpack } from "../packing.js";
import { Clock } from "../player/clock.js";
import { ScreenRow } from "../player/row.js";
import { addTransport } from "../player/transport.js";

/** @param {string} id Of an element that holds gzip in Base64. */
function inflated(id) {
  const packed = fromBase64(find(`#${id}`).textContent ?? "");
  return new Response(packed.stream().pipeThrough(new DecompressionStream("gzip")));
}

const dark = matchMedia("(prefers-color-scheme: dark)");
const followScheme = () => {
  document.documentElement.dataset.mantineColorScheme = dark.matches ? "dark" : "light";
};
dark.onchange = followScheme;
followScheme();

document.head.append(element("script", {}, await inflated("plotly").text()));
const animation = unpack(await inflated("film").arrayBuffer());
const screens = animation.screens ?? [animation];
for (const { layout } of screens) {
  for (const title of layout.annotations ?? []) {
    title.text = title.text.replace(layout.meta?.hint ?? "", ""); // there is nothing to edit
  }
}
const clock = new Clock();
addTransport(find(".transport"), clock)(animation);
new ScreenRow(find(".screens"), clock).show(screens);
clock.load(animation, false);
clock.autoplay();
