/** The classes, the forms that add or change one, the backup and the quick check. */

import { actionButton, clearNote, onPress } from "../actions.js";
import { api } from "../api.js";
import { confirmAction } from "../dialogs.js";
import { byId, el } from "../dom.js";
import { download } from "../files.js";
import { NewAssignment } from "./new-assignment.js";
import { counted, day, named, today } from "./records.js";
import { asFile, understandRoster, Understood } from "./understood.js";

/** @import { Answer, SchoolClass } from "./records.js" */

const VERDICTS = { right: ["good", "Right"], wrong: ["bad", "Wrong"], check: ["warn", "Check"] };

export class Home {
  #list = byId("classes", HTMLElement);
  #newAssignment = new NewAssignment();
  #dialog = byId("class-dialog", HTMLDialogElement);
  #form = byId("class-form", HTMLFormElement);
  #name = byId("class-name", HTMLInputElement);
  /** @type {SchoolClass | undefined} */
  #editing;
  #roster = new Understood("roster", (file) => understandRoster(file, this.#editing?.id));

  /** @param {(assignment: string, files: File[]) => void} mark */
  constructor(mark) {
    const newClass = byId("new-class", HTMLFormElement);
    const students = new Understood("students", understandRoster);
    onPress(newClass, async () => {
      const roster = (await students.loaded()).trim() ? asFile(students.text) : null;
      const added = await api("/marking/classes", { form: { name: new FormData(newClass).get("name"), roster } });
      students.text = "";
      newClass.reset();
      await this.show(added);
    });
    onPress(this.#form, () => this.#editing && this.#save(this.#editing));
    onPress(byId("sample", HTMLElement), async () => {
      const [roster, scan] = await Promise.all(["roster.txt", "sheets.pdf"].map((name) => api(`/static/sample-class/${name}`)));
      const { id } = await api("/marking/classes", { form: { name: "Sample class", roster: new File([roster], "roster.txt") } });
      const assignment = await api(`/marking/classes/${id}/assignments`, { json: { name: "Monday's sums", date: today() } });
      mark(assignment.id, [new File([scan], "sheets.pdf")]);
      location.hash = assignment.id;
    });
    onPress(byId("backup", HTMLElement), async () => {
      const name = `inkread-backup-${today()}.zip`;
      download(await api("/backup"), name);
      return `Saved as ${name}. The command inkread restore opens it.`;
    });
    const quick = byId("quick", HTMLFormElement);
    onPress(quick, () => quickCheck(new FormData(quick)));
  }

  /** @param {SchoolClass} [changed] Its roster is shown open, with its notes, to be looked over. */
  async show(changed) {
    /** @type {{classes: SchoolClass[]}} */
    const { classes } = await api("/marking/classes");
    const cards = classes.map((found) => this.#card(found.id === changed?.id ? changed : found, found.id === changed?.id));
    this.#list.replaceChildren(...cards);
    this.#list.hidden = !cards.length;
    cards[classes.findIndex(({ id }) => id === changed?.id)]?.querySelector("button")?.focus();
  }

  /**
   * @param {SchoolClass} found
   * @param {boolean} open
   */
  #card(found, open) {
    const remove = async () => {
      await api(`/marking/classes/${found.id}`, { method: "DELETE" });
      await this.show();
      return `Deleted ${found.name}.`;
    };
    const links = found.assignments.map(({ id, name, key, date }) => {
      const kind = el("span", { class: "hint" }, `${key.length ? counted(key.length, "question") : "whole sums"} · ${day(date)}`);
      return el("li", {}, el("a", { href: `#${id}` }, el("span", {}, name), kind));
    });
    return el(
      "section",
      { class: "card stack tight" },
      el(
        "div",
        { class: "row spread" },
        el("h2", {}, found.name),
        el(
          "div",
          { class: "row" },
          links.length > 0 && el("a", { class: "button", href: `#class/${found.id}` }, "Gradebook"),
          actionButton("New assignment", { class: "primary" }, () => this.#newAssignment.open(found.id)),
        ),
      ),
      found.notes.map((note) => el("p", { class: "notice warn" }, note)),
      el(
        "details",
        { open },
        el("summary", {}, found.students.length ? counted(found.students.length, "student") : "No roster"),
        el(
          "div",
          { class: "stack tight" },
          el("ul", { class: "plain names" }, found.students.map((student) => el("li", {}, named(student)))),
          el(
            "div",
            { class: "row" },
            actionButton("Edit students or rename", { class: "small" }, () => this.#edit(found)),
            actionButton("Delete class", { class: "small danger" }, remove, { ask: () => [`Delete ${found.name} with all its assignments, marks and pictures?`, "Delete"] }),
          ),
        ),
      ),
      el("ul", { class: "plain assignments" }, links),
    );
  }

  /** @param {SchoolClass} found */
  #edit(found) {
    this.#editing = found;
    this.#name.value = found.name;
    this.#roster.text = found.roster_text;
    clearNote(this.#form);
    this.#dialog.showModal();
  }

  /** @param {SchoolClass} found */
  async #save({ id, name, roster_text: before, assignments }) {
    const [url, roster] = [`/marking/classes/${id}`, asFile(await this.#roster.loaded())];
    let changed;
    if (this.#roster.text !== before) {
      const { removed } = await understandRoster(roster, id);
      const question = `Take ${removed.map(named).join(", ")} off the class? Any sheets of theirs will wait for a student.`;
      if (removed.length && assignments.length && !(await confirmAction(question, "Take off"))) return;
      changed = await api(`${url}/roster`, { method: "PUT", form: { roster } });
    }
    if (this.#name.value !== name) {
      changed = { ...(await api(url, { method: "PATCH", json: { name: this.#name.value } })), notes: changed?.notes ?? [] };
    }
    this.#dialog.close();
    await this.show(changed);
  }
}

/** @param {FormData} form */
async function quickCheck(form) {
  const result = byId("quick-result", HTMLElement);
  result.replaceChildren();
  /** @type {Answer} */
  const { verdict, text } = await api("/marking/quick", { form });
  const [tone, word] = VERDICTS[verdict];
  const reading = !text ? "No answer could be read." : verdict === "check" ? `It may say ${text}.` : `It says ${text}.`;
  result.append(el("span", { class: `badge ${tone}` }, word), reading);
}
