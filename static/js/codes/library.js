/** The library's pictures: looking up, correcting and deleting. */

import { actionButton, clearNote, onPress, showFailure } from "../actions.js";
import { api, ApiError } from "../api.js";
import { announce, byId, el } from "../dom.js";
import { pictures } from "./adding.js";

/** @typedef {{id: number, number: string | null, confirmed: boolean, read: string, name: string}} Code */

export class Library {
  #number = byId("number", HTMLInputElement);
  #doubtful = byId("doubtful", HTMLButtonElement);
  #tiles = byId("library", HTMLElement);
  #empty = byId("library-empty", HTMLElement);
  #more = byId("more", HTMLButtonElement);
  #search = byId("library-search", HTMLElement);
  #loading = new AbortController();
  #next = "";

  constructor() {
    this.#number.addEventListener("input", () => {
      this.#doubtful.setAttribute("aria-pressed", "false");
      this.refresh();
    });
    onPress(this.#doubtful, () => {
      this.#doubtful.setAttribute("aria-pressed", String(!this.#isQueue));
      this.#number.value = "";
      return this.#load("");
    });
    onPress(this.#more, () => this.#load(this.#next));
  }

  /** Shows its own errors. */
  async refresh() {
    try {
      await Promise.all([this.#count(), this.#load("")]);
      clearNote(this.#search);
    } catch (error) {
      showFailure(this.#search, error);
    }
  }

  get #isQueue() {
    return this.#doubtful.getAttribute("aria-pressed") === "true";
  }

  async #count() {
    const { pictures: all, doubtful } = await api("/codes/library/size");
    byId("size", HTMLElement).textContent = pictures(all);
    const badge = byId("doubtful-count", HTMLElement);
    badge.textContent = doubtful;
    badge.classList.toggle("warn", doubtful > 0);
  }

  /** @param {string} before Empty for the first page. */
  async #load(before) {
    this.#loading.abort();
    const { signal } = (this.#loading = new AbortController());
    const number = this.#number.value.trim();
    const query = new URLSearchParams({ number, doubtful: String(this.#isQueue), before, count: "48" });
    /** @type {{codes: Code[], next: number | null}} */
    let page = { codes: [], next: null };
    let nothing = number ? `No picture has the number ${number}.` : this.#isQueue ? "Nothing to check." : "No pictures yet.";
    try {
      page = await api(`/codes/library?${query}`, { signal });
    } catch (error) {
      if (!(error instanceof ApiError && error.status === 400)) throw error;
      nothing = "Type digits only.";
    }
    // A tile that has been typed in stays, with its text.
    const edited = new Map([...this.#tiles.querySelectorAll("li[data-edited]")].map((tile) => [Number(tile.getAttribute("data-id")), tile]));
    if (!before) this.#tiles.replaceChildren();
    this.#tiles.append(...page.codes.map((code) => edited.get(code.id) ?? this.#tile(code)));
    this.#next = String(page.next);
    this.#more.hidden = page.next === null;
    this.#empty.textContent = nothing;
    this.#empty.hidden = this.#tiles.children.length > 0;
  }

  /** @param {Code} code */
  #tile(code) {
    const address = `/codes/library/${code.id}`;
    const title = code.name || `picture ${code.id}`;
    const input = el("input", { value: code.number ?? code.read, inputmode: "numeric", required: true, "aria-label": `Number of ${title}` });
    const caption = el("span", { class: "hint", title }, code.number === null ? "Please check" : title);
    const save = async () => {
      const { number, confirmed } = code;
      code = await api(address, { method: "PATCH", json: { number: input.value } });
      input.value = String(code.number);
      tile.removeAttribute("data-edited");
      form.classList.remove("doubtful");
      caption.textContent = title;
      await (this.#isQueue ? this.#remove(tile) : this.#count());
      const undo = async () => {
        await api(address, { method: "PATCH", json: { number, confirmed } });
        await this.refresh();
      };
      return { message: `Saved as ${code.number}.`, undo };
    };
    const erase = async () => {
      await api(address, { method: "DELETE" });
      announce(`Deleted ${title}.`);
      await this.#remove(tile);
    };
    const eraser = { class: "small danger", "aria-label": `Delete ${title}` };
    const buttons = [
      el("button", { class: "small", "aria-label": `Save ${title}` }, "Save"),
      actionButton("Delete", eraser, erase, { ask: () => [`Delete ${title} from the library?`, "Delete"] }),
    ];
    const picture = el("img", { src: `${address}/picture`, alt: `Code in ${title}`, loading: "lazy" });
    const form = el("form", { class: code.number === null && "doubtful", autocomplete: "off" }, picture, input, caption, el("div", { class: "row" }, buttons));
    const tile = el("li", { "data-id": code.id }, form);
    input.addEventListener("input", () => tile.setAttribute("data-edited", ""));
    onPress(form, save);
    return tile;
  }

  /**
   * Focus moves on to the next picture, so that a queue is worked through with Enter alone.
   * @param {HTMLElement} tile
   */
  async #remove(tile) {
    const neighbour = (tile.nextElementSibling ?? tile.previousElementSibling)?.querySelector("input");
    tile.remove();
    neighbour?.focus();
    neighbour?.select();
    await (neighbour ? this.#count() : this.refresh());
  }
}
