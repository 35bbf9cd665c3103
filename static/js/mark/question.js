/** The doubtful answers to one question, side by side, to be accepted at once. */

import { api, ApiError } from "../api.js";
import { el } from "../dom.js";
import { crop } from "./paper.js";
import { named, removeLine, reviewAnswer, source, typeset } from "./records.js";

/** @import { Answer, Box, Marks, Sheet, Verdict } from "./records.js" */
/** @import { Controls } from "./queue.js" */

/** @type {Record<string, string>} */
const WHY = {
  doubtful: "We are not sure of this reading.",
  unreadable: "We could not make a number or a sum of this.",
  blank: "We found no answer here.",
  unplaced: "The lines of this sheet do not fit the key. Make sure that this one answers this question.",
  unfinished: "This is not worked out.",
  no_key: "This is no whole sum, and there is no key to check it against.",
  division_by_zero: "This seems to divide by zero.",
};
const OUTCOMES = { right: ["good", "Right"], wrong: ["bad", "Wrong"], check: ["warn", "Type it, or choose"] };

/**
 * Faint pencil that we missed would stand to the right of what we read.
 * @param {Answer} answer
 * @returns {Box | null}
 */
function withRoomForAnswer({ box, text }) {
  return box && text.endsWith("=") ? [box[0], box[1], box[2] + 3 * box[3], box[3]] : box;
}

export class QuestionView {
  #cards = el("div", { class: "cards" });
  #button = el("button", { class: "primary" });
  #title = el("h3");
  element = el("div", { class: "stack" }, this.#title, this.#cards, el("div", { class: "row" }, this.#button));
  /** @type {Map<string, Card>} */
  #shown = new Map();
  #controls;

  /** @param {Controls} controls */
  constructor(controls) {
    this.#controls = controls;
  }

  /**
   * A card that has not changed is left alone, with whatever is being typed in it.
   * @param {Marks} marks
   * @param {{sheet: Sheet, index: number}[]} places
   */
  show(marks, places) {
    const before = this.#shown;
    this.#shown = new Map();
    for (const { sheet, index } of places) {
      const state = JSON.stringify([sheet.id, index, sheet.student, sheet.answers[index]]);
      this.#shown.set(state, before.get(state) ?? new Card(marks, sheet, index, this.#controls, () => this.#label()));
    }
    for (const [state, card] of before) if (!this.#shown.has(state)) card.element.remove();
    for (const [at, { element }] of [...this.#shown.values()].entries()) {
      if (this.#cards.children[at] !== element) this.#cards.insertBefore(element, this.#cards.children[at] ?? null);
    }
    const [{ sheet, index }] = places;
    const [keyed, { question }] = [marks.key[index], sheet.answers[index]];
    const solved = keyed && `the key says ${keyed.sum ? `${typeset(keyed.sum)} = ` : ""}${keyed.expected}`;
    const asked = places.length > 1 && question ? typeset(question).replace("_", "?") : `Line ${index + 1}`;
    this.#title.textContent = solved ? `Question ${index + 1}: ${solved}` : asked;
    this.#label();
  }

  /** One that is refused stays, and stops no other. */
  async accept() {
    const refusals = [];
    for (const send of [...this.#shown.values()].map((card) => card.asTyped())) {
      try {
        await send();
      } catch (error) {
        if (!(error instanceof ApiError) || error.status !== 400) throw error;
        refusals.push(error);
      }
    }
    if (refusals.length) throw refusals[0];
  }

  #label() {
    const outcomes = [...this.#shown.values()].map(({ outcome }) => outcome);
    const counts = ["right", "wrong"].map((verdict) => ({ verdict, count: outcomes.filter((one) => one === verdict).length }));
    const parts = counts.filter(({ count }) => count).map(({ verdict, count }) => (outcomes.length > 1 ? `${count} ${verdict}` : verdict));
    this.#button.textContent = parts.length && !outcomes.includes(undefined) ? `Mark ${parts.join(", ")}` : "Accept";
  }
}

class Card {
  /** @type {Verdict | undefined} What accepting will do; unknown while the server is being asked. */
  outcome;
  #badge = el("span");
  #overrides = el("span", { class: "contents" });

  /**
   * @param {Marks} marks
   * @param {Sheet} sheet
   * @param {number} index
   * @param {Controls} controls
   * @param {() => void} changed
   */
  constructor(marks, sheet, index, controls, changed) {
    const answer = sheet.answers[index];
    const whose = sheet.student ? named(sheet.student) : source(sheet);
    const why = el("p", { id: `why-${sheet.id}-${index}`, class: "hint" }, answer.verdict === "check" ? WHY[answer.reason ?? ""] ?? WHY.doubtful : `Marked ${answer.verdict}.`);
    const label = `Question ${index + 1}, ${whose}: what is written?`;
    const input = el("input", { class: "reading", value: answer.text, autocomplete: "off", spellcheck: "false", maxlength: 200, "aria-label": label, "aria-describedby": why.id, "data-f6": true });
    // The answer alone may be typed in place of a whole sum.
    const typed = () => (answer.question && /^[-\d.,/ ]*$/.test(input.value) ? answer.question.replace("_", input.value.trim()) : input.value);
    /** @type {(verdict?: Verdict) => () => Promise<unknown>} */
    this.asTyped = (verdict) => {
      const text = typed();
      return () => reviewAnswer(sheet, index, { text, verdict });
    };
    /** @param {Verdict} outcome */
    const expect = (outcome) => {
      this.outcome = outcome;
      const [tone, word] = OUTCOMES[outcome];
      Object.assign(this.#badge, { className: `badge ${tone}`, textContent: word });
      const others = /** @type {const} */ (["right", "wrong"]).filter((verdict) => verdict !== outcome);
      const name = (/** @type {Verdict} */ verdict) => `${OUTCOMES[verdict][1]}${others.length > 1 ? "" : " instead"}`;
      this.#overrides.replaceChildren(...others.map((verdict) => controls.action(name(verdict), () => this.asTyped(verdict)(), "small")));
    };
    expect(answer.if_accepted);
    input.addEventListener("input", async () => {
      const query = new URLSearchParams({ text: typed(), ...(marks.key.length ? { expected: marks.key[index].expected } : {}) });
      this.outcome = undefined;
      changed();
      const { verdict } = await api(`/marking/verdict?${query}`).catch(() => ({ verdict: "check" }));
      if (typed() !== query.get("text")) return;
      expect(verdict);
      changed();
    });
    this.element = el(
      "div",
      { class: "doubt-card" },
      crop(sheet, withRoomForAnswer(answer), answer.reason === "unplaced" ? 2.2 : answer.reason === "blank" ? 1.2 : 0.5),
      el(
        "div",
        { class: "stack tight" },
        el("div", { class: "row spread" }, controls.link(whose, sheet), this.#badge),
        input,
        why,
        el("div", { class: "row" }, this.#overrides, !marks.key.length && controls.action("Not a sum", () => removeLine(sheet, index), "small")),
      ),
    );
  }
}
