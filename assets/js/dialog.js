// The dialogs of socialfield/dashboard/widgets/controls.py.

import { onActions } from "./dom.js";

/**
 * @param {string} name
 * @returns {HTMLDialogElement}
 */
export function openDialog(name) {
  const dialog = document.querySelector(`dialog.${name}`);
  dialog.setAttribute("closedby", "any");
  dialog.showModal();
  return dialog;
}

onActions({ "close-dialog": (button) => button.closest("dialog").close() });
