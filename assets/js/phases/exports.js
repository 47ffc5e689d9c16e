// A map as a table and as a picture.

import { download } from "../files.js";

const PICTURE = { format: "png", width: 860, height: 760, scale: 2 };

/**
 * @param {string} header
 * @param {({row: string}|undefined)[]} cells The server writes each row, as `socialfield sweep` does.
 */
export function downloadTable(header, cells) {
  const side = Math.sqrt(cells.length);
  // In the command's order, in which the second parameter varies fastest.
  const ordered = Array.from(cells, (_, k) => cells[(k % side) * side + Math.floor(k / side)]);
  download("map.csv", header + ordered.map((cell) => cell?.row ?? "").join(""));
}

/** @param {{traces: object[], layout: object}} figure */
export async function downloadPicture({ traces, layout }) {
  const onPaper = {
    ...structuredClone(layout),
    paper_bgcolor: "white",
    font: { ...layout.font, size: 15, color: "black" },
    margin: { l: 70, r: 24, t: 50, b: 60 },
    showlegend: true,
    legend: { orientation: "h", y: 1.01, yanchor: "bottom" },
  };
  const address = await window.Plotly.toImage({ data: traces, layout: onPaper }, PICTURE);
  const bytes = atob(address.split(",")[1]);
  download(
    "map.png",
    Uint8Array.from(bytes, (byte) => byte.charCodeAt(0)),
  );
}
