/** The open pile, and the inputs in which its values are checked. */

import { clearNote, showFailure } from "../actions.js";
import { api } from "../api.js";
import { el } from "../dom.js";
import { source } from "./records.js";

/** @import { Field, Page, Pile } from "./records.js" */
/** @typedef {HTMLInputElement | HTMLSelectElement} Input */

/** Fires `change` when a page's values have changed. */
export class Values extends EventTarget {
  /** @type {Pile | undefined} */
  pile;
  /** Checks are sent one after another, so that the last one typed is the one that stays. @type {Promise<unknown>} */
  #sending = Promise.resolve();
  #unsent = 0;

  constructor() {
    super();
    addEventListener("beforeunload", (event) => this.#unsent && event.preventDefault());
  }

  get fields() {
    return this.pile?.template.fields ?? [];
  }

  get forms() {
    return this.pile?.pages.filter(({ error }) => !error) ?? [];
  }

  /** @param {string} id */
  page(id) {
    return this.pile?.pages.find((page) => page.id === id);
  }

  /** Once all that was typed is stored. */
  settled() {
    return this.#sending;
  }

  /**
   * Gives the pile as it is stored, in turn with the checks so that it undoes none.
   * @param {string} id
   */
  reload(id) {
    return this.#inTurn(async () => {
      const pile = await api(`/forms/piles/${id}`);
      if (this.pile?.id === id) this.pile = pile;
    });
  }

  /**
   * @param {string} id The page's.
   * @param {string} field
   * @param {string} text
   */
  check(id, field, text) {
    this.#unsent++;
    return this.#inTurn(async () => {
      const changed = await api(`/forms/pages/${id}/value`, { method: "PUT", json: { field, text } }).finally(() => this.#unsent--);
      Object.assign(this.page(id) ?? {}, changed);
      this.dispatchEvent(new Event("change"));
    });
  }

  /** @param {() => Promise<void>} work */
  #inTurn(work) {
    const done = this.#sending.then(work);
    this.#sending = done.catch(() => {});
    return done;
  }

  /**
   * An input that stores what is typed in it when it is left. Enter also confirms what it shows.
   * @param {Page} page
   * @param {Field} field
   * @param {Element} near Where a failure is shown.
   */
  liveInput(page, field, near) {
    const input = inputFor(page, field);
    const store = async () => {
      const text = input.value;
      input.dataset.stored = text;
      try {
        await this.check(page.id, field.name, text);
        if (input.ariaInvalid) clearNote(near);
        input.ariaInvalid = null;
      } catch (error) {
        Object.assign(input, { ariaInvalid: "true" }).dataset.stored = "\n";
        showFailure(near, error);
      }
    };
    input.addEventListener("change", () => input.value === input.dataset.stored || store());
    input.addEventListener("keydown", (event) => {
      const { key, repeat } = /** @type {KeyboardEvent} */ (event);
      if (key === "Escape" && isEdited(input)) {
        input.value = this.page(page.id)?.fields[field.name].text ?? "";
        event.preventDefault();
      } else if (key === "Enter" && !repeat && (isEdited(input) || !this.page(page.id)?.fields[field.name].checked)) store();
    });
    return input;
  }

  /**
   * Brings the inputs within an element up to date, but for what is being typed.
   * @param {Element} parent
   */
  refresh(parent) {
    const pages = new Map(this.forms.map((page) => [page.id, page]));
    for (const input of /** @type {NodeListOf<Input>} */ (parent.querySelectorAll(".value"))) {
      const value = pages.get(input.dataset.page ?? "")?.fields[input.dataset.field ?? ""];
      if (!value) continue;
      if (!isEdited(input) && !this.#unsent && input.value !== value.text) input.value = input.dataset.stored = value.text;
      setDoubt(input, !value.certain);
    }
  }
}

/**
 * @param {Page} page
 * @param {Field} field
 * @returns {Input}
 */
export function inputFor(page, { name, mode, values, pattern }) {
  const { text, certain } = page.fields[name];
  const shared = { class: "value", "aria-label": `${name} of ${source(page)}`, "data-page": page.id, "data-field": name, "data-stored": text };
  const choices = mode === "tick" ? ["yes", "no"] : values && ["", ...values];
  const input = choices
    ? el("select", shared, [...new Set([...choices, text])].map((choice) => new Option(choice, choice)))
    : el("input", { ...shared, maxlength: 200, autocomplete: "off", spellcheck: "false", enterkeyhint: "next", inputmode: /^[9+.]+$/.test(pattern ?? "") && "decimal" });
  input.value = text;
  setDoubt(input, !certain);
  return input;
}

/** @param {Input} input */
export function isEdited(input) {
  return input.value !== input.dataset.stored;
}

/**
 * @param {Input} input
 * @param {boolean} isDoubtful
 */
function setDoubt(input, isDoubtful) {
  input.title = input.classList.toggle("doubt", isDoubtful) ? "Doubtful" : "";
}
