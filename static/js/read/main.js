/** The Read tab: a drawing or a picture in, the answer and its details out. */

import { clearNote, onPress, showNote, whileBusy } from "../actions.js";
import { ApiError, api } from "../api.js";
import { guarded, showError } from "../dialogs.js";
import { announce, byId } from "../dom.js";
import { pickFiles } from "../files.js";
import { askBeforeLeaving } from "../kept.js";
import { AnswerBox } from "../reading/answer.js";
import { markWeakest } from "../reading/chars.js";
import { Draft } from "../reading/draft.js";
import { Exports } from "../reading/exports.js";
import { chooseMode, chosenMode, isNoTable, modeOptions } from "../reading/modes.js";
import { showDetails } from "./details.js";
import { Feedback } from "./feedback.js";
import { keepState, kept, keptState } from "./keeping.js";
import { Parts } from "./parts.js";
import { NOTHING, Source, previewed } from "./source.js";
import { History, isAnswerTo, isSameWriting } from "./state.js";

/** @import { Held } from "./source.js" */
/** @import { Answer, State } from "./state.js" */

const NO_TABLE = "No table was found in the picture. Show all of it, or choose another mode.";
// Pressing one of these again does no harm.
const HARMLESS = { repeatable: true, onError: showError };

class ReadPage {
  #button = byId("recognize", HTMLButtonElement);
  #live = byId("live", HTMLInputElement);
  #stages = byId("show-stages", HTMLInputElement);
  #desk = byId("desk", HTMLElement);
  #source = new Source();
  #box = new AnswerBox();
  #feedback = new Feedback(this.#button, this.#box.table);
  #exports = new Exports();
  #history = new History();
  #parts = new Parts(this.#source.overlay, guarded(() => this.#recognize()));
  /** @type {Answer | null} */
  #answer = null;
  /** @type {string | null} The user's own mode, while an example has set another. */
  #ownMode = null;
  /** Whether what is on the pad has been read, and so follows the options. */
  #asked = false;
  /** Aborted by whatever makes its reply stale. */
  #reading = new AbortController();
  #upload = new AbortController();
  #following = new AbortController();
  /** Settles when the chosen file is shown (true) or refused. */
  #uploaded = Promise.resolve(true);

  constructor() {
    this.#offerReading();
    this.#offerDrawing();
    this.#offerUndo();
    this.#offerUpload();
    this.#offerExamples();
    askBeforeLeaving(() => kept.failed && this.#answer?.draft.checked);
    guarded(async () => {
      const state = await keptState();
      if (state && this.#source.isEmpty) this.#restore(state);
    })();
  }

  /** @returns {State | null} */
  get #state() {
    return this.#source.isEmpty ? null : { held: this.#source.held, mode: chosenMode(), answer: this.#answer };
  }

  /** Whether the answer is that of the writing as it stands. */
  get #isCurrent() {
    return this.#answer !== null && isSameWriting(this.#answer.held, this.#source.held);
  }

