/** What the Read tab holds at one moment, and the earlier and later such moments for Undo and Redo. */

/** @import { Draft } from "../reading/draft.js" */
/** @import { Reading } from "../reading/types.js" */
/** @import { Held } from "./source.js" */

/** @typedef {{held: Held, mode: string, image: Blob, draft: Draft}} Answer With what it was read from. */
/** @typedef {{held: Held, mode: string, answer: Answer | null}} State The answer may be of less writing than is held. */

// Each may hold a photo.
const MOST_UNDONE = 10;

export class History {
  /** @type {State[]} */
  #earlier = [];
  /** @type {State[]} */
  #later = [];

  get canRedo() {
    return this.#later.length > 0;
  }

  /** @param {State} state */
  remember(state) {
    this.#earlier = [...this.#earlier, state].slice(-MOST_UNDONE);
  }

  /**
   * Whether the last state is this same writing, with corrections that another reading replaced.
   * @param {Held} held
   */
  endsWith(held) {
    const last = this.#earlier.at(-1);
    return Boolean(last?.answer?.draft.checked && isSameInk(last.held, held));
  }

  /** @param {State | null} present Null if it is empty. */
  back(present) {
    const state = this.#earlier.pop();
    if (state && present) this.#later = [...this.#later, present].slice(-MOST_UNDONE);
    return state;
  }

  /** @param {State | null} present */
  forward(present) {
    const state = this.#later.pop();
    if (state && present) this.remember(present);
    return state;
  }

  /**
   * Take out the corrections that were made to this same reading of this same writing.
   * @param {Held} held
   * @param {Reading} reading
   */
  takeDraft(held, reading) {
    const found = this.#earlier.findLast(({ answer }) => isAnswerTo(answer, held, reading) && answer?.draft.checked);
    this.#earlier = this.#earlier.filter((state) => state !== found);
    return found?.answer?.draft;
  }
}

/**
 * @param {Answer | null} answer
 * @param {Held} held
 * @param {Reading} reading
 */
export function isAnswerTo(answer, held, reading) {
  return answer !== null && isSameWriting(answer.held, held) && answer.draft.isOf(reading);
}

/**
 * @param {Held} a
 * @param {Held} b
 */
export function isSameWriting(a, b) {
  return isSameInk(a, b) && a.region === b.region;
}

/**
 * @param {Held} a
 * @param {Held} b
 */
function isSameInk(a, b) {
  return a.file === b.file && a.content.strokes.at(-1) === b.content.strokes.at(-1);
}
