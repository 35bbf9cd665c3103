/** The field Time. It runs with the clock until the car is photographed or a time is typed, and never outlasts its car. */

import { clearNote, showNote } from "../actions.js";
import { byId } from "../dom.js";

const TICK_MS = 5000;

export class Clock {
  #field = byId("time", HTMLInputElement);
  #facts = byId("facts", HTMLElement);
  /** @type {"running" | "stopped" | "typed"} */
  #state = "running";

  constructor() {
    this.#field.addEventListener("input", () => (this.#state = "typed"));
    setInterval(() => document.activeElement === this.#field || this.#tick(), TICK_MS);
    this.#tick();
  }

  get isTyped() {
    return this.#state === "typed";
  }

  /** Stop, and give the time as ISO 8601 with this device's offset. */
  stop() {
    this.#tick();
    if (this.#state === "running") this.#state = "stopped";
    const local = this.#field.value;
    const minutes = -new Date(local).getTimezoneOffset();
    return `${local}${minutes < 0 ? "-" : "+"}${new Date(Math.abs(minutes) * 60_000).toISOString().slice(11, 16)}`;
  }

  run() {
    this.#state = "running";
    clearNote(this.#facts);
    this.#tick();
  }

  /** It may be the same car after all, so a time that was typed can be had back. */
  runForAnotherCar() {
    const [typed, undo] = [this.isTyped, this.remember()];
    this.run();
    if (typed) showNote(this.#facts, { message: "The car has changed, so the time is set to now.", undo, tone: "warn" });
  }

  /** Gives a way back to the time as it stands. */
  remember() {
    const [state, value] = [this.#state, this.#field.value];
    return () => void ([this.#state, this.#field.value] = [state, value]);
  }

  #tick() {
    if (this.#state !== "running") return;
    const now = new Date();
    this.#field.value = new Date(now.getTime() - now.getTimezoneOffset() * 60_000).toISOString().slice(0, 16);
  }
}
