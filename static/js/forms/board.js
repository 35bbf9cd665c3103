/** The form's picture with a box for each field, which the mouse, a finger and the keyboard can draw, move and resize. */

import { byId, el } from "../dom.js";
import { place } from "./records.js";

/** @import { Entry } from "./kinds.js" */
/** @import { Box, Template } from "./records.js" */

// In the picture's pixels.
const SMALLEST_PX = 10;
const STEP_PX = 4;
// On the screen: a press that moves less is a click.
const DRAG_PX = 4;
const EDGE_PX = 3;
/** @type {Record<string, [number, number]>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

export class Board {
  #sheet = byId("sheet", HTMLElement);
  #picture = byId("sheet-picture", HTMLImageElement);
  #draw = byId("draw", HTMLButtonElement);
  #size = { width: 1, height: 1 };
  /** @type {Map<Entry, HTMLElement>} */
  #boxes = new Map();
  /** @type {Entry | undefined} */
  #chosen;
  #on;

  /** @param {{choose: (entry: Entry) => void, move: () => void, add: (box: Box) => void, remove: (entry: Entry) => void, open: () => void}} handlers */
  constructor(handlers) {
    this.#on = handlers;
    this.#sheet.addEventListener("pointerdown", (press) => this.#press(press));
    this.#draw.addEventListener("click", () => this.#setDrawing(this.#draw.ariaPressed !== "true"));
    const zoom = byId("zoom", HTMLButtonElement);
    zoom.addEventListener("click", () => {
      zoom.ariaPressed = String(this.#sheet.classList.toggle("zoomed"));
      this.reveal();
    });
  }

  /** @param {Template} template */
  open({ id, width, height }) {
    this.#size = { width, height };
    Object.assign(this.#picture, { src: `/forms/templates/${id}/picture`, width, height });
    this.#setDrawing(false);
  }

  /**
   * @param {Entry[]} entries
   * @param {Entry | undefined} chosen
   */
  show(entries, chosen) {
    this.#chosen = chosen;
    for (const [entry, box] of this.#boxes) {
      if (!entries.includes(entry) && this.#boxes.delete(entry)) box.remove();
    }
    for (const entry of entries) {
      const box = this.#boxes.get(entry) ?? this.#newBox(entry);
      Object.assign(box, { ariaLabel: `Box of ${entry.name}`, title: entry.name, ariaPressed: String(entry === chosen), tabIndex: entry === chosen ? 0 : -1 });
      place(box, entry.box, this.#size);
    }
  }

  /** Scrolls the board, and not the page, to the chosen box. */
  reveal() {
    const [box, board] = [this.#chosen && this.#boxes.get(this.#chosen), byId("board", HTMLElement)];
    if (!box) return;
    const [inner, outer] = [box.getBoundingClientRect(), board.getBoundingClientRect()];
    if (inner.top < outer.top || inner.bottom > outer.bottom) board.scrollTop += inner.top - outer.top - outer.height / 2;
    if (inner.left < outer.left || inner.left > outer.right) board.scrollLeft += inner.left - outer.left - outer.width / 4;
  }

  focus() {
    if (this.#chosen) this.#boxes.get(this.#chosen)?.focus();
  }

  /**
   * Below the chosen box, as the next row of a table would be.
   * @returns {Box}
   */
  nextBox() {
    const { width, height } = this.#size;
    const [x, y, across, down] = this.#chosen?.box ?? [0.35 * width, 0.2 * height, 0.3 * width, 0.04 * height];
    return this.#moved([x, y, across, down], 0, down);
  }

  /** @param {Entry} entry */
  #newBox(entry) {
    const box = el("button", { type: "button", class: "box", onclick: () => this.#on.choose(entry) }, el("span", { class: "corner" }));
    box.addEventListener("keydown", (event) => {
      const arrow = ARROWS[event.key];
      if (arrow) {
        const [across, down] = arrow.map((way) => way * STEP_PX * (event.repeat ? 3 : 1));
        entry.box = event.shiftKey ? this.#resized(entry.box, across, down) : this.#moved(entry.box, across, down);
        this.#on.move();
        this.reveal();
      } else if (event.key === "Delete" || event.key === "Backspace") {
        if (!event.repeat) this.#on.remove(entry);
      } else if (event.key === "Enter") this.#on.open();
      else return;
      event.preventDefault();
    });
    this.#boxes.set(entry, box);
    this.#sheet.append(box);
    return box;
  }

  /** @param {boolean} isOn */
  #setDrawing(isOn) {
    this.#draw.ariaPressed = String(this.#sheet.classList.toggle("drawing", isOn));
  }

  /**
   * A finger scrolls, unless it is on the chosen box or Draw is on.
   * The mouse draws from a box's edge too, because the next cell of a table begins there.
   * @param {PointerEvent} press
   */
  #press(press) {
    const target = /** @type {Element} */ (press.target);
    const isOnEdge = press.pointerType === "mouse" && target.matches(".box") && !isWellInside(press, target);
    const entry = isOnEdge ? undefined : [...this.#boxes].find(([, box]) => box.contains(target))?.[0];
    const mayDrag = press.pointerType === "mouse" || (entry ? entry === this.#chosen : this.#draw.ariaPressed === "true");
    if (press.button || !press.isPrimary || !mayDrag) return;
    const [start, before, done] = [this.#pointOf(press), entry?.box, new AbortController()];
    const outline = el("div", { class: "box" });
    /** @type {Box | undefined} */
    let drawn;
    let isDragged = false;
    const follow = (/** @type {PointerEvent} */ move) => {
      isDragged ||= Math.hypot(move.clientX - press.clientX, move.clientY - press.clientY) > DRAG_PX;
      if (!isDragged || move.pointerId !== press.pointerId) return;
      const [x, y] = this.#pointOf(move);
      if (entry && before) {
        const shift = /** @type {const} */ ([x - start[0], y - start[1]]);
        entry.box = target.matches(".corner") ? this.#resized(before, ...shift) : this.#moved(before, ...shift);
        if (entry !== this.#chosen) this.#on.choose(entry);
        return this.#on.move();
      }
      drawn = [Math.min(x, start[0]), Math.min(y, start[1]), Math.abs(x - start[0]), Math.abs(y - start[1])];
      place(this.#sheet.appendChild(outline), drawn, this.#size);
    };
    const finish = (/** @type {PointerEvent} */ end) => {
      done.abort();
      outline.remove();
      if (end.type !== "pointerup" || !drawn || Math.min(drawn[2], drawn[3]) < SMALLEST_PX) return;
      this.#setDrawing(false);
      this.#on.add(drawn);
    };
    addEventListener("pointermove", follow, { signal: done.signal });
    addEventListener("pointerup", finish, { signal: done.signal });
    addEventListener("pointercancel", finish, { signal: done.signal });
  }

  /** @param {PointerEvent} event */
  #pointOf({ clientX, clientY }) {
    const { left, top, width } = this.#sheet.getBoundingClientRect();
    const scale = this.#size.width / width;
    return [within((clientX - left) * scale, 0, this.#size.width), within((clientY - top) * scale, 0, this.#size.height)];
  }

  /** @type {(box: Box, across: number, down: number) => Box} */
  #moved = ([x, y, width, height], across, down) => {
    [width, height] = [Math.round(width), Math.round(height)];
    return [within(x + across, 0, this.#size.width - width), within(y + down, 0, this.#size.height - height), width, height];
  };

  /** @type {(box: Box, across: number, down: number) => Box} */
  #resized = ([x, y, width, height], across, down) => [x, y, within(width + across, SMALLEST_PX, this.#size.width - x), within(height + down, SMALLEST_PX, this.#size.height - y)];
}

/** @type {(press: PointerEvent, box: Element) => boolean} */
const isWellInside = ({ clientX, clientY }, box) => {
  const { left, top, right, bottom, width, height } = box.getBoundingClientRect();
  return Math.min(clientX - left, right - clientX, clientY - top, bottom - clientY) > Math.min(EDGE_PX, width / 4, height / 4);
};

/** @type {(value: number, least: number, most: number) => number} */
const within = (value, least, most) => Math.round(Math.min(Math.max(value, least), most));
