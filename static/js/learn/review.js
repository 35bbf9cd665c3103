/** The saved mistakes, to label, correct or delete, and each model's Yes rate. */

import { act, actionButton, onPress } from "../actions.js";
import { api } from "../api.js";
import { guarded } from "../dialogs.js";
import { announce, byId, el, percent } from "../dom.js";

/** @typedef {{id: string, time: string, model: string, mode: string, answer: string, truth: string | null, picture: string}} Saved */
/**
 * @typedef {object} Listing
 * @property {Saved[]} records
 * @property {number} total
 * @property {number} labelled
 * @property {Record<string, number>} taught
 * @property {{model: string, yes: number, no: number}[]} rates
 */

const PAGE = 24;
/** @type {Record<string, string>} */
const NOTHING = {
  mistakes: "No mistakes are saved. Answer No on the Read tab when it is wrong.",
  unlabelled: "Nothing is waiting for a label.",
  taught: "No digits have been taught yet.",
};

export class Review {
  #kind = "mistakes";
  #offset = 0;
  #asked = 0;
  #onListed;

  /** @param {(listing: Listing) => void} onListed */
  constructor(onListed) {
    this.#onListed = onListed;
    /** @param {number} offset */
    const goTo = (offset) => {
      this.#offset = Math.max(0, offset);
      return this.refresh();
    };
    const kind = byId("kind", HTMLElement);
    kind.addEventListener("change", ({ target }) => {
      this.#kind = /** @type {HTMLInputElement} */ (target).value;
      act(kind, () => goTo(0), { lock: {} });
    });
    onPress(byId("newer", HTMLElement), () => goTo(this.#offset - PAGE));
    onPress(byId("older", HTMLElement), () => goTo(this.#offset + PAGE));
  }

  /** @returns {Promise<void>} */
  async refresh() {
    const asked = ++this.#asked;
    const { records, total, rates } = await this.#list();
    if (asked !== this.#asked) return;
    if (!records.length && this.#offset > 0) {
      this.#offset = Math.max(0, this.#offset - PAGE);
      return this.refresh();
    }
    // A tile that is already there stays, with whatever has been typed into it.
    const list = byId("records", HTMLElement);
    const shown = new Map([...list.querySelectorAll("li")].map((tile) => [tile.dataset.id, tile]));
    list.replaceChildren(...records.map((record) => shown.get(record.id) ?? this.#tile(record)));
    Object.assign(byId("nothing", HTMLElement), { hidden: total > 0, textContent: NOTHING[this.#kind] });
    byId("pages", HTMLElement).hidden = total <= PAGE;
    byId("newer", HTMLButtonElement).disabled = this.#offset === 0;
    byId("older", HTMLButtonElement).disabled = this.#offset + PAGE >= total;
    byId("shown", HTMLElement).textContent = `${this.#offset + 1} to ${this.#offset + records.length} of ${total}`;
    showRates(rates);
  }

  /** @returns {Promise<Listing>} */
  async #list() {
    const listing = await api(`/feedback?kind=${this.#kind}&offset=${this.#offset}&limit=${PAGE}`);
    this.#onListed(listing);
    return listing;
  }

  /** @param {Saved} record */
  #tile({ id, time, model, mode, answer, truth, picture }) {
    const address = `/feedback/${encodeURIComponent(id)}`;
    const field = el("textarea", { rows: 1, maxlength: 10_000, autocapitalize: "off", spellcheck: "false" }, truth);
    const button = el("button", { class: "small" });
    const showSaved = () => {
      field.placeholder = truth === "" ? "no character" : "unlabelled";
      button.textContent = field.value === truth ? "Saved" : "Save";
    };
    /** @param {string | null} label */
    const put = async (label) => {
      ({ truth } = await api(address, { method: "PATCH", json: { truth: label } }));
      field.value = truth ?? "";
      showSaved();
      guarded(() => this.#list())();
    };
    const save = async () => {
      const before = truth;
      // An emptied field takes the label away; it does not claim that the picture holds no character.
      await put(field.value.trim() || (truth === "" ? "" : null));
      if (!before || before === truth) return announce("Saved.");
      return { message: `The label was “${before}”.`, undo: () => put(before) };
    };
    const erase = async () => {
      await api(address, { method: "DELETE" });
      await this.refresh();
      announce("Deleted.");
      byId("kind", HTMLElement).querySelector("input:checked")?.closest("input")?.focus({ preventScroll: true });
    };
    const eraser = actionButton("Delete", { class: "small danger" }, erase, { ask: () => ["Delete this picture and its label?", "Delete"] });
    field.addEventListener("input", showSaved);
    field.addEventListener("keydown", (event) => {
      if (event.key !== "Enter" || event.shiftKey) return;
      event.preventDefault();
      if (!event.repeat) form.requestSubmit();
    });
    showSaved();
    const source = `${model}, ${mode} mode, ${new Date(time).toLocaleString()}`;
    const form = el(
      "form",
      { class: "record" },
      el("img", { src: picture, alt: `The picture that was read as ${answer || "nothing"}`, loading: "lazy" }),
      el("p", { class: "hint", title: source }, "Read as ", el("strong", {}, answer || "nothing")),
      el("label", { class: "field" }, "True value", field),
      el("div", { class: "row" }, button, eraser),
    );
    onPress(form, save);
    return el("li", { "data-id": id }, form);
  }
}

/** @param {Listing["rates"]} rates */
function showRates(rates) {
  byId("rates", HTMLElement).hidden = !rates.length;
  const rows = rates.map(({ model, yes, no }) => {
    const figures = [yes, no, percent(yes / Math.max(1, yes + no))];
    return el("tr", {}, el("td", {}, el("code", {}, model)), figures.map((figure) => el("td", { class: "number" }, figure)));
  });
  byId("rate-rows", HTMLElement).replaceChildren(...rows);
}
