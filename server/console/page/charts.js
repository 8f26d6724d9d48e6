import { blankContext, colour, make, setText } from "./dom.js";
import { amount, duration } from "./format.js";

/** @import {Update} from "./messages.js" */

const KEPT_UPDATES = 120;

/** One card: a title, the latest value, a note and a plot. */
class Chart {
  canvas = make("canvas");
  value = make("b");
  note = make("span", "note");

  /**
   * @param {HTMLElement} parent
   * @param {string} title
   */
  constructor(parent, title) {
    this.canvas.ariaHidden = "true";
    const caption = make("figcaption", "", make("span", "note", title), this.value, this.note);
    parent.append(make("figure", "card", caption, this.canvas));
  }

  /**
   * What each update cost, as bars from 0.
   * @param {number[]} values
   * @param {(value: number) => string} words
   */
  showBars(values, words) {
    const [latest, most] = [values.at(-1), Math.max(0, ...values)];
    setText(this.value, latest === undefined ? "–" : words(latest));
    setText(this.note, latest === undefined ? "no update yet" : `peak ${words(most)}`);
    const { context, width, height } = this.#begin();
    const slot = width / Math.max(30, values.length);
    context.fillStyle = colour("moving");
    values.forEach((value, i) => {
      const bar = most > 0 ? (value / most) * height : 0;
      context.fillRect(width - (values.length - i) * slot, height - bar, Math.max(1, slot - 1), bar);
    });
  }

  /**
   * @param {number[]} objectives
   * @param {number[]} bounds NaN where none was proven.
   */
  showLines(objectives, bounds) {
    const [objective, bound = NaN] = [objectives.at(-1), bounds.at(-1)];
    setText(this.value, objective === undefined ? "–" : amount(objective));
    setText(this.note, Number.isNaN(bound) ? "no proven bound" : `bound ${amount(bound)} (dashed)`);
    const { context, width, height } = this.#begin();
    const known = [...objectives, ...bounds].filter(Number.isFinite);
    const [low, high] = [Math.min(...known), Math.max(...known)];
    const slot = width / objectives.length;
    /** @param {number[]} values */
    const trace = (values) => {
      context.beginPath();
      values.forEach((value, i) => {
        if (!Number.isFinite(value)) return;
        const y = high > low ? 2 + ((high - value) / (high - low)) * (height - 8) : height / 2;
        if (Number.isFinite(values[i - 1])) context.lineTo(i * slot, y);
        else context.moveTo(i * slot, y);
        context.lineTo((i + 1) * slot, y);
      });
      context.stroke();
    };
    Object.assign(context, { lineWidth: 1.5, lineJoin: "round", strokeStyle: colour("assigned") });
    trace(objectives);
    context.strokeStyle = colour("muted");
    context.setLineDash([4, 3]);
    trace(bounds);
  }

  #begin() {
    const context = blankContext(this.canvas);
    const [width, height] = [this.canvas.clientWidth, this.canvas.clientHeight - 1];
    context.fillStyle = colour("line");
    context.fillRect(0, height, width, 1);
    return { context, width, height };
  }
}

/** The figures of the latest updates. */
export class Charts {
  /** @type {Pick<Update, "objective" | "bound" | "stats" | "snapshot">[]} */
  #samples = [];
  #charts;

  /** @param {HTMLElement} parent */
  constructor(parent) {
    this.#charts = ["Objective", "Solver latency", "Messages", "NCCCs"].map((title) => new Chart(parent, title));
  }

  clear() {
    this.#samples = [];
  }

  /** @param {Update} update */
  record({ objective, bound, stats, snapshot }) {
    if (this.#samples.push({ objective, bound, stats, snapshot }) > KEPT_UPDATES) this.#samples.shift();
  }

  show() {
    const [objective, latency, messages, checks] = this.#charts;
    objective.showLines(
      this.#samples.map((sample) => Number(sample.objective ?? 0)),
      this.#samples.map((sample) => Number(sample.bound)),
    );
    const costs = this.#samples.filter((sample) => !sample.snapshot).map((sample) => sample.stats ?? {});
    latency.showBars(
      costs.map((stats) => stats.solveSeconds ?? 0),
      duration,
    );
    messages.showBars(
      costs.map((stats) => Number(stats.messages ?? 0)),
      amount,
    );
    checks.showBars(
      costs.map((stats) => Number(stats.nccc ?? 0)),
      amount,
    );
  }
}
