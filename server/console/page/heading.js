// The top of the page: which instance this is, whether it is live, and its counts.

import { DEADLINE_EXCEEDED, NOT_FOUND, UNAUTHENTICATED, UNAVAILABLE } from "./api.js";
import { byId, setText } from "./dom.js";
import { clock, count, enumWords } from "./format.js";

/** @import {Refusal} from "./api.js" */
/** @import {Board} from "./board.js" */

/**
 * @param {boolean} live
 * @param {Refusal | null} trouble
 * @returns {{tone: string, words: string, alert?: string}}
 */
function statusOf(live, trouble) {
  if (trouble === null) return live ? { tone: "working", words: "Live" } : { tone: "idle", words: "Connecting" };
  if (trouble.code === UNAVAILABLE) return { tone: "waiting", words: "Reconnecting" };
  if (trouble.code === DEADLINE_EXCEEDED) return { tone: "waiting", words: "Solver busy: the map is behind" };
  if (trouble.code === UNAUTHENTICATED) return { tone: "waiting", words: "Needs a token" };
  if (trouble.code === NOT_FOUND) return { tone: "idle", words: "No such instance" };
  return { tone: "bad", words: "Refused", alert: `The server says: ${trouble.message}.` };
}

/**
 * @param {string} name
 * @param {Board} board
 * @param {boolean} live
 * @param {Refusal | null} trouble
 */
export function showHeading(name, board, live, trouble) {
  const { latest, config } = board;
  document.title = name ? `${name} · Muster` : "Muster";
  setText(byId("name"), name || "No instance");
  const about =
    latest && config.model ? [`${enumWords(config.model)} model`, latest.solver, clock(board.time, board.wall)] : [];
  setText(byId("about"), name ? about.join(" · ") : "An instance appears here as soon as it is created.");

  const status = statusOf(live, trouble);
  setText(byId("status"), status.words);
  byId("status").dataset.tone = status.tone;
  document.body.classList.toggle("stale", trouble !== null && !live);
  const alert = status.alert ?? (latest?.fault ? `The solver has stopped: ${latest.fault.message}.` : "");
  setText(byId("alert"), alert);
  byId("alert").hidden = alert === "";

  for (const key of /** @type {const} */ (["agents", "tasks", "unassigned", "completed", "expired"])) {
    setText(byId(`count-${key}`), latest ? count(latest.counts?.[key]) : "–");
  }
  byId("count-unassigned").dataset.tone = latest?.counts?.unassigned ? "waiting" : "";
}
