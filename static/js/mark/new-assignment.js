/** The form for a new assignment. */

import { clearNote, onPress, Refusal } from "../actions.js";
import { api } from "../api.js";
import { byId } from "../dom.js";
import { today } from "./records.js";
import { understandKey, Understood } from "./understood.js";

/** @type {Map<string, string[]>} By assignment: what was passed over in its key, to be shown when it opens. */
export const keyNotes = new Map();

export class NewAssignment {
  #dialog = byId("assignment-dialog", HTMLDialogElement);
  #form = byId("new-assignment", HTMLFormElement);
  #key = new Understood("new-key", understandKey);
  #classId = "";

  constructor() {
    onPress(this.#form, () => this.#key.loaded().then(() => this.#add(new FormData(this.#form))));
    this.#form.addEventListener("change", () => this.#showKind());
  }

  /**
   * What was typed for this class and not saved is still there.
   * @param {string} classId
   */
  open(classId) {
    const name = this.#field("name");
    if (classId !== this.#classId) {
      this.#key.text = "";
      this.#form.reset();
      name.value = new Date().toLocaleDateString(undefined, { day: "numeric", month: "long" });
      this.#field("date").value = today();
    }
    this.#classId = classId;
    clearNote(this.#form);
    this.#showKind();
    this.#dialog.showModal();
    name.select();
  }

  /** @param {string} name */
  #field(name) {
    return /** @type {HTMLInputElement} */ (this.#form.elements.namedItem(name));
  }

  #showKind() {
    const kind = String(new FormData(this.#form).get("kind"));
    for (const part of this.#form.querySelectorAll("fieldset")) {
      if (part.dataset.kind) part.hidden = part.disabled = !part.dataset.kind.split(" ").includes(kind);
    }
  }

  /** @param {FormData} fields */
  async #add(fields) {
    const [low, high, count, pages] = ["low", "high", "count", "pages"].map((name) => Number(fields.get(name) ?? 1));
    const operations = fields.getAll("operations").join("");
    const worksheet = fields.get("kind") === "worksheet" ? { operations, low, high, count } : null;
    if (worksheet && !operations) throw new Refusal("Choose at least one operation.");
    const json = { name: fields.get("name"), date: fields.get("date"), key: fields.get("key") ?? "", pages, worksheet };
    const { id, notes } = await api(`/marking/classes/${this.#classId}/assignments`, { json });
    keyNotes.set(id, notes);
    this.#classId = "";
    this.#dialog.close();
    location.hash = id;
  }
}
