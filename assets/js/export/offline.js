// The script of the single file that socialfield/dashboard/exports/offline.py writes.

import { element } from "../dom.js";
import { fromBase64 } from "../files.js";
import { unpack } from "../packing.js";
import { addPager } from "../pager.js";
import { Player } from "../player.js";
import { Screen } from "../screen.js";
import { Transport } from "../transport.js";

/** @param {string} id Of an element that holds gzip in Base64. */
function inflated(id) {
  const packed = fromBase64(document.getElementById(id).textContent);
  return new Response(packed.stream().pipeThrough(new DecompressionStream("gzip")));
}

const dark = matchMedia("(prefers-color-scheme: dark)");
dark.onchange = () => {
  document.documentElement.dataset.mantineColorScheme = dark.matches ? "dark" : "light";
};
dark.onchange();

document.head.append(element("script", {}, await inflated("plotly").text()));
const film = unpack(await inflated("film").arrayBuffer());
const player = new Player();
const [row, buttons] = [".screens", ".transport"].map((name) => document.querySelector(name));
const transport = new Transport(buttons, player);
for (const one of film.screens ?? [film]) {
  for (const title of one.layout.annotations ?? []) {
    title.text = title.text.replace(one.layout.meta?.hint ?? "", ""); // there is nothing to edit
  }
  new Screen(row.appendChild(element("div", { className: "screen" })), player).show(one);
}
addPager(row, buttons);
transport.markChanges(film);
player.load(film, false);
player.autoplay();
