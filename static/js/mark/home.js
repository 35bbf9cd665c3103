/** The classes, the forms that add one or an assignment, and the quick check. */

import { api, ApiError } from "../api.js";
import { confirmAction, guarded } from "../dialogs.js";
import { byId, el } from "../dom.js";
import { pickFiles } from "../files.js";
import { counted, givenId, named } from "./records.js";

/** @import { Answer, SchoolClass } from "./records.js" */

const VERDICTS = { right: ["good", "Right"], wrong: ["bad", "Wrong"], check: ["warn", "Check"] };

/**
 * A second press while the first is on its way would add the same thing twice.
 * @param {HTMLFormElement} form
 * @param {(fields: FormData) => Promise<unknown>} send
 */
export function onSubmit(form, send) {
  const submit = guarded(send);
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    if (form.ariaBusy) return;
    form.ariaBusy = "true";
    await submit(new FormData(form));
    form.ariaBusy = null;
  });
}

/** @param {string} typed */
const asRoster = (typed) => new File([typed], "roster.txt");

export class Home {
  #list = byId("classes", HTMLElement);
  #dialog = byId("assignment-dialog", HTMLDialogElement);
  #form = byId("new-assignment", HTMLFormElement);
  #rosterDialog = byId("roster-dialog", HTMLDialogElement);
  #rosterText = byId("roster-text", HTMLTextAreaElement);
  #classId = "";

  /** @param {(assignment: string, files: File[]) => void} startWith Opens an assignment and marks the files. */
  constructor(startWith) {
    const newClass = byId("new-class", HTMLFormElement);
    onSubmit(newClass, async (form) => {
      const [file, typed] = [/** @type {File} */ (form.get("roster")), String(form.get("students")).trim()];
      if (file.name && typed) throw new ApiError("Type the students or choose a roster file, not both.", "invalid_request");
      const roster = typed ? asRoster(typed) : file.name ? file : null;
      const added = await api("/marking/classes", { form: { name: form.get("name"), roster } });
      newClass.reset();
      await this.show(added);
    });
    onSubmit(byId("roster-form", HTMLFormElement), async () => {
      const roster = asRoster(this.#rosterText.value);
      const changed = await api(`/marking/classes/${this.#classId}/roster`, { method: "PUT", form: { roster } });
      this.#rosterDialog.close();
      await this.show(changed);
    });
    onSubmit(byId("sample", HTMLFormElement), async () => {
      const [roster, scan] = await Promise.all(["roster.txt", "sheets.pdf"].map((name) => api(`/static/sample-class/${name}`)));
      const { id } = await api("/marking/classes", { form: { name: "Sample class", roster: new File([roster], "roster.txt") } });
      const assignment = await api(`/marking/classes/${id}/assignments`, { json: { name: "Monday's sums" } });
      startWith(assignment.id, [new File([scan], "sheets.pdf")]);
    });
    onSubmit(byId("quick", HTMLFormElement), quickCheck);
    onSubmit(this.#form, (fields) => this.#addAssignment(fields));
    this.#form.addEventListener("change", () => this.#showKind());
    pickFiles(
      { input: byId("key-file", HTMLInputElement), button: byId("load-key", HTMLElement) },
      guarded(async ([key]) => {
        byId("key", HTMLTextAreaElement).value = (await api("/marking/key", { form: { key } })).key;
      }),
    );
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
    const url = `/marking/classes/${found.id}`;
    const input = el("input", { type: "file", accept: ".csv,.tsv,.txt,.xlsx", hidden: true });
    const button = el("button", { type: "button", class: "small" }, found.students.length ? "Replace roster" : "Add roster");
    pickFiles(
      { input, button },
      guarded(async ([roster]) => this.show(await api(`${url}/roster`, { method: "PUT", form: { roster } }))),
    );
    const edit = el("button", { type: "button", class: "small", onclick: () => this.#askRoster(found) }, "Edit students");
    const remove = guarded(async () => {
      if (!(await confirmAction(`Delete ${found.name} with all its assignments, marks and pictures?`, "Delete"))) return;
      await api(url, { method: "DELETE" });
      await this.show();
    });
    const links = found.assignments.map(({ id, name, key }) => {
      const kind = el("span", { class: "hint" }, key.length ? counted(key.length, "question") : "whole sums");
      return el("li", {}, el("a", { href: `#${id}` }, el("span", {}, name), kind));
    });
    return el(
      "section",
      { class: "card stack tight" },
      el(
        "div",
        { class: "row spread" },
        el("h2", {}, found.name),
        el("button", { type: "button", class: "primary", onclick: () => this.#askAssignment(found) }, "New assignment"),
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
          el("div", { class: "row" }, edit, button, input, el("button", { type: "button", class: "small danger", onclick: remove }, "Delete class")),
        ),
      ),
      el("ul", { class: "plain assignments" }, links),
    );
  }

  /** @param {SchoolClass} found */
  #askRoster({ id, students }) {
    this.#classId = id;
    // A space parts the ID from the name, unless that would be read back differently.
    const plain = students.every((student) => !givenId(student).includes(" ") && !/[,;|]/.test(named(student)));
    const columns = ["ID; Name", ...students.map((student) => `${givenId(student)}; "${student.name?.replaceAll('"', '""')}"`)];
    this.#rosterText.value = (plain ? students.map(named) : columns).join("\n");
    this.#rosterDialog.showModal();
  }

  /** @param {SchoolClass} found */
  #askAssignment(found) {
    this.#classId = found.id;
    this.#form.reset();
    const name = /** @type {HTMLInputElement} */ (this.#form.elements.namedItem("name"));
    name.value = new Date().toLocaleDateString(undefined, { day: "numeric", month: "long" });
    this.#showKind();
    this.#dialog.showModal();
    name.select();
  }

  #showKind() {
    const kind = new FormData(this.#form).get("kind");
    for (const part of this.#form.querySelectorAll("fieldset")) {
      if (part.dataset.kind) part.hidden = part.disabled = part.dataset.kind !== kind;
    }
  }

  /** @param {FormData} fields */
  async #addAssignment(fields) {
    const [low, high, count] = ["low", "high", "count"].map((name) => Number(fields.get(name)));
    const operations = fields.getAll("operations").join("");
    const worksheet = fields.get("kind") === "worksheet" ? { operations, low, high, count } : null;
    if (worksheet && !operations) throw new ApiError("Choose at least one operation.", "invalid_request");
    const json = { name: fields.get("name"), key: fields.get("key") ?? "", worksheet };
    const { id } = await api(`/marking/classes/${this.#classId}/assignments`, { json });
    this.#dialog.close();
    location.hash = id;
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
