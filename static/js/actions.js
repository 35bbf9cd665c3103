/**
 * The one way for a button to act. An action
 *
 * - shows that it is working (`aria-busy`), and cannot be started again meanwhile;
 * - ignores a double click's second half, a held Enter, and a click on what has only just moved under the pointer;
 * - asks first (`ask`), or offers Undo (the work returns `{message, undo}`);
 * - shows the message that the work returns, or the error that it throws, in view and beside the work.
 *
 *     onPress(saveButton, async () => {            // a button's click, or a form's submit
 *       await api(`/things/${id}`, { method: "PUT", json });
 *       return "Saved.";                           // or nothing, where the result shows by itself
 *     });
 *
 *     actionButton("Remove", { class: "danger" }, async () => {
 *       await remove(id);
 *       return { message: `Removed ${name}.`, undo: () => restore(id) };
 *     }, { near: list });                          // the button goes with its row, so the note stands by the list
 *
 *     onPress(eraseButton, erase, { ask: () => [`Delete ${name}?`, "Delete"] });
 *     act(uploadButton, () => upload(files));      // work that starts otherwise: a drop, a paste, the page loading
 *     whileBusy(uploadButton, upload);             // only the busy sign, where a newer run replaces the one under way
 *     throw new Refusal("Type a name first.");     // in the work: shown like an error from the server
 *
 * Name the target by its ID, and take that ID when the button is drawn, not after an `await`.
 * In a browser test, move the mouse between two clicks on the same spot, or the second one is a slip.
 */

import { ApiError } from "./api.js";
import { confirmAction } from "./dialogs.js";
import { el } from "./dom.js";
import { isSlip, pageChanged } from "./slips.js";

/** @import { Attributes } from "./dom.js" */
/** @typedef {{message: string, link?: HTMLElement, undo?: Work, undoName?: string, tone?: "good" | "warn" | "bad"}} Outcome */
/** @typedef {() => unknown} Work May be async. A string or an Outcome that it returns is shown; anything else is not. */

/**
 * @typedef {object} Manner
 * @property {() => [question: string, goAhead: string] | null | false} [ask] Asked before the work; null where there is nothing to lose.
 * @property {Element} [near] The note goes after this, and replaces the last one there. By default it is the button's
 *   `.row`, else the button, or the end of the form. If it has left the page, the note floats at the foot of the window.
 * @property {object} [lock] Actions with the same lock run one at a time. By default each button is its own.
 * @property {boolean} [repeatable] For harmless buttons that people press in quick succession: no click is a slip.
 * @property {(error: unknown) => void} [onError] Shows the error in place of the note.
 */

/** What the user has to put right before an action can go ahead. */
export class Refusal extends ApiError {
  /** @param {string} message */
  constructor(message) {
    super(message, "invalid_request");
  }
}

/** @type {WeakSet<object>} */
const working = new WeakSet();
/** @type {WeakMap<Element, HTMLElement>} */
const notes = new WeakMap();
/** @type {WeakMap<Element, number>} */
const runs = new WeakMap();

/**
 * Do the work when a button is pressed or a form is submitted.
 * @param {HTMLElement} control
 * @param {Work} work
 * @param {Manner} [manner]
 */
export function onPress(control, work, manner = {}) {
  const isForm = control instanceof HTMLFormElement;
  control.addEventListener("keydown", (event) => {
    const typing = event.target instanceof HTMLTextAreaElement;
    if (event.key === "Enter" && event.repeat && !typing && !manner.repeatable) event.preventDefault();
  });
  control.addEventListener("click", (event) => {
    const slip = isSlip(event) && !manner.repeatable;
    const submits = event.target instanceof Element && event.target.closest("button")?.type === "submit";
    if (!isForm || (slip && submits)) event.preventDefault();
    if (!isForm && !slip) act(control, work, manner);
  });
  control.addEventListener("submit", (event) => {
    event.preventDefault();
    act(control, work, manner);
  });
}

