/** Sends the pile one file at a time, and shows how far it has come. */

import { api, ApiError } from "../api.js";
import { byId, el } from "../dom.js";
import { pickFiles } from "../files.js";
import { counted, source } from "./records.js";

/** @import { Marks } from "./records.js" */

// A scanner's file holds many sheets, which appear as they are marked.
const REFRESH_MS = 700;
const BUSY_TRIES = 5;
const BUSY_WAIT_MS = 2000;

export class Upload {
  #progress = byId("progress", HTMLProgressElement);
  #status = byId("upload-status", HTMLElement);
  #problems = byId("upload-problems", HTMLElement);
  /** @type {{file: File, assignment: string}[]} */
  #waiting = [];
  #assignment = "";
  #busy = false;
  /** @type {Set<string>} */
  #sheets = new Set();
  /** @type {{name: string, sent: number, before: Set<string>} | undefined} The file on its way, and the sheets from before it. */
  #current;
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
    pickFiles({ ...sources, dropZone: byId("assignment", HTMLElement), paste: true }, (files) => this.add(files));
    addEventListener("beforeunload", (event) => this.#busy && event.preventDefault());
  }

  /** @param {string} assignment Where files go from now on; empty for nowhere. */
  aim(assignment) {
    this.#assignment = assignment;
    if (!this.#busy) this.#clear();
  }

  /**
   * Pages are stored as they are marked, so the newest tells how far its file has come.
   * @param {Marks} marks
   */
  update({ sheets }) {
    this.#sheets = new Set(sheets.map(({ id }) => id));
    const newest = sheets.filter(({ id, file }) => file === this.#current?.name && !this.#current.before.has(id)).at(-1);
    if (newest?.page && newest.pages) this.#showProgress(newest.page, newest.pages);
  }

  #showProgress(done = 0, pages = 0) {
    if (!this.#current) return;
    const { name, sent } = this.#current;
    const files = sent + 1 + this.#waiting.length;
    this.#progress.max = files;
    if (files > 1 || pages) this.#progress.value = sent + (pages && done / pages);
    else this.#progress.removeAttribute("value");
    const page = pages ? `, page ${Math.min(done + 1, pages)} of ${pages}` : "";
    this.#status.textContent = `Marking ${name}${page}${files > 1 ? ` (file ${sent + 1} of ${files})` : ""}…`;
  }

  #clear() {
    this.#status.replaceChildren();
    this.#problems.replaceChildren();
  }

  /** @param {File[]} files */
  async add(files) {
    if (!this.#assignment) return;
    this.#waiting.push(...files.map((file) => ({ file, assignment: this.#assignment })));
    if (this.#busy) return;
    this.#busy = true;
    this.#clear();
    this.#progress.hidden = false;
    this.#watch();
    let [sent, marked] = [0, 0];
    for (let next; (next = this.#waiting.shift()); sent++) {
      this.#current = { name: next.file.name, sent, before: this.#sheets };
      this.#showProgress();
      marked += await this.#send(next.file, next.assignment);
    }
    this.#current = undefined;
    this.#busy = false;
    this.#progress.hidden = true;
    await this.#refresh();
    this.#status.textContent = `${counted(marked, "sheet")} marked.`;
    this.#done();
  }

  async #watch() {
    while (this.#busy) {
      await new Promise((resolve) => setTimeout(resolve, REFRESH_MS));
      if (this.#busy) await this.#refresh();
    }
  }

  /**
   * @param {File} file
   * @param {string} assignment
   * @returns {Promise<number>} How many new sheets it held.
   */
  async #send(file, assignment, tries = BUSY_TRIES) {
    try {
      /** @type {{sheets: {file: string, page: number | null, repeated: boolean, error: {code: string, message: string} | null}[]}} */
      const { sheets } = await api(`/marking/assignments/${assignment}/sheets`, { form: { sheets: file } });
      for (const { error, ...page } of sheets) {
        if (error) this.#report(source(page), error.code === "empty_image" ? "Nothing is written on it." : error.message);
      }
      if (sheets.some(({ repeated }) => repeated)) this.#report(file.name, "It was already here.", "warn");
      return sheets.filter(({ error, repeated }) => !error && !repeated).length;
    } catch (error) {
      if (error instanceof ApiError && error.status === 503 && tries) {
        await new Promise((resolve) => setTimeout(resolve, BUSY_WAIT_MS));
        return this.#send(file, assignment, tries - 1);
      }
      this.#report(file.name, error instanceof Error ? error.message : String(error));
      return 0;
    }
  }

  /**
   * @param {string} file
   * @param {string} message
   */
  #report(file, message, tone = "bad") {
    this.#problems.append(el("li", { class: `notice ${tone}` }, el("strong", {}, file), `: ${message}`));
  }
}
