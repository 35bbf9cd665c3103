/** The mode switch. Its choices are the API's modes, and `table`. */

import { ApiError } from "../api.js";

export function chosenMode() {
  return /** @type {HTMLInputElement} */ (document.querySelector("#modes :checked")).value;
}

/** @param {string} mode */
export function chooseMode(mode) {
  /** @type {HTMLInputElement} */ (document.querySelector(`#modes [value="${mode}"]`)).checked = true;
}

/** The choice, as the API takes it. */
export function modeOptions() {
  return chosenMode() === "table" ? { mode: "auto", grid: "auto" } : { mode: chosenMode() };
}

/**
 * Whether a refusal says that the picture holds no table.
 * @param {unknown} error
 */
export function isNoTable(error) {
  return error instanceof ApiError && error.code === "invalid_request" && error.message.startsWith("No table");
}
