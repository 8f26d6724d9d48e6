// Building the page. Text only ever becomes text nodes.

/** @param {string} id */
export function byId(id) {
  const element = document.getElementById(id);
  if (element === null) throw new Error(`the page has no #${id}`);
  return element;
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {string} className
 * @param {(Node | string)[]} children
 */
export function make(tag, className = "", ...children) {
  const element = document.createElement(tag);
  if (className) element.className = className;
  element.append(...children);
  return element;
}

/**
 * Leaves text that is the same alone, so that it stays selected and is not announced again.
 * @param {Element} element
 * @param {string} text
 */
export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

/**
 * A list of rows with one button each. A row that stays keeps its element, and so its focus. The list is one stop of
 * the Tab key, and the arrow keys move within it.
 * @template Item
 */
export class Rows {
  /** @type {Map<string, HTMLElement>} */
  #rows = new Map();
  #container;
  #create;
  #fill;

  /**
   * @param {HTMLElement} container
   * @param {(item: Item) => HTMLElement} create
   * @param {(row: HTMLElement, item: Item) => void} fill Brings a new or an old row up to date.
   */
  constructor(container, create, fill = () => {}) {
    this.#container = container;
    this.#create = create;
    this.#fill = fill;
    container.addEventListener("focusin", () => this.#placeTabStop());
    container.addEventListener("keydown", (event) => {
      const buttons = this.#buttons();
      const at = buttons.findIndex((button) => button === event.target);
      const next = { ArrowDown: at + 1, ArrowUp: at - 1, Home: 0, End: buttons.length - 1 }[event.key];
      if (next === undefined) return;
      event.preventDefault();
      buttons[next]?.focus();
    });
  }

  /** @param {Map<string, Item>} items By key, in order. */
  show(items) {
    const focused = this.#buttons().findIndex((button) => button === document.activeElement);
    for (const [key, row] of this.#rows) {
      if (items.has(key)) continue;
      row.remove();
      this.#rows.delete(key);
    }
    let next = this.#container.firstElementChild;
    for (const [key, item] of items) {
      const row = this.#rows.get(key) ?? this.#create(item);
      this.#rows.set(key, row);
      this.#fill(row, item);
      if (row === next) next = row.nextElementSibling;
      else this.#container.insertBefore(row, next);
    }
    if (focused >= 0 && !this.#container.contains(document.activeElement)) {
      const buttons = this.#buttons();
      buttons[Math.min(focused, buttons.length - 1)]?.focus({ preventScroll: true });
    }
    this.#placeTabStop();
  }

  #buttons() {
    return [...this.#container.querySelectorAll("button")];
  }

  #placeTabStop() {
    const buttons = this.#buttons();
    const stop = buttons.find((button) => button === document.activeElement) ?? buttons[0];
    for (const button of buttons) button.tabIndex = button === stop ? 0 : -1;
  }
}

/** @param {string} name A colour of the style sheet, such as "muted". */
export function colour(name) {
  return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);
}

/**
 * A cleared context that draws in CSS pixels, at the screen's own resolution.
 * @param {HTMLCanvasElement} canvas
 */
export function blankContext(canvas) {
  const [width, height] = [canvas.clientWidth, canvas.clientHeight].map((size) => Math.round(size * devicePixelRatio));
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  context.reset();
  context.scale(devicePixelRatio, devicePixelRatio);
  return context;
}
