/** A row for each form, in which any value can be corrected. */

import { byId, el } from "../dom.js";
import { source } from "./records.js";

/** @import { Page } from "./records.js" */
/** @import { Values } from "./values.js" */

// More inputs than this at once make the page slow.
const MOST_CELLS = 1500;
const table = byId("table", HTMLTableElement);

export class Table {
  #values;
  #open;
  #first = 0;

  /**
   * @param {Values} values
   * @param {(id: string) => void} open Shows a page.
   */
  constructor(values, open) {
    this.#values = values;
    this.#open = open;
    values.addEventListener("change", () => this.update());
    table.addEventListener("keydown", ({ key, repeat, target }) => {
      const cell = key === "Enter" && !repeat && target instanceof HTMLInputElement && target.closest("td");
      const below = cell && cell.parentElement?.nextElementSibling?.children[cell.cellIndex].querySelector("input");
      if (below) below.select();
    });
  }

  reset() {
    this.#first = 0;
    const headings = ["File", ...this.#values.fields.map(({ name }) => name)];
    table.replaceChildren(el("thead", {}, el("tr", {}, headings.map((name) => el("th", { scope: "col" }, name)))), el("tbody"));
    this.update();
  }

  /** Rows that are there stay as they are, with what is being typed in them. */
  update() {
    const { forms, fields } = this.#values;
    const count = Math.max(10, Math.min(100, Math.floor(MOST_CELLS / fields.length)));
    this.#first = Math.max(0, Math.min(this.#first, Math.floor((forms.length - 1) / count) * count));
    const shown = forms.slice(this.#first, this.#first + count);
    const [body] = table.tBodies;
    for (const row of [...body.rows]) {
      if (!shown.some(({ id }) => id === row.dataset.page)) row.remove();
    }
    for (const [at, page] of shown.entries()) {
      const row = body.rows[at]?.dataset.page === page.id ? body.rows[at] : body.insertBefore(this.#row(page), body.rows[at] ?? null);
      row.querySelector(".badge")?.toggleAttribute("hidden", !page.broken_rules.length);
    }
    this.#values.refresh(table);
    for (const input of table.querySelectorAll("input")) input.style.setProperty("--length", String(Math.max(3, input.value.length * 1.15)));
    const step = (/** @type {string} */ name, /** @type {number} */ first) => {
      const onclick = () => {
        this.#first = first;
        this.update();
        table.parentElement?.focus();
      };
      return el("button", { class: "small", disabled: first < 0 || first >= forms.length, onclick }, name);
    };
    const range = el("span", { class: "hint" }, `${this.#first + 1} to ${this.#first + shown.length}`);
    byId("table-pages", HTMLElement).replaceChildren(...(forms.length > count ? [step("Earlier", this.#first - count), range, step("Later", this.#first + count)] : []));
  }

  /** @param {Page} page */
  #row(page) {
    const name = el("button", { class: "link", onclick: () => this.#open(page.id) }, source(page));
    const cells = this.#values.fields.map((field) => el("td", {}, this.#values.liveInput(page, field, table.parentElement ?? table)));
    return el("tr", { "data-page": page.id }, el("th", { scope: "row" }, name, " ", el("span", { class: "badge warn" }, "Rule fails")), cells);
  }
}
