// Draws marks by copying small sprites, which costs far less than a path for each.

import { colour } from "./dom.js";

/** @import {Kind, Tone} from "./board.js" */
/** @import {Camera, Point} from "./camera.js" */
/** @import {Mark} from "./painter.js" */

/** @type {Tone[]} From the bottom up. */
const TONES = ["idle", "assigned", "waiting", "bad", "moving", "working"];
// How far, in pixels, the picture of a crowd reaches beyond the view.
const OVERHANG = 100;

/** For one colour scheme and one pixel ratio. */
export class Stamps {
  /** @type {Map<string, ImageBitmap>} */
  #sprites = new Map();
  #view = "";
  #picture = document.createElement("canvas");
  /** @type {{marks: Mark[], centre: Point} | null} What the picture shows. */
  #crowd = null;

  /**
   * @param {CanvasRenderingContext2D} context
   * @param {Camera} camera
   * @param {Mark[]} marks All of one kind.
   * @param {number} radius
   * @param {number} inset Where the view begins on the canvas.
   */
  draw(context, camera, marks, radius, inset = 0) {
    const ratio = devicePixelRatio;
    context.save();
    context.resetTransform();
    for (const tone of TONES) {
      const alike = marks.filter((mark) => mark.tone === tone);
      if (alike.length === 0) continue;
      const key = `${alike[0].kind} ${tone} ${radius}`;
      const sprite = this.#sprites.get(key) ?? makeSprite(alike[0].kind, tone, radius);
      this.#sprites.set(key, sprite);
      const offset = inset * ratio - sprite.width / 2;
      for (const { x, y } of alike) {
        const [left, top] = [camera.screenX(x) * ratio + offset, camera.screenY(y) * ratio + offset];
        context.drawImage(sprite, Math.round(left), Math.round(top));
      }
    }
    context.restore();
  }

  /**
   * The same for many marks that stand still. Their picture is kept, and serves until the list or the scale changes, or
   * the view has moved past its edge.
   * @param {CanvasRenderingContext2D} context
   * @param {Camera} camera
   * @param {Mark[]} marks
   * @param {number} radius
   */
  drawCrowd(context, camera, marks, radius) {
    const ratio = devicePixelRatio;
    const view = `${camera.width} ${camera.height} ${camera.scale} ${radius}`;
    const shiftOf = (/** @type {Point} */ { x, y }) => [
      camera.screenX(x) - camera.width / 2,
      camera.screenY(y) - camera.height / 2,
    ];
    const near = () => marks.filter((mark) => camera.sees(mark, OVERHANG));
    if (view !== this.#view) {
      // In the middle of a zoom, a picture would never be used again.
      [this.#view, this.#crowd] = [view, null];
      return this.draw(context, camera, near(), radius);
    }
    const picture = this.#picture;
    if (this.#crowd?.marks !== marks || Math.hypot(...shiftOf(this.#crowd.centre)) > OVERHANG) {
      const [width, height] = [camera.width, camera.height].map((size) => Math.ceil((size + 2 * OVERHANG) * ratio));
      if (picture.width !== width || picture.height !== height) Object.assign(picture, { width, height });
      const easel = /** @type {CanvasRenderingContext2D} */ (picture.getContext("2d"));
      easel.reset();
      this.draw(easel, camera, near(), radius, OVERHANG);
      this.#crowd = { marks, centre: camera.centre };
    }
    const [left, top] = shiftOf(this.#crowd.centre).map((shift) => Math.round((shift - OVERHANG) * ratio));
    context.save();
    context.resetTransform();
    context.drawImage(picture, left, top);
    context.restore();
  }
}

/**
 * Agents are squares. Tasks are discs, or rings while they have nobody, so that colour is not the only sign.
 * @param {Kind} kind
 * @param {Tone} tone
 * @param {number} radius
 */
function makeSprite(kind, tone, radius) {
  const side = 2 * Math.ceil((radius + 1) * devicePixelRatio);
  const sprite = new OffscreenCanvas(side, side);
  const context = /** @type {OffscreenCanvasRenderingContext2D} */ (sprite.getContext("2d"));
  context.translate(sprite.width / 2, sprite.height / 2);
  context.scale(devicePixelRatio, devicePixelRatio);
  context.fillStyle = context.strokeStyle = colour(tone);
  if (kind === "agent") {
    context.roundRect(-radius, -radius, 2 * radius, 2 * radius, 1.5);
    context.strokeStyle = colour("ground");
    context.lineWidth = 2;
    context.stroke();
    context.fill();
  } else if (tone === "assigned" || tone === "bad") {
    context.arc(0, 0, radius, 0, 2 * Math.PI);
    context.fill();
  } else {
    context.lineWidth = Math.max(1.2, radius / 3);
    context.arc(0, 0, radius - context.lineWidth / 2, 0, 2 * Math.PI);
    context.stroke();
  }
  return sprite.transferToImageBitmap();
}
