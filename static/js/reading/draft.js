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
/** @typedef {{text: string, place?: [row: number, column: number]}} Correction Without a place, of the whole answer. */
/**
 * @typedef {object} Told What the server has been told of this reading.
 * @property {boolean} [answered] "Was that right?" has had its answer.
 * @property {boolean} [counted] A Yes has been sent.
 * @property {string} [id] Of the saved mistake.
 * @property {string | null} [truth] As it is saved.
 */
/** @typedef {{corrections: Correction[], told: Told}} Edits All that the user has done to it, as plain data. */

// Dates and scores hold - and / too, so outside Math those make no sum.
const SUM_SIGNS = /[+*×÷^=<>]/;

/** Fires `change` on each correction and undo, and `sums` when they have been worked out. */
export class Draft extends EventTarget {
  /** @type {Part[][]} */
  rows = [];
  /** @type {Sum[]} One for each line, or none. */
  sums = [];
  #read;
  #workedOut = "";

  /**
   * @param {Reading} reading
   * @param {Origin} origin What was read, and whether the reader chose the mode.
   * @param {Edits} [edits]
   */
  constructor(reading, origin, edits = { corrections: [], told: {} }) {
    super();
    this.reading = reading;
    this.origin = origin;
    this.edits = edits;
    this.isTable = Boolean(reading.cells);
    this.rows = rowsOf(reading);
    this.#read = this.text;
    for (const correction of edits.corrections) this.#apply(correction);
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
    const row = this.rows.findIndex((parts) => parts.includes(part));
    if (row < 0 || (text === part.text && !part.doubtful && this.isTable)) return;
    /** @type {[number, number]} */
    const place = [row, this.rows[row].indexOf(part)];
    // A cell is mended at every key, and that is one correction.
    if (this.isTable && String(this.edits.corrections.at(-1)?.place) === String(place)) this.edits.corrections.pop();
    this.#correct({ text, place });
  }

  /** @param {string} truth Of the whole answer. */
  replace(truth) {
    this.#correct({ text: truth });
  }

  /** Takes back the last correction, if there is one, and gives it. `rows` is then new. */
  undo() {
    const undone = this.edits.corrections.pop();
    if (!undone) return undefined;
    this.rows = rowsOf(this.reading);
    for (const correction of this.edits.corrections) this.#apply(correction);
    this.#changed();
    return undone;
  }

  /** @param {Told} told */
  tell(told) {
    Object.assign(this.edits.told, told);
    this.dispatchEvent(new Event("told"));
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

  /** @param {Correction} correction */
  #correct({ text, place }) {
    // A phone's keyboard curls a ditto mark, and a dead key gives an accent for a power.
    const correction = { text: text.replace(/[“”„″〃]/g, '"').replace(/[ˆ＾]/g, "^"), place };
    this.edits.corrections.push(correction);
    this.#apply(correction);
    this.#changed();
  }

  /** @param {Correction} correction */
  #apply({ text, place }) {
    const checked = { doubtful: false, checked: true };
    if (place) Object.assign(this.rows[place[0]][place[1]], { text, ...checked });
    else this.rows = text.split("\n").map((line) => [...line].map((char) => ({ text: char, read: char, ...checked })));
  }

  #changed() {
    if (this.text !== this.#workedOut) this.sums = [];
    this.dispatchEvent(new Event("change"));
    this.workOut();
  }
}

/** @param {Reading} reading */
function rowsOf({ lines, cells }) {
  const rows = cells ? [] : lines.map(partsOf);
  for (const { row, column, text: written, certain, box } of cells ?? []) {
    // A line break would start another row where the table is pasted.
    const text = written.replaceAll("\n", " ");
    (rows[row] ??= [])[column] = { text, read: text, doubtful: !certain, box };
  }
  return rows;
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
