// Try again while the server is full or away.

const RETRY_MS = 1000;

/** Wait before trying again, for a random time, so that a class does not come back all at once. */
export function pause() {
  return new Promise((resolve) => setTimeout(resolve, RETRY_MS * (0.5 + Math.random())));
}

/**
 * Repeat a request until it succeeds, is refused for good, or is aborted.
 * @template T
 * @param {() => Promise<T>} request
 * @param {AbortSignal} signal
 * @param {(refusal: import("./api.js").Refusal) => void} onWait
 * @returns {Promise<T>}
 */
export async function patiently(request, signal, onWait) {
  for (;;) {
    try {
      return await request();
    } catch (error) {
      if (!error.passing || signal.aborted) throw error;
      onWait(error);
    }
    await pause();
  }
}
