/** A key or a roster as the server understands it, shown under its text while that is typed. */

import { act, Refusal } from "../actions.js";
import { api, ApiError } from "../api.js";
import { byId, el } from "../dom.js";
import { pickFiles } from "../files.js";
import { counted, givenId, named, spelt } from "./records.js";

/** @import { Question, Student } from "./records.js" */
/** @typedef {{text: string, notes: string[], list: HTMLElement}} Understanding */

// A pause in typing.
const WAIT_MS = 250;

/** @param {string} text */
export const asFile = (text) => new File([text], "typed.txt");

/** The elements NAME-text, NAME-understood, NAME-load and NAME-file. */
export class Understood {
  #text;
  #view;
  #understand;
  #turn = 0;
  /** @type {Promise<boolean> | undefined} */
  #loading;

  /**
   * @param {string} name
   * @param {(file: File) => Promise<Understanding>} understand
   */
  constructor(name, understand) {
    this.#text = byId(`${name}-text`, HTMLTextAreaElement);
    this.#view = byId(`${name}-understood`, HTMLElement);
    this.#understand = understand;
    this.#text.addEventListener("input", () => this.#update(WAIT_MS));
    const button = byId(`${name}-load`, HTMLElement);
    const ask = () => this.text.trim() !== "" && this.#text.value !== this.#text.defaultValue && /** @type {[string, string]} */ (["Replace what you typed with the file?", "Replace"]);
    pickFiles({ input: byId(`${name}-file`, HTMLInputElement), button }, async ([file]) => {
      await (this.#loading = act(button, () => this.#load(file), { ask }));
      this.#loading = undefined;
    });
  }

  /** The text to save, once a file that was chosen just now has been read. */
  async loaded() {
    if ((await this.#loading) === false) throw new Refusal("The file was not loaded, so nothing was saved.");
    return this.text;
  }

  get text() {
    return this.#text.value;
  }

  set text(text) {
    this.#text.value = this.#text.defaultValue = text;
    this.#update(0);
  }

  /** @param {File} file */
  async #load(file) {
    const found = await this.#understand(file);
    this.#turn++;
    this.#text.value = this.#text.defaultValue = found.text;
    this.#show(found);
  }

  /** @param {number} wait */
  async #update(wait) {
    const turn = ++this.#turn;
    if (!this.text.trim() || !wait) this.#view.replaceChildren();
    await new Promise((resolve) => setTimeout(resolve, wait));
    if (turn !== this.#turn || !this.text.trim()) return;
    try {
      const found = await this.#understand(asFile(this.text));
      if (turn === this.#turn) this.#show(found);
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
      if (turn === this.#turn) this.#view.replaceChildren(el("p", { class: "notice bad" }, error.message));
    }
  }

  /** @param {Understanding} found */
  #show({ notes, list }) {
    this.#view.replaceChildren(...notes.map((note) => el("p", { class: "notice warn" }, note)), list);
  }
}

/**
 * @param {string} title
 * @param {HTMLElement} list
 */
const titled = (title, list) => el("div", {}, el("p", { class: "hint" }, title), list);

/** @param {File} key */
export async function understandKey(key) {
  /** @type {{key: string, notes: string[], questions: Question[]}} */
  const { key: text, notes, questions } = await api("/marking/key", { form: { key } });
  const points = questions.reduce((sum, question) => sum + question.points, 0);
  const worth = points === questions.length ? "" : `, worth ${counted(Number(points.toFixed(2)), "point")}`;
  const items = questions.map((question, at) => el("li", {}, el("span", { class: "hint" }, `${at + 1})`), " ", spelt(question)));
  return { text, notes, list: titled(`Understood as ${counted(questions.length, "question")}${worth}:`, el("ol", { class: "plain" }, items)) };
}

/**
 * @param {File} roster
 * @param {string} [classId] The class whose roster it would replace.
 */
export async function understandRoster(roster, classId) {
  /** @type {{text: string, notes: string[], students: Student[], renamed: {old: Student, new: Student}[], removed: Student[]}} */
  const { text, notes, students, renamed, removed } = await api("/marking/roster", { form: { roster, class_id: classId } });
  if (renamed.length) notes.push(`Changed, and still the same student: ${renamed.map((one) => `${named(one.old)} → ${named(one.new)}`).join(", ")}.`);
  if (removed.length) notes.push(`No longer listed: ${removed.map(named).join(", ")}.`);
  const items = students.map((student) => el("li", {}, givenId(student) && [el("span", { class: "hint" }, student.id), " "], student.name));
  return { text, notes, removed, list: titled(`Understood as ${counted(students.length, "student")}:`, el("ul", { class: "plain" }, items)) };
}
