/** A child's work in which a page or a sum seems to be missing. */

import { el } from "../dom.js";
import { callComplete } from "./changes.js";
import { marked } from "./paper.js";
import { named, source } from "./records.js";

/** @import { Marks, Sheet } from "./records.js" */
/** @import { Controls } from "./queue.js" */

export class GapView {
  element = el("div", { class: "review" });
  #shown = "";
  #sheet = "";
  #controls;

  /** @param {Controls} controls */
  constructor(controls) {
    this.#controls = controls;
  }

  /**
   * @param {Marks} _
   * @param {{sheet: Sheet}[]} places
   */
  show(_, [{ sheet }]) {
    if (JSON.stringify(sheet) === this.#shown) return;
    [this.#shown, this.#sheet] = [JSON.stringify(sheet), sheet.id];
    const advice = sheet.gap === "missing_page" ? "Open the sheet to add the page." : "Open the sheet to add a sum, or to give a score by hand.";
    const buttons = el("div", { class: "row" }, el("button", { class: "primary" }, "Open the sheet"), this.#controls.action("Nothing is missing", () => callComplete(sheet)));
    const text = [el("h3", {}, sheet.student ? named(sheet.student) : source(sheet)), el("p", {}, sheet.warning), el("p", { class: "hint" }, `It begins at ${source(sheet)}. ${advice}`)];
    this.element.replaceChildren(marked(sheet, sheet.parts.length - 1), el("div", { class: "stack tight" }, text, buttons));
  }

  async accept() {
    this.#controls.openSheet(this.#sheet);
  }
}
