// The line under the map, which tells how far its survey has come.

import { setText } from "../dom.js";

/**
 * @param {HTMLElement} status
 * @param {import("./survey.js").Survey} survey
 */
export function showProgress(status, { done, cells, running, complete }) {
  status.dataset.state = complete ? "complete" : running ? "running" : "stopped";
  status.querySelector("progress").value = done / cells.length;
  const count = complete ? `All ${done} cells` : `${done} of ${cells.length} cells`;
  setText(status.querySelector(".count"), count);
}
