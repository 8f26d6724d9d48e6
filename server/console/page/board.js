/** @import {Agent, Assignment, Break, Config, Location, ProblemAnswer, Task, Update} from "./messages.js" */

/**
 * @typedef {"task" | "agent"} Kind
 * @typedef {{kind: Kind, id: string}} Subject
 * @typedef {"assigned" | "waiting" | "working" | "moving" | "idle" | "bad"} Tone
 * @typedef {{tone: Tone, words: string}} State
 */

/** What is known of one instance: its allocation as the stream has it, and its problem as last read. */
export class Board {
  /** @type {Config} */
  config = {};
  /** @type {Map<string, Agent>} */
  agents = new Map();
  /** @type {Map<string, Task>} */
  tasks = new Map();
  /** @type {Map<string, Assignment[]>} By agent, in order of start. */
  stays = new Map();
  /** @type {Map<string, string[]>} The agents of each task that has any, once for each of their stops. */
  teams = new Map();
  /** @type {Map<string, Break[]>} By agent. */
  breaks = new Map();
  /** @type {Update | null} */
  latest = null;
  /** Agents and tasks with a location. */
  located = 0;
  #problemTime = -Infinity;
  /** @type {Map<string, Location | undefined>} A place that only a matrix names has no coordinates. */
  #places = new Map();
  /** @type {Set<string>} */
  #uncontainable = new Set();

  get time() {
    return Math.max(this.#problemTime, this.latest?.time ?? 0);
  }

  get wall() {
    return this.config.clock === "CLOCK_WALL";
  }

  /** @param {ProblemAnswer} answer */
  setProblem({ problem, time = 0 }) {
    this.config = problem.config ?? {};
    this.#problemTime = time;
    this.agents = new Map(problem.agents?.map((agent) => [agent.id, agent]));
    this.tasks = new Map(problem.tasks?.map((task) => [task.id, task]));
    this.#places = new Map(problem.places?.map((place) => [place.id, place.location]));
    this.located = 0;
    for (const entity of [...this.agents.values(), ...this.tasks.values()]) {
      entity.location = this.#withCoordinates(entity.location);
      if (entity.location !== undefined) ++this.located;
    }
  }

  /** @param {Location | undefined} location */
  #withCoordinates(location) {
    const { place, ...coordinates } = location ?? {};
    return place && Object.keys(coordinates).length === 0 ? this.#places.get(place) : location;
  }

  /** @param {Assignment} stay A drop-off. */
  dropOffOf({ task, alternative }) {
    const dropOff = this.tasks.get(task)?.dropOff;
    return this.#withCoordinates(alternative === undefined ? dropOff?.location : dropOff?.alternatives?.[alternative]);
  }

  /** @param {Update} update */
  apply(update) {
    if (update.snapshot) {
      this.stays.clear();
      this.teams.clear();
      this.breaks.clear();
      this.#problemTime = -Infinity;
    }
    for (const { agent, task, start, dropOff } of update.removed ?? []) {
      takeOut(this.stays, agent, (stay) => stay.task === task && stay.start === start && stay.dropOff === dropOff);
      takeOut(this.teams, task, (member) => member === agent);
    }
    for (const stay of update.added ?? []) {
      putIn(this.stays, stay.agent, stay);
      putIn(this.teams, stay.task, stay.agent);
    }
    for (const agent of new Set(update.added?.map((stay) => stay.agent))) {
      this.stays.get(agent)?.sort(inRouteOrder);
    }
    for (const { agent, start } of update.removedBreaks ?? []) {
      takeOut(this.breaks, agent, (rest) => rest.start === start);
    }
    for (const rest of update.addedBreaks ?? []) putIn(this.breaks, rest.agent, rest);
    for (const outcome of update.outcomes ?? []) this.tasks.delete(outcome.task);
    this.#uncontainable = new Set(update.uncontainable);
    this.latest = update;
  }

  /**
   * @param {Task} task
   * @returns {State}
   */
  taskState(task) {
    if (this.#uncontainable.has(task.id)) return { tone: "bad", words: "Uncontainable" };
    if (this.teams.has(task.id)) return { tone: "assigned", words: "Assigned" };
    if ((task.release ?? -Infinity) > this.time) return { tone: "idle", words: "Not released" };
    return { tone: "waiting", words: "Unassigned" };
  }

  /**
   * @param {Agent} agent
   * @returns {State}
   */
  agentState(agent) {
    if (this.breaks.get(agent.id)?.some(({ start, end }) => start <= this.time && this.time < end)) {
      return { tone: "idle", words: "On a break" };
    }
    const stay = this.stays.get(agent.id)?.[0];
    if (stay === undefined) {
      const off = agent.unavailable || (agent.shiftEnd ?? Infinity) <= this.time;
      return { tone: "idle", words: off ? "Off duty" : "Idle" };
    }
    if (stay.start === undefined) return { tone: "working", words: "Assigned" };
    if (stay.start <= this.time) return { tone: "working", words: "At work" };
    return { tone: "moving", words: (stay.arrival ?? stay.start) > this.time ? "On its way" : "Waiting to start" };
  }
}

/**
 * @param {Assignment} a
 * @param {Assignment} b
 */
function inRouteOrder(a, b) {
  return (a.start ?? 0) - (b.start ?? 0) || (a.end ?? 0) - (b.end ?? 0) || (a.order ?? 0) - (b.order ?? 0);
}

/**
 * @template Value
 * @param {Map<string, Value[]>} lists
 * @param {string} key
 * @param {Value} value
 */
function putIn(lists, key, value) {
  const list = lists.get(key);
  if (list) list.push(value);
  else lists.set(key, [value]);
}

/**
 * @template Value
 * @param {Map<string, Value[]>} lists
 * @param {string} key
 * @param {(value: Value) => boolean} matches
 */
function takeOut(lists, key, matches) {
  const list = lists.get(key) ?? [];
  const at = list.findIndex(matches);
  if (at >= 0) list.splice(at, 1);
  if (list.length === 0) lists.delete(key);
}
