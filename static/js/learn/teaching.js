/** "Teach it my handwriting": asks for each digit in turn, and saves every drawing at once. */

import { act, onPress, showNote } from "../actions.js";
import { api } from "../api.js";
import { byId, el } from "../dom.js";
import { toDataUrl } from "../files.js";
import { Pad } from "../pad.js";

const DIGITS = [..."0123456789"];
const TIMES_EACH = 5;

export class Teaching {
  #canvas = byId("pad", HTMLCanvasElement);
  #pad = new Pad(this.#canvas);
  #next = byId("next", HTMLButtonElement);
  /** @type {Record<string, number>} */
  #counts = {};
  /** @type {string | null} The digit that is asked for. */
  #asked = null;
  #goal = TIMES_EACH;
  #onSaved;

  /** @param {() => Promise<void>} onSaved Must lead to `showCounts`. */
  constructor(onSaved) {
    this.#onSaved = onSaved;
    const save = () => this.#save();
    onPress(byId("teach", HTMLButtonElement), () => this.#begin());
    onPress(byId("stop", HTMLButtonElement), () => this.#end("teach"));
    onPress(byId("clear", HTMLButtonElement), () => this.#pad.clear());
    onPress(this.#next, save);
    this.#canvas.addEventListener("keydown", (event) => event.key === "Enter" && act(this.#next, save));
    this.#pad.addEventListener("change", () => (this.#next.disabled = this.#pad.isEmpty));
  }

  /** @param {Record<string, number>} counts */
  showCounts(counts) {
    this.#counts = counts;
    this.#paint();
  }

  #begin() {
    // Whoever has done a whole course is asked for one more of each.
    this.#goal = Math.max(TIMES_EACH, this.#count(this.#rarest()) + 1);
    this.#ask();
  }

  #ask() {
    this.#asked = this.#rarest();
    this.#pad.clear();
    this.#paint();
    this.#canvas.focus({ preventScroll: true });
  }

  /** @param {string} focus The id of the button that comes next. */
  #end(focus) {
    this.#asked = null;
    this.#paint();
    byId(focus, HTMLButtonElement).focus();
  }

  async #save() {
    if (this.#pad.isEmpty) return;
    const digit = this.#asked;
    // A stroke made meanwhile would be wiped with the saved digit.
    this.#canvas.classList.add("waiting");
    try {
      const { id } = await api("/learn/digits", { json: { digit, image: await toDataUrl(await this.#pad.toBlob()) } });
      this.#pad.clear();
      await this.#onSaved();
      if (this.#asked === null) return;
      if (this.#count(this.#rarest()) >= this.#goal) return this.#finish();
      this.#ask();
      return { message: `Saved your ${digit}.`, undo: () => this.#takeBack(id) };
    } finally {
      this.#canvas.classList.remove("waiting");
    }
  }

  #finish() {
    this.#end("learn");
    showNote(byId("learn-row", HTMLElement), { message: "That is all of them. Now choose Learn now." });
  }

  /** @param {string} id Of a taught digit, which is then asked for again. */
  async #takeBack(id) {
    await api(`/feedback/${id}`, { method: "DELETE" });
    await this.#onSaved();
    this.#ask();
  }

  /** @param {string} digit */
  #count(digit) {
    return this.#counts[digit] ?? 0;
  }

  #rarest() {
    return DIGITS.reduce((rarest, digit) => (this.#count(digit) < this.#count(rarest) ? digit : rarest));
  }

  #paint() {
    const asked = this.#asked;
    byId("teaching", HTMLElement).hidden = asked === null;
    byId("teach-row", HTMLElement).hidden = byId("teach-about", HTMLElement).hidden = asked !== null;
    if (asked !== null) {
      const round = el("span", { class: "muted" }, ` (${this.#count(asked) + 1} of ${this.#goal})`);
      byId("prompt", HTMLElement).replaceChildren("Write the digit ", el("strong", {}, asked), round);
    }
    const tiles = DIGITS.map((digit) =>
      el(
        "li",
        { class: this.#count(digit) >= TIMES_EACH && "enough", "aria-current": digit === asked && "step" },
        digit,
        el("small", {}, `×${this.#count(digit)}`),
      ),
    );
    byId("taught", HTMLElement).replaceChildren(...tiles);
  }
}
