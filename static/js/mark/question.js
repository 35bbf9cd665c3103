/** The doubtful answers to one question, side by side, to be accepted at once. */

import { api, ApiError } from "../api.js";
import { el } from "../dom.js";
import { removeLine, restore, settle } from "./changes.js";
import { crop } from "./paper.js";
import { named, source, spelt, typeset } from "./records.js";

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

/** @param {(Verdict | undefined)[]} verdicts As "right", or "2 right, 1 wrong". */
function tally(verdicts) {
  const counts = ["right", "wrong"].map((verdict) => ({ verdict, count: verdicts.filter((one) => one === verdict).length }));
  return counts.flatMap(({ verdict, count }) => (count ? [verdicts.length > 1 ? `${count} ${verdict}` : verdict] : [])).join(", ");
}

/**
 * One that is refused stays, and stops no other.
 * @param {Controls} controls
 * @param {Card[]} cards
 * @param {Verdict} [verdict]
 * @returns {Promise<import("../actions.js").Outcome>}
 */
async function settleCards(controls, cards, verdict) {
  const [settled, refusals] = [/** @type {Answer[]} */ ([]), /** @type {ApiError[]} */ ([])];
  try {
    for (const { answer, text } of cards.map(({ answer, input }) => ({ answer, text: input.value }))) {
      try {
        settled.push(await settle(answer, { text, verdict }));
      } catch (error) {
        if (!(error instanceof ApiError) || ![400, 404].includes(error.status)) throw error;
        refusals.push(error);
      }
    }
  } finally {
    controls.settled(settled);
  }
  if (!settled.length) throw refusals[0];
  const undo = async () => {
    for (const { answer } of cards) if (settled.some(({ id }) => id === answer.id)) await restore(answer);
    await controls.refresh();
  };
  const message = `Marked ${tally(settled.map((answer) => answer.verdict))}. ${refusals[0]?.message ?? ""}`.trim();
  return { message, undo, tone: refusals.length ? "warn" : "good" };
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
    const asked = places.length > 1 && question ? typeset(question).replace("_", "?") : `Line ${index + 1}`;
    this.#title.textContent = keyed ? `Question ${index + 1}: the key says ${spelt(keyed)}` : asked;
    this.#label();
  }

  accept() {
    return settleCards(this.#controls, [...this.#shown.values()]);
  }

  #label() {
    const outcomes = [...this.#shown.values()].map(({ outcome }) => outcome);
    this.#button.textContent = tally(outcomes) && !outcomes.includes(undefined) ? `Mark ${tally(outcomes)}` : "Accept";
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
    this.answer = answer;
    this.input = input;
    /** @param {Verdict} outcome */
    const expect = (outcome) => {
      this.outcome = outcome;
      const [tone, word] = OUTCOMES[outcome];
      Object.assign(this.#badge, { className: `badge ${tone}`, textContent: word });
      const others = /** @type {const} */ (["right", "wrong"]).filter((verdict) => verdict !== outcome);
      const name = (/** @type {Verdict} */ verdict) => `${OUTCOMES[verdict][1]}${others.length > 1 ? "" : " instead"}`;
      this.#overrides.replaceChildren(...others.map((verdict) => controls.button(name(verdict), () => settleCards(controls, [this], verdict), "small")));
    };
    expect(answer.if_accepted);
    input.addEventListener("input", async () => {
      const query = new URLSearchParams({ text: input.value });
      if (marks.key.length) query.set("expected", marks.key[index].expected);
      if (answer.question) query.set("question", answer.question);
      this.outcome = undefined;
      changed();
      const { verdict } = await api(`/marking/verdict?${query}`).catch(() => ({ verdict: "check" }));
      if (input.value !== query.get("text")) return;
      expect(verdict);
      changed();
    });
    this.element = el(
      "div",
      { class: "doubt-card" },
      crop(sheet.parts[answer.part], withRoomForAnswer(answer), answer.reason === "unplaced" ? 2.2 : answer.reason === "blank" ? 1.2 : 0.5),
      el(
        "div",
        { class: "stack tight" },
        el("div", { class: "row spread" }, controls.link(whose, sheet), this.#badge),
        input,
        why,
        el("div", { class: "row" }, this.#overrides, !marks.key.length && controls.action("Not a sum", () => removeLine(answer), "small")),
      ),
    );
  }
}
