/** Sends a pile one file at a time, and shows how far it has come. */

import { actionButton } from "../actions.js";
import { api, ApiError } from "../api.js";
import { byId, el } from "../dom.js";
import { counted } from "./records.js";

/** @import { Page } from "./records.js" */

const LOOK_EVERY_MS = 600;
const BUSY_TRIES = 5;
const BUSY_WAIT_MS = 2000;
const progress = byId("progress", HTMLProgressElement);
const note = byId("progress-note", HTMLElement);
const notSent = byId("not-sent", HTMLElement);

const pause = (/** @type {number} */ ms) => new Promise((resolve) => setTimeout(resolve, ms));

/**
 * @param {string} text
 * @param {number} [done]
 * @param {number} [total] Without it, the bar goes away.
 */
export function showProgress(text, done = 0, total = 0) {
  note.textContent = text;
  progress.hidden = !total;
  if (total) Object.assign(progress, { max: total, value: done });
}

export class Upload {
  /** @type {{file: File, pile: string}[]} */
  #waiting = [];
  #isBusy = false;
  #added;
  #done;

  /**
   * @param {(pile: string, pages: Page[]) => void} added
   * @param {() => void} done
   */
  constructor(added, done) {
    this.#added = added;
    this.#done = done;
    addEventListener("beforeunload", (event) => this.#isBusy && event.preventDefault());
  }

  clear() {
    if (this.#isBusy) return;
    showProgress("");
    notSent.replaceChildren();
  }

  /**
   * @param {string} pile
   * @param {File[]} files
   */
  async add(pile, files) {
    this.#waiting.push(...files.map((file) => ({ file, pile })));
    if (this.#isBusy || !files.length) return;
    this.#isBusy = true;
    /** @type {Page[]} */
    const pages = [];
    for (let sent = 0, next; (next = this.#waiting.shift()); sent++) {
      const stop = new AbortController();
      const before = await api(`/forms/piles/${next.pile}/newest`).catch(() => ({}));
      this.#watch(next.pile, next.file.name, sent, before.id, stop.signal);
      pages.push(...(await this.#send(next.pile, next.file)));
      stop.abort();
    }
    this.#isBusy = false;
    const aside = pages.filter(({ error }) => error).length;
    showProgress(`${counted(pages.length - aside, "form")} read${aside ? `, and ${counted(aside, "page")} set aside` : ""}.`);
    this.#done();
  }

  /**
   * Pages are stored as they are read, so the newest tells how far its file has come.
   * @param {string} pile
   * @param {string} name
   * @param {number} sent How many files went before.
   * @param {string} before The newest page from before this file.
   * @param {AbortSignal} signal
   */
  async #watch(pile, name, sent, before, signal) {
    let [done, count] = [0, 0];
    while (!signal.aborted) {
      const files = sent + 1 + this.#waiting.length;
      const page = count ? `, page ${Math.min(done + 1, count)} of ${count}` : "";
      showProgress(`Reading ${name}${page}${files > 1 ? ` (file ${sent + 1} of ${files})` : ""}…`, sent + (count && done / count), files);
      await pause(LOOK_EVERY_MS);
      const newest = signal.aborted || (await api(`/forms/piles/${pile}/newest`).catch(() => ({})));
      if (newest.page && newest.id !== before) [done, count] = [newest.page, newest.page_count];
    }
  }

  /**
   * @param {string} pile
   * @param {File} file
   * @returns {Promise<Page[]>}
   */
  async #send(pile, file, tries = BUSY_TRIES) {
    try {
      const { pages } = await api(`/forms/piles/${pile}/pages`, { form: { pages: file } });
      this.#added(pile, pages);
      return pages;
    } catch (error) {
      if (error instanceof ApiError && error.status === 503 && tries) return pause(BUSY_WAIT_MS).then(() => this.#send(pile, file, tries - 1));
      const again = actionButton("Try again", { class: "small" }, () => {
        item.remove();
        this.add(pile, [file]);
      });
      const item = el("li", { class: "notice bad row spread" }, `${file.name}: ${error instanceof Error ? error.message : error}`, again);
      notSent.append(item);
      return [];
    }
  }
}
