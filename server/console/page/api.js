// The server's data routes. The token goes only into the Authorization header, and is kept only for this tab.

/** @import {Fault, Update} from "./messages.js" */

const CANCELLED = 1;
export const DEADLINE_EXCEEDED = 4;
export const NOT_FOUND = 5;
export const UNAVAILABLE = 14;
export const UNAUTHENTICATED = 16;

const TOKEN_KEY = "muster-token";
// The server sends something twice a second, and gives up on a call after ten seconds.
const LONGEST_SILENCE_MS = 15_000;

/** An error that the server sent, with its gRPC code. */
export class Refusal extends Error {
  /** @param {Fault} fault */
  constructor(fault) {
    super(fault.message);
    // The server cancels calls only when it shuts down.
    this.code = fault.code === CANCELLED ? UNAVAILABLE : fault.code;
  }
}

/** @param {unknown} error Whatever a route threw. All but a refusal mean that the server was not reached. */
export function asRefusal(error) {
  return error instanceof Refusal ? error : new Refusal({ code: UNAVAILABLE, message: "the server does not answer" });
}

export function hasToken() {
  return sessionStorage.getItem(TOKEN_KEY) !== null;
}

/** @param {string | null} token */
export function setToken(token) {
  if (token === null) sessionStorage.removeItem(TOKEN_KEY);
  else sessionStorage.setItem(TOKEN_KEY, token);
}

/**
 * @param {string} route
 * @param {Record<string, string>} query
 * @param {AbortSignal} signal
 */
async function request(route, query, signal) {
  /** @type {Record<string, string>} */
  const headers = hasToken() ? { Authorization: `Bearer ${sessionStorage.getItem(TOKEN_KEY)}` } : {};
  const response = await fetch(`api/${route}?${new URLSearchParams(query)}`, { headers, signal });
  if (!response.ok) throw new Refusal((await response.json()).error);
  return response;
}

/**
 * @param {"instances" | "problem" | "explain"} route
 * @param {Record<string, string>} query
 * @returns {Promise<unknown>}
 */
export async function get(route, query) {
  return (await request(route, query, AbortSignal.timeout(LONGEST_SILENCE_MS))).json();
}

/**
 * Gives each update, and null for each sign of life between them. It ends only by throwing.
 * @param {Record<string, string>} query
 * @param {AbortSignal} signal
 * @returns {AsyncGenerator<Update | null>}
 */
export async function* watch(query, signal) {
  const call = new AbortController();
  const stop = () => call.abort();
  signal.addEventListener("abort", stop);
  let watchdog = setTimeout(stop, LONGEST_SILENCE_MS);
  try {
    const response = await request("watch", query, call.signal);
    const reader = response.body?.pipeThrough(new TextDecoderStream()).getReader();
    let unfinished = "";
    for (let chunk; (chunk = (await reader?.read())?.value) !== undefined;) {
      clearTimeout(watchdog);
      watchdog = setTimeout(stop, LONGEST_SILENCE_MS);
      const lines = chunk.split("\n");
      lines[0] = unfinished + lines[0];
      unfinished = lines.pop() ?? "";
      for (const line of lines) {
        const message = line === "" ? null : JSON.parse(line);
        if (message?.error) throw new Refusal(message.error);
        yield message;
      }
    }
    throw new Error("the stream ended");
  } finally {
    clearTimeout(watchdog);
    signal.removeEventListener("abort", stop);
    stop();
  }
}
