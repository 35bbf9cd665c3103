/** One page whole, beside its values. */

import { onPress } from "../actions.js";
import { api } from "../api.js";
import { byId, el } from "../dom.js";
import { place, source } from "./records.js";

/** @import { Values } from "./values.js" */

const dialog = byId("page", HTMLDialogElement);
const sheet = byId("page-sheet", HTMLElement);
const fields = byId("page-fields", HTMLElement);

export class PageDialog {
  #values;
  #id = "";

  /**
   * @param {Values} values
   * @param {() => Promise<void>} reload
   */
  constructor(values, reload) {
    this.#values = values;
    values.addEventListener("change", () => dialog.open && this.#update());
    byId("close-page", HTMLElement).addEventListener("click", () => dialog.close());
    const remove = async () => {
      await api(`/forms/pages/${this.#id}`, { method: "DELETE" });
      dialog.close();
      await reload();
    };
    onPress(byId("delete-page", HTMLElement), remove, { ask: () => [`Delete ${byId("page-title", HTMLElement).textContent} with its corrections?`, "Delete"] });
  }

  /** @param {string} id */
  open(id) {
    const page = this.#values.page(id);
    if (!page) return;
    this.#id = id;
    byId("page-title", HTMLElement).textContent = source(page);
    const picture = el("img", { src: `/forms/pages/${id}/picture`, alt: "The page" });
    const boxes = new Map(Object.keys(page.fields).map((name) => [name, el("div", { class: "box", "data-field": name, hidden: true })]));
    picture.addEventListener("load", () => {
      for (const [name, box] of boxes) {
        place(box, page.fields[name].box, { width: picture.naturalWidth, height: picture.naturalHeight });
        box.hidden = false;
      }
    });
    sheet.replaceChildren(picture, ...boxes.values());
    const labels = (page.error ? [] : this.#values.fields).map((field) => {
      const light = (/** @type {Event} */ { type }) => boxes.get(field.name)?.classList.toggle("focus", type === "focusin");
      return el("label", { onfocusin: light, onfocusout: light }, field.name, this.#values.liveInput(page, field, fields));
    });
    fields.replaceChildren(...labels);
    this.#update();
    dialog.showModal();
  }

  close() {
    dialog.close();
  }

  #update() {
    const page = this.#values.page(this.#id);
    const notes = page?.error ? [page.error.message] : (page?.broken_rules.map((rule) => `Does not hold: ${rule}`) ?? []);
    byId("page-notes", HTMLElement).replaceChildren(...notes.map((note) => el("p", { class: "notice warn" }, note)));
    for (const box of sheet.querySelectorAll(".box")) box.classList.toggle("doubt", !page?.fields[box.getAttribute("data-field") ?? ""].certain);
    this.#values.refresh(fields);
  }
}
