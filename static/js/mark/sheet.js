/** One child's work with its ticks and crosses, where any reading, verdict, page, student or score can be changed. */

import { act, actionButton, clearNote, onPress, Refusal } from "../actions.js";
import { byId, el } from "../dom.js";
import { pickFiles } from "../files.js";
import * as changes from "./changes.js";
import { marked, pointOn } from "./paper.js";
import { named, source } from "./records.js";

/** @import { Change } from "./queue.js" */
/** @import { Marks, Sheet, Verdict } from "./records.js" */

export class SheetView {
  #dialog = byId("sheet-dialog", HTMLDialogElement);
  #view = byId("sheet-view", HTMLElement);
  /** @type {Marks | undefined} */
  #marks;
  #id = "";
  #shown = "";
  /** @type {Promise<unknown>} Leaving a field and pressing a button come in one click, and both count. */
  #last = Promise.resolve();
  #refresh;

  /** @param {() => Promise<unknown>} refresh */
  constructor(refresh) {
    this.#refresh = refresh;
  }

  /** @param {string} id */
  open(id) {
    [this.#id, this.#shown] = [id, ""];
    this.#view.replaceChildren();
    clearNote(this.#view);
    if (this.#render()) this.#dialog.showModal();
  }

  /** @param {Marks} marks */
  update(marks) {
    this.#marks = marks;
    if (this.#dialog.open && !this.#render()) this.#dialog.close();
  }

  /** @param {Change} change */
  #doing(change) {
    return () => (this.#last = this.#last.catch(() => {}).then(() => changes.refreshing(change, this.#refresh)));
  }

  /**
   * @param {string} name
   * @param {import("../dom.js").Attributes} attributes
   * @param {Change} change
   */
  #button(name, attributes, change) {
    return actionButton(name, { class: "small", ...attributes }, this.#doing(change), { near: this.#view });
  }

  /**
   * @param {Change} change
   * @param {...(Node | false)} children
   */
  #form(change, ...children) {
    const form = el("form", { class: "row bottom" }, children);
    onPress(form, this.#doing(change), { near: this.#view });
    return form;
  }

  /** @returns {boolean} Whether the sheet still exists. */
  #render() {
    const marks = this.#marks;
    const sheet = marks?.sheets.find(({ parts }) => parts.some(({ id }) => id === this.#id));
    if (!marks || !sheet) return false;
    if (JSON.stringify(sheet) === this.#shown) return true;
    this.#shown = JSON.stringify(sheet);
    const focused = document.activeElement;
    const owner = el("input", { id: "sheet-student", list: "students", required: true, autocomplete: "off", value: sheet.student && named(sheet.student) });
    const give = async () => this.#marks && changes.giveSheet(this.#marks, sheet, changes.studentFor(marks.students, owner.value));
    const controls = el(
      "div",
      { class: "stack" },
      this.#form(give, el("label", { class: "field" }, "Student", owner), el("button", { id: "sheet-give" }, sheet.student ? "Change" : "Assign")),
      sheet.answers.length > 0 &&
        el(
          "div",
          {},
          el("p", { class: "row spread hint", "aria-hidden": "true" }, el("span", {}, "As written"), el("span", {}, "Expected, and verdict")),
          el("ol", { class: "plain lines" }, sheet.answers.map((_, index) => this.#line(sheet, index))),
        ),
      this.#score(sheet),
      el("div", { class: "row" }, this.#addPage(marks, sheet), this.#button("Dismiss sheet", {}, () => changes.dismiss(sheet)), this.#button("Delete sheet", { class: "small danger" }, () => changes.deleteSheet(sheet))),
    );
    const title = `${sheet.student?.name ?? sheet.student?.id ?? "No student"}: ${sheet.score} of ${sheet.out_of}${sheet.by_hand ? ", by hand" : ""}`;
    const warning = sheet.warning && el("p", { class: "notice warn row spread" }, sheet.warning, this.#button("Nothing is missing", {}, () => changes.callComplete(sheet)));
    this.#view.replaceChildren(
      el("div", { class: "stack tight" }, el("h2", { id: "sheet-title" }, title), warning),
      el("div", { class: "columns" }, el("div", { class: "stack" }, sheet.parts.map((_, at) => this.#page(sheet, at))), controls),
    );
    const again = focused?.id && document.getElementById(focused.id);
    if (!again) return true;
    again.focus({ preventScroll: true });
    // The next line may already be half typed when the marks for the last one arrive.
    if (focused instanceof HTMLInputElement && again instanceof HTMLInputElement && focused.value !== focused.defaultValue && again.value === focused.defaultValue) again.value = focused.value;
    return true;
  }

  /**
   * @param {Sheet} sheet
   * @param {number} at
   */
  #page(sheet, at) {
    const [picture, adder] = [marked(sheet, at), el("div", { class: "adder" })];
    const takeOut = async () => {
      this.#id = sheet.parts[at ? 0 : 1].id;
      return changes.takeOutPage(sheet, at);
    };
    const caption = el("div", { class: "row spread hint" }, source(sheet.parts[at]), sheet.parts.length > 1 && this.#button("Take this page out", {}, takeOut));
    if (!this.#marks?.key.length) {
      picture.classList.add("tappable");
      picture.addEventListener("click", (event) => {
        const point = pointOn(picture, sheet.parts[at], event);
        if (point) this.#askSum(sheet, at, adder, point);
      });
      const byKeyboard = el("button", { type: "button", class: "small", onclick: () => this.#askSum(sheet, at, adder) }, "Add a sum");
      adder.append(el("div", { class: "row spread hint" }, "Was a sum missed? Tap it on the sheet.", byKeyboard));
    }
    return el("div", { class: "stack tight" }, caption, picture, adder);
  }

  /**
   * @param {Sheet} sheet
   * @param {number} part
   * @param {HTMLElement} place
   * @param {[number, number]} [point]
   */
  #askSum(sheet, part, place, point) {
    const input = el("input", { value: place.querySelector("input")?.value, maxlength: 200, autocomplete: "off", spellcheck: "false", placeholder: "12+7=19" });
    /** @type {(verdict?: Verdict) => Change} */
    const add = (verdict) => async () => {
      if (!verdict && !input.value.trim()) throw new Refusal("Type the sum as it is written, or add it as right or wrong.");
      return changes.addLine(sheet, { text: input.value, verdict, part, point });
    };
    const form = this.#form(add(), el("label", { class: "field" }, "The missed sum, as written", input), el("button", { class: "primary" }, "Add"));
    place.replaceChildren(el("div", { class: "stack tight" }, form, el("div", { class: "row" }, this.#button("Add as right", {}, add("right")), this.#button("Add as wrong", {}, add("wrong")))));
    input.focus();
  }

  /**
   * @param {Marks} marks
   * @param {Sheet} sheet
   */
  #addPage(marks, sheet) {
    const input = el("input", { type: "file", accept: "image/*,.heic,.pdf,.tif,.tiff", hidden: true });
    const button = el("button", { type: "button", class: "small" }, "Add a page");
    pickFiles({ input, button }, ([file]) => act(button, this.#doing(() => changes.uploadPages(this.#marks ?? marks, sheet, file)), { near: this.#view }));
    return [button, input];
  }

  /** @param {Sheet} sheet */
  #score(sheet) {
    const number = { type: "number", min: 0, step: "any", required: true };
    const score = el("input", { ...number, id: "hand-score", value: sheet.by_hand && sheet.score });
    const outOf = el("input", { ...number, id: "hand-out-of", value: sheet.out_of || null });
    return this.#form(
      () => changes.setScore(sheet, { score: score.valueAsNumber, out_of: outOf.valueAsNumber }),
      el("label", { class: "field" }, "Score by hand", score),
      el("label", { class: "field" }, "Out of", outOf),
      el("button", { id: "hand-set" }, "Set score"),
      sheet.by_hand && this.#button("Count the answers instead", {}, () => changes.setScore(sheet, { score: null })),
    );
  }

  /**
   * @param {Sheet} sheet
   * @param {number} index
   */
  #line(sheet, index) {
    const [answer, number] = [sheet.answers[index], index + 1];
    const input = el("input", { id: `line-${answer.id}`, value: answer.text, maxlength: 200, autocomplete: "off", "aria-label": `Answer ${number} as written` });
    /** @type {(change: {text?: string, verdict?: Verdict}) => ReturnType<Change>} */
    const settle = async (change) => {
      const now = await changes.settle(answer, change);
      return { message: `Answer ${number} is marked ${now.verdict}.`, undo: () => changes.restore(answer) };
    };
    input.addEventListener("change", () => act(input, this.#doing(() => settle({ text: input.value })), { near: this.#view }));
    const buttons = /** @type {const} */ (["right", "wrong"]).map((verdict) => {
      const state = { "aria-label": `Mark ${number} ${verdict}`, "aria-pressed": String(answer.verdict === verdict) };
      const mark = () => settle({ verdict, text: input.value === answer.text ? undefined : input.value });
      return this.#button(verdict === "right" ? "✓" : "✗", { id: `${verdict}-${answer.id}`, class: `small ${verdict}`, ...state }, mark);
    });
    const remove = { class: "small quiet", "aria-label": `Remove line ${number}`, title: "Not a sum" };
    return el(
      "li",
      { class: answer.verdict === "check" && "doubt" },
      el("span", { class: "hint" }, number),
      input,
      el("span", { class: "hint", title: "Expected" }, el("span", { class: "visually-hidden" }, "Expected "), answer.expected),
      el("span", { class: "row" }, buttons, !this.#marks?.key.length && this.#button("−", remove, () => changes.removeLine(answer))),
    );
  }
}
