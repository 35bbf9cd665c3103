/** The doubtful fields, each beside its crop: one field of many forms at a time. */

import { onPress } from "../actions.js";
import { announce, byId, el } from "../dom.js";
import { counted, partsOf, source } from "./records.js";
import { inputFor, isEdited } from "./values.js";

/** @import { Field, Page } from "./records.js" */
/** @import { Input, Values } from "./values.js" */

const MOST_CARDS = 24;
const section = byId("review", HTMLElement);
const cards = byId("cards", HTMLElement);

export class Review {
  #values;
  #open;
  /** @type {Field | undefined} */
  #field;

  /**
   * @param {Values} values
   * @param {(id: string) => void} open Shows a page.
   */
  constructor(values, open) {
    this.#values = values;
    this.#open = open;
    values.addEventListener("change", () => this.update());
  }

  reset() {
    this.#field = undefined;
    cards.replaceChildren();
    this.update();
  }

  focus() {
    const next = /** @type {Input | null} */ (cards.querySelector(".doubt-card:not(.done) .value"));
    (next ?? byId("results-title", HTMLElement)).focus();
    next?.closest("form")?.scrollIntoView({ block: "nearest" });
    if (next instanceof HTMLInputElement) next.select();
  }

  /** Cards keep their places until all of them are done, so nothing moves under the user's hands. */
  update() {
    const doubts = new Map(this.#values.fields.map((field) => [field.name, this.#doubtful(field)]));
    const total = [...doubts.values()].flat().length;
    const hadFocus = cards.contains(document.activeElement);
    for (const card of cards.querySelectorAll("form")) {
      const input = /** @type {Input} */ (card.querySelector(".value"));
      const page = this.#values.page(input.dataset.page ?? "");
      const value = page?.fields[input.dataset.field ?? ""];
      if (!page || !value) card.remove();
      else if (value.certain && !isEdited(input) && !card.querySelector("[aria-busy]")) {
        card.classList.add("done");
        input.value = input.dataset.stored = value.text;
      }
    }
    if (!cards.querySelector(".doubt-card:not(.done), [aria-busy]") || !this.#field) {
      const from = Math.max(0, this.#values.fields.findIndex(({ name }) => name === this.#field?.name));
      const inTurn = [...this.#values.fields.slice(from), ...this.#values.fields.slice(0, from)];
      this.#show(inTurn.find(({ name }) => doubts.get(name)?.length));
      if (hadFocus) this.focus();
      if (hadFocus) announce(this.#field ? `Next: ${this.#field.name}` : "All doubts are checked.");
    } else this.#addCards(this.#field);
    section.hidden = !this.#field;
    byId("review-title", HTMLElement).textContent = `${counted(total, "field")} to check`;
    const chips = this.#values.fields.filter(({ name }) => doubts.get(name)?.length || name === this.#field?.name).map((field) => {
      const onclick = () => {
        this.#show(field);
        this.update();
        this.focus();
      };
      return el("button", { class: "small", "aria-pressed": String(field.name === this.#field?.name), onclick }, field.name, el("span", { class: "badge" }, doubts.get(field.name)?.length));
    });
    byId("review-fields", HTMLElement).replaceChildren(...chips);
  }

  /** @param {Field} field */
  #doubtful({ name }) {
    return this.#values.forms.filter(({ fields, stale }) => !stale && !fields[name].certain);
  }

  /** @param {Field | undefined} field */
  #show(field) {
    this.#field = field;
    cards.replaceChildren();
    if (field) this.#addCards(field);
    section.hidden = !field;
  }

  /** @param {Field} field */
  #addCards(field) {
    const shown = new Set([...cards.querySelectorAll(".value")].map((input) => input.getAttribute("data-page")));
    const more = this.#doubtful(field).filter(({ id }) => !shown.has(id));
    cards.append(...more.slice(0, MOST_CARDS - shown.size).map((page) => this.#card(page, field)));
  }

  /**
   * @param {Page} page
   * @param {Field} field
   */
  #card(page, field) {
    const input = inputFor(page, field);
    const card = el(
      "form",
      { class: "doubt-card" },
      el("img", { src: `/forms/pages/${page.id}/crop?${new URLSearchParams({ field: field.name })}`, alt: `${field.name} as it was written` }),
      el("div", { class: "row" }, input, el("button", {}, "OK")),
      this.#brokenRules(page, field).map((rule) => el("p", { class: "hint" }, `Does not hold: ${rule}`)),
      el("button", { type: "button", class: "link hint", onclick: () => this.#open(page.id) }, source(page)),
    );
    let isLeaving = false;
    onPress(card, async () => {
      const text = (input.dataset.stored = input.value);
      card.classList.add("done");
      if (!isLeaving && cards.querySelector(".doubt-card:not(.done)")) this.focus();
      try {
        await this.#values.check(page.id, field.name, text);
      } catch (error) {
        card.classList.remove("done");
        input.dataset.stored = "\n";
        throw error;
      }
      // Once the button no longer shows that it is working.
      setTimeout(() => this.update());
    });
    input.addEventListener("input", () => card.classList.remove("done"));
    input.addEventListener("keydown", (event) => {
      const { key, repeat } = /** @type {KeyboardEvent} */ (event);
      if (key !== "Enter" || input instanceof HTMLInputElement) return;
      event.preventDefault();
      if (!repeat) card.requestSubmit();
    });
    // What was typed and left without Enter is kept too.
    card.addEventListener("focusout", ({ relatedTarget }) => {
      if (document.hasFocus() && isEdited(input) && relatedTarget !== card.querySelector(".row button") && relatedTarget !== input) {
        isLeaving = true;
        card.requestSubmit();
        isLeaving = false;
      }
    });
    return card;
  }

  /**
   * Each with the values that were read, so that the slip can be seen.
   * @param {Page} page
   * @param {Field} field
   */
  #brokenRules(page, field) {
    return page.broken_rules
      .map((rule) => partsOf(rule, this.#values.fields))
      .filter((parts) => parts.some((part) => typeof part !== "string" && part.name === field.name))
      .map((parts) => parts.map((part) => (typeof part === "string" ? part : `${part.name} ${page.fields[part.name].text || 0}`)).join(""));
  }
}
