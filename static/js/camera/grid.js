/** The optional grid: its controls, and its lines over the picture. The mode Table finds its own. */

import { byId, svg } from "../dom.js";
import { chosenMode } from "../reading/modes.js";

/** Fires `change`. */
export class Grid extends EventTarget {
  #used = byId("use-grid", HTMLInputElement);
  #sides = ["rows", "columns"].map((id) => byId(id, HTMLInputElement));

  constructor() {
    super();
    this.#enable();
    byId("modes", HTMLElement).addEventListener("change", () => this.#enable());
    for (const input of [this.#used, ...this.#sides]) {
      input.addEventListener("input", () => {
        this.#enable();
        this.dispatchEvent(new Event("change"));
      });
    }
    for (const side of this.#sides) side.addEventListener("change", () => (side.value = String(valueOf(side))));
  }

  /** As the API takes it. */
  get option() {
    return this.#used.checked && !this.#used.disabled ? this.#sides.map(valueOf).join("x") : undefined;
  }

  /** @param {string | undefined} option As `option` gave it. */
  choose(option) {
    this.#used.checked = Boolean(option);
    for (const [index, count] of option?.split("x").entries() ?? []) this.#sides[index].value = count;
    this.#enable();
  }

  #enable() {
    this.#used.disabled = chosenMode() === "table";
    for (const side of this.#sides) side.disabled = !this.option;
  }

  /** @param {number[]} size Of the frame. */
  lines([width, height]) {
    if (!this.option) return [];
    const [rows, columns] = this.#sides.map(valueOf);
    const across = Array.from({ length: rows - 1 }, (_, i) => `M0 ${((i + 1) * height) / rows}H${width}`);
    const down = Array.from({ length: columns - 1 }, (_, i) => `M${((i + 1) * width) / columns} 0V${height}`);
    return [svg("path", { class: "grid", d: [...across, ...down].join("") })];
  }
}

/** @param {HTMLInputElement} side */
function valueOf(side) {
  return Math.min(Number(side.max), Math.max(1, Math.round(side.valueAsNumber) || 1));
}
