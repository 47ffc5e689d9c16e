// Files, into and out of the browser.

import { element } from "./dom.js";

/**
 * @param {string} accept
 * @param {boolean} [multiple]
 * @returns {Promise<File[]>} It never resolves if the user cancels.
 */
export function chooseFiles(accept, multiple = false) {
  return new Promise((resolve) => {
    const input = element("input", { type: "file", accept, multiple });
    input.addEventListener("change", () => resolve([...input.files]));
    input.click();
  });
}

/** @param {string} accept */
export const chooseFile = async (accept) => (await chooseFiles(accept))[0];

/**
 * @param {string} name
 * @param {BlobPart} content
 */
export function download(name, content) {
  const href = URL.createObjectURL(new Blob([content]));
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** @param {Blob} file */
export async function toBase64(file) {
  const bytes = new Uint8Array(await file.arrayBuffer());
  return btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
}

/** @param {string} encoded */
export function fromBase64(encoded) {
  const text = atob(encoded);
  return new Blob([new Uint8Array(text.length).map((_, k) => text.charCodeAt(k))]);
}
