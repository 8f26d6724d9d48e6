import { make, Rows, setText } from "./dom.js";
import { clock, count, enumWords } from "./format.js";

/** @import {Subject, Tone} from "./board.js" */
/** @import {Assignment, Update} from "./messages.js" */
/** @typedef {{time: number, tone: Tone, task?: string, words: string}} Event */

const KEPT_EVENTS = 100;
// Of each kind in one update. The rest are counted.
const MOST_TOLD = 8;

/** What has happened, the latest first. */
export class Feed {
  /** @type {[string, Event][]} */
  #events = [];
  #serial = 0;
  #wall = false;
  /** @type {Rows<Event>} */
  #rows;

  /**
   * @param {HTMLElement} list
   * @param {(subject: Subject) => void} choose
   */
  constructor(list, choose) {
    this.#rows = new Rows(
      list,
      ({ tone, task, words }) => {
        const news =
          task === undefined ? make("span", "", words) : make("span", "", make("bdi", "", task), ` ${words}`);
        const button = make("button", "", make("time"), news);
        button.dataset.tone = tone;
        if (task !== undefined) button.addEventListener("click", () => choose({ kind: "task", id: task }));
        return make("li", "", button);
      },
      (row, { time }) => setText(row.getElementsByTagName("time")[0], clock(time, this.#wall)),
    );
  }

  clear() {
    this.#events = [];
  }

  /** @param {Update} update */
  record({ snapshot, time = 0, added = [], removed = [], outcomes = [] }) {
    if (snapshot) return this.#add({ time, tone: "idle", words: `Snapshot; assignments: ${count(added.length)}` });
    // A stay whose times changed is removed and added, and is no news. Nor is leaving a task that has ended.
    const pair = (/** @type {Assignment} */ stay) => JSON.stringify([stay.agent, stay.task]);
    const [before, after] = [new Set(removed.map(pair)), new Set(added.map(pair))];
    const ended = new Set(outcomes.map((outcome) => outcome.task));
    this.#tell(time, outcomes, "tasks ended", ({ task, ending, time: at = 0 }) => {
      return { time: at, tone: ending === "ENDING_COMPLETED" ? "working" : "bad", task, words: enumWords(ending) };
    });
    const lost = removed.filter((stay) => !after.has(pair(stay)) && !ended.has(stay.task));
    this.#tell(time, lost, "assignments ended", ({ task, agent }) => {
      return { time, tone: "waiting", task, words: `releases ${agent}` };
    });
    const gained = added.filter((stay) => !before.has(pair(stay)));
    this.#tell(time, gained, "assignments made", ({ task, agent }) => {
      return { time, tone: "assigned", task, words: `gets ${agent}` };
    });
  }

  /** @param {boolean} wall */
  show(wall) {
    this.#wall = wall;
    this.#rows.show(new Map(this.#events));
  }

  /**
   * @template Item
   * @param {number} time
   * @param {Item[]} items
   * @param {string} what
   * @param {(item: Item) => Event} eventOf
   */
  #tell(time, items, what, eventOf) {
    const untold = items.length - MOST_TOLD;
    if (untold > 0) this.#add({ time, tone: "idle", words: `More ${what}: ${count(untold)}` });
    for (const item of items.slice(0, MOST_TOLD)) this.#add(eventOf(item));
  }

  /** @param {Event} event */
  #add(event) {
    if (this.#events.unshift([String(++this.#serial), event]) > KEPT_EVENTS) this.#events.pop();
  }
}
