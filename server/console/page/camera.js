/** @import {Location} from "./messages.js" */
/** @typedef {{x: number, y: number}} Point */

const METRES_PER_DEGREE = 111_195;
const MARGIN = 36;

/**
 * Turns locations into points of a plane, and those into pixels. It keeps all that it has been shown in view, until
 * somebody pans or zooms.
 */
export class Camera {
  width = 0;
  height = 0;
  /** Pixels for one unit of the plane. */
  scale = 1;
  centre = { x: 0, y: 0 };
  #automatic = true;
  #box = { left: Infinity, right: -Infinity, bottom: Infinity, top: -Infinity };
  /** @type {{latitude: number, longitude: number} | null} Where the plane touches the globe. */
  #origin = null;

  /**
   * @param {Location} location
   * @param {boolean} onGlobe
   * @returns {Point} In metres, on the globe.
   */
  project({ x = 0, y = 0, latitude = 0, longitude = 0 }, onGlobe) {
    if (!onGlobe) return { x, y };
    this.#origin ??= { latitude, longitude };
    const east = ((longitude - this.#origin.longitude + 540) % 360) - 180;
    const narrowing = Math.max(0.01, Math.cos((this.#origin.latitude * Math.PI) / 180));
    return { x: east * METRES_PER_DEGREE * narrowing, y: latitude * METRES_PER_DEGREE };
  }

  /** @param {number} x */
  screenX(x) {
    return this.width / 2 + (x - this.centre.x) * this.scale;
  }

  /** @param {number} y */
  screenY(y) {
    return this.height / 2 - (y - this.centre.y) * this.scale;
  }

  /**
   * @param {Point} point
   * @param {number} beyond Pixels by which the view is taken to be larger on each side.
   */
  sees({ x, y }, beyond = 0) {
    return (
      Math.abs(x - this.centre.x) * this.scale < this.width / 2 + beyond &&
      Math.abs(y - this.centre.y) * this.scale < this.height / 2 + beyond
    );
  }

  /** @param {Point} point */
  include({ x, y }) {
    const box = this.#box;
    box.left = Math.min(box.left, x);
    box.right = Math.max(box.right, x);
    box.bottom = Math.min(box.bottom, y);
    box.top = Math.max(box.top, y);
  }

  /** Forgets what it was shown, and follows what it is shown next. */
  refit() {
    this.#box = { left: Infinity, right: -Infinity, bottom: Infinity, top: -Infinity };
    this.#automatic = true;
  }

  /**
   * @param {number} width
   * @param {number} height
   */
  frame(width, height) {
    Object.assign(this, { width, height });
    const { left, right, bottom, top } = this.#box;
    if (!this.#automatic || left > right) return;
    this.centre = { x: (left + right) / 2, y: (bottom + top) / 2 };
    const room = (/** @type {number} */ size) => Math.max(1, size - 2 * MARGIN);
    const scale = Math.min(room(width) / (right - left), room(height) / (top - bottom));
    this.scale = Number.isFinite(scale) ? scale : 1;
  }

  /**
   * Moves the picture by so many pixels.
   * @param {number} right
   * @param {number} down
   */
  pan(right, down) {
    this.#automatic = false;
    this.centre = { x: this.centre.x - right / this.scale, y: this.centre.y + down / this.scale };
  }

  /**
   * @param {number} factor
   * @param {Point} pixel What is there stays there.
   */
  zoom(factor, pixel = { x: this.width / 2, y: this.height / 2 }) {
    const [right, down] = [pixel.x - this.width / 2, pixel.y - this.height / 2];
    this.pan(-right, -down);
    this.scale = Math.min(1e9, Math.max(1e-12, this.scale * factor));
    this.pan(right, down);
  }

  /** @param {Point} point */
  bringIntoView(point) {
    if (this.#automatic || this.sees(point)) return;
    this.centre = { x: point.x, y: point.y };
  }
}
