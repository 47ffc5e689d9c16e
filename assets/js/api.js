// Requests to the server.

import { unpack } from "./packing.js";

const API = new URL("../../api/", import.meta.url);
const UNREACHABLE =
  "The server does not answer. Your settings are kept, and the page will try again.";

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
    return [0, 502, 503, 504].includes(this.status);
  }

  /** Whether the request itself was at fault. */
  get invalid() {
    return [400, 413].includes(this.status);
  }
}

/**
 * @param {string} route
 * @param {Blob|object} content A file, or data to send as JSON.
 * @returns {Promise<ArrayBuffer>}
 */
export async function post(route, content) {
  const body = content instanceof Blob ? content : JSON.stringify(content);
  let reply;
  try {
    reply = await fetch(new URL(route, API), { method: "POST", body });
    if (reply.ok) return await reply.arrayBuffer();
  } catch {
    throw new Refusal(UNREACHABLE, 0);
  }
  const details = await reply.json().catch(() => null);
  throw new Refusal(details?.message ?? `The server failed (${reply.status}).`, reply.status);
}

/**
 * @param {object} scenario
 * @param {Record<string, string>} options
 * @returns {Promise<import("./screen.js").Film>}
 */
export async function fetchFilm(scenario, options) {
  return unpack(await post(`run?${new URLSearchParams(options)}`, scenario));
}
