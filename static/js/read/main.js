/** The Read tab: a drawing or a picture in, the answer and its details out. */

import { ApiError, api } from "../api.js";
import { guarded } from "../dialogs.js";
import { announce, byId } from "../dom.js";
import { pickFiles } from "../files.js";
import { AnswerBox } from "../reading/answer.js";
import { markWeakest } from "../reading/chars.js";
import { Draft } from "../reading/draft.js";
import { Exports } from "../reading/exports.js";
import { chooseMode, chosenMode, isNoTable, modeOptions } from "../reading/modes.js";
import { showDetails } from "./details.js";
import { Feedback } from "./feedback.js";
import { NOTHING, Source, previewed } from "./source.js";

/** @import { Held } from "./source.js" */
/** @typedef {{held: Held, mode: string, draft: Draft | null}} State */

// Each may hold a photo.
const MOST_UNDONE = 10;
const NO_TABLE = "No table was found in the picture. Show all of it, or choose another mode.";

class ReadPage {
  #button = byId("recognize", HTMLButtonElement);
  #live = byId("live", HTMLInputElement);
  #stages = byId("show-stages", HTMLInputElement);
  #source = new Source();
  #answer = new AnswerBox();
  #feedback = new Feedback(this.#button, this.#answer.table);
  #exports = new Exports();
  /** @type {State | null} The answer that is shown, with what it was read from. */
  #shown = null;
  /** @type {State[]} What Undo brings back once no stroke is left. */
  #earlier = [];
  /** @type {string | null} The user's own mode, while an example has set another. */
  #ownMode = null;
  /** Whether what is on the pad has been read, and so follows the options. */
  #asked = false;
  /** Aborted by whatever makes its reply stale. */
  #reading = new AbortController();
  #upload = new AbortController();
  /** Settles when the chosen file is shown (true) or refused. */
  #uploaded = Promise.resolve(true);

