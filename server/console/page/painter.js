// Draws one frame of the map.

import { blankContext, colour } from "./dom.js";
import { amount } from "./format.js";
import { Stamps } from "./stamps.js";

/** @import {Kind, Tone} from "./board.js" */
/** @import {Camera, Point} from "./camera.js" */

/**
 * @typedef {Point & {kind: Kind, id: string, tone: Tone}} Mark
 * @typedef {{from: Mark, to: Mark, agent: Mark, next: boolean}} Leg `next`: not a later part of the agent's route.
 * @typedef {{tasks: Mark[], agents: Mark[], legs: Leg[], onGlobe: boolean}} Scene
 */

// With more in view than these, tasks are drawn small, later legs are left out, and labels too.
const MOST_LARGE_TASKS = 400;
const MOST_LEGS = 400;
const MOST_LABELS = 90;
const LONGEST_LABEL = 24;

export class Painter {
  #stamps = new Stamps();
  #look = "";
  #canvas;

  /** @param {HTMLCanvasElement} canvas */
  constructor(canvas) {
    this.#canvas = canvas;
  }

  /**
   * @param {Scene} scene
   * @param {Camera} camera
   * @param {Mark | undefined} chosen
   * @param {Mark | undefined} pointed
   */
  paint(scene, camera, chosen, pointed) {
    const look = `${colour("ground")} ${devicePixelRatio}`;
    if (look !== this.#look) this.#stamps = new Stamps();
    this.#look = look;
    const context = blankContext(this.#canvas);
    context.font = `11px ${getComputedStyle(this.#canvas).fontFamily}`;
    context.textBaseline = "middle";
    const step = drawGrid(context, camera);

    const [tasks, agents] = [scene.tasks, scene.agents].map((marks) => marks.filter((mark) => camera.sees(mark)));
    const legs = scene.legs.filter((leg) => leg.next || camera.sees(leg.from) || camera.sees(leg.to));
    const [next, later] = [legs.filter((leg) => leg.next), legs.filter((leg) => !leg.next)];
    if (later.length <= MOST_LEGS) drawLegs(context, camera, later, "assigned", 1, 0.45);
    drawLegs(context, camera, next, "moving", 1, next.length > MOST_LEGS ? 0.3 : 0.8);
    const own = legs.filter((leg) => leg.agent === chosen || leg.to === chosen);
    drawLegs(context, camera, own, "text", 1.5, 0.9);

    const crowded = tasks.length > MOST_LARGE_TASKS;
    if (crowded) this.#stamps.drawCrowd(context, camera, scene.tasks, 2.5);
    else this.#stamps.draw(context, camera, tasks, 7);
    this.#stamps.draw(context, camera, agents, 4);

    const singled = [chosen, pointed].filter((mark) => mark !== undefined);
    context.strokeStyle = colour("text");
    context.lineWidth = 1.5;
    for (const mark of singled) {
      context.beginPath();
      context.arc(camera.screenX(mark.x), camera.screenY(mark.y), 11, 0, 2 * Math.PI);
      context.stroke();
    }
    const all = [...tasks, ...agents];
    drawLabels(context, camera, singled, all.length <= MOST_LABELS ? all : []);
    drawScale(context, camera, step, scene.onGlobe);
  }
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {Camera} camera
 * @returns {number} The side of a square, in units of the plane: 1, 2 or 5 times a power of ten.
 */
function drawGrid(context, camera) {
  const least = 56 / camera.scale;
  const power = 10 ** Math.floor(Math.log10(least));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= least) ?? 10);
  const gap = step * camera.scale;
  context.fillStyle = colour("ground");
  context.fillRect(0, 0, camera.width, camera.height);
  context.fillStyle = colour("grid");
  for (let x = camera.screenX(0) % gap; x < camera.width; x += gap)
    context.fillRect(Math.round(x), 0, 1, camera.height);
  for (let y = camera.screenY(0) % gap; y < camera.height; y += gap)
    context.fillRect(0, Math.round(y), camera.width, 1);
  return step;
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {Camera} camera
 * @param {number} step
 * @param {boolean} onGlobe
 */
function drawScale(context, camera, step, onGlobe) {
  const [length, y] = [step * camera.scale, camera.height - 12];
  context.fillStyle = colour("muted");
  context.fillRect(14, y, length, 1);
  for (const x of [14, 13 + length]) context.fillRect(x, y - 4, 1, 4);
  const words = !onGlobe ? amount(step) : step < 1000 ? `${amount(step)} m` : `${amount(step / 1000)} km`;
  context.fillText(words, 20 + length, y - 2);
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {Camera} camera
 * @param {Leg[]} legs
 * @param {string} shade
 * @param {number} width
 * @param {number} opacity
 */
function drawLegs(context, camera, legs, shade, width, opacity) {
  Object.assign(context, { strokeStyle: colour(shade), lineWidth: width, globalAlpha: opacity });
  for (const { from, to } of legs) {
    context.beginPath();
    context.moveTo(camera.screenX(from.x), camera.screenY(from.y));
    context.lineTo(camera.screenX(to.x), camera.screenY(to.y));
    context.stroke();
  }
  context.globalAlpha = 1;
}

/**
 * A label goes to the right of its mark, or else to the left. One that would cover something either way is left out,
 * unless it is singled out.
 * @param {CanvasRenderingContext2D} context
 * @param {Camera} camera
 * @param {Mark[]} singled
 * @param {Mark[]} others
 */
function drawLabels(context, camera, singled, others) {
  const taken = others.map((mark) => ({ x: camera.screenX(mark.x) - 7, y: camera.screenY(mark.y), width: 14 }));
  const [strong, weak] = [colour("text"), colour("muted")];
  Object.assign(context, { strokeStyle: colour("ground"), lineWidth: 4, lineJoin: "round" });
  /** @type {Point[]} */
  const labelled = [];
  for (const mark of new Set([...singled, ...others])) {
    const special = singled.includes(mark);
    const [at, y] = [camera.screenX(mark.x), camera.screenY(mark.y)];
    if (!special && labelled.some((old) => Math.hypot(old.x - at, old.y - y) < 3)) continue;
    const text = mark.id.length > LONGEST_LABEL ? `${mark.id.slice(0, LONGEST_LABEL)}…` : mark.id;
    const { width } = context.measureText(text);
    const gap = special ? 16 : 11;
    const sides = [at + gap, at - gap - width].filter((left) => left > 0 && left + width < camera.width);
    const isFree = (/** @type {number} */ left) =>
      !taken.some((old) => Math.abs(old.y - y) < 12 && left < old.x + old.width + 2 && old.x < left + width + 2);
    const x = sides.find(isFree) ?? (special ? sides[0] : undefined);
    if (x === undefined) continue;
    taken.push({ x, y, width });
    labelled.push({ x: at, y });
    context.fillStyle = special ? strong : weak;
    context.strokeText(text, x, y);
    context.fillText(text, x, y);
  }
}
