// Keeps a board current. Assignments come from the watch. Agents and tasks are not in that stream, so the problem is
// read again after updates, at a rate that falls as it gets dearer to read.

import { asRefusal, get, NOT_FOUND, watch } from "./api.js";
import { Board } from "./board.js";

/** @import {Refusal} from "./api.js" */
/** @import {ProblemAnswer, Update} from "./messages.js" */

/**
 * @typedef {object} Listener
 * @property {(update: Update) => void} onUpdate Called just before the board takes it.
 * @property {() => void} onChange The board or the state of the connection is new.
 */

const FIRST_RETRY_MS = 250;
const LONGEST_RETRY_MS = 3000;
const SHORTEST_READ_GAP_MS = 400;
const LONGEST_READ_GAP_MS = 3000;
// The pause after reading the problem, in multiples of the time that it took.
const READ_REST = 8;

/** @param {number} milliseconds */
function pause(milliseconds) {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}

export class Follower {
  board = new Board();
  live = false;
  /** @type {Refusal | null} Why it is not live, once that is known. */
  trouble = null;
  /** @type {Refusal | null} Why the problem could not be read. */
  readTrouble = null;
  #listener;
  #run = new AbortController();
  #problemIsOld = true;

  /**
   * @param {string} instance
   * @param {Listener} listener
   */
  constructor(instance, listener) {
    this.instance = instance;
    this.#listener = listener;
  }

  /** After a stop, it goes on from the last update. */
  start() {
    this.stop();
    this.#run = new AbortController();
    void this.#keepWatching(this.#run.signal);
    void this.#keepReading(this.#run.signal);
  }

  stop() {
    this.#run.abort();
    this.live = false;
    this.trouble = null;
  }

  /** @param {AbortSignal} signal */
  async #keepWatching(signal) {
    let retry = FIRST_RETRY_MS;
    while (!signal.aborted) {
      const { sequence = "0", epoch = "" } = this.board.latest ?? {};
      try {
        for await (const update of watch({ instance: this.instance, after_sequence: sequence, epoch }, signal)) {
          if (signal.aborted) return;
          retry = FIRST_RETRY_MS;
          if (update !== null || !this.live) this.#take(update);
        }
      } catch (error) {
        if (signal.aborted) return;
        this.live = false;
        this.trouble = asRefusal(error);
        if (this.trouble.code === NOT_FOUND) this.board = new Board();
        this.#listener.onChange();
      }
      await pause(retry * (1 - Math.random() / 2));
      retry = Math.min(2 * retry, LONGEST_RETRY_MS);
    }
  }

  /** @param {Update | null} update */
  #take(update) {
    this.live = this.#problemIsOld = true;
    this.trouble = null;
    if (update !== null) {
      this.#listener.onUpdate(update);
      this.board.apply(update);
    }
    this.#listener.onChange();
  }

  /** @param {AbortSignal} signal */
  async #keepReading(signal) {
    while (!signal.aborted) {
      // On a wall clock, agents move between updates too.
      if (!this.live || !(this.#problemIsOld || this.board.wall)) {
        await pause(50);
        continue;
      }
      const began = performance.now();
      this.#problemIsOld = false;
      try {
        const answer = /** @type {ProblemAnswer} */ (await get("problem", { instance: this.instance }));
        if (this.live && !signal.aborted) this.board.setProblem(answer);
        this.readTrouble = null;
      } catch (error) {
        this.#problemIsOld = true;
        this.readTrouble = asRefusal(error);
      }
      if (signal.aborted) return;
      this.#listener.onChange();
      const rest = READ_REST * (performance.now() - began);
      await pause(Math.max(SHORTEST_READ_GAP_MS, Math.min(rest, LONGEST_READ_GAP_MS)));
    }
  }
}
