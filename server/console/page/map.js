import { Camera } from "./camera.js";
import { Painter } from "./painter.js";

/** @import {Board, Subject} from "./board.js" */
/** @import {Point} from "./camera.js" */
/** @import {Mark, Scene} from "./painter.js" */

const REACH = 14;
const KEY_STEP = 60;
const ZOOM_STEP = 1.4;
// Agents glide to where they were last reported, with this time constant.
const GLIDE_MS = 120;

/** The map: what is on it, and what the pointer and the keys do to it. It draws only while something changes. */
export class MapView {
  #canvas;
  #painter;
  #choose;
  #camera = new Camera();
  /** @type {Scene} */
  #scene = { tasks: [], agents: [], legs: [], onGlobe: false };
  /** @type {Map<Mark, Point>} */
  #goals = new Map();
  /** @type {Subject | null} */
  #chosen = null;
  /** @type {Subject | null} */
  #pointed = null;
  /** @type {{at: Point, moved: boolean} | null} */
  #drag = null;
  #frameAsked = false;
  #lastFrame = 0;

  /**
   * @param {HTMLCanvasElement} canvas
   * @param {(subject: Subject | null) => void} choose
   */
  constructor(canvas, choose) {
    this.#canvas = canvas;
    this.#painter = new Painter(canvas);
    this.#choose = choose;
    new ResizeObserver(() => this.#redraw()).observe(canvas);
    canvas.addEventListener("keydown", (event) => this.#onKey(event));
    canvas.addEventListener("pointerdown", (event) => {
      if (event.button !== 0) return;
      canvas.setPointerCapture(event.pointerId);
      this.#drag = { at: pixelOf(event), moved: false };
    });
    canvas.addEventListener("pointermove", (event) => this.#onMove(pixelOf(event)));
    canvas.addEventListener("pointerup", (event) => {
      if (this.#drag?.moved === false) choose(this.#subjectAt(pixelOf(event)));
      this.#drag = null;
    });
    canvas.addEventListener("pointerleave", () => {
      this.#drag = this.#pointed = null;
      this.#redraw();
    });
    canvas.addEventListener("wheel", (event) => {
      event.preventDefault();
      this.#camera.zoom(ZOOM_STEP ** Math.max(-1, Math.min(1, -event.deltaY / 100)), pixelOf(event));
      this.#redraw();
    });
  }

  /** For another instance. */
  clear() {
    this.#camera = new Camera();
    this.#scene = { tasks: [], agents: [], legs: [], onGlobe: false };
  }

  fit() {
    this.#camera.refit();
    for (const mark of [...this.#scene.tasks, ...this.#scene.agents]) this.#camera.include(mark);
    this.#redraw();
  }

  /** @param {Subject | null} subject */
  setChosen(subject) {
    this.#chosen = subject;
    const mark = this.#markOf(subject);
    if (mark) this.#camera.bringIntoView(mark);
    this.#redraw();
  }

  /** @param {Board} board */
  show(board) {
    const onGlobe = board.config.metric === "METRIC_HAVERSINE";
    const before = new Map(this.#scene.agents.map((mark) => [mark.id, mark]));
    const still = matchMedia("(prefers-reduced-motion)").matches;
    /** @type {Map<string, Mark>} */
    const tasks = new Map();
    for (const task of board.tasks.values()) {
      if (task.location === undefined) continue;
      const { x, y } = this.#camera.project(task.location, onGlobe);
      this.#camera.include({ x, y });
      tasks.set(task.id, { kind: "task", id: task.id, tone: board.taskState(task).tone, x, y });
    }
    this.#scene = { tasks: [...tasks.values()], agents: [], legs: [], onGlobe };
    this.#goals.clear();
    for (const agent of board.agents.values()) {
      if (agent.location === undefined) continue;
      const goal = this.#camera.project(agent.location, onGlobe);
      this.#camera.include(goal);
      const { x, y } = still ? goal : (before.get(agent.id) ?? goal);
      /** @type {Mark} */
      const mark = { kind: "agent", id: agent.id, tone: board.agentState(agent).tone, x, y };
      this.#scene.agents.push(mark);
      this.#goals.set(mark, goal);
      // Stays with times make a route. Those without are all held at once.
      let from = mark;
      for (const stay of board.stays.get(agent.id) ?? []) {
        const dropOff = stay.dropOff ? board.dropOffOf(stay) : undefined;
        /** @type {Mark | undefined} */
        const to = dropOff
          ? { kind: "task", id: stay.task, tone: "assigned", ...this.#camera.project(dropOff, onGlobe) }
          : tasks.get(stay.task);
        if (to === undefined) continue;
        this.#camera.include(to);
        this.#scene.legs.push({ from, to, agent: mark, next: from === mark });
        if (stay.start !== undefined) from = to;
      }
    }
    this.#redraw();
  }

  #redraw() {
    if (this.#frameAsked) return;
    this.#frameAsked = true;
    requestAnimationFrame((now) => {
      this.#frameAsked = false;
      if (this.#canvas.clientWidth === 0) return;
      this.#camera.frame(this.#canvas.clientWidth, this.#canvas.clientHeight);
      this.#glide(Math.min(now - this.#lastFrame, 50));
      this.#lastFrame = now;
      this.#painter.paint(this.#scene, this.#camera, this.#markOf(this.#chosen), this.#markOf(this.#pointed));
      if (this.#goals.size > 0) this.#redraw();
    });
  }

  /** @param {number} milliseconds */
  #glide(milliseconds) {
    const share = 1 - Math.exp(-milliseconds / GLIDE_MS);
    for (const [mark, goal] of this.#goals) {
      if (Math.hypot(goal.x - mark.x, goal.y - mark.y) * this.#camera.scale < 1) {
        Object.assign(mark, goal);
        this.#goals.delete(mark);
      } else {
        mark.x += (goal.x - mark.x) * share;
        mark.y += (goal.y - mark.y) * share;
      }
    }
  }

  /** @param {Subject | null} subject */
  #markOf(subject) {
    if (subject === null) return undefined;
    return (subject.kind === "task" ? this.#scene.tasks : this.#scene.agents).find((mark) => mark.id === subject.id);
  }

  /**
   * The nearest within reach. Of an agent and the task that it stands at, the task.
   * @param {Point} pixel
   * @returns {Subject | null}
   */
  #subjectAt(pixel) {
    let [nearest, least] = [/** @type {Subject | null} */ (null), REACH];
    for (const { kind, id, x, y } of [...this.#scene.tasks, ...this.#scene.agents]) {
      const distance = Math.hypot(this.#camera.screenX(x) - pixel.x, this.#camera.screenY(y) - pixel.y);
      if (distance < least) [nearest, least] = [{ kind, id }, distance];
    }
    return nearest;
  }

  /** @param {Point} pixel */
  #onMove(pixel) {
    if (this.#drag === null) {
      const pointed = this.#subjectAt(pixel);
      if (pointed?.id === this.#pointed?.id) return;
      this.#pointed = pointed;
      this.#canvas.classList.toggle("pointing", pointed !== null);
    } else {
      const [right, down] = [pixel.x - this.#drag.at.x, pixel.y - this.#drag.at.y];
      if (!this.#drag.moved && Math.hypot(right, down) < 4) return;
      this.#camera.pan(right, down);
      this.#drag = { at: pixel, moved: true };
    }
    this.#redraw();
  }

  /** @param {1 | -1} direction */
  #chooseNextTask(direction) {
    const { tasks } = this.#scene;
    const at = tasks.findIndex((mark) => this.#chosen?.kind === "task" && mark.id === this.#chosen.id);
    const next = tasks.at((at < 0 ? Math.min(0, direction) : at + direction) % tasks.length);
    if (next) this.#choose({ kind: "task", id: next.id });
  }

  /** @param {KeyboardEvent} event */
  #onKey(event) {
    const camera = this.#camera;
    const action = {
      arrowleft: () => camera.pan(KEY_STEP, 0),
      arrowright: () => camera.pan(-KEY_STEP, 0),
      arrowup: () => camera.pan(0, KEY_STEP),
      arrowdown: () => camera.pan(0, -KEY_STEP),
      "+": () => camera.zoom(ZOOM_STEP),
      "=": () => camera.zoom(ZOOM_STEP),
      "-": () => camera.zoom(1 / ZOOM_STEP),
      0: () => this.fit(),
      n: () => this.#chooseNextTask(1),
      p: () => this.#chooseNextTask(-1),
    }[event.key.toLowerCase()];
    if (action === undefined || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action();
    this.#redraw();
  }
}

/** @param {MouseEvent} event */
function pixelOf(event) {
  return { x: event.offsetX, y: event.offsetY };
}
