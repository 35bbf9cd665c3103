/** Sends the pile one file at a time, and shows under each assignment how far its own files have come. */

import { api, ApiError } from "../api.js";
import { byId, el } from "../dom.js";
import { pickFiles } from "../files.js";
import { counted, source } from "./records.js";
import { forget, keep, kept } from "./waiting.js";

/** @import { Marks } from "./records.js" */
/** @import { Waiting } from "./waiting.js" */
/** @typedef {{file: string, page: number | null, repeated: boolean, blank: boolean, error: {code: string, message: string} | null}} Received */
/** @typedef {{sent: number, marked: number, blank: string[], problems: HTMLElement[]}} Batch What became of one assignment's files. */

// A scanner's file holds many sheets, which appear as they are marked.
const REFRESH_MS = 700;
const BUSY_TRIES = 5;
const BUSY_WAIT_MS = 2000;

/** @param {number} ms */
const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

export class Upload {
  #progress = byId("progress", HTMLProgressElement);
  #status = byId("upload-status", HTMLElement);
  #problems = byId("upload-problems", HTMLElement);
  /** @type {(Waiting & {resumed?: boolean})[]} The first is on its way. */
  #waiting = [];
  /** @type {Map<string, Batch>} */
  #batches = new Map();
  #assignment = "";
  /** @type {Marks | undefined} */
  #marks;
  #order = 0;
  #unkept = false;
  #refresh;
  #done;

  /**
   * @param {() => Promise<unknown>} refresh
   * @param {() => void} done
   */
  constructor(refresh, done) {
    this.#refresh = () => refresh().catch(() => {});
    this.#done = done;
    const sources = { input: byId("sheet-files", HTMLInputElement), button: byId("choose", HTMLElement) };
    pickFiles({ ...sources, dropZone: byId("assignment", HTMLElement), paste: true }, (files) => {
      // A file picker gives them in any order, and a camera numbers them as they were taken.
      if ((this.#marks?.pages ?? 1) > 1) files.sort((a, b) => a.name.localeCompare(b.name, "en", { numeric: true }));
      if (this.#assignment) this.add(this.#assignment, files);
    });
    addEventListener("beforeunload", (event) => this.#unkept && this.#waiting.length && event.preventDefault());
    kept().then((files) => this.#enqueue(files.filter(({ order }) => !this.#waiting.some((one) => one.order === order)).map((one) => ({ ...one, resumed: true }))));
  }

  /** @param {string} assignment The one that is open; empty for none. */
  aim(assignment) {
    if (!this.#left().length) this.#batches.delete(this.#assignment);
    [this.#assignment, this.#marks] = [assignment, undefined];
    this.#render();
  }

  /** @param {Marks} marks */
  update(marks) {
    this.#marks = marks;
    this.#render();
  }

  /**
   * @param {string} assignment
   * @param {File[]} files
   */
  async add(assignment, files) {
    const added = files.map((file) => ({ order: (this.#order = Math.max(this.#order + 1, Date.now())), assignment, file }));
    const keeping = keep(added);
    this.#enqueue(added);
    if (!(await keeping)) this.#unkept = true;
  }

  #left(assignment = this.#assignment) {
    return this.#waiting.filter((one) => one.assignment === assignment);
  }

  /** @param {Waiting[]} files */
  #enqueue(files) {
    const idle = !this.#waiting.length;
    for (const file of files) {
      if (!this.#left(file.assignment).length) this.#batches.set(file.assignment, { sent: 0, marked: 0, blank: [], problems: [] });
      this.#waiting.push(file);
    }
    this.#render();
    if (idle && files.length) this.#run();
  }

  async #run() {
    let running = true;
    (async () => {
      while ((await pause(REFRESH_MS), running)) if (this.#waiting[0]?.assignment === this.#assignment) await this.#refresh();
    })();
    for (let next; (next = this.#waiting[0]); ) {
      const batch = /** @type {Batch} */ (this.#batches.get(next.assignment));
      // Without the server, the file is kept for the next time that the page is opened.
      if (await this.#send(next, batch)) await forget(next);
      if (next.assignment === this.#assignment && this.#left().length === 1) await this.#refresh();
      this.#waiting.shift();
      batch.sent++;
      this.#render();
      if (next.assignment === this.#assignment && !this.#left().length) this.#done();
    }
    running = false;
  }

  /**
   * @param {Waiting & {resumed?: boolean}} waiting
   * @param {Batch} batch
   * @returns {Promise<boolean>} Whether the server answered.
   */
  async #send(waiting, batch, tries = BUSY_TRIES) {
    const { file, assignment, resumed } = waiting;
    /** @type {(name: string, message: string, tone?: string) => unknown} */
    const report = (name, message, tone = "bad") => batch.problems.push(el("li", { class: `notice ${tone}` }, el("strong", {}, name), `: ${message}`));
    try {
      /** @type {{sheets: Received[]}} */
      const { sheets } = await api(`/marking/assignments/${assignment}/sheets`, { form: { sheets: file } });
      for (const { error, blank, repeated, ...page } of sheets) {
        if (blank || error?.code === "empty_image") batch.blank.push(source(page));
        else if (error) report(source(page), error.message);
        else if (resumed || !repeated) batch.marked++;
      }
      if (!resumed && sheets.some(({ repeated }) => repeated)) report(file.name, "It was already here.", "warn");
      return true;
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
      if (error.status === 503 && tries) return pause(BUSY_WAIT_MS).then(() => this.#send(waiting, batch, tries - 1));
      report(file.name, error.message);
      return error.status !== 0;
    }
  }

  #render() {
    const [batch, left] = [this.#batches.get(this.#assignment), this.#left()];
    const blank = batch?.blank.length ? [el("li", { class: "notice" }, `Passed over as blank: ${batch.blank.join("; ")}.`)] : [];
    this.#problems.replaceChildren(...(batch?.problems ?? []), ...blank);
    this.#progress.hidden = !left.length;
    const noun = (this.#marks?.pages ?? 1) > 1 ? "page" : "sheet";
    const status = !batch ? "" : left.length ? this.#showProgress(batch, left) : `${counted(batch.marked, noun)} marked.`;
    if (status !== this.#status.textContent) this.#status.textContent = status;
  }

  /**
   * Pages are stored as they are marked, so the newest tells how far its file has come.
   * @param {Batch} batch
   * @param {Waiting[]} left
   */
  #showProgress({ sent }, left) {
    const [{ name }, files] = [left[0].file, sent + left.length];
    const parts = (this.#marks?.sheets ?? []).flatMap((sheet) => sheet.parts);
    const newest = parts.filter(({ file }) => file === name).at(-1);
    const [done, pages] = newest?.page && newest.pages && newest.page < newest.pages ? [newest.page, newest.pages] : [0, 0];
    this.#progress.max = files;
    if (files > 1 || pages) this.#progress.value = sent + (pages && done / pages);
    else this.#progress.removeAttribute("value");
    if (left[0] !== this.#waiting[0]) return `${counted(left.length, "file")} to be marked after those of another assignment…`;
    return `Marking ${name}${pages ? `, page ${done + 1} of ${pages}` : ""}${files > 1 ? ` (file ${sent + 1} of ${files})` : ""}…`;
  }
}
