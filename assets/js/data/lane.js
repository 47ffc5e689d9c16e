// One request at a time to a callback of socialfield/dashboard/data/results.py.
//
// Dash cannot abort a request, repeat one that failed, or show part of a reply. So a lane polls
// while it waits, stops a job that nobody wants, and applies only the replies to its own ticket.

import { node, set } from "../props.js";

/**
 * @typedef {import("../props.js").Id} Id
 * @typedef {{ticket: string, parts?: [string, Json][], progress?: number, busy?: boolean}} Reply
 */

const TICK_MS = 300;
const PATIENCE_MS = 30_000;
const AWAY = "The server does not answer. Trying again.";
const NO_ANSWER =
  "The server did not answer. It may be down, or a proxy may limit the size or time of a request.";

export class Lane {
  /** @type {Json|null} The question that is still to be answered. */
  wanted = null;
  /** @type {Json|null} The one that is under way. */
  #sent = null;
  /** @type {string[]} */
  #received = [];
  #ticket = "";
  #askedAt = 0;
  #nextTry = 0;
  #nextPoll = 0;
  #idleTicks = 0;
  #timer = 0;
  #id;
  #apply;
  #giveUp;

  /**
   * @param {(part: string) => Id} id
   * @param {(name: string, part: Json) => void} apply
   * @param {(reason: string) => void} giveUp
   */
  constructor(id, apply, giveUp) {
    this.#id = id;
    this.#apply = apply;
    this.#giveUp = giveUp;
  }

  /**
   * @param {Json} question
   * @param {boolean} [live] The last question's reply may still show, as while a slider moves.
   */
  ask(question, live = false) {
    if (!live || !this.#ticket) this.#ticket = crypto.getRandomValues(new Uint32Array(4)).join("-");
    this.wanted = { ...question, ticket: this.#ticket };
    this.#received = [];
    this.#askedAt = Date.now();
    this.#nextTry = 0;
    if (!live) this.#show("running");
    this.#timer ||= window.setInterval(() => this.#tick(), TICK_MS);
    if (!this.#sent) this.#send();
  }

  stop() {
    if (this.wanted) this.#show("");
    this.wanted = null;
    this.#ticket = "";
  }

  /**
   * @param {Reply} reply
   * @param {boolean} early Whether it answers a poll.
   */
  hear({ ticket, parts = [], progress, busy }, early) {
    const isCurrent = ticket === this.#ticket && this.wanted;
    if (early) this.#nextPoll = 0;
    for (const [name, part] of isCurrent ? parts : []) {
      if (this.#received.includes(name)) continue;
      if (early) this.#received.push(name);
      this.#apply(name, part);
    }
    if (early && isCurrent && progress) set(this.#id("progress"), { value: progress });
    if (early || ticket !== this.#sent?.ticket) return;
    if (busy) this.#askedAt = Date.now();
    else if (this.#sent === this.wanted) this.stop();
    this.#release(busy);
  }

  #send() {
    if (!this.wanted || Date.now() < this.#nextTry) return;
    this.#sent = this.wanted;
    this.#idleTicks = 0;
    set(this.#id("asked"), { data: { ...this.#sent } });
  }

  /** @param {boolean} [pause] For a random time, so that a class does not return all at once. */
  #release(pause) {
    this.#sent = null;
    this.#nextTry = pause ? Date.now() + 500 + 1000 * Math.random() : 0;
    this.#send();
  }

  #tick() {
    const [status, sent, now] = [node(this.#id("status")), this.#sent, Date.now()];
    const isLate = now - this.#askedAt > PATIENCE_MS;
    if (!status || !(sent || this.wanted)) {
      clearInterval(this.#timer);
      [this.#timer, this.#sent, this.wanted] = [0, null, null];
    } else if (!sent) {
      this.#send();
    } else if (status.dataset.dashIsLoading) {
      this.#idleTicks = 0;
      const stop = sent.ticket !== this.#ticket;
      if (stop && isLate && this.wanted) return this.#release();
      if (now < this.#nextPoll || !node(this.#id("progress"))) return;
      this.#nextPoll = now + PATIENCE_MS; // or sooner, once this poll is answered
      const { flows, population, ...withoutFiles } = sent;
      set(this.#id("poll"), { data: { ...withoutFiles, stop, received: [...this.#received] } });
    } else if (++this.#idleTicks > 2) {
      // The callback has ended without a reply.
      const isLost = isLate && this.wanted;
      if (isLost) this.stop();
      if (isLost) this.#giveUp(NO_ANSWER);
      set(this.#id("status"), { children: this.wanted ? AWAY : "" });
      this.#release(true);
    }
  }

  /** @param {"running"|""} state */
  #show(state) {
    if (!node(this.#id("progress"))) return;
    set(this.#id("lane"), { "data-state": state });
    if (state) set(this.#id("progress"), { value: null });
  }
}
