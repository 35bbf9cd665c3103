/** The answer box: the text or the table, a sum's value, and the verdict. */

import { byId, el } from "../dom.js";
import { ARROWS } from "../pad.js";
import { openMender } from "./mender.js";
import { Table } from "./table.js";
import { verdictOf } from "./verdict.js";

/** @import { Draft, Part, Sum } from "./draft.js" */

const SHORT_ANSWER_LINES = 3;
// As in reading.css: the size of a value's type against the answer's.
const VALUE_SCALE = 0.6;

export class AnswerBox {
  table = new Table(byId("cells", HTMLElement));
  #card = byId("result", HTMLElement);
  #said = byId("said", HTMLElement);
  #answer = byId("answer", HTMLOutputElement);
  /** @type {Draft | null} */
  #draft = null;
  #following = new AbortController();
  /** @type {Part[][] | undefined} The rows that are drawn. */
  #rows;
  /** @type {Map<Part, HTMLElement>} */
  #characters = new Map();
  /** @type {string | null} */
  #whyDim = null;
  #closeMender = () => {};

  /** @param {Draft | null} draft */
  show(draft) {
    this.#closeMender();
    this.#following.abort();
    const { signal } = (this.#following = new AbortController());
    [this.#draft, this.#rows, this.#whyDim] = [draft, undefined, null];
    draft?.addEventListener("change", () => this.#update(), { signal });
    draft?.addEventListener("sums", () => this.#showSums(), { signal });
    const isTable = Boolean(draft?.isTable);
    this.#card.classList.toggle("tabular", isTable);
    this.#said.classList.toggle("visually-hidden", isTable);
    // Or each key pressed in a table would have all of it read out.
    this.#answer.setAttribute("aria-live", isTable ? "off" : "polite");
    if (!isTable) this.table.show(null);
    this.#update();
  }

  /** @param {string | null} why The answer is no longer that of the writing; null if it is. Empty keeps the verdict. */
  dim(why) {
    this.#whyDim = why;
    this.#showVerdict();
  }

  #update() {
    const draft = this.#draft;
    this.#showVerdict();
    // Drawn anew only where it must be, so that the focus and a click that has begun stay on their character.
    if (!draft || draft.rows !== this.#rows) this.#draw(draft);
    if (draft?.isTable) this.#answer.replaceChildren(draft.text);
    for (const [part, button] of this.#characters) mark(button, part);
    this.#setTabStop(this.#firstDoubt() ?? this.#characters.values().next().value);
    this.#showSums();
  }

  #showVerdict() {
    const draft = this.#draft;
    this.#card.classList.toggle("unsure", draft?.certain === false);
    this.#card.classList.toggle("corrected", Boolean(draft?.corrected));
    this.#card.classList.toggle("stale", this.#whyDim !== null);
    const [verdict, words] = [byId("verdict", HTMLElement), this.#whyDim || (draft ? verdictOf(draft) : "")];
    if (verdict.textContent !== words) verdict.textContent = words;
  }

  /** @param {Draft | null} draft */
  #draw(draft) {
    const hadFocus = this.#answer.contains(document.activeElement);
    this.#rows = draft?.rows;
    this.#characters.clear();
    this.#answer.replaceChildren();
    if (draft?.isTable) return this.table.show(draft);
    if (!draft?.rows.length) return;
    const lines = draft.rows.flatMap((row, index) => [index > 0 && "\n", ...row.map((part) => this.#mendable(draft, part))]);
    this.#answer.append(el("span", { class: draft.rows.length > SHORT_ANSWER_LINES && "long" }, lines));
    if (hadFocus) this.#characters.values().next().value?.focus({ preventScroll: true });
  }

  /**
   * @param {Draft} draft
   * @param {Part} part
   */
  #mendable(draft, part) {
    const open = () => {
      this.#closeMender();
      this.#closeMender = openMender(draft, part, button, () => (this.#firstDoubt() ?? button).focus());
    };
    /** @param {KeyboardEvent} event */
    const onkeydown = (event) => {
      const [arrow, all] = [ARROWS[event.key], [...this.#characters.values()]];
      if (!arrow && !["Enter", " "].includes(event.key)) return;
      event.preventDefault();
      if (arrow) all[all.indexOf(button) + arrow[0] + arrow[1]]?.focus();
      else if (!event.repeat) open();
    };
    /** @type {HTMLElement} */
    const button = el("span", { role: "button", tabindex: -1, onclick: open, onkeydown, onfocus: () => this.#setTabStop(button) });
    this.#characters.set(part, button);
    return button;
  }

  #firstDoubt() {
    return [...this.#characters].find(([part]) => part.doubtful)?.[1];
  }

  /** @param {HTMLElement | undefined} button */
  #setTabStop(button) {
    this.#answer.querySelector("[tabindex='0']")?.setAttribute("tabindex", "-1");
    button?.setAttribute("tabindex", "0");
  }

  /** Each value stands beside its line, and the type is as large as lets both fit. */
  #showSums() {
    const { sums = [], lines = [] } = this.#draft ?? {};
    const values = sums.map((sum, index) => valueOf(sum, lines[index]));
    const widest = (/** @type {string[]} */ texts) => Math.max(0, ...texts.map(widthInDigits));
    const valueWidth = widest(values.map((value) => String(value.textContent)));
    byId("value", HTMLElement).replaceChildren(...(valueWidth ? values : []));
    const said = this.#said;
    said.style.setProperty("--rows", String(Math.max(1, lines.length)));
    said.style.setProperty("--columns", String(Math.max(1, widest(lines) + (valueWidth && VALUE_SCALE * (valueWidth + 3)))));
    // What scrolls must be within the keyboard's reach.
    const scrolls = said.scrollHeight > said.clientHeight || said.scrollWidth > said.clientWidth;
    if (scrolls && !this.#draft?.isTable) said.tabIndex = 0;
    else said.removeAttribute("tabindex");
  }
}

/**
 * @param {HTMLElement} button
 * @param {Part} part
 */
function mark(button, { text, doubtful, checked }) {
  if (button.textContent !== text) button.textContent = text;
  button.className = doubtful ? "doubtful" : checked ? "mended" : "";
  button.title = doubtful ? "Doubtful: press to mend" : checked ? "Checked: press to mend" : "Press to mend";
}

/**
 * @param {Sum} sum
 * @param {string} line
 */
function valueOf(sum, line) {
  if (sum.true !== null) return el("div", { class: String(sum.true) }, sum.true ? "True" : "False");
  return el("div", { class: sum.value !== null && !line.includes("=") && "equals" }, sum.value);
}

/** @param {string} text */
function widthInDigits(text) {
  return text.length + 0.35 * text.replace(/[^A-Zmw+=<>^]/g, "").length;
}
