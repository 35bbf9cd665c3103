/** A canvas to draw on with mouse, finger, pen or keys. */

import { canvasBlob } from "./files.js";
import { PEN_WIDTH, paintStrokes } from "./strokes.js";

/** @typedef {import("./strokes.js").Point} Point */
/** @typedef {import("./strokes.js").Stroke} Stroke */
/** @typedef {{strokes: Stroke[], picture: HTMLImageElement | null}} Content */

const EXPORT_WIDTH_PX = 480;
const KEY_STEP = 1 / 28;
/** @type {Point} */
const KEY_START = [0.4, 0.2];
/** @type {Record<string, Point | undefined>} */
export const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

/**
 * For `<canvas class="pad" tabindex="0">`. Fires `start` as a stroke begins, and `change` when one ends, is undone or
 * all is cleared. Arrow keys draw, two at once diagonally; with Shift they only move. Ctrl+Z undoes; with no
 * stroke left to take back, that fires `undo`.
 */
export class Pad extends EventTarget {
  #canvas;
  /** @type {Stroke[]} */
  #strokes = [];
  /** @type {HTMLImageElement | null} */
  #picture = null;
  /** @type {number | null} The pointer that is drawing; a resting palm is another. */
  #pointer = null;
  /** @type {Stroke | null} */
  #keyStroke = null;
  /** @type {Point | null} Null until a key is used. */
  #cursor = null;
  /** @type {Set<string>} */
  #held = new Set();