  constructor() {
    const recognize = guarded(() => this.#recognize());
    const readAgain = () => this.#asked && recognize();
    const { canvas, overlay } = this.#source;
    this.#button.addEventListener("click", recognize);
    canvas.addEventListener("keydown", (event) => {
      if (event.key !== "Enter") return;
      // Or the same key press would close the error dialog that it opens.
      event.preventDefault();
      recognize();
    });
    byId("modes", HTMLElement).addEventListener("change", () => {
      this.#ownMode = null;
      readAgain();
    });
    this.#stages.addEventListener("change", readAgain);
    overlay.addEventListener("change", recognize);
    this.#live.addEventListener("change", () => this.#live.checked && !this.#source.isEmpty && recognize());
    this.#answer.table.addEventListener("point", (event) => overlay.pointAt(/** @type {CustomEvent} */ (event).detail));
    this.#offerDrawing();
    this.#offerUpload();
    this.#offerExamples();
  }

  #offerDrawing() {
    const { pad } = this.#source;
    byId("clear", HTMLButtonElement).addEventListener("click", () => {
      this.#upload.abort();
      this.#replace(NOTHING);
    });
    byId("undo", HTMLButtonElement).addEventListener("click", () => pad.undo());
    document.addEventListener("keydown", (event) => {
      const hasOwnUndo = /** @type {Element} */ (event.target).closest("#pad, dialog, form, [contenteditable]");
      if ((event.ctrlKey || event.metaKey) && event.key === "z" && !hasOwnUndo) pad.undo();
    });
    pad.addEventListener("undo", () => this.#bringBack());
    pad.addEventListener("start", () => this.#drawingChanged());
    pad.addEventListener("change", () => {
      this.#drawingChanged();
      if (this.#live.checked && !pad.isEmpty) guarded(() => this.#recognizeLive())();
    });
  }

  #offerUpload() {
    const input = byId("file", HTMLInputElement);
    const show = guarded(async (/** @type {File[]} */ [file]) => {
      await this.#load(async () => file);
      if (this.#live.checked) await this.#recognize();
    });
    pickFiles({ input, dropZone: document.body, paste: true }, show);
    // Android's picker does not always offer the camera, so touch screens get a button for it.
    for (const id of ["upload", "photograph"]) {
      byId(id, HTMLButtonElement).addEventListener("click", () => {
        if (id === "photograph") input.setAttribute("capture", "environment");
        else input.removeAttribute("capture");
        input.click();
      });
    }
  }

  #offerExamples() {
    for (const button of byId("examples", HTMLElement).querySelectorAll("button")) {
      const { picture = "", mode = "" } = button.dataset;
      const show = async () => {
        await this.#load(async (signal) => new File([await api(picture, { signal })], String(picture.split("/").at(-1))));
        this.#ownMode = chosenMode();
        chooseMode(mode);
        this.#source.canvas.scrollIntoView({ block: "nearest" });
        await this.#recognize();
      };
      button.addEventListener("click", guarded(show));
    }
  }

  /** @param {(signal: AbortSignal) => Promise<File>} fetchFile */
  async #load(fetchFile) {
    this.#upload.abort();
    const { signal } = (this.#upload = new AbortController());
    const showing = fetchFile(signal).then(async (file) => this.#replace(await previewed(file, signal)));
    const uploaded = (this.#uploaded = showing.then(() => true, () => false));
    await showing.finally(() => this.#uploaded === uploaded && (this.#uploaded = Promise.resolve(true)));
  }

  /** @param {Held} held */
  #replace(held) {
    if (!this.#source.isEmpty) this.#remember({ held: this.#source.held, mode: chosenMode(), draft: this.#shown?.draft ?? null });
    if (this.#ownMode) chooseMode(this.#ownMode);
    this.#ownMode = null;
    this.#source.hold(held);
    this.#forget();
  }

  /** @param {State} state */
  #remember(state) {
    this.#earlier = [...this.#earlier, state].slice(-MOST_UNDONE);
  }

  #bringBack() {
    const state = this.#earlier.pop();
    if (!state) return;
    this.#upload.abort();
    this.#reading.abort();
    this.#source.hold(state.held);
    chooseMode(state.mode);
    this.#asked = state.draft !== null;
    this.#show(state);
    announce("Brought back.");
  }

  /** The last answer stays while more is drawn, but nobody is asked about it any longer. */
  #drawingChanged() {
    this.#reading.abort();
    this.#feedback.close();
    this.#source.overlay.show(null);
    if (this.#source.isEmpty) this.#forget();
  }

  #forget() {
    this.#reading.abort();
    this.#asked = false;
    this.#show(null);
  }

  /** A first dot is no reason for an error dialog, and nor is a table that is not finished. */
  async #recognizeLive() {
    try {
      await this.#recognize();
    } catch (error) {
      if (error instanceof ApiError && ["empty_image", "no_table", "too_many_requests"].includes(error.code)) return;
      if (error instanceof ApiError) this.#live.checked = false;
      throw error;
    }
  }

  async #recognize() {
    if (!(await this.#uploaded)) return;
    if (this.#source.isEmpty) throw new ApiError("Please draw or upload an image.", "empty_image");
    this.#reading.abort();
    const request = (this.#reading = new AbortController());
    this.#asked = true;
    this.#button.setAttribute("aria-busy", "true");
    try {
      const [held, mode] = [this.#source.held, chosenMode()];
      const image = held.file ?? (await this.#source.pad.toBlob());
      const form = { image, region: held.region, ...modeOptions(), stages: this.#stages.checked ? "true" : "input" };
      const reading = markWeakest(await api("/recognize", { form, signal: request.signal }));
      const picture = held.content.picture ?? (await createImageBitmap(image));
      const fresh = new Draft(reading, { picture, drawn: !held.file, auto: mode === "auto" });
      await fresh.workOut();
      request.signal.throwIfAborted();
      // The same reading of the same writing keeps its corrections.
      const last = this.#shown;
      const draft = last?.draft?.checked && last.draft.isOf(reading) && isSameWriting(last.held, held) ? last.draft : fresh;
      draft.reading = reading;
      this.#supersede({ held, mode, draft });
      this.#feedback.ask({ image, region: held.region, draft });
    } catch (error) {
      if (!request.signal.aborted) this.#supersede(null);
      throw isNoTable(error) ? new ApiError(NO_TABLE, "no_table") : error;
    } finally {
      if (this.#reading === request) this.#button.removeAttribute("aria-busy");
    }
  }

  /**
   * A stray drag or another mode must not cost a table's corrections, so Undo brings them back.
   * @param {State | null} state
   */
  #supersede(state) {
    const last = this.#shown;
    if (last?.held.file && last.draft?.corrected && last.draft !== state?.draft) this.#remember(last);
    this.#show(state);
  }

  /** @param {State | null} state */
  #show(state) {
    const draft = state?.draft ?? null;
    this.#shown = state;
    this.#feedback.close();
    this.#answer.show(draft);
    this.#exports.offer(draft);
    showDetails(draft?.reading ?? null);
    this.#source.overlay.show(draft?.reading ?? null);
  }
}

/**
 * @param {Held} a
 * @param {Held} b
 */
function isSameWriting(a, b) {
  return a.file === b.file && a.region === b.region && a.content.strokes.at(-1) === b.content.strokes.at(-1);
}

new ReadPage();
