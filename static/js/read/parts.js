/** The buttons under a picture that choose which part of it is read. */

import { actionButton, onPress } from "../actions.js";
import { byId } from "../dom.js";
import { otherTables } from "../reading/verdict.js";

/** @import { Box, Reading } from "../reading/types.js" */
/** @import { Overlay } from "./overlay.js" */

// Of the picture's longer side. A table's outer rules lie on its box, and must be inside the region.
const TABLE_MARGIN = 0.01;

export class Parts {
  #select = byId("select-part", HTMLButtonElement);
  #whole = byId("read-whole", HTMLButtonElement);
  #overlay;
  #read;

  /**
   * @param {Overlay} overlay
   * @param {() => Promise<unknown>} read Shows its own errors.
   */
  constructor(overlay, read) {
    this.#overlay = overlay;
    this.#read = read;
    onPress(this.#select, () => overlay.takeFinger(!overlay.takesFinger));
    onPress(this.#whole, () => this.#choose(null));
    overlay.addEventListener("draw", () => {
      this.#select.hidden = !overlay.isOnPicture;
      this.#select.setAttribute("aria-pressed", String(overlay.takesFinger));
      this.#select.textContent = overlay.takesFinger ? "Now drag over it" : "Choose a part";
      this.#whole.hidden = !overlay.region;
    });
  }

  /** @param {Reading | null} reading Offers the tables that it left out. */
  offerTables(reading) {
    const boxes = reading ? otherTables(reading).map(({ box }) => widened(box, reading)) : [];
    const name = (/** @type {number} */ index) => (boxes.length > 1 ? `Read table ${index + 2}` : "Read the other table");
    const buttons = boxes.map((box, index) => actionButton(name(index), { class: "small" }, () => this.#choose(box)));
    byId("other-tables", HTMLElement).replaceChildren(...buttons);
  }

  /** @param {Box | null} region */
  async #choose(region) {
    // The button that was pressed is about to go.
    byId("recognize", HTMLElement).focus({ preventScroll: true });
    this.#overlay.choose(region);
    await this.#read();
  }
}

/**
 * @param {Box} box
 * @param {Reading} reading
 * @returns {Box}
 */
function widened([x, y, w, h], { width, height }) {
  const margin = Math.round(TABLE_MARGIN * Math.max(width, height));
  const [left, top] = [Math.max(0, x - margin), Math.max(0, y - margin)];
  return [left, top, Math.min(width, x + w + margin) - left, Math.min(height, y + h + margin) - top];
}
