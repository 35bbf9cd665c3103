/** The review queue: stray pages, sheets without a student, work with a gap, then doubtful answers question by question. */

import { actionButton, clearNote, onPress } from "../actions.js";
import { announce, byId, el } from "../dom.js";
import { refreshing } from "./changes.js";
import { GapView } from "./gap.js";
import { OwnerView } from "./owner.js";
import { QuestionView } from "./question.js";

/** @import { Outcome } from "../actions.js" */
/** @import { Answer, Marks, Sheet } from "./records.js" */
/** @typedef {{kind: "owner" | "gap" | "answer", id: string}} Place By the ID of a sheet, or of an answer. */
/** @typedef {Place[]} Item What is shown, and settled, at once. */
/** @typedef {() => Promise<Outcome | undefined | void>} Change */

/**
 * @typedef {object} Host
 * @property {() => Promise<unknown>} refresh
 * @property {(answers: Answer[]) => void} settled Shows these answers as they now are, without waiting for the rest.
 * @property {(sheet: string) => void} openSheet
 */

/**
 * @typedef {object} OwnControls
 * @property {(change: Change) => Promise<Outcome | undefined>} refreshing
 * @property {(name: string, work: Change, look?: string) => HTMLElement} button One that settles something, and shows the result itself.
 * @property {(name: string, change: Change, look?: string) => HTMLElement} action Likewise, but the marks are fetched anew.
 * @property {(name: string, sheet: Sheet) => HTMLElement} link A button that opens the whole sheet.
 * @typedef {Host & OwnControls} Controls
 */

// As many as can be taken in at a glance.
const SIDE_BY_SIDE = 12;
const VIEWS = { owner: OwnerView, gap: GapView, answer: QuestionView };

/** @type {(a: Place, b: Place) => boolean} */
const same = (a, b) => a.kind === b.kind && a.id === b.id;

/**
 * @param {Marks} marks
 * @returns {Item[]}
 */
function itemsOf({ sheets, key }) {
  const unowned = [...sheets.filter(({ stray }) => stray), ...sheets.filter(({ stray, student }) => !stray && !student)];
  const counted = sheets.filter(({ stray, by_hand: byHand }) => !stray && !byHand);
  /** @type {Map<string | number, Place[]>} */
  const questions = new Map(key.map((_, index) => [index, []]));
  for (const { answers } of counted) {
    for (const [index, { id, verdict, question }] of answers.entries()) {
      const name = key.length ? index : (question ?? id);
      if (verdict === "check") questions.set(name, [...(questions.get(name) ?? []), { kind: "answer", id }]);
    }
  }
  const screens = [...questions.values()].flatMap((group) => group.flatMap((_, at) => (at % SIDE_BY_SIDE ? [] : [group.slice(at, at + SIDE_BY_SIDE)])));
  /** @type {(kind: Place["kind"], found: Sheet[]) => Item[]} */
  const oneEach = (kind, found) => found.map(({ id }) => [{ kind, id }]);
  return [...oneEach("owner", unowned), ...oneEach("gap", counted.filter(({ gap, student }) => gap && student)), ...screens];
}

export class Queue {
  #panel = byId("review", HTMLElement);
  #form = byId("review-form", HTMLFormElement);
  /** @type {Marks | undefined} */
  #marks;
  /** @type {Map<string, {sheet: Sheet, index: number}>} Each sheet and answer, by its ID. */
  #byId = new Map();
  /** @type {Item[]} */
  #items = [];
  /** @type {Item} It never grows, so an answer that arrives during an upload is not accepted unseen. */
  #current = [];
  /** @type {Item[]} What Back returns to, settled or not. */
  #seen = [];
  #revisiting = false;
  /** @type {OwnerView | GapView | QuestionView | undefined} */
  #view;
  #controls;

  /** @param {Host} host */
  constructor(host) {
    // The note stands after the panel, which goes with the last item.
    const manner = { near: this.#panel, lock: this };
    /** @type {Controls} */
    const controls = {
      ...host,
      refreshing: (change) => refreshing(change, host.refresh),
      button: (name, work, look) => actionButton(name, { class: look }, () => this.#settle(work), manner),
      action: (name, change, look) => controls.button(name, () => controls.refreshing(change), look),
      link: (name, { id }) => el("button", { type: "button", class: "link", title: "Open the whole sheet", onclick: () => host.openSheet(id) }, name),
    };
    this.#controls = controls;
    onPress(this.#form, () => this.#settle(async () => this.#view?.accept()), manner);
    byId("review-skip", HTMLElement).addEventListener("click", () => this.#skip());
    byId("review-back", HTMLElement).addEventListener("click", () => this.#back());
    this.#form.addEventListener("keydown", (event) => {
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
    this.#byId = new Map(marks.sheets.flatMap((sheet) => [sheet, ...sheet.answers].map(({ id }, at) => [id, { sheet, index: at - 1 }])));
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
    if (!this.#current.length || document.querySelector("dialog[open]")) return;
    // A phone's keyboard would cover what is to be looked at.
    if (matchMedia("(hover: none)").matches) return this.#panel.scrollIntoView();
    const input = this.#form.querySelector("input");
    (input ?? /** @type {HTMLElement | null} */ (this.#form.querySelector(".primary")))?.focus();
    input?.select();
  }

  #place() {
    return this.#items.findIndex((item) => item.some((one) => this.#current.some((other) => same(one, other))));
  }

  /** @param {Item} item */
  #existing(item) {
    return item.filter(({ kind, id }) => (kind === "gap" ? this.#byId.get(id)?.sheet.gap : this.#byId.has(id)));
  }

  #skip() {
    this.#seen.push(this.#current);
    this.#goTo(this.#items[(this.#place() + 1) % this.#items.length], false);
  }

  #back() {
    this.#seen = this.#seen.map((item) => this.#existing(item)).filter((item) => item.length);
    this.#goTo(this.#seen.pop() ?? this.#current, true);
  }

  /**
   * @param {Item | undefined} item
   * @param {boolean} revisiting
   */
  #goTo(item, revisiting) {
    clearNote(this.#panel);
    this.#moveTo(item);
    this.#revisiting = revisiting;
    this.#render();
    this.focus();
  }

  /** @param {Item} [item] */
  #moveTo(item = []) {
    [this.#current, this.#revisiting] = [item, false];
    this.#view = item.length ? new VIEWS[item[0].kind](this.#controls) : undefined;
    this.#form.replaceChildren(this.#view?.element ?? "");
  }

  /** @param {Change} work */
  async #settle(work) {
    const item = this.#current;
    this.#revisiting = false;
    const outcome = await work().finally(() => this.focus());
    if (!outcome) return;
    this.#seen.push(item);
    if (!this.#current.length) {
      announce("Nothing is left to check.");
      byId("export-pdf", HTMLElement).focus();
    }
    const { undo } = outcome;
    const andReturn = async () => {
      await undo?.();
      this.#goTo(this.#items.find((open) => open.some((one) => item.some((other) => same(one, other)))) ?? this.#items[0], false);
    };
    return { ...outcome, undo: undo && andReturn };
  }

  #render() {
    this.#panel.hidden = !this.#current.length;
    byId("review-count", HTMLElement).textContent = `${this.#items.flat().length} left`;
    if (this.#marks) this.#view?.show(this.#marks, this.#current.flatMap(({ id }) => this.#byId.get(id) ?? []));
  }
}