  #offerReading() {
    const recognize = guarded(() => this.#recognize());
    const readAgain = () => this.#asked && recognize();
    const { canvas, overlay } = this.#source;
    onPress(this.#button, () => this.#recognize(), HARMLESS);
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
    overlay.addEventListener("change", () => {
      this.#writingChanged();
      recognize();
    });
    overlay.addEventListener("move", () => this.#writingChanged());
    this.#live.addEventListener("change", () => this.#live.checked && !this.#source.isEmpty && recognize());
    this.#box.table.addEventListener("point", (event) => overlay.pointAt(/** @type {CustomEvent} */ (event).detail));
  }

  #offerDrawing() {
    const { pad, overlay } = this.#source;
    const clear = () => {
      this.#upload.abort();
      this.#replace(NOTHING);
    };
    onPress(byId("clear", HTMLButtonElement), clear, HARMLESS);
    const drawn = () => {
      overlay.reset(null);
      this.#writingChanged();
    };
    pad.addEventListener("start", drawn);
    pad.addEventListener("change", () => {
      drawn();
      keepState(this.#state);
      if (this.#live.checked && !pad.isEmpty) guarded(() => this.#recognizeLive())();
    });
  }

  #offerUndo() {
    onPress(byId("undo", HTMLButtonElement), () => this.#undo(), HARMLESS);
    // On the way down, so that it comes before the pad's own.
    const onKey = (/** @type {KeyboardEvent} */ event) => {
      const hasOwnUndo = /** @type {Element} */ (event.target).closest("dialog, form, [contenteditable]");
      if (!(event.ctrlKey || event.metaKey) || event.key.toLowerCase() !== "z" || hasOwnUndo) return;
      event.preventDefault();
      event.stopPropagation();
      if (event.shiftKey) this.#redo();
      else this.#undo();
    };
    document.addEventListener("keydown", onKey, { capture: true });
  }

  #offerUpload() {
    const input = byId("file", HTMLInputElement);
    const show = guarded(async (/** @type {File[]} */ [file]) => {
      await whileBusy(byId("upload", HTMLElement), () => this.#load(async () => file));
      if (this.#live.checked) await this.#recognize();
    });
    pickFiles({ input, dropZone: document.body, paste: true }, show);
    // Android's picker does not always offer the camera, so touch screens get a button for it.
    for (const id of ["upload", "photograph"]) {
      const pick = () => {
        if (id === "photograph") input.setAttribute("capture", "environment");
        else input.removeAttribute("capture");
        input.click();
      };
      onPress(byId(id, HTMLButtonElement), pick, HARMLESS);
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
      onPress(button, show, { onError: showError });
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
    if (this.#state) this.#history.remember(this.#state);
    this.#restore({ held, mode: this.#ownMode ?? chosenMode(), answer: null });
  }

  /** @param {State} state */
  #restore({ held, mode, answer }) {
    this.#reading.abort();
    this.#source.hold(held);
    chooseMode(mode);
    this.#ownMode = null;
    this.#asked = answer !== null;
    clearNote(this.#desk);
    this.#show(answer);
  }

  /** The last thing that was done: a correction, a reading that replaced corrections, a stroke, or a change of picture. */
  #undo() {
    const { pad, held } = this.#source;
    if ((this.#isCurrent || held.file) && this.#answer?.draft.undo()) return announce("The correction is taken back.");
    if (!pad.isEmpty && !this.#history.endsWith(held)) return pad.undo();
    const present = this.#state;
    this.#bringBack(this.#history.back(present), present !== null);
  }

  #redo() {
    this.#bringBack(this.#history.forward(this.#state), this.#history.canRedo);
    return this.#history.canRedo && this.#redoOffer;
  }

  get #redoOffer() {
    return { message: "This is what you had before.", undo: () => this.#redo(), undoName: "Redo" };
  }

  /**
   * @param {State | undefined} state
   * @param {boolean} offerRedo
   */
  #bringBack(state, offerRedo) {
    if (!state) return;
    this.#upload.abort();
    this.#restore(state);
    if (offerRedo) showNote(this.#desk, this.#redoOffer);
    else announce("Brought back.");
  }

  /** The last answer stays, dimmed, while more is drawn. */
  #writingChanged() {
    this.#reading.abort();
    if (!this.#source.isEmpty) return this.#showWhetherCurrent();
    this.#asked = false;
    this.#supersede(null);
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
    const { signal } = (this.#reading = new AbortController());
    this.#asked = true;
    try {
      this.#supersede(await whileBusy(this.#button, () => this.#read(signal)));
    } catch (error) {
      // A server that cannot be reached is no reason to take away an answer to this very writing.
      if (!signal.aborted && !(this.#isCurrent && this.#answer?.mode === chosenMode())) this.#supersede(null);
      throw isNoTable(error) ? new ApiError(NO_TABLE, "no_table") : error;
    }
  }

  /**
   * @param {AbortSignal} signal
   * @returns {Promise<Answer>}
   */
  async #read(signal) {
    const [held, mode] = [this.#source.held, chosenMode()];
    const image = held.file ?? (await this.#source.pad.toBlob());
    const form = { image, region: held.region, ...modeOptions(), stages: this.#stages.checked ? "true" : "input" };
    const reading = markWeakest(await api("/recognize", { form, signal }));
    const origin = { picture: held.content.picture ?? (await createImageBitmap(image)), drawn: !held.file, auto: mode === "auto" };
    const fresh = new Draft(reading, origin);
    await fresh.workOut();
    signal.throwIfAborted();
    // The same reading of the same writing keeps its corrections.
    const same = isAnswerTo(this.#answer, held, reading) ? this.#answer?.draft : this.#history.takeDraft(held, reading);
    if (same?.checked) return { held, mode, image, draft: Object.assign(same, { reading, origin }) };
    if (same) fresh.edits.told = { ...same.edits.told, answered: false };
    return { held, mode, image, draft: fresh };
  }

  /**
   * A stray drag or another mode must not cost the corrections, so Undo brings them back.
   * @param {Answer | null} answer
   */
  #supersede(answer) {
    const last = this.#answer;
    if (last?.draft.checked && last.draft !== answer?.draft) this.#history.remember({ held: last.held, mode: last.mode, answer: last });
    this.#show(answer);
  }

  /** @param {Answer | null} answer */
  #show(answer) {
    const draft = answer?.draft ?? null;
    this.#box.show(draft);
    this.#answer = answer;
    this.#following.abort();
    const { signal } = (this.#following = new AbortController());
    for (const type of ["change", "told"]) draft?.addEventListener(type, () => kept.save({ edits: draft.edits }), { signal });
    this.#exports.offer(draft);
    showDetails(draft?.reading ?? null);
    this.#showWhetherCurrent();
    keepState(this.#state);
  }

  /** Nobody is asked about an answer to other writing, and its boxes would lie in the wrong places. */
  #showWhetherCurrent() {
    const answer = this.#isCurrent ? this.#answer : null;
    this.#box.dim(this.#answer && !answer ? (this.#live.checked ? "" : "The writing has changed. Press Recognize.") : null);
    this.#source.overlay.show(answer?.draft.reading ?? null);
    this.#parts.offerTables(answer?.draft.reading ?? null);
    this.#feedback.follow(answer);
  }
}

new ReadPage();
