/** Copy, and download as text, CSV or xlsx. Each holds the answer as it stands, corrections included. */

import { onPress } from "../actions.js";
import { ApiError, api } from "../api.js";
import { announce, byId, el } from "../dom.js";
import { download } from "../files.js";

/** @import { Draft } from "./draft.js" */

const COPIED_MS = 1500;

export class Exports {
  /** @type {Draft | null} */
  #draft = null;

  constructor() {
    this.#on("copy", async (draft, button) => {
      // With tabs between them, cells paste into a spreadsheet as cells.
      await toClipboard(draft.isTable ? withTabs(draft).join("\n") : draft.text, button);
      button.textContent = "Copied";
      announce("Copied");
      setTimeout(() => (button.textContent = "Copy"), COPIED_MS);
    });
    this.#on("save-text", (draft) => save(draft, new Blob([draft.text, "\n"], { type: "text/plain" }), "txt"));
    for (const format of ["csv", "xlsx"]) {
      this.#on(`save-${format}`, async (draft) => {
        const cells = draft.cells.flatMap((parts, row) =>
          parts.map(({ text, doubtful }, column) => ({ row, column, text, certain: !doubtful })),
        );
        save(draft, await api(`/spreadsheet?format=${format}&pad=false`, { json: { cells } }), format);
      });
    }
  }

  /** @param {Draft | null} draft */
  offer(draft) {
    this.#draft = draft;
    const update = () => (byId("exports", HTMLElement).hidden = !this.#draft?.text);
    draft?.addEventListener("change", update);
    update();
  }

  /**
   * @param {string} id
   * @param {(draft: Draft, button: HTMLButtonElement) => unknown} action
   */
  #on(id, action) {
    const button = byId(id, HTMLButtonElement);
    onPress(button, () => this.#draft && action(this.#draft, button), { repeatable: id === "copy" });
  }
}

/**
 * @param {Draft} draft
 * @param {Blob} file
 * @param {string} extension
 */
function save(draft, file, extension) {
  download(file, `inkread${draft.corrected ? "-corrected" : ""}.${extension}`);
}

/**
 * A spreadsheet would run "-3+5" as a formula, so it gets an apostrophe; a plain negative number stays a number.
 * @param {Draft} draft
 */
function withTabs(draft) {
  const field = (/** @type {{text: string}} */ { text }) => {
    const safe = /^\s*[=+\-@]/.test(text) && !/^-\d+([.,]\d+)?$/.test(text) ? `'${text}` : text;
    return safe.includes('"') || safe.includes("\t") ? `"${safe.replaceAll('"', '""')}"` : safe;
  };
  return draft.cells.map((row) => row.map(field).join("\t"));
}

/**
 * @param {string} text
 * @param {HTMLElement} button Gets the focus back.
 */
async function toClipboard(text, button) {
  try {
    await navigator.clipboard.writeText(text);
  } catch {
    // A phone that joined over plain HTTP has no Clipboard API.
    const holder = el("textarea", { class: "visually-hidden", readonly: true }, text);
    button.after(holder);
    holder.select();
    const copied = document.execCommand("copy");
    holder.remove();
    button.focus();
    if (!copied) throw new ApiError("This browser refused to copy. Select the answer and copy it.", "clipboard");
  }
}
