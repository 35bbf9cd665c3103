/** One pile: pages in, doubts checked, a spreadsheet out. */

import { act, actionButton, onPress, Refusal } from "../actions.js";
import { api } from "../api.js";
import { guarded } from "../dialogs.js";
import { byId, el } from "../dom.js";
import { download, pickFiles } from "../files.js";
import { PageDialog } from "./page.js";
import { counted, source } from "./records.js";
import { Review } from "./review.js";
import { Table } from "./table.js";
import { showProgress, Upload } from "./upload.js";
import { Values } from "./values.js";

/** @import { Page, Pile } from "./records.js" */

const pileName = byId("pile-name", HTMLInputElement);
const aside = byId("aside-pages", HTMLElement);
const readAgain = byId("read-again", HTMLElement);
const learn = byId("learn", HTMLElement);
const LOOK_EVERY_MS = 1000;

export class PileView {
  #values = new Values();
  #dialog = new PageDialog(this.#values, () => this.#reload());
  #review = new Review(this.#values, (id) => this.#dialog.open(id));
  #table = new Table(this.#values, (id) => this.#dialog.open(id));
  #upload = new Upload(
    (pile, pages) => this.#added(pile, pages),
    guarded(async () => {
      await this.#reload();
      if (!document.activeElement?.matches("input, select, dialog *")) this.#review.focus();
    }),
  );

  constructor() {
    this.#values.addEventListener("change", () => this.#update());
    const sources = { input: byId("page-files", HTMLInputElement), button: byId("choose-pages", HTMLElement) };
    pickFiles({ ...sources, dropZone: byId("pile", HTMLElement), paste: true }, (files) => this.add(files));
    for (const ending of ["xlsx", "csv"]) onPress(byId(ending, HTMLElement), () => this.#download(`table.${ending}`, `.${ending}`));
    onPress(byId("lines", HTMLElement), () => this.#download("lines.zip", " lines.zip"));
    onPress(learn, async () => {
      const path = this.#path;
      await this.#values.settled();
      await api(`${path}/learning`, { method: "POST" });
      return this.#followLearning(path);
    });
    onPress(readAgain, () => this.#readAgain());
    onPress(byId("rename-pile", HTMLElement), async () => {
      await api(this.#path, { method: "PATCH", json: { name: pileName.value } });
      await this.#reload();
      return "Renamed.";
    });
    const remove = async () => {
      await api(this.#path, { method: "DELETE" });
      location.hash = "";
    };
    onPress(byId("delete-pile", HTMLElement), remove, { ask: () => [`Delete ${this.#values.pile?.name} with its ${counted(this.#values.forms.length, "form")}?`, "Delete"] });
  }

  get #path() {
    return `/forms/piles/${this.#values.pile?.id}`;
  }

  /** @param {Pile | undefined} pile */
  show(pile) {
    this.#values.pile = pile;
    this.#dialog.close();
    this.#upload.clear();
    this.#review.reset();
    this.#table.reset();
    if (!pile) return;
    pileName.value = pile.name;
    byId("edit-fields", HTMLAnchorElement).href = `#form/${pile.template.id}/${pile.id}`;
    this.#update();
    if (pile.pages.some(({ stale }) => stale)) act(readAgain, () => this.#readAgain());
    const path = this.#path;
    api(`${path}/learning`).then(({ state }) => state === "running" && act(learn, () => this.#followLearning(path)), () => {});
  }

  /** @param {File[]} files */
  add(files) {
    if (this.#values.pile) this.#upload.add(this.#values.pile.id, files);
  }

  /**
   * @param {string} pile
   * @param {Page[]} pages
   */
  #added(pile, pages) {
    if (pile !== this.#values.pile?.id) return;
    const isKnown = (/** @type {Page} */ page) => page.error || this.#values.fields.every(({ name }) => name in page.fields);
    this.#values.pile.pages.push(...pages.filter((page) => !this.#values.page(page.id) && isKnown(page)));
    this.#values.dispatchEvent(new Event("change"));
  }

  async #reload() {
    const before = this.#values.pile;
    if (!before) return;
    await this.#values.reload(before.id);
    // The fields may have been changed in another window.
    if (JSON.stringify(before.template.fields) !== JSON.stringify(this.#values.fields)) this.show(this.#values.pile);
    else this.#values.dispatchEvent(new Event("change"));
  }

  /** @param {string} path The pile's. Learning goes on when it is left. */
  async #followLearning(path) {
    let status = { state: "running", message: "" };
    while (status.state === "running") {
      await new Promise((resolve) => setTimeout(resolve, LOOK_EVERY_MS));
      if (path !== this.#path) return undefined;
      status = await api(`${path}/learning`);
    }
    if (status.state === "failed") throw new Refusal(status.message);
    await this.#reload();
    if (this.#values.forms.some(({ stale }) => stale)) await act(readAgain, () => this.#readAgain());
    return status.message;
  }

  async #readAgain() {
    const [id, stale] = [this.#values.pile?.id, this.#values.forms.filter((page) => page.stale)];
    try {
      for (const [at, page] of stale.entries()) {
        if (id !== this.#values.pile?.id) return;
        showProgress(`Reading ${source(page)} again (${at + 1} of ${stale.length})…`, at, stale.length);
        await api(`/forms/pages/${page.id}/reading`, { method: "POST" });
      }
    } finally {
      showProgress("");
    }
    await this.#reload();
    showProgress(`${counted(stale.length, "form")} read again. What you had checked is unchanged.`);
  }

  /**
   * @param {string} file
   * @param {string} ending
   */
  async #download(file, ending) {
    const [path, title] = [this.#path, `${this.#values.pile?.template.name} ${this.#values.pile?.name}`];
    await this.#values.settled();
    download(await api(`${path}/${file}`), title + ending);
  }

  #update() {
    const { pile, forms } = this.#values;
    if (!pile) return;
    const doubts = forms.flatMap(({ fields }) => Object.values(fields)).filter(({ certain }) => !certain).length;
    const stale = forms.filter((page) => page.stale).length;
    byId("pile-title", HTMLElement).textContent = `${pile.template.name}: ${pile.name}`;
    byId("results", HTMLElement).hidden = !forms.length;
    byId("results-title", HTMLElement).textContent = `${counted(forms.length, "form")}, ${doubts ? `with ${counted(doubts, "doubt")}` : "no doubts left"}`;
    byId("choose-pages", HTMLElement).classList.toggle("primary", !forms.length);
    const written = this.#values.fields.filter(({ mode }) => mode !== "tick");
    const checked = forms.flatMap(({ fields }) => written.filter(({ name }) => fields[name].checked && fields[name].text)).length;
    byId("learning", HTMLElement).hidden = !checked;
    byId("checked-count", HTMLElement).textContent = `You have checked ${counted(checked, "field")} with writing.`;
    byId("stale", HTMLElement).hidden = !stale;
    byId("stale-note", HTMLElement).textContent = `The fields or the reader have changed since ${counted(stale, "form")} ${stale === 1 ? "was" : "were"} read.`;
    aside.replaceChildren(...pile.pages.filter(({ error }) => error).map((page) => this.#setAside(page)));
    byId("aside", HTMLElement).hidden = !aside.children.length;
  }

  /** @param {Page} page */
  #setAside(page) {
    const name = page.has_picture ? el("button", { class: "link", onclick: () => this.#dialog.open(page.id) }, source(page)) : el("strong", {}, source(page));
    const remove = async () => {
      await api(`/forms/pages/${page.id}`, { method: "DELETE" });
      await this.#reload();
    };
    return el(
      "li",
      {},
      el("div", {}, name, el("p", { class: "hint" }, page.error?.message)),
      actionButton("Dismiss", { class: "small quiet", "aria-label": `Dismiss ${source(page)}` }, remove, { near: aside }),
    );
  }
}
