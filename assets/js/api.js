// Requests to the server.

import { expand } from "./compact.js";
import { unpack } from "./packing.js";

const API = new URL("../../../api/", import.meta.url); // from assets/<version>/js/
const PASSING = [0, 502, 503, 504];
const UNREACHABLE =
  "The server does not answer. Your settings are kept, and the page will try again.";

/** It fires `back` at the first good reply after the server could not be reached. */
export const connection = new EventTarget();
let away = false;

/** A request that failed. The status is 0 if no reply came. */
export class Refusal extends Error {
  /**
   * @param {string} message
   * @param {number} status
   */
  constructor(message, status) {
    super(message);
    this.status = status;
  }

  /** Whether the same request may succeed later. */
  get passing() {
    return PASSING.includes(this.status);
  }

  /** Whether the request itself was at fault. */
  get invalid() {
    return [400, 413].includes(this.status);
  }
}

/**
 * @param {string} route
 * @param {Blob|object} content A file, or data to send as JSON.
 * @param {AbortSignal} [signal]
 * @returns {Promise<Response>}
 */
async function send(route, content, signal) {
  const body = content instanceof Blob ? content : JSON.stringify(content);
  const reply = await fetch(new URL(route, API), { method: "POST", body, signal }).catch(lost);
  if (reply.ok) {
    if (away) connection.dispatchEvent(new Event("back"));
    away = false;
    return reply;
  }
  const details = await reply.json().catch(() => null);
  if (!details && PASSING.includes(reply.status)) lost(); // a proxy answers in its place
  throw new Refusal(details?.message ?? `The server failed (${reply.status}).`, reply.status);
}

function lost() {
  away = true;
  throw new Refusal(UNREACHABLE, 0);
}

/** @type {(route: string, content: Blob|object, signal?: AbortSignal) => Promise<ArrayBuffer>} */
export const post = async (route, content, signal) =>
  (await send(route, content, signal)).arrayBuffer().catch(lost);

/** @type {(route: string, content: Blob|object) => Promise<string>} */
export const postForText = async (route, content) =>
  (await send(route, content)).text().catch(lost);

/** @type {(route: string, content: Blob|object) => Promise<any>} */
export const postForJson = async (route, content) => JSON.parse(await postForText(route, content));

/**
 * Yield each line of JSON as it arrives.
 * @param {string} route
 * @param {object} content
 * @param {AbortSignal} signal
 */
export async function* postForLines(route, content, signal) {
  const reply = await send(route, content, signal);
  const reader = reply.body.pipeThrough(new TextDecoderStream()).getReader();
  let unfinished = "";
  for (;;) {
    const { done, value } = await reader.read().catch(lost);
    if (done) return;
    const lines = (unfinished + value).split("\n");
    unfinished = lines.pop();
    yield* lines.map((line) => JSON.parse(line));
  }
}

/**
 * @param {object} scenario
 * @param {Record<string, string>} options
 * @returns {Promise<import("./screen.js").Film>}
 */
export async function fetchFilm(scenario, options) {
  return unpack(expand(await post(`run?compact=1&${new URLSearchParams(options)}`, scenario)));
}
