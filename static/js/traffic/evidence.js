/** One photo, what was read in it, and the field in which the officer confirms or corrects that. */

import { act, actionButton, clearNote, onPress } from "../actions.js";
import { api, ApiError } from "../api.js";
import { byId, el, percent } from "../dom.js";
import { pickFiles } from "../files.js";
import { charsOf, leastSure } from "../reading/chars.js";
import { rivalsOf } from "./rivals.js";

/** @import { Reading } from "../reading/types.js" */

/**
 * Fires `photo` as one is chosen, `read` with the reading as its `detail`, `typed`, `removed`, and `restored` when the
 * photo from before holds again.
 */
export class Evidence extends EventTarget {
  /** @type {File | null} */
  photo = null;
  /** @type {AbortController | null} The reading under way. */
  #pending = null;
  /** @type {AbortController | null} The upload of a new photo. */
  #upload = null;
  #typed = false;
  #mode; #options; #value; #status; #preview; #closeUp; #check; #checked; #remover;
  #rivals = el("div", { class: "row rivals" });

  /**
   * @param {"sign" | "plate"} mode
   * @param {() => Record<string, string>} options Sent with each reading.
   */
  constructor(mode, options = () => ({})) {
    super();
    this.#mode = mode;
    this.#options = options;
    this.#value = byId(`${mode}-value`, HTMLInputElement);
    this.#status = byId(`${mode}-status`, HTMLElement);
    this.#preview = byId(`${mode}-preview`, HTMLImageElement);
    this.#closeUp = byId(`${mode}-close-up`, HTMLElement);
    this.#check = byId(`${mode}-check`, HTMLElement);
    this.#checked = byId(`${mode}-checked`, HTMLInputElement);
    this.#status.after(this.#rivals);
    const sources = {
      input: byId(`${mode}-file`, HTMLInputElement),
      button: byId(`${mode}-button`, HTMLElement),
      dropZone: byId(`${mode}-shot`, HTMLElement),
    };
    // A second photo replaces one that is still on its way.
    pickFiles(sources, ([photo]) => act(sources.button, () => this.#take(photo), { lock: {} }));
    this.#remover = byId(`${mode}-remove`, HTMLButtonElement);
    onPress(this.#remover, () => {
      sources.button.focus();
      return this.#remove();
    });
    this.#value.addEventListener("input", () => {
      this.#typed = true;
      this.#doubt(false);
      this.dispatchEvent(new Event("typed"));
    });
  }

  get isReading() {
    return this.#pending !== null || this.#upload !== null;
  }

  /** @param {boolean} [keepTyped] What was read always goes with its photo. */
  clear(keepTyped = false) {
    const typed = keepTyped && this.#typed ? this.#value.value : "";
    this.#pending?.abort();
    this.#pending = this.photo = null;
    [this.#value.value, this.#typed, this.#status.textContent] = [typed, Boolean(typed), ""];
    this.#preview.hidden = this.#remover.hidden = true;
    clearNote(/** @type {Element} */ (this.#remover.parentElement));
    this.#closeUp.replaceChildren();
    this.#rivals.replaceChildren();
    this.#doubt(false);
  }

  /** Read the photo, again if the options have changed. What the officer typed is never overwritten. */
  async read() {
    if (!this.photo) return;
    this.#pending?.abort();
    const call = (this.#pending = new AbortController());
    this.#status.textContent = "Reading…";
    try {
      const form = { image: this.photo, mode: this.#mode, stages: "input", ...this.#options() };
      this.#show(await api("/recognize", { form, signal: call.signal }));
    } catch (error) {
      if (call.signal.aborted) return;
      if (!(error instanceof ApiError)) throw error;
      this.#status.textContent = `Not read, so please type it. ${error.code === "empty_image" ? "" : error.message}`;
    } finally {
      if (this.#pending === call) this.#pending = null;
    }
  }

  /** @param {File} photo */
  async #take(photo) {
    this.dispatchEvent(new Event("photo"));
    this.#upload?.abort();
    const upload = (this.#upload = new AbortController());
    const before = this.#value.value;
    try {
      // The server's preview also shows formats that the browser cannot, and refuses what is no picture.
      const { image } = await api("/preview", { form: { image: photo }, signal: upload.signal });
      this.#hold(photo, image, this.#value.value !== before);
    } catch (error) {
      if (!upload.signal.aborted) this.dispatchEvent(new Event("restored"));
      throw error;
    } finally {
      if (this.#upload === upload) this.#upload = null;
    }
    await this.read();
  }

  /**
   * @param {File} photo
   * @param {string} preview
   * @param {boolean} keepTyped
   */
  #hold(photo, preview, keepTyped) {
    this.clear(keepTyped);
    [this.photo, this.#preview.src] = [photo, preview];
    this.#preview.hidden = this.#remover.hidden = false;
  }

  #remove() {
    const [photo, preview] = [this.photo, this.#preview.src];
    if (!photo) return;
    this.clear(true);
    this.dispatchEvent(new Event("removed"));
    const undo = () => {
      this.#hold(photo, preview, true);
      this.dispatchEvent(new Event("restored"));
      return this.read();
    };
    return { message: "The photo is removed.", undo };
  }

  /** @param {Reading} reading */
  #show(reading) {
    const { text, confidence, certain, stages = [] } = reading;
    // In the whole photo, a plate is too small to check.
    this.#closeUp.replaceChildren(...stages.map(({ image }) => el("img", { src: image, alt: `The ${this.#mode}, close up` })));
    const nothing = `No ${this.#mode === "sign" ? "speed limit" : "plate"} found. Move closer, or type it.`;
    const found = `Read as ${text}, ${percent(confidence)} sure.${certain ? "" : " Please check it."}`;
    this.#status.textContent = text ? found : nothing;
    this.#rivals.replaceChildren();
    if (text && !certain && this.#mode === "plate") this.#pointOutDoubt(reading);
    this.dispatchEvent(new CustomEvent("read", { detail: reading }));
    if (this.#typed) return;
    this.#value.value = text;
    this.#doubt(Boolean(text) && !certain);
  }

  /** @param {Reading} reading Of a plate. */
  #pointOutDoubt(reading) {
    const { pattern, digits_only: digitsOnly } = this.#options();
    const chars = charsOf(reading);
    const rivals = rivalsOf(chars, digitsOnly === "true" || Boolean(pattern && !pattern.includes("?")));
    const place = rivals[0]?.place ?? chars.indexOf(leastSure(chars));
    const [read, sure] = [spelt(reading.text, place, chars[place].text), percent(reading.confidence)];
    const advice = `Please check it, above all character ${place + 1}, the “${chars[place].text}”.`;
    this.#status.replaceChildren("Read as ", read, `, ${sure} sure. ${advice}`);
    const buttons = rivals.map(({ place, text }) => {
      const other = spelt(reading.text, place, text);
      const choose = () => {
        this.#value.value = String(other.textContent);
        this.#value.dispatchEvent(new Event("input"));
      };
      return actionButton(other, {}, choose);
    });
    if (buttons.length) this.#rivals.append(el("span", { class: "hint" }, "Or is it"), ...buttons);
  }

  /** @param {boolean} doubtful The form then cannot be sent until the value is ticked or changed. */
  #doubt(doubtful) {
    this.#value.classList.toggle("doubtful", doubtful);
    this.#check.hidden = !doubtful;
    this.#checked.required = doubtful;
    this.#checked.checked = false;
  }
}

/**
 * A plate with one character set, and marked.
 * @param {string} plate
 * @param {number} place
 * @param {string} char
 */
function spelt(plate, place, char) {
  return el("span", { class: "spelt" }, plate.slice(0, place), el("mark", {}, char), plate.slice(place + 1));
}
