/** One assignment: its upload, review queue and results, which all show the same marks. */

import { clearNote, onPress, showFailure, showNote } from "../actions.js";
import { api } from "../api.js";
import { byId, el } from "../dom.js";
import { keyNotes } from "./new-assignment.js";
import { Queue } from "./queue.js";
import { counted, day, named } from "./records.js";
import { SheetView } from "./sheet.js";
import { showResults } from "./table.js";
import { understandKey, Understood } from "./understood.js";
import { Upload } from "./upload.js";

/** @import { Answer, Marks } from "./records.js" */

const WORKSHEET_QUESTIONS = 30;
const LETTER_COUNTRIES = /-(US|CA|MX|PH)\b/;

export class AssignmentView {
  #url = "";
  /** @type {Marks | undefined} */
  #marks;
  #asked = 0;
  #drawn = 0;
  #top = byId("assignment-top", HTMLElement);
  #refresh = () => this.#load();
  #sheet = new SheetView(this.#refresh);
  #queue = new Queue({ refresh: this.#refresh, settled: (answers) => this.#showSettled(answers), openSheet: (id) => this.#sheet.open(id) });
  upload = new Upload(this.#refresh, () => document.activeElement?.matches("input, dialog *") || this.#queue.restart());

  constructor() {
    this.#offerKey();
    this.#offerDetails();
    const remove = async () => {
      await api(this.#url, { method: "DELETE" });
      location.hash = "";
    };
    onPress(byId("delete-assignment", HTMLElement), remove, { near: this.#top, ask: () => [`Delete ${this.#marks?.name} with its marks and pictures?`, "Delete"] });
  }

  /** @param {string} id Empty when the view is left. */
  async show(id) {
    this.#url = id && `/marking/assignments/${encodeURIComponent(id)}`;
    this.upload.aim(id);
    await this.#load();
  }

  /** @param {string} [sheet] The one to open. */
  focus(sheet) {
    byId("choose", HTMLElement).focus();
    this.#queue.focus();
    const id = this.#marks?.id ?? "";
    const notes = keyNotes.get(id);
    if (notes?.length) showNote(this.#top, { message: notes.join(" "), tone: "warn" });
    keyNotes.delete(id);
    if (sheet) this.#sheet.open(sheet);
  }

  #offerKey() {
    const [dialog, form] = [byId("key-dialog", HTMLDialogElement), byId("key-form", HTMLFormElement)];
    const key = new Understood("key", understandKey);
    let saved = { url: "", text: "" };
    onPress(byId("show-key", HTMLElement), () => {
      const now = { url: this.#url, text: this.#marks?.key_text ?? "" };
      // Changes that were left unsaved are still there.
      if (now.url !== saved.url || now.text !== saved.text) key.text = now.text;
      saved = now;
      clearNote(form);
      dialog.showModal();
    });
    /** @type {(url: string, text: string) => Promise<Marks>} */
    const save = async (url, text) => {
      const marks = await api(`${url}/key`, { method: "PUT", json: { key: text } });
      await this.#load();
      return marks;
    };
    /** @returns {[string, string] | false} */
    const ask = () => Boolean(!key.text.trim() && this.#marks?.key.length) && ["Remove the key? Only whole sums can be marked without one.", "Remove key"];
    const submit = async () => {
      const { url, text } = saved;
      const { notes } = await save(url, await key.loaded());
      dialog.close();
      showNote(this.#top, { message: ["The key is saved.", ...notes].join(" "), tone: notes.length ? "warn" : "good", undo: () => save(url, text) });
    };
    onPress(form, submit, { ask });
  }

  #offerDetails() {
    const [dialog, form] = [byId("details-dialog", HTMLDialogElement), byId("details-form", HTMLFormElement)];
    const fields = /** @type {const} */ (["name", "date", "pages"]);
    onPress(byId("show-details", HTMLElement), () => {
      for (const name of fields) byId(`details-${name}`, HTMLInputElement).value = String(this.#marks?.[name]);
      clearNote(form);
      dialog.showModal();
    });
    onPress(form, async () => {
      const [name, date, pages] = fields.map((field) => byId(`details-${field}`, HTMLInputElement).value);
      await api(this.#url, { method: "PATCH", json: { name, date, pages: Number(pages) } });
      await this.#load();
      dialog.close();
    });
  }

  async #load() {
    const [url, turn] = [this.#url, ++this.#asked];
    if (!url) return;
    /** @type {Marks} */
    const marks = await api(url);
    // Replies can overtake each other.
    if (url !== this.#url || turn < this.#drawn) return;
    this.#drawn = turn;
    if (String(marks.students.map(named)) !== String(this.#marks?.students.map(named))) {
      byId("students", HTMLElement).replaceChildren(...marks.students.map((student) => el("option", { value: named(student) })));
    }
    this.#marks = marks;
    this.#showHeading(marks);
    showResults(marks, (id) => this.#sheet.open(id), this.#refresh);
    this.upload.update(marks);
    this.#queue.update(marks);
    this.#sheet.update(marks);
  }

  /**
   * The queue moves on at once. A large class's marks take a moment to work out, and follow.
   * @param {Answer[]} settled
   */
  #showSettled(settled) {
    if (!this.#marks) return;
    const sheets = this.#marks.sheets.map((sheet) => ({ ...sheet, answers: sheet.answers.map((old) => settled.find(({ id }) => id === old.id) ?? old) }));
    this.#marks = { ...this.#marks, sheets };
    this.#drawn = ++this.#asked;
    this.#queue.update(this.#marks);
    this.#load().catch((error) => showFailure(this.#top, error));
  }

  /** @param {Marks} marks */
  #showHeading({ name, class_id: classId, class_name: className, date, pages, key, sheets }) {
    byId("title", HTMLElement).textContent = name;
    Object.assign(byId("class-link", HTMLAnchorElement), { href: `#class/${classId}`, textContent: className });
    byId("subtitle", HTMLElement).textContent = `${day(date)} · ${counted(sheets.length, "sheet")}${pages > 1 ? ` of ${pages} pages` : ""}`;
    const paper = `paper=${LETTER_COUNTRIES.test(navigator.language) ? "letter" : "a4"}`;
    const worksheet = `worksheet.pdf?${paper}`;
    const printable = key.length > 0 && key.length <= WORKSHEET_QUESTIONS && key.every(({ sum }) => sum);
    const links = {
      "print-worksheet": printable && worksheet,
      "print-answers": printable && `${worksheet}&answers=true`,
      "key-download": key.length > 0 && "key.txt",
      "export-pdf": `marked.pdf?${paper}`,
      "export-csv": "marks.csv",
      "export-xlsx": "marks.xlsx",
    };
    for (const [id, file] of Object.entries(links)) {
      Object.assign(byId(id, HTMLAnchorElement), { hidden: !file, href: `${this.#url}/${file || ""}` });
    }
  }
}
