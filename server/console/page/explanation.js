import { asRefusal, DEADLINE_EXCEEDED, get, NOT_FOUND } from "./api.js";
import { byId, make, Rows, setText } from "./dom.js";
import { amount, clock, duration, enumWords, someOf } from "./format.js";

/** @import {Subject} from "./board.js" */
/** @import {Follower} from "./follower.js" */
/** @import {ExplainAnswer, Pairing} from "./messages.js" */
/** @typedef {{heading: string} | {other: Subject, words: string}} Entry */

const HINT = "Choose a task or an agent to see why it has what it has.";
const REFRESH_MS = 1000;

/** Says why the chosen task or agent has what it has, and keeps that true as the allocation changes. */
export class ExplanationView {
  /** @type {Rows<Entry>} */
  #rows;
  /** Counts choices, so that the answer to an earlier one is dropped. */
  #choice = 0;

  /** @param {(subject: Subject) => void} choose */
  constructor(choose) {
    this.#rows = new Rows(
      byId("pairings"),
      (entry) => {
        if ("heading" in entry) return make("h2", "", entry.heading);
        const button = make("button", "", make("b", "", entry.other.id), make("span"));
        button.addEventListener("click", () => {
          byId("why").focus();
          choose(entry.other);
        });
        return button;
      },
      (row, entry) => {
        if ("words" in entry) setText(row.children[1], entry.words);
      },
    );
  }

  /**
   * @param {Follower | null} follower
   * @param {Subject | null} subject
   */
  async follow(follower, subject) {
    const choice = ++this.#choice;
    setText(byId("why-title"), subject?.kind ?? "Explanation");
    setText(byId("subject"), subject?.id ?? "");
    this.#show(subject ? "…" : HINT);
    let explained;
    while (follower && subject && choice === this.#choice) {
      const state = `${follower.board.latest?.epoch} ${follower.board.latest?.sequence} ${follower.board.time}`;
      if (state !== explained && !document.hidden) {
        try {
          const query = { instance: follower.instance, [subject.kind]: subject.id };
          const { explanation } = /** @type {ExplainAnswer} */ (await get("explain", query));
          if (choice !== this.#choice) return;
          const { summary = "", assigned = [], runnersUp = [] } = explanation;
          const { wall } = follower.board;
          this.#show(`${summary}.`, [
            ...entriesOf("Assigned", assigned, subject, wall),
            ...entriesOf("Runners-up", runnersUp, subject, wall),
          ]);
          explained = state;
        } catch (error) {
          if (choice !== this.#choice) return;
          const { code, message } = asRefusal(error);
          const cause = code === DEADLINE_EXCEEDED ? "the solver is busy" : message;
          this.#show(code === NOT_FOUND ? "It has ended, or was removed." : `No explanation: ${cause}.`);
          explained = code === NOT_FOUND ? state : undefined;
        }
      }
      await new Promise((resolve) => setTimeout(resolve, REFRESH_MS));
    }
  }

  /**
   * @param {string} summary
   * @param {[string, Entry][]} entries
   */
  #show(summary, entries = []) {
    setText(byId("summary"), summary);
    this.#rows.show(new Map(entries));
  }
}

/**
 * @param {string} heading
 * @param {Pairing[]} pairings
 * @param {Subject} subject
 * @param {boolean} wall
 * @returns {[string, Entry][]}
 */
function entriesOf(heading, pairings, subject, wall) {
  if (pairings.length === 0) return [];
  const kind = subject.kind === "task" ? "agent" : "task";
  /** @type {[string, Entry][]} */
  const entries = pairings.map((pairing) => [
    `${heading} ${pairing[kind]}`,
    { other: { kind, id: pairing[kind] }, words: wordsFor(pairing, wall) },
  ]);
  return [[heading, { heading }], ...entries];
}

/**
 * @param {Pairing} pairing
 * @param {boolean} wall
 */
function wordsFor({ obstacles = [], arrival, lateBy, value, cost, busyWith }, wall) {
  const words = obstacles.map((obstacle) => {
    if (obstacle === "REASON_TOO_LATE" && lateBy) return `${duration(lateBy)} too late`;
    if (obstacle === "REASON_BUSY" && busyWith) return `busy with ${someOf(busyWith)}`;
    return enumWords(obstacle);
  });
  if (arrival !== undefined) words.push(`arrival ${clock(arrival, wall)}`);
  if (value !== undefined) words.push(`value ${amount(value)}`);
  if (cost !== undefined) words.push(`cost ${amount(cost)}`);
  return words.join("\n");
}
