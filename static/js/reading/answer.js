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

  /** @param {Draft | null} draft */
  show(draft) {
    this.#card.querySelector(".mender")?.remove();
    this.#following.abort();
    const { signal } = (this.#following = new AbortController());
    this.#draft = draft;
    draft?.addEventListener("change", () => this.#update(), { signal });
    draft?.addEventListener("sums", () => this.#showSums(), { signal });
    const isTable = Boolean(draft?.isTable);
    this.#card.classList.toggle("tabular", isTable);
    this.#said.classList.toggle("visually-hidden", isTable);
    // Or each key pressed in a table would have all of it read out.
    this.#answer.ariaLive = isTable ? "off" : "polite";
    this.table.show(isTable ? draft : null);
    this.#update();
  }

  #update() {
    const draft = this.#draft;
    this.#card.classList.toggle("unsure", draft?.certain === false);
    this.#card.classList.toggle("corrected", Boolean(draft?.corrected));
    const [verdict, words] = [byId("verdict", HTMLElement), draft ? verdictOf(draft) : ""];
    if (verdict.textContent !== words) verdict.textContent = words;
    if (!draft?.rows.length || draft.isTable) this.#answer.replaceChildren(...(draft?.isTable ? [draft.text] : []));
    else this.#showLines(draft);
    this.#showSums();
  }

  /** @param {Draft} draft */
  #showLines(draft) {
    const isLong = draft.rows.flat().length > 1;
    const shown = (/** @type {Part} */ part) => {
      if (isLong && part.char && (part.doubtful || part.checked)) return this.#mendable(draft, part);
      return part.doubtful ? el("span", { class: "doubtful" }, part.text) : part.text;
    };
    const text = el("span", { class: draft.rows.length > SHORT_ANSWER_LINES && "long" });
    text.append(...draft.rows.flatMap((row, index) => [index ? "\n" : "", ...row.map(shown)]));
    text.normalize();
    this.#answer.replaceChildren(text);
    this.#tabStop()?.setAttribute("tabindex", "0");
  }

  /**
   * @param {Draft} draft
   * @param {Part} part
   */
  #mendable(draft, part) {
    const open = () => openMender(draft, part, button, () => this.#tabStop()?.focus());
    /** @param {KeyboardEvent} event */
    const onkeydown = (event) => {
      const [arrow, all] = [ARROWS[event.key], this.#buttons()];
      if (!arrow && !["Enter", " "].includes(event.key)) return;
      event.preventDefault();
      if (arrow) all[all.indexOf(button) + arrow[0] + arrow[1]]?.focus();
      else open();
    };
    const state = part.doubtful ? "doubtful" : "mended";
    const attributes = { class: state, role: "button", tabindex: -1, title: `${part.doubtful ? "Doubtful" : "Checked"}: press to mend` };
    /** @type {HTMLElement} */
    const button = el("span", { ...attributes, onclick: open, onkeydown }, part.text);
    return button;
  }

  #buttons() {
    return /** @type {HTMLElement[]} */ ([...this.#answer.querySelectorAll("[role=button]")]);
  }

  #tabStop() {
    return this.#buttons().find((button) => button.matches(".doubtful")) ?? this.#buttons().at(0);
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
 * @param {Sum} sum
 * @param {string} line
 */
function valueOf(sum, line) {
  if (sum.true !== null) return el("div", { class: String(sum.true) }, sum.true ? "True" : "False");
  return el("div", { class: sum.value !== null && !line.includes("=") && "equals" }, sum.value);
}

/** @param {string} text */
function widthInDigits(text) {
  return text.length + 0.35 * text.replace(/[^A-Zmw+=<>]/g, "").length;
}