/**
 * A new button that does the work.
 * @param {string | Node} name
 * @param {Attributes} attributes
 * @param {Work} work
 * @param {Manner} [manner]
 */
export function actionButton(name, attributes, work, manner) {
  const button = el("button", { type: "button", ...attributes }, name);
  onPress(button, work, manner);
  return button;
}

/**
 * Do the work now, as if `control` had been pressed. Never throws.
 * @param {HTMLElement} control
 * @param {Work} work
 * @param {Manner} [manner]
 * @returns {Promise<boolean>} Whether the work was done.
 */
export async function act(control, work, { ask, near = control.closest(".row") ?? control, lock = control, onError } = {}) {
  if (working.has(lock)) return false;
  working.add(lock);
  const button = control.querySelector("button:not([type=button])") ?? control;
  let failed = false;
  try {
    const question = ask?.();
    if (question && !(await confirmAction(...question))) return false;
    const result = await whileBusy(button, work);
    if (result && typeof result === "string") showNote(near, { message: result });
    else if (result instanceof Object && "message" in result) showNote(near, /** @type {Outcome} */ (result), lock);
    else clearNote(near);
    return true;
  } catch (error) {
    failed = true;
    if (onError) onError(error);
    else showFailure(near, error);
    return false;
  } finally {
    working.delete(lock);
    pageChanged(failed);
  }
}

/**
 * Only show that a button is working. For work of which a newer run replaces the one under way, such as an upload.
 * @template T
 * @param {Element} button
 * @param {() => T} work
 * @returns {Promise<Awaited<T>>}
 */
export async function whileBusy(button, work) {
  const count = (/** @type {number} */ change) => {
    runs.set(button, (runs.get(button) ?? 0) + change);
    if (runs.get(button)) button.setAttribute("aria-busy", "true");
    else button.removeAttribute("aria-busy");
  };
  count(1);
  try {
    return await work();
  } finally {
    count(-1);
  }
}

/**
 * Show a note as an action would. It stays until it is closed, or until the next action in that place has ended.
 * @param {Element} near
 * @param {Outcome} outcome
 * @param {object} [lock] That of Undo.
 */
export function showNote(near, { message, link, undo, undoName = "Undo", tone = "good" }, lock) {
  clearNote(near);
  /** @type {HTMLElement} */
  const note = el(
    "div",
    { class: `notice outcome ${tone}` },
    el("p", { role: tone === "bad" ? "alert" : "status" }, message, link && [" ", link]),
    undo && actionButton(undoName, { class: "small" }, undo, { near, lock }),
    el("button", { type: "button", class: "small quiet", "aria-label": "Close this note", onclick: (click) => isSlip(click) || note.remove() }, "×"),
  );
  notes.set(near, note);
  if (near instanceof HTMLFormElement) near.append(note);
  else near.after(note);
  bringIntoView(note);
}

/**
 * A note whose place is gone floats. So does a distant one, since scrolling to it would take the user from their work.
 * @param {HTMLElement} note
 */
function bringIntoView(note) {
  const { top, bottom, height } = note.getBoundingClientRect();
  if (height && bottom > -innerHeight / 2 && top < innerHeight * 1.5) return note.scrollIntoView({ block: "nearest" });
  document.querySelector(".outcome.floating")?.remove();
  note.classList.add("floating");
  (document.querySelector("dialog[open]") ?? document.querySelector("main"))?.append(note);
}

/**
 * Show an error as an action would. A request that was called off is no error.
 * @param {Element} near
 * @param {unknown} error
 */
export function showFailure(near, error) {
  if (error instanceof DOMException && error.name === "AbortError") return;
  if (!(error instanceof ApiError)) console.error(error);
  showNote(near, { message: error instanceof Error ? error.message : String(error), tone: "bad" });
}

/**
 * Take away the note of this place, such as when the work that it spoke of is gone.
 * @param {Element} near
 */
export function clearNote(near) {
  notes.get(near)?.remove();
}
