/** The mode switch. Its choices are the API's modes, and `table`. */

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
