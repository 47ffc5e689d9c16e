// Files and text, into and out of the browser.

import { element } from "./dom.js";

const MOST_SENT_BYTES = 600_000; // more than any callback takes, and less than a request may have

/** @returns {Promise<File>} It never resolves if the user cancels. */
function chooseFile() {
  // An iPhone may ignore an input that is not in the page, and greys out suffixes it does not know.
  document.querySelector("body > input[type=file]")?.remove();
  const input = document.body.appendChild(element("input", { type: "file", hidden: true }));
  return new Promise((resolve) => {
    input.onchange = () => input.files?.length && resolve(input.files[0]);
    input.click();
  });
}

/** For a callback. `dcc.Upload` would read a huge file whole, or drop it without a word. */
export async function uploadFile() {
  const file = await chooseFile();
  const bytes = new Uint8Array(await file.slice(0, MOST_SENT_BYTES).arrayBuffer());
  const content = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  return { name: file.name, size: file.size, content, stamp: performance.now() };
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

/** @param {string} encoded */
export function fromBase64(encoded) {
  const text = atob(encoded);
  return new Blob([new Uint8Array(text.length).map((_, k) => text.charCodeAt(k))]);
}

/**
 * @param {HTMLTextAreaElement} box
 * @returns {Promise<boolean>} Whether its text is on the clipboard. It is selected in any case.
 */
export async function copyFrom(box) {
  box.select();
  try {
    await navigator.clipboard.writeText(box.value);
    return true;
  } catch {
    return document.execCommand("copy"); // a page on plain http has only this way
  }
}
