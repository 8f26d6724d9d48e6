// Joins the parts of the page. The address's fragment names the instance that is shown.

import { UNAUTHENTICATED } from "./api.js";
import { Board } from "./board.js";
import { Charts } from "./charts.js";
import { byId, setText } from "./dom.js";
import { ExplanationView } from "./explanation.js";
import { Feed } from "./feed.js";
import { Follower } from "./follower.js";
import { count } from "./format.js";
import { showHeading } from "./heading.js";
import { InstanceList } from "./instances.js";
import { askForToken, setUpLogin } from "./login.js";
import { MapView } from "./map.js";
import { matches, TableView } from "./table.js";

/** @import {Kind, Subject} from "./board.js" */
/** @import {Update} from "./messages.js" */

const LIST_REFRESH_MS = 2000;
// However fast updates come, the page is brought up to date no more often than this.
const SHOW_GAP_MS = 100;
const VIEWS = /** @type {const} */ (["map", "task", "agent"]);

/** @type {Follower | null} */
let follower = null;
/** @type {Subject | null} */
let chosen = null;
/** @type {"map" | Kind} */
let wantedView = "map";
let showAsked = false;

const find = /** @type {HTMLInputElement} */ (byId("find"));
const instances = new InstanceList((name) => (location.hash = name), onInstances);
const map = new MapView(/** @type {HTMLCanvasElement} */ (byId("map")), choose);
const table = new TableView(choose, show);
const charts = new Charts(byId("charts"));
const feed = new Feed(byId("feed"), choose);
const explanation = new ExplanationView(choose);

function show() {
  const board = follower?.board ?? new Board();
  if (follower === null) showHeading("", board, instances.asked, instances.trouble);
  else showHeading(follower.instance, board, follower.live, follower.trouble ?? follower.readTrouble);
  instances.show(follower?.instance ?? "");
  showStage(board);
  charts.show();
  feed.show(board.wall);
}

/** @param {Board} board */
function showStage(board) {
  const unlocated = board.agents.size + board.tasks.size - board.located;
  const noMap = board.located === 0 && unlocated > 0;
  const view = wantedView === "map" && noMap ? "task" : wantedView;
  for (const name of VIEWS) byId(`view-${name}`).ariaPressed = String(name === view);
  byId("view-map").toggleAttribute("disabled", noMap);
  byId("map-view").hidden = byId("fit").hidden = view !== "map";
  byId("table-view").hidden = view === "map";
  if (view === "map") {
    map.show(board);
    setText(byId("stage-note"), unlocated > 0 ? `${count(unlocated)} without a location: see the tables` : "");
  } else {
    setText(byId("stage-note"), table.show(board, view, find.value, chosen));
  }
}

function askToShow() {
  if (showAsked) return;
  showAsked = true;
  setTimeout(() => {
    showAsked = false;
    show();
  }, SHOW_GAP_MS);
}

/** @param {Subject | null} subject */
function choose(subject) {
  chosen = subject;
  show();
  map.setChosen(subject);
  void explanation.follow(follower, subject);
}

/** @param {"map" | Kind} view */
function setView(view) {
  wantedView = view;
  table.rewind();
  show();
}

function forgetHistory() {
  for (const part of [map, charts, feed]) part.clear();
}

/** @param {Update} update */
function onUpdate(update) {
  if (update.epoch !== follower?.board.latest?.epoch) forgetHistory();
  charts.record(update);
  feed.record(update);
}

function onInstances() {
  if (instances.trouble?.code === UNAUTHENTICATED) askForToken();
  if (follower === null && instances.summaries.length > 0) location.replace(`#${instances.summaries[0].instance}`);
  askToShow();
}

function openInstance() {
  // No character of an instance's name needs escaping there.
  const name = location.hash.slice(1);
  follower?.stop();
  follower = name ? new Follower(name, { onUpdate, onChange: askToShow }) : null;
  if (!document.hidden) follower?.start();
  find.value = "";
  forgetHistory();
  table.rewind();
  choose(null);
}

async function keepListing() {
  if (!document.hidden) await instances.refresh();
  setTimeout(keepListing, LIST_REFRESH_MS);
}

/** Starts or stops all reading. A browser allows few connections to one server, so a hidden tab holds none. */
function connect() {
  if (document.hidden) return follower?.stop();
  follower?.start();
  void instances.refresh();
}

/** The kind to list for the search: the one on show, unless only the other has a match. */
function kindFound() {
  /** @type {Kind[]} */
  const kinds = wantedView === "agent" ? ["agent", "task"] : ["task", "agent"];
  return kinds.find((kind) => follower && matches(follower.board, kind, find.value).length > 0) ?? kinds[0];
}

for (const view of VIEWS) byId(`view-${view}`).addEventListener("click", () => setView(view));
byId("fit").addEventListener("click", () => map.fit());
find.addEventListener("input", () => setView(kindFound()));
find.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" && event.key !== "ArrowDown") return;
  event.preventDefault();
  const buttons = [...byId("rows").querySelectorAll("button")];
  const best = buttons.find((button) => button.textContent === find.value) ?? buttons[0];
  if (byId("table-view").hidden || best === undefined) return;
  best.focus();
  if (event.key === "Enter") best.click();
});
document.addEventListener("keydown", (event) => {
  if (event.target instanceof HTMLInputElement) return;
  if (event.key === "Escape") choose(null);
  if (event.key !== "/") return;
  event.preventDefault();
  find.focus();
  find.select();
});
document.addEventListener("visibilitychange", connect);
addEventListener("hashchange", openInstance);
addEventListener("resize", askToShow);
matchMedia("(prefers-color-scheme: dark)").addEventListener("change", askToShow);
setUpLogin(connect);

openInstance();
void keepListing();
