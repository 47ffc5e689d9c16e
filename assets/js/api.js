// All that talks to the server: requests, the gate for drags, and trying again.

import { clearMessage, showMessage } from "./message.js";
import { unpack } from "./packing.js";

const API = new URL("../../../api/", import.meta.url); // from assets/<version>/js/
const PASSING = [0, 502, 503, 504];
const RETRY_MS = 1000;
const STALLED_MS = 40_000;
// Callbacks with outputs whose ids have a "view". data/lane.js repeats those, and can stop them.
const OF_A_LANE = /^\{"output":"[^@]{0,99}?\\"view\\":/;
const UNREACHABLE =
  "The server does not answer. Your settings are kept, and the page will try again.";

/** A request that failed. */
export class Refusal extends Error {
  /**
   * @param {string} message
   * @param {number} status 0 if no reply came.
   * @param {Json} [details] The reply's other keys.
   */
  constructor(message, status, details = {}) {
    super(message);
    this.status = status;
    this.details = details;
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

/** @returns {never} */
function lost() {
  throw new Refusal(UNREACHABLE, 0);
}

/** @param {Response} reply */
async function refusalOf(reply) {
  const details = await reply.json().catch(() => null);
  // Without JSON, a proxy has answered in the server's place.
  if (!details && PASSING.includes(reply.status)) return new Refusal(UNREACHABLE, 0);
  const message = details?.message ?? `The server failed (${reply.status}).`;
  return new Refusal(message, reply.status, details ?? {});
}

/** @type {(route: string, data: Json, signal?: AbortSignal) => Promise<Response>} */
async function send(route, data, signal) {
  const request = { method: "POST", body: JSON.stringify(data), signal };
  const reply = await fetch(new URL(route, API), request).catch(lost);
  if (!reply.ok) throw await refusalOf(reply);
  return reply;
}

/** @type {(route: string, data: Json, signal?: AbortSignal) => Promise<ArrayBuffer>} */
export const post = async (route, data, signal) =>
  (await send(route, data, signal)).arrayBuffer().catch(lost);

/**
 * As `post`, but a reply that falls silent counts as lost. A slow one may take any time.
 * @type {(route: string, data: Json) => Promise<ArrayBuffer>}
 */
async function postUnlessStalled(route, data) {
  const stalled = new AbortController();
  const watch = () => setTimeout(() => stalled.abort(), STALLED_MS);
  let timer = watch();
  try {
    const { body } = await send(route, data, stalled.signal);
    const reader = /** @type {ReadableStream} */ (body).getReader();
    const chunks = [];
    for (;;) {
      const { value, done } = await reader.read().catch(lost);
      if (done) return joined(chunks);
      chunks.push(value);
      clearTimeout(timer);
      timer = watch();
    }
  } finally {
    clearTimeout(timer);
  }
}

/** @param {Uint8Array[]} chunks A `Blob` would join them too, but only in a later task. */
function joined(chunks) {
  const whole = new Uint8Array(chunks.reduce((sum, { length }) => sum + length, 0));
  let end = 0;
  for (const chunk of chunks) {
    whole.set(chunk, end);
    end += chunk.length;
  }
  return whole.buffer;
}

/** @type {(route: string, data: Json) => Promise<any>} */
export const postForJson = async (route, data) => new Response(await post(route, data)).json();

/** @param {Json} values Those that are empty are left out. */
export const queryOf = (values) =>
  new URLSearchParams(Object.entries(values).filter(([, value]) => value));

/**
 * @param {string} route
 * @param {Json} scenario
 * @param {Json} options
 * @param {Json[]} [edits] The server applies them first, and then gives the new scenario too.
 * @returns {Promise<{animation: Json, scenario: Json}>}
 */
export async function fetchAnimation(route, scenario, options, edits = []) {
  const query = queryOf({ ...options, edits: edits.length && JSON.stringify(edits) });
  const packed = await postUnlessStalled(`${route}?${query}`, scenario);
  try {
    const animation = unpack(packed);
    return { animation, scenario: animation.scenario ?? scenario };
  } catch {
    return lost(); // a network's sign-in page has answered in the server's place
  }
}

/** Wait for a random time before trying again, so that a class does not come back all at once. */
export function pause() {
  return new Promise((resolve) => setTimeout(resolve, RETRY_MS * (0.5 + Math.random())));
}

/**
 * Repeat a request until it succeeds, is refused for good, or is aborted.
 * @template T
 * @param {() => Promise<T>} request
 * @param {AbortSignal|null|undefined} signal
 * @param {(refusal: Refusal) => void} onWait
 * @returns {Promise<T>}
 */
export async function patiently(request, signal, onWait) {
  for (;;) {
    try {
      return await request();
    } catch (error) {
      if (!(error instanceof Refusal && error.passing) || signal?.aborted) throw error;
      onWait(error);
    }
    await pause();
  }
}

/** Dash gives up silently on a request that fails, and has no hook for trying again. */
export function retryDashRequests() {
  const plain = window.fetch;
  window.fetch = async (address, options) => {
    const isDash = /\/_dash-(update|layout|dependencies)/.test(String(address));
    if (!isDash || OF_A_LANE.test(String(options?.body))) return plain(address, options);
    let waited = false;
    const request = async () => {
      const reply = await plain(address, options).catch(lost);
      if (PASSING.includes(reply.status)) throw await refusalOf(reply);
      return reply;
    };
    const reply = await patiently(request, options?.signal, ({ message }) => {
      waited = true;
      showMessage(message, "run");
    });
    if (waited) clearMessage("run");
    return reply;
  };
}

/**
 * One request in flight, and the newest question waiting.
 *
 * A drag asks more often than the server can answer. Sending every question would build a queue,
 * and cancelling the old ones would show nothing until the drag ends.
 * @template Question, Answer
 */
export class Gate {
  /** @type {Question|null} */
  #waiting = null;
  #working = false;
  #handlers;

  /**
   * @param {object} handlers
   * @param {(question: Question) => Promise<Answer>} handlers.fetch
   * @param {(answer: Answer, question: Question) => unknown} handlers.answered
   * @param {(refusal: Refusal, question: Question) => unknown} handlers.refused
   * @param {(busy: boolean) => unknown} [handlers.busy]
   */
  constructor(handlers) {
    this.#handlers = handlers;
  }

  /** @param {Question} newest */
  async ask(newest) {
    const { fetch, answered, refused, busy } = this.#handlers;
    this.#waiting = newest;
    while (this.#waiting && !this.#working) {
      /** @type {Question} */
      const question = this.#waiting;
      [this.#waiting, this.#working] = [null, true];
      try {
        const answer = fetch(question); // first, so that the server works while the page does
        busy?.(true);
        answered(await answer, question);
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
        refused(error, question);
        if (error.passing) {
          this.#waiting ??= question;
          await pause();
        }
      } finally {
        this.#working = false;
        busy?.(false);
      }
    }
  }
}
