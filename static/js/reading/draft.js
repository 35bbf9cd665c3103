/** A reading with the user's corrections: what the page shows, copies and downloads. */

import { ApiError, api } from "../api.js";

/** @import { Box, Char, Line, Reading } from "./types.js" */
/**
 * @typedef {object} Part A character, a space or a table's cell.
 * @property {string} text
 * @property {string} read Its text before any correction.
 * @property {boolean} doubtful
 * @property {boolean} [checked] The user has corrected or confirmed it.
 * @property {Box} [box]
 * @property {Char} [char]
 */
/** @typedef {{value: string | null, true: boolean | null}} Sum */
/** @typedef {{picture?: CanvasImageSource, drawn?: boolean, auto?: boolean}} Origin */

// Dates and scores hold - and / too, so outside Math those make no sum.
const SUM_SIGNS = /[+*×÷=<>]/;

/** Fires `change` on each correction, and `sums` when they have been worked out. */
export class Draft extends EventTarget {
  /** @type {Part[][]} */
  rows;
  /** @type {Sum[]} One for each line, or none. */
  sums = [];
  #read;
  #workedOut = "";

  /**
   * @param {Reading} reading
   * @param {Origin} origin What was read, and whether the reader chose the mode.
   */
  constructor(reading, origin) {
    super();
    this.reading = reading;
    this.origin = origin;
    this.isTable = Boolean(reading.cells);
    this.rows = this.isTable ? [] : reading.lines.map(partsOf);
    for (const { row, column, text: lines, certain, box } of reading.cells ?? []) {
      // A line break would start another row where the table is pasted.
      const text = lines.replaceAll("\n", " ");
      (this.rows[row] ??= [])[column] = { text, read: text, doubtful: !certain, box };
    }
    this.#read = this.text;
  }

  get lines() {
    return this.rows.map((row) => row.map((part) => part.text).join(this.isTable ? "\t" : ""));
  }

  get text() {
    return this.lines.join("\n");
  }

  get corrected() {
    return this.text !== this.#read;
  }

  get checked() {
    return this.rows.flat().some((part) => part.checked);
  }

  get doubts() {
    return this.rows.flat().filter((part) => part.doubtful);
  }

  get certain() {
    return this.isTable || this.checked ? !this.doubts.length : this.reading.certain;
  }

  /** For a spreadsheet: a table's own, or a row for each line and, of numbers, a column for each. */
  get cells() {
    if (this.isTable) return this.rows;
    return this.rows.map((row) => {
      const cells = [{ text: "", doubtful: false }];
      for (const { text, doubtful } of row) {
        const last = cells[cells.length - 1];
        if (text === " " && this.reading.mode === "number") cells.push({ text: "", doubtful: false });
        else Object.assign(last, { text: last.text + text, doubtful: last.doubtful || doubtful });
      }
      return cells;
    });
  }

  /** @param {Reading} reading */
  isOf({ text, mode, cells }) {
    const shape = (/** @type {Reading["cells"]} */ some) => JSON.stringify(some?.map((cell) => [cell.row, cell.text]));
    return text === this.reading.text && mode === this.reading.mode && shape(cells) === shape(this.reading.cells);
  }

  /**
   * @param {Part} part
   * @param {string} text The same as before confirms it.
   */
  mend(part, text) {
    Object.assign(part, { text, doubtful: false, checked: true });
    this.#changed();
  }

  /** @param {string} truth Of the whole answer. */
  replace(truth) {
    this.rows = truth.split("\n").map((line) => [...line].map((text) => ({ text, read: text, doubtful: false, checked: true })));
    this.#changed();
  }

  /** An answer is worth showing without its value, so a refusal is no error. */
  async workOut() {
    const { text } = this;
    if (this.isTable || text === this.#workedOut) return;
    this.#workedOut = text;
    if (!(this.reading.mode === "math" || SUM_SIGNS.test(text))) return;
    try {
      const { lines } = await api("/sums", { json: { text } });
      if (text !== this.text) return;
      this.sums = lines;
      this.dispatchEvent(new Event("sums"));
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
    }
  }

  #changed() {
    if (this.text !== this.#workedOut) this.sums = [];
    this.dispatchEvent(new Event("change"));
    this.workOut();
  }
}

/**
 * @param {Line} line
 * @returns {Part[]}
 */
function partsOf(line) {
  let next = 0;
  return [...line.text].map((text) => {
    const char = text === " " ? undefined : line.chars[next++];
    return { text, read: text, doubtful: char?.certain === false, box: char?.box, char };
  });
}
