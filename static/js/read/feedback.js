/** "Was that right?". The dialog is not modal and takes no focus, so the next drawing can begin at once. */

import { api } from "../api.js";
import { guarded } from "../dialogs.js";
import { byId } from "../dom.js";
import { toDataUrl } from "../files.js";

/** @import { Draft } from "../reading/draft.js" */
/** @typedef {{image: Blob, region?: string, draft: Draft, sending?: boolean, answered?: boolean, savedId?: string}} Question */

const SHORT_ANSWER = 3;
const STEPS = ["question-step", "truth-step", "keep-step"];
const SAVED = "Thank you. The correction is saved.";

/** A picture is stored only on No or Save: mending the answer alone sends nothing. */
export class Feedback {
  #dialog = byId("feedback", HTMLDialogElement);
  #truth = byId("truth", HTMLTextAreaElement);
  #home; #table;
  /** @type {Question | null} */
  #question = null;
  #following = new AbortController();

  /**
   * @param {HTMLElement} home Gets the focus if the dialog has it when it closes.
   * @param {{focus: () => void}} table Where a table is corrected.
   */
  constructor(home, table) {
    this.#home = home;
    this.#table = table;
    const truthStep = byId("truth-step", HTMLFormElement);
    byId("yes", HTMLButtonElement).addEventListener("click", this.#answering((question) => this.#yes(question)));
    byId("no", HTMLButtonElement).addEventListener("click", this.#answering((question) => this.#no(question)));
    byId("keep", HTMLButtonElement).addEventListener("click", this.#answering((question) => this.#keep(question)));
    truthStep.addEventListener("submit", this.#answering((question) => {
      const truth = this.#truth.value.trim();
      if (!truth) return;
      question.draft.replace(truth);
      return this.#keep(question);
    }));
    this.#truth.addEventListener("keydown", (event) => {
      if (event.key !== "Enter" || event.shiftKey) return;
      event.preventDefault();
      truthStep.requestSubmit();
    });
    this.#dialog.addEventListener("keydown", (event) => {
      if (event.key === "Escape") this.#show(null);
    });
  }

  /** @param {Question} question */
  ask(question) {
    this.close();
    this.#question = question;
    const { draft } = question;
    const offer = () => this.#show(draft.corrected ? "keep-step" : question.answered ? null : "question-step");
    draft.addEventListener("change", () => question.sending || offer(), { signal: this.#following.signal });
    offer();
  }

  close() {
    this.#following.abort();
    this.#following = new AbortController();
    this.#question = null;
    this.#show(null);
  }

  /** @param {(question: Question) => unknown} action */
  #answering(action) {
    return guarded(async (/** @type {Event} */ event) => {
      event.preventDefault();
      const question = this.#question;
      if (!question || question.sending) return;
      question.sending = true;
      try {
        await action(question);
      } finally {
        question.sending = false;
      }
    });
  }

  /** @param {Question} question */
  async #yes(question) {
    await send(question, true);
    if (this.#question === question) this.#show(null, "Thank you.");
  }

  /**
   * The answer can be corrected even where the picture could not be saved.
   * @param {Question} question
   */
  async #no(question) {
    try {
      await send(question, false);
    } finally {
      if (this.#question === question) this.#askForTruth(question);
    }
  }

  /** @param {Question} question */
  #askForTruth({ draft: { text, isTable }, savedId }) {
    const saved = savedId ? "Saved. " : "";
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

  /** @param {Question} question */
  async #keep(question) {
    const truth = question.draft.text;
    if (!question.savedId) await send(question, false, truth);
    else console.log(JSON.stringify(await api(`/feedback/${question.savedId}`, { method: "PATCH", json: { truth } })));
    if (this.#question === question && question.draft.text === truth) this.#show(null, SAVED);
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
 * @param {Question} question
 * @param {boolean} correct
 * @param {string} [truth]
 */
async function send(question, correct, truth) {
  const { text: answer, mode, model } = question.draft.reading;
  const image = await toDataUrl(question.image);
  const record = await api("/feedback", { json: { image, answer, correct, truth, mode, model, region: question.region } });
  if (!correct) console.log(JSON.stringify(record));
  Object.assign(question, { answered: true, savedId: record.id });
}
