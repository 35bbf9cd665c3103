/** The log: searching, repeat offenders and voiding. */

import { actionButton, clearNote, onPress, showFailure, whileBusy } from "../actions.js";
import { api } from "../api.js";
import { announce, byId, el } from "../dom.js";

/**
 * @typedef {object} Violation
 * @property {number} id
 * @property {string} plate
 * @property {number} limit
 * @property {number} speed
 * @property {string} unit
 * @property {string} time
 * @property {string} place
 * @property {number} offences
 * @property {string | null} void_reason
 * @property {Record<"plate" | "sign", {text: string} | null>} read
 */

/** Fires `void`, with the record's id as its `detail`. */
export class Log extends EventTarget {
  #search = byId("search", HTMLFormElement);
  #list = byId("log", HTMLElement);
  #more = byId("more", HTMLButtonElement);
  #dialog = byId("voiding", HTMLDialogElement);
  #voidForm = byId("void-form", HTMLFormElement);
  #loading = new AbortController();
  #next = "";
  #voiding = 0;

  constructor() {
    super();
    this.#search.addEventListener("input", () => this.refresh());
    this.#search.addEventListener("submit", (event) => event.preventDefault());
    onPress(this.#more, () => this.#load(this.#next));
    onPress(byId("void-cancel", HTMLElement), () => this.#dialog.close());
    onPress(this.#voidForm, () => this.#void(this.#voiding));
  }

  /** Shows its own errors. */
  async refresh() {
    byId("export", HTMLAnchorElement).search = this.#query();
    try {
      await whileBusy(this.#list, () => this.#load(""));
      const { offenders } = await api(`/traffic/offenders?${this.#query()}`, { signal: this.#loading.signal });
      byId("repeats", HTMLElement).hidden = offenders.length === 0;
      byId("offenders", HTMLElement).replaceChildren(...offenders.slice(0, 12).map(this.#offender));
      clearNote(this.#search);
    } catch (error) {
      showFailure(this.#search, error);
    }
  }

  #query() {
    return new URLSearchParams([...new FormData(this.#search)].map(([name, value]) => [name, String(value)])).toString();
  }

  /** @param {string} before Empty for the first page. */
  async #load(before) {
    this.#loading.abort();
    const { signal } = (this.#loading = new AbortController());
    const { violations, next } = await api(`/traffic/violations?${this.#query()}&before=${before}`, { signal });
    if (!before) this.#list.replaceChildren();
    this.#list.append(...violations.map(this.#entry));
    this.#next = String(next);
    this.#more.hidden = next === null;
    byId("log-empty", HTMLElement).hidden = this.#list.children.length > 0;
  }

  /** @param {{plate: string, offences: number}} offender */
  #offender = ({ plate, offences }) => {
    const search = () => {
      byId("search-plate", HTMLInputElement).value = plate;
      return this.refresh();
    };
    return actionButton(`${plate} × ${offences}`, { class: "small" }, search);
  };

  /** @param {Violation} violation */
  #entry = ({ id, plate, limit, speed, unit, time, place, offences, read, void_reason: reason }) => {
    const misread = [
      read.plate && read.plate.text !== plate && `plate read as ${read.plate.text || "nothing"}`,
      read.sign && read.sign.text !== String(limit) && `limit read as ${read.sign.text || "nothing"}`,
    ].filter(Boolean);
    const badge = reason
      ? el("span", { class: "badge bad" }, "Void")
      : offences > 1 && el("span", { class: "badge warn" }, `${offences} violations`);
    const facts = el(
      "div",
      {},
      el("p", { class: "row" }, el("strong", {}, plate), `${speed} ${unit}, limit ${limit}`, badge),
      el("p", { class: "hint" }, `No. ${id} · ${time.slice(0, 16).replace("T", " ")} · ${place}`),
      misread.length > 0 && el("p", { class: "hint" }, `Corrected: ${misread.join(", ")}.`),
      reason && el("p", { class: "hint" }, `Voided: ${reason}`),
    );
    const href = `/traffic/violations/${id}/notice`;
    const actions = el(
      "div",
      { class: "row" },
      el("a", { class: "button small", href, target: "_blank", "aria-label": `Notice ${id}` }, "Notice"),
      !reason && actionButton("Void", { class: "small danger", "aria-label": `Void ${id}` }, () => this.#ask(id, plate)),
    );
    return el("li", { class: reason && "void" }, facts, actions);
  };

  /**
   * @param {number} id
   * @param {string} plate
   */
  #ask(id, plate) {
    this.#voiding = id;
    byId("void-title", HTMLElement).textContent = `Void no. ${id}, ${plate}?`;
    byId("void-reason", HTMLInputElement).value = "";
    clearNote(this.#voidForm);
    this.#dialog.showModal();
  }

  /** @param {number} id */
  async #void(id) {
    try {
      await api(`/traffic/violations/${id}/void`, { json: { reason: byId("void-reason", HTMLInputElement).value } });
    } finally {
      this.refresh();
    }
    if (this.#voiding === id) this.#dialog.close();
    announce(`Violation ${id} is void.`);
    this.dispatchEvent(new CustomEvent("void", { detail: id }));
  }
}
