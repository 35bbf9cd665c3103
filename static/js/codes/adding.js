/** Adding many pictures to the library, and saying how far that came. */

import { clearNote, showNote } from "../actions.js";
import { api, ApiError } from "../api.js";
import { byId, el } from "../dom.js";
import { askBeforeLeaving } from "../kept.js";

// While pictures wait, this holds how many, so that the next visit can say that they were not added.
const WAITING_KEY = "inkread.codes.waiting";

export class Adding {
  #progress = byId("progress", HTMLProgressElement);
  #failures = byId("failures", HTMLElement);
  #summary = byId("added", HTMLElement);
  /** @type {File[]} */
  #waiting = [];
  #counts = noCounts();
  #running = false;
  #onEnd;

  /** @param {() => unknown} onEnd */
  constructor(onEnd) {
    this.#onEnd = onEnd;
    askBeforeLeaving(() => this.#waiting.length);
    const left = swapWaiting(0);
    const message = `The last batch was cut off, with ${pictures(left)} left. Add the same files again; none is kept twice.`;
    if (left) showNote(this.#summary, { message, tone: "warn" });
  }

  /**
   * Files that come while others wait join their batch.
   * @param {File[]} files
   * @param {number} passedOver Files of their folder that are no pictures.
   */
  async add(files, passedOver = 0) {
    if (!this.#waiting.length) {
      this.#counts = noCounts();
      this.#failures.replaceChildren();
    }
    this.#waiting = this.#waiting.concat(files);
    this.#counts.passedOver += passedOver;
    if (this.#running) return;
    this.#running = true;
    clearNote(this.#summary);
    try {
      for (this.#report(); this.#waiting.length; this.#report()) {
        await this.#addOne(this.#waiting[0]);
        this.#waiting.shift();
      }
    } catch (error) {
      const message = `Stopped with ${pictures(this.#waiting.length)} not added. ${/** @type {Error} */ (error).message}`;
      showNote(this.#summary, { message, tone: "bad", undo: () => void setTimeout(() => this.add([])), undoName: "Go on" });
    }
    this.#running = false;
    this.#report();
    await this.#onEnd();
  }

  /** @param {File} image Trouble with it is listed; trouble with the server is thrown. */
  async #addOne(image) {
    try {
      const code = await api("/codes/library", { form: { image } });
      this.#counts[code.new ? "added" : "known"] += 1;
      this.#counts.doubtful += Number(code.new && code.number === null);
    } catch (error) {
      if (!(error instanceof ApiError && [400, 413].includes(error.status))) throw error;
      this.#failures.append(el("li", {}, `${image.name}: ${error.message}`));
    }
  }

  #report() {
    const { added, doubtful, known, passedOver } = this.#counts;
    const [failed, left] = [this.#failures.children.length, this.#waiting.length];
    const done = added + known + failed;
    swapWaiting(left);
    Object.assign(this.#progress, { max: done + left, value: done, hidden: !this.#running });
    this.#failures.hidden = failed === 0;
    const rest = `${passedOver ? `, ${passedOver} passed over` : ""}${left ? `, ${left} still to add` : ""}`;
    // Or a screen reader would say every step.
    this.#summary.setAttribute("aria-busy", String(this.#running));
    this.#summary.textContent = `${added} added (${doubtful} to check), ${known} already there, ${failed} failed${rest}.`;
  }
}

function noCounts() {
  return { added: 0, doubtful: 0, known: 0, passedOver: 0 };
}

/** @param {number} count */
export function pictures(count) {
  return `${count.toLocaleString("en")} picture${count === 1 ? "" : "s"}`;
}

/**
 * Note how many wait, and give the count that was noted before.
 * @param {number} count
 */
function swapWaiting(count) {
  try {
    const before = Number(sessionStorage.getItem(WAITING_KEY));
    sessionStorage.setItem(WAITING_KEY, String(count));
    return before;
  } catch {
    return 0;
  }
}
