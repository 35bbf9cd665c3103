/** A sheet without a student: its head and the students still missing, or the whole of a stray page. */

import { el } from "../dom.js";
import { addPages, dismiss, giveSheet, replaceSheet, studentFor } from "./changes.js";
import { crop, head } from "./paper.js";
import { named, source } from "./records.js";

/** @import { Marks, Sheet, Student } from "./records.js" */
/** @import { Controls } from "./queue.js" */

/** @type {Record<string, string>} */
const WHY = {
  no_id: "We found no name or ID on this sheet.",
  doubtful_id: "We are not sure of the name or ID.",
  not_on_roster: "This ID is not on the roster.",
  conflict: "The name and the ID belong to different students.",
  duplicate: "Another sheet is from the same student.",
  no_first_page: "This looks like a later page, and its first page is missing. Say whose it is.",
};
const STRAY = "We could mark nothing on this page. Say whose sheet it is, or dismiss it if it is a cover or the like.";
// More are found sooner by typing.
const MOST_BUTTONS = 60;

export class OwnerView {
  #input = el("input", { class: "reading", list: "students", autocomplete: "off", spellcheck: "false", maxlength: 200, "aria-describedby": "owner-why", "data-f6": true });
  #picture = el("div", { class: "stack tight" });
  #why = el("p", { id: "owner-why", class: "hint" });
  #dismiss = el("span", { class: "contents" });
  #joins = el("div", { class: "row", role: "group", "aria-label": "Work that this page may belong to" });
  #students = el("div", { class: "row", role: "group", "aria-label": "Students without a sheet" });
  #field = el("label", { class: "field" }, "Whose sheet is this? Name or ID", this.#input);
  element = el(
    "div",
    { class: "review" },
    this.#picture,
    el("div", { class: "stack tight" }, this.#why, this.#joins, this.#students, this.#field, el("div", { class: "row" }, el("button", { class: "primary" }, "Assign"), this.#dismiss)),
  );
  #shown = "";
  #offered = "";
  /** @type {{marks: Marks, sheet: Sheet} | undefined} */
  #now;
  #controls;

  /** @param {Controls} controls */
  constructor(controls) {
    this.#controls = controls;
  }

  /**
   * @param {Marks} marks
   * @param {{sheet: Sheet}[]} places
   */
  show(marks, [{ sheet }]) {
    this.#now = { marks, sheet };
    const taken = new Set(marks.sheets.map(({ student }) => student?.id));
    const free = [...new Map([...sheet.candidates, ...marks.students].map((student) => [student.id, student])).values()].filter(({ id }) => !taken.has(id));
    this.#offer(marks, sheet, free.slice(0, MOST_BUTTONS));

    const shown = JSON.stringify([sheet.id, sheet.student, sheet.reason, sheet.stray]);
    if (shown === this.#shown) return;
    this.#shown = shown;
    // Enter must neither guess a student nor take one from the sheet that already has them.
    const suggests = !sheet.stray && sheet.reason === "duplicate" && !taken.has(sheet.candidates[0].id);
    const best = sheet.student ?? (suggests ? sheet.candidates[0] : undefined);
    const isLater = sheet.reason === "no_first_page";
    this.#input.value = best ? named(best) : marks.students.length || sheet.stray || isLater ? "" : sheet.written_id;
    this.#picture.replaceChildren(sheet.stray || isLater ? crop(sheet.parts[0], null, 0) : head(sheet), this.#controls.link(source(sheet), sheet));
    this.#why.textContent = sheet.stray ? STRAY : `${WHY[sheet.reason ?? ""] ?? ""} ${sheet.reason === "not_on_roster" ? `We read ${sheet.written_id}.` : ""}`;
    this.#dismiss.replaceChildren(this.#controls.action("Dismiss page", () => dismiss(sheet)));
  }

  accept() {
    return this.#controls.refreshing(async () => this.#now && this.#give(studentFor(this.#now.marks.students, this.#input.value)));
  }

  /** @param {Student} student */
  async #give(student) {
    return this.#now && giveSheet(this.#now.marks, this.#now.sheet, student);
  }

  /**
   * @param {Marks} marks
   * @param {Sheet} sheet
   * @param {Student[]} free
   */
  #offer({ sheets }, sheet, free) {
    const claimed = sheet.reason === "duplicate" ? sheet.candidates[0] : undefined;
    const works = sheets.filter(({ id, student, gap }) => id !== sheet.id && student && (student.id === claimed?.id || gap === "missing_page")).slice(0, MOST_BUTTONS);
    const offered = JSON.stringify([sheet.id, free, works.map(({ id, student }) => [id, student])]);
    if (offered === this.#offered) return;
    this.#offered = offered;
    const { action } = this.#controls;
    const joins = works.map((work) => action(`Add to the work of ${work.student && named(work.student)}`, () => addPages(work, sheet)));
    if (claimed && works.some(({ student }) => student?.id === claimed.id)) joins.push(action("Use this sheet instead", () => replaceSheet(sheets, sheet, claimed)));
    this.#joins.replaceChildren(...joins);
    this.#students.replaceChildren(...free.map((student) => action(named(student), () => this.#give(student))));
    for (const group of [this.#joins, this.#students]) group.hidden = !group.children.length;
  }
}
