/** One assignment: its upload, review queue and results, which all show the same marks. */

import { api } from "../api.js";
import { confirmAction, guarded } from "../dialogs.js";
import { byId, el } from "../dom.js";
import { onSubmit } from "./home.js";
import { Queue } from "./queue.js";
import { counted, named } from "./records.js";
import { SheetView } from "./sheet.js";
import { showResults } from "./table.js";
import { Upload } from "./upload.js";

/** @import { Marks } from "./records.js" */

const WORKSHEET_QUESTIONS = 30;
const LETTER_COUNTRIES = /-(US|CA|MX|PH)\b/;

export class AssignmentView {
  #url = "";
  /** @type {Marks | undefined} */
  #marks;
  #asked = 0;
  #drawn = 0;
  #refresh = () => this.#load();
  #sheet = new SheetView(this.#refresh);
  #queue = new Queue(this.#refresh, (id) => this.#sheet.open(id));
  #upload = new Upload(this.#refresh, () => document.activeElement?.matches("input") || this.#queue.restart());

  constructor() {
    const [dialog, text] = [byId("key-dialog", HTMLDialogElement), byId("key-text", HTMLTextAreaElement)];
    byId("show-key", HTMLElement).addEventListener("click", () => {
      text.value = this.#marks?.key.map(({ sum, expected }) => (sum ? `${sum} = ${expected}` : expected)).join("\n") ?? "";
      dialog.showModal();
    });
    onSubmit(byId("key-form", HTMLFormElement), async () => {
      await api(`${this.#url}/key`, { method: "PUT", json: { key: text.value } });
      dialog.close();
      await this.#load();
    });
    byId("delete-assignment", HTMLElement).addEventListener(
      "click",
      guarded(async () => {
        if (!(await confirmAction(`Delete ${this.#marks?.name} with its marks and pictures?`, "Delete"))) return;
        await api(this.#url, { method: "DELETE" });
        location.hash = "";
      }),
    );
  }

  /** @param {string} id Empty when the view is left. */
  async show(id) {
    this.#url = id && `/marking/assignments/${encodeURIComponent(id)}`;
    this.#upload.aim(id);
    await this.#load();
  }

  /** @param {File[]} files */
  mark(files) {
    this.#upload.add(files);
  }

  focus() {
    byId("choose", HTMLElement).focus();
    this.#queue.focus();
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
    showResults(marks, (id) => this.#sheet.open(id));
    this.#upload.update(marks);
    this.#queue.update(marks);
    this.#sheet.update(marks);
  }

  /** @param {Marks} marks */
  #showHeading({ name, class_name: className, key, sheets }) {
    byId("title", HTMLElement).textContent = name;
    byId("subtitle", HTMLElement).textContent = `${className} · ${counted(sheets.length, "sheet")}`;
    byId("show-key", HTMLElement).hidden = !key.length;
    const paper = `paper=${LETTER_COUNTRIES.test(navigator.language) ? "letter" : "a4"}`;
    const worksheet = `worksheet.pdf?${paper}`;
    const printable = key.length > 0 && key.length <= WORKSHEET_QUESTIONS && key.every(({ sum }) => sum);
    const links = {
      "print-worksheet": printable && worksheet,
      "print-answers": printable && `${worksheet}&answers=true`,
      "key-download": "key.txt",
      "export-pdf": `marked.pdf?${paper}`,
      "export-csv": "marks.csv",
      "export-xlsx": "marks.xlsx",
    };
    for (const [id, file] of Object.entries(links)) {
      Object.assign(byId(id, HTMLAnchorElement), { hidden: !file, href: `${this.#url}/${file || ""}` });
    }
  }
}
