/** "Was that right?". The dialog is not modal and takes no focus, so the next drawing can begin at once. */

import { onPress } from "../actions.js";
import { ApiError, api } from "../api.js";
import { guarded, showError } from "../dialogs.js";
import { byId } from "../dom.js";
import { toDataUrl } from "../files.js";

/** @import { Answer } from "./state.js" */

const SHORT_ANSWER = 3;
const STEPS = ["question-step", "truth-step", "keep-step"];
const SAVED = "Thank you. The correction is saved.";

/** A picture is stored only on No or Save: mending the answer alone sends nothing. */
export class Feedback {
  #dialog = byId("feedback", HTMLDialogElement);
  #truth = byId("truth", HTMLTextAreaElement);
  #home; #table;
  /** @type {Answer | null} */
  #answer = null;
  #following = new AbortController();

  /**
   * @param {HTMLElement} home Gets the focus if the dialog has it when it closes.
   * @param {{focus: () => void}} table Where a table is corrected.
   */
  constructor(home, table) {
    this.#home = home;
    this.#table = table;
    const truthStep = byId("truth-step", HTMLFormElement);
    this.#on(byId("yes", HTMLElement), (answer) => this.#yes(answer));
    this.#on(byId("no", HTMLElement), (answer) => this.#no(answer));
    this.#on(byId("keep", HTMLElement), (answer) => this.#keep(answer));
    this.#on(truthStep, (answer) => {
      const truth = this.#truth.value.trim();
      if (!truth) return;
      answer.draft.replace(truth);
      return this.#keep(answer);
    });
    this.#truth.addEventListener("keydown", (event) => {
      if (event.key !== "Enter" || event.shiftKey) return;
      event.preventDefault();
      if (!event.repeat) truthStep.requestSubmit();
    });
    this.#dialog.addEventListener("keydown", (event) => {
      if (event.key === "Escape") this.#show(null);
    });
  }

  /** @param {Answer | null} answer What to ask about from now on. */
  follow(answer) {
    this.#following.abort();
    const { signal } = (this.#following = new AbortController());
    this.#answer = answer;
    if (!answer) return this.#show(null);
    answer.draft.addEventListener("change", guarded(() => this.#changed(answer)), { signal });
    this.#offer(answer);
  }

  /**
   * @param {HTMLElement} control
   * @param {(answer: Answer) => unknown} action
   */
  #on(control, action) {
    onPress(control, () => this.#answer && action(this.#answer), { lock: this, onError: showError });
  }

  /** @param {Answer} answer */
  #offer({ draft: { corrected, text, edits } }) {
    if (corrected) this.#show(text === edits.told.truth ? null : "keep-step");
    else this.#show(edits.told.answered ? null : "question-step");
  }

  /**
   * A saved correction that is taken back must not stay to be learned from.
   * @param {Answer} answer
   */
  async #changed(answer) {
    const { draft } = answer;
    this.#offer(answer);
    if (draft.corrected || !draft.edits.told.truth) return;
    await label(draft.edits.told.id, null);
    draft.tell({ truth: null });
    if (this.#answer === answer && !draft.corrected) this.#show(null, "The saved correction is taken back.");
  }

  /** @param {Answer} answer */
  async #yes(answer) {
    if (!answer.draft.edits.told.counted) await send(answer, true);
    answer.draft.tell({ answered: true, counted: true });
    if (this.#answer === answer) this.#show(null, "Thank you.");
  }

  /**
   * The answer can be corrected even where the picture could not be saved.
   * @param {Answer} answer
   */
  async #no(answer) {
    try {
      await send(answer, false);
    } finally {
      if (this.#answer === answer) this.#askForTruth(answer);
    }
  }

  /** @param {Answer} answer */
  #askForTruth({ draft: { text, isTable, edits } }) {
    const saved = edits.told.id ? "Saved. " : "";
    if (isTable) {
      this.#show(null, `${saved}Correct it in the table.`);
      return this.#table.focus();
    }
    byId("truth-label", HTMLElement).textContent = `${saved}What was it?`;
    // A long answer is quicker to mend than to type.
    this.#truth.value = text.length > SHORT_ANSWER ? text : "";
    this.#truth.rows = Math.min(5, text.split("\n").length);
    byId("truth-step", HTMLElement).classList.toggle("long", text.length > SHORT_ANSWER);
    this.#show("truth-step");
    this.#truth.focus();
  }

  /** @param {Answer} answer */
  async #keep(answer) {
    const { draft } = answer;
    const truth = draft.text;
    if (!(await label(draft.edits.told.id, truth))) await send(answer, false, truth);
    draft.tell({ truth });
    if (this.#answer === answer && draft.text === truth) this.#show(null, SAVED);
  }

  /** @param {string | null} step Null closes the dialog. */
  #show(step, thanks = "") {
    const left = this.#dialog.contains(document.activeElement) && !document.activeElement?.closest(`#${step}`);
    if (left) this.#home.focus({ preventScroll: true });
    for (const id of STEPS) byId(id, HTMLElement).hidden = id !== step;
    this.#dialog.open = step !== null;
    byId("thanks", HTMLElement).textContent = thanks;
  }
}

/**
 * @param {Answer} answer
 * @param {boolean} correct
 * @param {string} [truth]
 */
async function send({ image: file, held: { region }, draft }, correct, truth) {
  const { text: answer, mode, model } = draft.reading;
  const image = await toDataUrl(file);
  const record = await api("/feedback", { json: { image, answer, correct, truth, mode, model, region, once: true } });
  if (correct) return;
  console.log(JSON.stringify(record));
  draft.tell({ answered: true, id: record.id });
}

/**
 * False if there is no such record: none was saved, or it has been deleted on the Learn tab.
 * @param {string | undefined} id
 * @param {string | null} truth
 */
async function label(id, truth) {
  try {
    if (id) console.log(JSON.stringify(await api(`/feedback/${id}`, { method: "PATCH", json: { truth } })));
    return Boolean(id);
  } catch (error) {
    if (error instanceof ApiError && error.status === 404) return false;
    throw error;
  }
}
