/** A table that can be edited. It is one tab stop: arrows move in it, and Enter goes to the next doubtful cell. */

import { announce, el } from "../dom.js";
import { ARROWS } from "../pad.js";
import { cropOf } from "./crop.js";

/** @import { Draft, Part } from "./draft.js" */

/** Fires `point`, with the box of the cell that has the focus as its `detail`. */
export class Table extends EventTarget {
  #holder;
  /** @type {Draft | null} */
  #draft = null;
  /** @type {HTMLElement[]} In reading order, as are the parts. */
  #fields = [];
  /** @type {Part[]} */
  #parts = [];

  /** @param {HTMLElement} holder */
  constructor(holder) {
    super();
    this.#holder = holder;
  }

  /** @param {Draft | null} draft */
  show(draft) {
    this.#draft = draft;
    this.#holder.hidden = !draft;
    this.#fields = [];
    this.#parts = draft?.rows.flat() ?? [];
    if (!draft) return this.#holder.replaceChildren();
    const rows = draft.rows.map((parts, row) => el("tr", {}, parts.map((part, column) => this.#cell(draft, part, row, column))));
    this.#holder.replaceChildren(el("table", {}, el("tbody", {}, rows)));
    this.#fields[this.#nextDoubt(-1) ?? 0].tabIndex = 0;
  }

  focus() {
    this.#moveTo(this.#nextDoubt(-1) ?? 0);
  }

  /**
   * @param {Draft} draft
   * @param {Part} part
   * @param {number} row
   * @param {number} column
   */
  #cell(draft, part, row, column) {
    const index = this.#fields.length;
    const label = `Row ${row + 1}, column ${column + 1}`;
    // Not "plaintext-only", which needs Firefox 136.
    const typing = { contenteditable: "true", spellcheck: "false", autocapitalize: "off", enterkeyhint: "next" };
    const field = el("span", { ...typing, role: "textbox", tabindex: -1, "aria-label": label }, part.text);
    const crop = (part.doubtful || part.checked) && part.box && cropOf(draft, part.box);
    const cell = el("td", {}, el("div", {}, crop, field));
    this.#fields.push(field);
    mark(field, part);
    // A tap anywhere on a cell selects its text, so that typing replaces it; a second one places the caret.
    cell.addEventListener("mousedown", (event) => {
      if (document.activeElement === field && event.target === field) return;
      event.preventDefault();
      field.focus();
    });
    field.addEventListener("focus", () => this.#entered(index));
    field.addEventListener("blur", () => {
      if (field.textContent !== part.text || field.children.length) field.textContent = part.text;
      this.dispatchEvent(new CustomEvent("point"));
    });
    field.addEventListener("input", () => this.#mend(index));
    field.addEventListener("keydown", (event) => this.#key(event, index));
    // Not on keydown, which a phone's keyboard does not always send.
    field.addEventListener("beforeinput", (event) => {
      const isEnter = ["insertParagraph", "insertLineBreak"].includes(event.inputType);
      if (isEnter || /^format|Drop$/.test(event.inputType)) event.preventDefault();
      if (isEnter) this.#confirm(index);
    });
    field.addEventListener("paste", (event) => {
      event.preventDefault();
      document.execCommand("insertText", false, event.clipboardData?.getData("text/plain").replace(/\s+/g, " "));
    });
    return cell;
  }

  /** @param {number} index */
  #entered(index) {
    for (const [place, field] of this.#fields.entries()) field.tabIndex = place === index ? 0 : -1;
    getSelection()?.selectAllChildren(this.#fields[index]);
    this.dispatchEvent(new CustomEvent("point", { detail: this.#parts[index].box }));
  }

  /** @param {number} index */
  #mend(index) {
    const [field, part] = [this.#fields[index], this.#parts[index]];
    this.#draft?.mend(part, String(field.textContent).replace(/\s+/g, " ").trim());
    mark(field, part);
  }

  /** @param {number} index */
  #confirm(index) {
    this.#mend(index);
    const next = this.#nextDoubt(index);
    if (next === undefined) announce("No doubtful cell is left.");
    this.#moveTo(next ?? index + this.#columns);
  }

  /**
   * @param {KeyboardEvent} event
   * @param {number} index
   */
  #key(event, index) {
    const [field, selection] = [this.#fields[index], getSelection()];
    if ((event.ctrlKey || event.metaKey) && event.key === "z") {
      event.preventDefault();
      const [row, column] = this.#draft?.undo()?.place ?? [];
      if (row !== undefined && column !== undefined) this.#moveTo(row * this.#columns + column);
    }
    if (event.key === "F2") selection?.collapseToEnd();
    if (event.key === "Escape") {
      field.textContent = this.#parts[index].read;
      if (field.textContent !== this.#parts[index].text) this.#mend(index);
      this.#entered(index);
    }
    const arrow = ARROWS[event.key];
    if (!arrow || event.shiftKey || event.altKey || event.ctrlKey || event.metaKey) return;
    const [dx, dy] = arrow;
    const { length } = String(field.textContent);
    if (dx && selection?.isCollapsed && selection.focusOffset !== (dx < 0 ? 0 : length) && length) return;
    event.preventDefault();
    this.#moveTo(index + dx + dy * this.#columns);
  }

  get #columns() {
    return this.#draft?.rows[0].length ?? 0;
  }

  /** @param {number} after */
  #nextDoubt(after) {
    const doubtful = [...this.#parts.keys()].filter((index) => this.#parts[index].doubtful);
    return doubtful.find((index) => index > after) ?? doubtful.at(0);
  }

  /** @param {number} index */
  #moveTo(index) {
    this.#fields[index]?.focus({ preventScroll: true });
    this.#fields[index]?.closest("td")?.scrollIntoView({ block: "nearest", inline: "nearest" });
  }
}

/**
 * @param {HTMLElement} field
 * @param {Part} part
 */
function mark(field, part) {
  const [cell, corrected] = [/** @type {HTMLElement} */ (field.closest("td")), part.text !== part.read];
  cell.classList.toggle("doubtful", part.doubtful);
  cell.classList.toggle("corrected", corrected);
  field.title = part.doubtful ? "Doubtful" : corrected ? `Corrected; read as “${part.read}”` : "";
}
