import { byId, make, Rows, setText } from "./dom.js";
import { amount, clock, count, someOf } from "./format.js";

/** @import {Board, Kind, State, Subject} from "./board.js" */
/** @import {Task} from "./messages.js" */
/** @typedef {{subject: Subject, state: State, cells: string[], chosen: boolean}} Line */

const PAGE = 100;
const TONE_ORDER = ["bad", "waiting", "moving", "working", "assigned", "idle"];
const byName = new Intl.Collator("en", { numeric: true }).compare;

/** Tasks or agents as a table, with those that need attention first. */
export class TableView {
  #limit = PAGE;
  /** @type {Rows<Line>} */
  #rows;

  /**
   * @param {(subject: Subject) => void} choose
   * @param {() => void} askToShow
   */
  constructor(choose, askToShow) {
    this.#rows = new Rows(
      byId("rows"),
      ({ subject }) => {
        const row = make("tr", "", make("td", "", make("button", "", subject.id)), make("td"), make("td"), make("td"));
        row.addEventListener("click", () => choose(subject));
        return row;
      },
      (row, { state, cells, chosen }) => {
        row.dataset.tone = state.tone;
        row.ariaCurrent = String(chosen);
        [state.words, ...cells].forEach((text, i) => setText(row.children[i + 1], text));
      },
    );
    byId("more").addEventListener("click", () => {
      this.#limit += PAGE;
      askToShow();
    });
  }

  rewind() {
    this.#limit = PAGE;
    byId("table-view").scrollTop = 0;
  }

  /**
   * @param {Board} board
   * @param {Kind} kind
   * @param {string} search
   * @param {Subject | null} chosen
   * @returns {string} How much of it is shown, in words.
   */
  show(board, kind, search, chosen) {
    const figure = figureOf(board);
    const heads = kind === "task" ? ["Task", "State", "Agents", figure.head] : ["Agent", "State", "Tasks", "Arrival"];
    const head = byId("table-head");
    if (head.textContent !== heads.join("")) head.replaceChildren(...heads.map((text) => make("th", "", text)));

    const found = matches(board, kind, search);
    found.sort((a, b) => TONE_ORDER.indexOf(a.state.tone) - TONE_ORDER.indexOf(b.state.tone) || byName(a.id, b.id));
    /** @type {Map<string, Line>} */
    const lines = new Map();
    for (const { id, state } of found.slice(0, this.#limit)) {
      const team = [...new Set(board.teams.get(id))];
      const cells = kind === "task" ? [someOf(team), figure.of(board.tasks.get(id))] : agentCells(board, id);
      lines.set(`${kind} ${id}`, {
        subject: { kind, id },
        state,
        cells,
        chosen: chosen?.kind === kind && chosen.id === id,
      });
    }
    this.#rows.show(lines);
    byId("more").hidden = found.length <= this.#limit;
    return `${count(lines.size)} of ${count(found.length)}`;
  }
}

/**
 * Those whose id holds `search`, in any letter case.
 * @param {Board} board
 * @param {Kind} kind
 * @param {string} search
 */
export function matches(board, kind, search) {
  const wanted = (/** @type {{id: string}} */ { id }) => id.toLowerCase().includes(search.toLowerCase());
  return kind === "task"
    ? [...board.tasks.values()].filter(wanted).map((task) => ({ id: task.id, state: board.taskState(task) }))
    : [...board.agents.values()].filter(wanted).map((agent) => ({ id: agent.id, state: board.agentState(agent) }));
}

/**
 * The one figure of a task that matters most in the board's model.
 * @param {Board} board
 * @returns {{head: string, of: (task?: Task) => string}}
 */
function figureOf(board) {
  switch (board.config.model) {
    case "MODEL_DEADLINE":
      return {
        head: "Deadline",
        of: (task) => (task?.deadline === undefined ? "none" : clock(task.deadline, board.wall)),
      };
    case "MODEL_GROWTH":
      return { head: "Cost", of: (task) => amount(task?.workload ?? 0) };
    case "MODEL_DISPATCH":
      return { head: "Start by", of: (task) => startBy(task, board.wall) };
    default:
      return { head: "Value", of: (task) => (task?.value === undefined ? "by candidate" : amount(task.value)) };
  }
}

/**
 * The task's target, or else the close of its last window.
 * @param {Task | undefined} task
 * @param {boolean} wall
 */
function startBy(task, wall) {
  const closes = task?.windows?.map((window) => window.latest ?? Infinity) ?? [Infinity];
  const time = task?.target ?? Math.max(...closes);
  return Number.isFinite(time) ? clock(time, wall) : "any time";
}

/**
 * @param {Board} board
 * @param {string} id
 */
function agentCells(board, id) {
  const stays = board.stays.get(id) ?? [];
  const arrival = stays[0]?.arrival ?? stays[0]?.start;
  const stops = stays.map((stay) => (stay.dropOff ? `${stay.task} (drop-off)` : stay.task));
  return [someOf(stops), arrival === undefined ? "" : clock(arrival, board.wall)];
}
