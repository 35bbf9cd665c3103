/** The review queue: stray pages, then sheets without a student, then the doubtful answers question by question. */

import { ApiError } from "../api.js";
import { announce, byId, el } from "../dom.js";
import { OwnerView } from "./owner.js";
import { QuestionView } from "./question.js";

/** @import { Marks, Sheet } from "./records.js" */
/** @typedef {{sheet: string, index: number}} Place An answer, or with index -1 the sheet as a whole. */
/** @typedef {Place[]} Item What is shown, and settled, at once. */

/**
 * @typedef {object} Controls
 * @property {(name: string, change: () => Promise<unknown>, look?: string) => HTMLElement} action A button that settles something.
 * @property {(name: string, sheet: Sheet) => HTMLElement} link A button that opens the whole sheet.
 */

// As many as can be taken in at a glance.
const SIDE_BY_SIDE = 12;

/** @type {(a: Place, b: Place) => boolean} */
const same = (a, b) => a.sheet === b.sheet && a.index === b.index;

/**
 * @param {Marks} marks
 * @returns {Item[]}
 */
function itemsOf({ sheets, key }) {
  const unowned = [...sheets.filter(({ stray }) => stray), ...sheets.filter(({ stray, student }) => !stray && !student)];
  /** @type {Map<string | number, Place[]>} */
  const questions = new Map();
  for (const { id, answers } of sheets.filter(({ stray }) => !stray)) {
    for (const [index, { verdict, question }] of answers.entries()) {
      const name = key.length ? index : (question ?? `${id} ${index}`);
      if (verdict === "check") questions.set(name, [...(questions.get(name) ?? []), { sheet: id, index }]);
    }
  }
  const groups = [...questions.values()].sort((a, b) => (key.length ? a[0].index - b[0].index : 0));
  const screens = groups.flatMap((group) => group.flatMap((_, at) => (at % SIDE_BY_SIDE ? [] : [group.slice(at, at + SIDE_BY_SIDE)])));
  return [...unowned.map(({ id }) => [{ sheet: id, index: -1 }]), ...screens];
}

export class Queue {
  #panel = byId("review", HTMLElement);
  #form = byId("review-form", HTMLFormElement);
  #error = byId("review-error", HTMLElement);
  /** @type {Marks | undefined} */
  #marks;
  /** @type {Item[]} */
  #items = [];
  /** @type {Item} It never grows, so an answer that arrives during an upload is not accepted unseen. */
  #current = [];
  /** @type {Item[]} What Back returns to, settled or not. */
  #seen = [];
  #revisiting = false;
  #busy = false;
  /** @type {OwnerView | QuestionView | undefined} */
  #view;
  #controls;
  #refresh;

  /**
   * @param {() => Promise<unknown>} refresh
   * @param {(sheet: string) => void} openSheet
   */
  constructor(refresh, openSheet) {
    this.#refresh = refresh;
    this.#controls = /** @type {Controls} */ ({
      action: (name, change, look) => el("button", { type: "button", class: look, onclick: () => this.#settle(change) }, name),
      link: (name, { id }) => el("button", { type: "button", class: "link", title: "Open the whole sheet", onclick: () => openSheet(id) }, name),
    });
    this.#form.addEventListener("submit", (event) => {
      event.preventDefault();
      this.#settle(async () => this.#view?.accept());
    });
    byId("review-skip", HTMLElement).addEventListener("click", () => this.#skip());
    byId("review-back", HTMLElement).addEventListener("click", () => this.#back());
    this.#form.addEventListener("keydown", (event) => {
      // A held Enter would accept what nobody has seen.
      if (event.key === "Enter" && event.repeat) event.preventDefault();
      if (event.key !== "PageDown" && event.key !== "PageUp") return;
      event.preventDefault();
      if (event.key === "PageDown") this.#skip();
      else this.#back();
    });
  }

  /** @param {Marks} marks */
  update(marks) {
    if (marks.id !== this.#marks?.id) [this.#seen, this.#current] = [[], []];
    const place = Math.max(0, this.#place());
    this.#marks = marks;
    this.#items = itemsOf(marks);
    const open = this.#items.flat();
    const left = this.#revisiting ? this.#existing(this.#current) : this.#current.filter((one) => open.some((other) => same(one, other)));
    if (left.length) this.#current = left;
    else this.#moveTo(this.#items[place] ?? this.#items[0]);
    this.#render();
  }

  /** From the front, with the answers that have arrived meanwhile. */
  restart() {
    this.#moveTo(this.#items[0]);
    this.#render();
    this.focus();
  }

  focus() {
    if (!this.#current.length) return;
    // A phone's keyboard would cover what is to be looked at.
    if (matchMedia("(hover: none)").matches) return this.#panel.scrollIntoView();
    this.#form.querySelector("input")?.focus();
    this.#form.querySelector("input")?.select();
  }

  #place() {
    return this.#items.findIndex((item) => item.some((one) => this.#current.some((other) => same(one, other))));
  }

  /** @param {Item} item */
  #found(item) {
    return item.flatMap(({ sheet: id, index }) => {
      const sheet = this.#marks?.sheets.find((one) => one.id === id);
      return sheet && index < sheet.answers.length ? [{ sheet, index }] : [];
    });
  }

  /** @param {Item} item */
  #existing(item) {
    return this.#found(item).map(({ sheet, index }) => ({ sheet: sheet.id, index }));
  }

  #skip() {
    this.#seen.push(this.#current);
    this.#moveTo(this.#items[(this.#place() + 1) % this.#items.length]);
    this.#render();
    this.focus();
  }

  #back() {
    this.#seen = this.#seen.map((item) => this.#existing(item)).filter((item) => item.length);
    this.#moveTo(this.#seen.pop() ?? this.#current);
    this.#revisiting = true;
    this.#render();
    this.focus();
  }

  /** @param {Item} [item] */
  #moveTo(item = []) {
    [this.#current, this.#revisiting, this.#error.hidden] = [item, false, true];
    this.#view = item.length ? new (item[0].index < 0 ? OwnerView : QuestionView)(this.#controls) : undefined;
    this.#form.replaceChildren(this.#view?.element ?? "");
  }

  /** @param {() => Promise<unknown>} change */
  async #settle(change) {
    const item = this.#current;
    if (this.#busy || !item.length) return;
    this.#busy = true;
    this.#error.hidden = true;
    try {
      try {
        await change();
        this.#revisiting = false;
        this.#seen.push(item);
      } finally {
        await this.#refresh();
      }
      if (!this.#current.length) {
        announce("Nothing is left to check.");
        byId("export-pdf", HTMLElement).focus();
      }
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
      this.#error.textContent = error.message;
      this.#error.hidden = false;
    } finally {
      this.#busy = false;
      this.focus();
    }
  }

  #render() {
    this.#panel.hidden = !this.#current.length;
    byId("review-count", HTMLElement).textContent = `${this.#items.flat().length} left`;
    if (this.#marks) this.#view?.show(this.#marks, this.#found(this.#current));
  }
}
