/** What lies over the pad: a veil on writing that was left out and, on a picture, boxes and the region to read. */

import { announce, svg } from "../dom.js";
import { ARROWS } from "../pad.js";
import { charsOf } from "../reading/chars.js";

/** @import { Box, Reading } from "../reading/types.js" */

// A shorter drag is a tap.
const SMALLEST_DRAG_PX = 8;
const KEY_STEPS = 40;
// Of a character's size. A tight box would hide a 1.
const BOX_GAP = 0.1;

/**
 * Works in the original picture's pixels. Fires `change` when a drag has set or dropped the region, `move` when it has
 * changed otherwise, and `draw` whenever anything has.
 */
export class Overlay extends EventTarget {
  /** A finger scrolls the page, unless this is set for its next drag. */
  takesFinger = false;
  #layer; #surface;
  /** @type {[number, number] | null} */
  #size = null;
  /** @type {Box | null} */
  #region = null;
  /** @type {Reading | null} */
  #reading = null;
  /** @type {Box | null} */
  #pointedAt = null;
  /** @type {PointerEvent | null} */
  #pressed = null;
  /** @type {Box | null} The region before the drag. */
  #before = null;

  /**
   * @param {SVGSVGElement} layer
   * @param {HTMLElement} surface What takes the pointer and the keys.
   */
  constructor(layer, surface) {
    super();
    this.#layer = layer;
    this.#surface = surface;
    surface.addEventListener("pointerdown", (event) => {
      if (!this.#size || event.button !== 0 || !event.isPrimary) return;
      if (event.pointerType !== "mouse" && !this.takesFinger) return;
      [this.#pressed, this.#before] = [event, this.#region];
      surface.setPointerCapture(event.pointerId);
    });
    // Or Chromium takes a quick drag for a fling, and spends the next tap on stopping it.
    surface.addEventListener("touchstart", (event) => this.takesFinger && event.preventDefault(), { passive: false });
    surface.addEventListener("pointermove", (event) => this.#drag(event));
    surface.addEventListener("pointercancel", () => {
      if (this.#pressed) [this.#pressed, this.#region] = [null, this.#before];
      this.#draw();
    });
    surface.addEventListener("pointerup", (event) => {
      if (!this.#drag(event)) return;
      this.#pressed = null;
      this.takeFinger(false);
      if (this.#before || this.#region) this.dispatchEvent(new Event("change"));
    });
    surface.addEventListener("keydown", (event) => this.#key(event));
  }

  /** As the API takes it. */
  get region() {
    return this.#region?.join(",");
  }

  get isOnPicture() {
    return this.#size !== null;
  }

  /** @param {boolean} takes */
  takeFinger(takes) {
    this.takesFinger = takes;
    this.#surface.classList.toggle("choosing", takes);
    this.#draw();
  }

  /** @param {Box | null} region */
  choose(region) {
    this.#region = region;
    this.#draw();
    this.dispatchEvent(new Event("move"));
  }

  /**
   * @param {[number, number] | null} size Of the new picture, if there is one.
   * @param {string} [region]
   */
  reset(size, region) {
    this.#size = size;
    this.#pressed = null;
    this.#region = /** @type {Box | undefined} */ (region?.split(",").map(Number)) ?? null;
    this.show(null);
    this.takeFinger(false);
  }

  /** @param {Reading | null} reading */
  show(reading) {
    this.#reading = reading;
    this.pointAt(null);
  }

  /** @param {Box | null} box */
  pointAt(box) {
    this.#pointedAt = box;
    this.#draw();
  }

  /** @param {PointerEvent} event */
  #drag(event) {
    const from = this.#pressed;
    if (from?.pointerId !== event.pointerId) return false;
    const far = Math.min(Math.abs(event.x - from.x), Math.abs(event.y - from.y)) >= SMALLEST_DRAG_PX;
    const toPicture = this.#layer.getScreenCTM()?.inverse();
    const [a, b] = [from, event].map(({ x, y }) => new DOMPoint(x, y).matrixTransform(toPicture));
    const dragged = this.#inside([Math.min(a.x, b.x), Math.min(a.y, b.y), Math.abs(a.x - b.x), Math.abs(a.y - b.y)]);
    this.#region = far ? dragged : null;
    this.#draw();
    return true;
  }

  /** @param {KeyboardEvent} event */
  #key(event) {
    if (!this.#size || event.altKey) return;
    if (event.key === "Escape" && this.#region) {
      this.#region = null;
      this.#draw();
      this.dispatchEvent(new Event("change"));
    }
    const arrow = ARROWS[event.key];
    if (!arrow) return;
    event.preventDefault();
    const [width, height] = this.#size;
    const [dx, dy] = [arrow[0] * Math.ceil(width / KEY_STEPS), arrow[1] * Math.ceil(height / KEY_STEPS)];
    const [x, y, w, h] = this.#region ?? [width / 4, height / 4, width / 2, height / 2];
    /** @type {Box} */
    const moved = event.shiftKey ? [x, y, w + dx, h + dy] : [clamp(x + dx, width - w), clamp(y + dy, height - h), w, h];
    this.choose(this.#inside(moved) ?? this.#region);
    announce(`Region ${this.region}`);
  }

  /**
   * @param {Box} box
   * @returns {Box | null}
   */
  #inside([x, y, w, h]) {
    const [width, height] = this.#size ?? [0, 0];
    const [left, top, right, bottom] = [clamp(x, width), clamp(y, height), clamp(x + w, width), clamp(y + h, height)];
    return right > left && bottom > top ? [left, top, right - left, bottom - top] : null;
  }

  #draw() {
    const reading = this.#reading;
    const size = this.#size ?? (reading && [reading.width, reading.height]);
    this.#layer.replaceChildren();
    this.dispatchEvent(new Event("draw"));
    if (!size) return;
    this.#layer.setAttribute("viewBox", `0 0 ${size.join(" ")}`);
    for (const { box } of reading?.skipped ?? []) this.#layer.append(frame(box, "skipped", BOX_GAP * Math.min(box[2], box[3])));
    if (!this.#size) return;
    for (const { box, certain } of reading && !reading.cells ? charsOf(reading) : []) {
      this.#layer.append(frame(box, !certain && "doubtful", BOX_GAP * Math.max(box[2], box[3])));
    }
    for (const { box, certain } of reading?.cells ?? []) if (!certain) this.#layer.append(frame(box, "doubtful", 0));
    if (this.#pointedAt) this.#layer.append(frame(this.#pointedAt, "pointed", 0));
    if (this.#region) {
      const whole = outline([0, 0, ...this.#size]);
      const part = outline(this.#region);
      this.#layer.append(svg("path", { class: "outside", d: whole + part }), svg("path", { class: "region", d: part }));
    }
  }
}

/**
 * @param {Box} box
 * @param {string | false} kind
 * @param {number} gap
 */
function frame([x, y, width, height], kind, gap) {
  return svg("rect", { x: x - gap, y: y - gap, width: width + 2 * gap, height: height + 2 * gap, rx: gap, class: kind });
}

/** @param {Box} box */
function outline([x, y, width, height]) {
  return `M${x} ${y}h${width}v${height}h${-width}z`;
}

/**
 * @param {number} value
 * @param {number} most
 */
function clamp(value, most) {
  return Math.round(Math.max(0, Math.min(most, value)));
}
