/** Modal dialogs. The browser gives focus back to where it was when one closes. */

import { ApiError } from "./api.js";
import { el } from "./dom.js";
import { isSlip } from "./slips.js";

/**
 * Closes on a click anywhere, on its Close button and on Escape.
 * @param {unknown} error An Error or a message.
 */
export function showError(error) {
  if (error instanceof DOMException && error.name === "AbortError") return;
  if (error instanceof Error && !(error instanceof ApiError)) console.error(error);
  const message = error instanceof Error ? error.message : String(error);
  const shown = document.getElementById("error-message");
  if (shown?.closest("dialog")?.open) {
    shown.textContent = message;
    return;
  }
  const dialog = el(
    "dialog",
    { class: "error", role: "alertdialog", "aria-label": "Error", "aria-describedby": "error-message" },
    el("p", { id: "error-message" }, message),
    el("button", { type: "button", class: "close quiet", "aria-label": "Close" }, "×"),
  );
  dialog.addEventListener("click", (click) => click.detail === 2 || dialog.close());
  open(dialog);
}

/**
 * Ask before something that cannot be undone.
 * @param {string} question
 * @param {string} action The name of the button that goes ahead.
 * @returns {Promise<boolean>}
 */
export function confirmAction(question, action) {
  const buttons = el(
    "div",
    { class: "row" },
    el("button", { value: "yes", class: "danger" }, action),
    el("button", { value: "", autofocus: true }, "Cancel"),
  );
  const form = el("form", { method: "dialog", class: "stack" }, el("p", { id: "question" }, question), buttons);
  const dialog = el("dialog", { role: "alertdialog", "aria-labelledby": "question" }, form);
  buttons.addEventListener("click", (click) => isSlip(click) && click.preventDefault());
  open(dialog);
  return new Promise((resolve) => dialog.addEventListener("close", () => resolve(dialog.returnValue === "yes")));
}

/**
 * Wrap an event handler, so that whatever it throws is shown.
 * @template {unknown[]} A
 * @param {(...args: A) => unknown} handler
 * @returns {(...args: A) => Promise<void>}
 */
export function guarded(handler) {
  return async (...args) => {
    try {
      await handler(...args);
    } catch (error) {
      showError(error);
    }
  };
}

/** @param {HTMLDialogElement} dialog */
function open(dialog) {
  dialog.addEventListener("close", () => {
    dialog.remove();
    // After a click, Chromium gives a field its focus back without its caret, and typing goes nowhere.
    const field = document.activeElement;
    if (!(field instanceof HTMLInputElement || field instanceof HTMLTextAreaElement)) return;
    field.blur();
    field.focus({ preventScroll: true });
  });
  document.body.append(dialog);
  dialog.showModal();
}
