// Files and links, into and out of the browser.

import { element } from "./dom.js";
import { showMessage } from "./message.js";

/**
 * @param {string} accept
 * @returns {Promise<File>} It never resolves if the user cancels.
 */
export function chooseFile(accept) {
  return new Promise((resolve) => {
    const input = element("input", { type: "file", accept });
    input.addEventListener("change", () => resolve(input.files[0]));
    input.click();
  });
}

/**
 * @param {string} name
 * @param {BlobPart} content
 */
export function download(name, content) {
  const href = URL.createObjectURL(new Blob([content]));
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** Copy the address. Browsers allow that only on a secure or local page. */
export async function shareAddress() {
  try {
    await navigator.clipboard.writeText(location.href);
    showMessage("Link copied. It opens this very run.", "done");
  } catch {
    showMessage("Copy the link from the address bar. It opens this very run.", "done");
  }
}
