/** A sheet without a student: its head and the students still missing, or the whole of a stray page. */

import { api, ApiError } from "../api.js";
import { el } from "../dom.js";
import { crop, head } from "./paper.js";
import { giveSheet, named, source } from "./records.js";
import { deleteSheet } from "./sheet.js";

/** @import { Marks, Sheet, Student } from "./records.js" */
/** @import { Controls } from "./queue.js" */

/** @type {Record<string, string>} */
const WHY = {
  no_id: "We found no name or ID on this sheet.",
  doubtful_id: "We are not sure of the name or ID.",
  not_on_roster: "This ID is not on the roster.",
  conflict: "The name and the ID belong to different students.",
  duplicate: "Another sheet is from the same student. Give each to its student, or delete one.",
};
const STRAY = "We could mark nothing on this page. Dismiss it if it is a cover or the like, or say whose sheet it is.";
// More are found sooner by typing.
const MOST_BUTTONS = 60;

export class OwnerView {
  #input = el("input", { class: "reading", list: "students", autocomplete: "off", spellcheck: "false", maxlength: 200, "aria-describedby": "owner-why", "data-f6": true });
  #picture = el("div", { class: "stack tight" });
  #why = el("p", { id: "owner-why", class: "hint" });
  #actions = el("span", { class: "contents" });
  #assign = el("button", {}, "Assign");
  #students = el("div", { class: "row", role: "group", "aria-label": "Students without a sheet" });
  element = el(
    "div",
    { class: "review" },
    this.#picture,
    el("div", { class: "stack tight" }, this.#why, this.#students, el("label", { class: "field" }, "Whose sheet is this? Name or ID", this.#input), el("div", { class: "row" }, this.#assign, this.#actions)),
  );
  #shown = "";
  #offered = "";
  /** @type {(typed: string) => Promise<unknown>} */
  #give = async () => null;
  #controls;

  /** @param {Controls} controls */
  constructor(controls) {
    this.#controls = controls;
  }

  /**
   * @param {Marks} marks
   * @param {{sheet: Sheet}[]} places
   */
  show({ students, sheets }, [{ sheet }]) {
    this.#give = (typed) => giveSheet(sheet, students, typed);
    const taken = new Set(sheets.map(({ student }) => student?.id));
    const free = [...new Map([...sheet.candidates, ...students].map((student) => [student.id, student])).values()].filter(({ id }) => !taken.has(id));
    this.#offer(free.slice(0, MOST_BUTTONS));

    const shown = JSON.stringify([sheet.id, sheet.student, sheet.reason, sheet.stray]);
    if (shown === this.#shown) return;
    this.#shown = shown;
    // Enter must neither guess a student nor take one from the sheet that already has them.
    const suggests = !sheet.stray && sheet.reason === "duplicate" && !taken.has(sheet.candidates[0].id);
    const best = sheet.student ?? (suggests ? sheet.candidates[0] : undefined);
    this.#input.value = best ? named(best) : students.length || sheet.stray ? "" : sheet.written_id;
    this.#picture.replaceChildren(sheet.stray ? crop(sheet, null, 0) : head(sheet), this.#controls.link(source(sheet), sheet));
    this.#why.textContent = sheet.stray ? STRAY : `${WHY[sheet.reason ?? ""] ?? ""} ${sheet.reason === "not_on_roster" ? `We read ${sheet.written_id}.` : ""}`;
    this.#assign.className = sheet.stray ? "" : "primary";
    this.#actions.replaceChildren(
      sheet.stray
        ? this.#controls.action("Dismiss page", () => api(`/marking/sheets/${sheet.id}`, { method: "DELETE" }), "primary")
        : this.#controls.action("Delete sheet", () => deleteSheet(sheet)),
    );
  }

  async accept() {
    if (!this.#input.value.trim()) throw new ApiError("Type the student's name or ID.", "invalid_request");
    await this.#give(this.#input.value);
  }

  /** @param {Student[]} students */
  #offer(students) {
    if (JSON.stringify(students) === this.#offered) return;
    this.#offered = JSON.stringify(students);
    this.#students.hidden = !students.length;
    this.#students.replaceChildren(...students.map((student) => this.#controls.action(named(student), () => this.#give(named(student)))));
  }
}
