// The API's messages in their JSON form, as far as the page reads them. A field at its default is left out, and a
// 64-bit integer is a string.

/**
 * @typedef {{x?: number, y?: number, latitude?: number, longitude?: number, place?: string}} Location
 * @typedef {{id: string, location?: Location, unavailable?: boolean, shiftEnd?: number}} Agent
 * @typedef {{deadline?: number, release?: number, workload?: number, value?: number}} TaskFigures
 * @typedef {{earliest?: number, latest?: number}} Window
 * @typedef {{location?: Location, alternatives?: Location[]}} DropOff
 * @typedef {{windows?: Window[], target?: number, dropOff?: DropOff}} TaskSchedule
 * @typedef {{id: string, location?: Location} & TaskFigures & TaskSchedule} Task
 * @typedef {{model?: string, metric?: string, clock?: string}} Config
 * @typedef {{config?: Config, agents?: Agent[], tasks?: Task[], places?: {id: string, location: Location}[]}} Problem
 * @typedef {{problem: Problem, time?: number}} ProblemAnswer
 * @typedef {{arrival?: number, dropOff?: boolean, alternative?: number, order?: number}} StopDetails
 * @typedef {{agent: string, task: string, start?: number, end?: number} & StopDetails} Assignment
 * @typedef {{agent: string, start: number, end: number}} Break
 * @typedef {{task: string, ending: string, time?: number}} Outcome
 * @typedef {Partial<Record<"agents" | "tasks" | "unassigned" | "completed" | "expired", string>>} Counts
 * @typedef {{code?: number, message?: string}} Fault
 * @typedef {{instance: string, model: string, allocation?: {counts?: Counts}}} Summary
 * @typedef {{instances?: Summary[], nextPageToken?: string}} InstancesAnswer
 *
 * @typedef {object} Update
 * @property {string} sequence
 * @property {string} epoch
 * @property {boolean} [snapshot]
 * @property {Assignment[]} [added]
 * @property {Assignment[]} [removed]
 * @property {Break[]} [addedBreaks]
 * @property {Break[]} [removedBreaks]
 * @property {Outcome[]} [outcomes]
 * @property {number} [objective]
 * @property {number} [bound]
 * @property {{messages?: string, nccc?: string, solveSeconds?: number}} [stats]
 * @property {number} [time]
 * @property {Counts} [counts]
 * @property {string} [solver]
 * @property {Fault} [fault]
 * @property {string[]} [uncontainable]
 *
 * @typedef {object} Pairing
 * @property {string} agent
 * @property {string} task
 * @property {string[]} [obstacles]
 * @property {number} [arrival]
 * @property {number} [lateBy]
 * @property {number} [value]
 * @property {number} [cost]
 * @property {string[]} [busyWith]
 *
 * @typedef {{explanation: {summary?: string, assigned?: Pairing[], runnersUp?: Pairing[]}}} ExplainAnswer
 */

export {};