  /** @param {HTMLCanvasElement} canvas */
  constructor(canvas) {
    super();
    this.#canvas = canvas;
    canvas.addEventListener("pointerdown", (event) => this.#press(event));
    canvas.addEventListener("pointermove", (event) => this.#drag(event));
    for (const type of /** @type {const} */ (["pointerup", "pointercancel"])) {
      canvas.addEventListener(type, (event) => this.#release(event));
    }
    // Or Chromium takes a quick stroke for a fling, and spends the next tap on stopping it.
    canvas.addEventListener("touchstart", (event) => this.#picture || event.preventDefault(), { passive: false });
    canvas.addEventListener("keydown", (event) => this.#keyDown(event));
    canvas.addEventListener("keyup", (event) => {
      if (this.#held.delete(event.key) && !this.#held.size && this.#keyStroke) this.#changed();
    });
    canvas.addEventListener("focus", () => this.#paint());
    canvas.addEventListener("blur", () => {
      this.#held.clear();
      this.#paint();
    });
    new ResizeObserver(() => this.#paint()).observe(canvas);
    // Zooming changes the pixel density without changing the canvas's size in CSS pixels.
    window.addEventListener("resize", () => this.#paint());
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => this.#paint());
  }

  get isEmpty() {
    return this.#strokes.length === 0;
  }

  /** @returns {Content} */
  get content() {
    return { strokes: [...this.#strokes], picture: this.#picture };
  }

  /** @param {Content} content */
  restore({ strokes, picture }) {
    this.showPicture(picture);
    this.#strokes = [...strokes];
    this.#paint();
  }

  clear() {
    this.showPicture(null);
    this.#changed();
  }

  undo() {
    const undone = this.#strokes.pop();
    if (!undone) return void this.dispatchEvent(new Event("undo"));
    if (undone === this.#keyStroke) this.#cursor = undone[0];
    this.#keyStroke = this.#pointer = null;
    this.#changed();
  }

  /**
   * Show a picture, centred and whole, in place of the drawing. The pad takes no strokes until it is cleared.
   * @param {HTMLImageElement | null} picture
   */
  showPicture(picture) {
    this.#picture = picture;
    this.#strokes = [];
    this.#keyStroke = this.#cursor = this.#pointer = null;
    this.#paint();
  }

  /** The drawing as a PNG, black on white whatever the theme and screen. */
  toBlob() {
    const sheet = document.createElement("canvas");
    sheet.width = EXPORT_WIDTH_PX;
    sheet.height = Math.round((EXPORT_WIDTH_PX * this.#canvas.height) / this.#canvas.width);
    const context = contextOf(sheet);
    context.fillStyle = "#fff";
    context.fillRect(0, 0, sheet.width, sheet.height);
    context.scale(sheet.width, sheet.width);
    paintStrokes(context, this.#strokes, "#000");
    return canvasBlob(sheet);
  }

  /** @param {PointerEvent} event */
  #press(event) {
    if (this.#picture || event.button !== 0 || (this.#pointer !== null && event.pointerType === "touch")) return;
    this.#pointer = event.pointerId;
    this.#keyStroke = this.#cursor = null;
    if (event.isTrusted) this.#canvas.setPointerCapture(event.pointerId);
    this.#begin(this.#pointOf(event));
  }

  /** @param {PointerEvent} event */
  #drag(event) {
    if (event.pointerId !== this.#pointer) return;
    const samples = event.getCoalescedEvents?.() ?? [];
    this.#strokes.at(-1)?.push(...(samples.length ? samples : [event]).map((sample) => this.#pointOf(sample)));
    this.#paint();
  }

  /** @param {PointerEvent} event */
  #release(event) {
    if (event.pointerId !== this.#pointer) return;
    this.#pointer = null;
    this.#changed();
  }

  /** @param {KeyboardEvent} event */
  #keyDown(event) {
    if (event.altKey) return;
    if (event.ctrlKey || event.metaKey) {
      if (event.key === "z") this.undo();
      return;
    }
    if (this.#picture || !ARROWS[event.key]) return;
    event.preventDefault();
    this.#held.add(event.key);
    const from = this.#cursor ?? KEY_START;
    const limits = [1, this.#canvas.height / this.#canvas.width];
    /** @param {0 | 1} axis */
    const step = (axis) => {
      const direction = [...this.#held].reduce((sum, key) => sum + (ARROWS[key]?.[axis] ?? 0), 0);
      return Math.min(limits[axis] - PEN_WIDTH, Math.max(PEN_WIDTH, from[axis] + direction * KEY_STEP));
    };
    this.#cursor = [step(0), step(1)];
    if (event.shiftKey) this.#keyStroke = null;
    else (this.#keyStroke ??= this.#begin(from)).push(this.#cursor);
    this.#paint();
  }

  /** @param {Point} point */
  #begin(point) {
    const stroke = [point];
    this.#strokes.push(stroke);
    this.#paint();
    this.dispatchEvent(new Event("start"));
    return stroke;
  }

  #changed() {
    this.#paint();
    this.dispatchEvent(new Event("change"));
  }

  /**
   * @param {PointerEvent} event
   * @returns {Point}
   */
  #pointOf(event) {
    const { left, top, width } = this.#canvas.getBoundingClientRect();
    return [(event.clientX - left) / width, (event.clientY - top) / width];
  }

  #paint() {
    const canvas = this.#canvas;
    const [width, height] = [canvas.clientWidth, canvas.clientHeight].map((side) => Math.round(side * devicePixelRatio));
    if (!width || !height) return;
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    const context = contextOf(canvas);
    context.resetTransform();
    context.clearRect(0, 0, width, height);
    if (this.#picture) {
      const scale = Math.min(width / this.#picture.naturalWidth, height / this.#picture.naturalHeight);
      const [across, down] = [this.#picture.naturalWidth * scale, this.#picture.naturalHeight * scale];
      context.imageSmoothingQuality = "high";
      context.drawImage(this.#picture, (width - across) / 2, (height - down) / 2, across, down);
      return;
    }
    const style = getComputedStyle(canvas);
    context.scale(width, width);
    paintStrokes(context, this.#strokes, style.color);
    if (document.activeElement === canvas && (this.#cursor || canvas.matches(":focus-visible"))) {
      context.beginPath();
      context.arc(...(this.#cursor ?? KEY_START), PEN_WIDTH, 0, 2 * Math.PI);
      context.lineWidth = PEN_WIDTH / 4;
      context.strokeStyle = style.getPropertyValue("--accent");
      context.stroke();
    }
  }
}

/** @param {HTMLCanvasElement} canvas */
function contextOf(canvas) {
  return /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
}
