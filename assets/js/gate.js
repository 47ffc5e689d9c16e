// One request in flight, and the newest question waiting.
//
// A drag asks more often than the server can answer. Sending every question would build a queue,
// and cancelling the old ones would show nothing until the drag ends.

import { Refusal } from "./api.js";
import { pause } from "./retry.js";

/** @template Question, Answer */
export class Gate {
  #waiting = null;
  #busy = false;
  #handlers;

  /**
   * @param {object} handlers
   * @param {(question: Question) => Promise<Answer>} handlers.fetch
   * @param {(answer: Answer, question: Question) => void} handlers.answered
   * @param {(refusal: Refusal, question: Question) => void} handlers.refused
   * @param {(busy: boolean) => void} [handlers.busy]
   */
  constructor(handlers) {
    this.#handlers = handlers;
  }

  /** @param {Question} question */
  ask(question) {
    this.#waiting = question;
    if (!this.#busy) this.#work();
  }

  async #work() {
    this.#busy = true;
    try {
      while (this.#waiting) {
        const question = this.#waiting;
        this.#waiting = null;
        await this.#send(question);
      }
    } finally {
      this.#busy = false;
    }
  }

  /** @param {Question} question */
  async #send(question) {
    const { fetch, answered, refused, busy } = this.#handlers;
    busy?.(true);
    try {
      answered(await fetch(question), question);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      refused(error, question);
      if (error.passing) {
        this.#waiting ??= question;
        await pause();
      }
    } finally {
      busy?.(false);
    }
  }
}
