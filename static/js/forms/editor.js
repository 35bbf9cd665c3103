/** Naming a form's fields and rules. What is not yet saved survives a reload. */

import { actionButton, clearNote, onPress, Refusal, showNote } from "../actions.js";
import { api } from "../api.js";
import { byId, el } from "../dom.js";
import { Board } from "./board.js";
import { startPile } from "./home.js";
import { entryOf, fieldOf, isNumber, KINDS, ORDERS } from "./kinds.js";
import { counted, partsOf } from "./records.js";

/** @import { Entry } from "./kinds.js" */
/** @import { Box, Template } from "./records.js" */
/** @typedef {(Entry | string)[]} Rule It holds the fields themselves, so it follows a change of name. */

const input = {
  name: byId("field-name", HTMLInputElement),
  kind: byId("field-kind", HTMLSelectElement),
  digits: byId("field-digits", HTMLInputElement),
  order: byId("field-order", HTMLSelectElement),
  choices: byId("field-values", HTMLTextAreaElement),
  pattern: byId("field-pattern", HTMLInputElement),
};
const formName = byId("form-name", HTMLInputElement);
const panel = byId("field", HTMLFormElement);
const list = byId("fields", HTMLElement);
const ruleList = byId("rules", HTMLElement);
const ruleField = byId("rule-field", HTMLSelectElement);
const ruleTerms = byId("rule-terms", HTMLElement);
const save = byId("save", HTMLButtonElement);

export class Editor {
  /** @type {Template | undefined} */
  #template;
  /** @type {Entry[]} */
  #entries = [];
  /** @type {Rule[]} */
  #rules = [];
  /** @type {Entry | undefined} */
  #chosen;
  /** @type {Entry[]} Those that the rule's choices stand for. */
  #numbers = [];
  /** The fields that were saved, whose values a pile may hold. @type {Entry[]} */
  #saved = [];
  #pile = "";
  #board = new Board({
    choose: (entry) => this.#choose(entry),
    move: () => this.#changed(),
    add: (box) => this.#add(box, () => input.name.select()),
    remove: (entry) => this.#remove([entry], () => this.#board.focus()),
    open: () => input.name.select(),
  });

  constructor() {
    input.kind.append(...[...KINDS].map(([value, name]) => new Option(name, value)));
    input.order.append(...[...ORDERS].map(([value, name]) => new Option(name, value)));
    panel.addEventListener("input", () => this.#takePanel());
    formName.addEventListener("input", () => this.#changed());
    panel.addEventListener("submit", (event) => {
      event.preventDefault();
      this.#choose(this.#entries[(this.#entries.findIndex((entry) => entry === this.#chosen) + 1) % this.#entries.length]);
      input.name.select();
    });
    onPress(byId("add-field", HTMLElement), () => this.#add(this.#board.nextBox(), () => this.#board.focus()), { repeatable: true });
    onPress(byId("remove-field", HTMLElement), () => this.#chosen && this.#remove([this.#chosen]));
    onPress(byId("remove-all", HTMLElement), () => this.#remove(this.#entries));
    onPress(byId("new-rule", HTMLElement), () => this.#addRule());
    onPress(save, () => this.#save(), { ask: () => this.#losing() });
    onPress(byId("discard", HTMLElement), () => this.#discard(), { ask: () => ["Go back to the fields as they were last saved?", "Discard changes"] });
    onPress(byId("turn", HTMLElement), () => this.#turn(), { ask: () => this.#draft() !== null && ["Turn the form and propose its fields afresh? Your changes will be lost.", "Turn"] });
  }

  /**
   * @param {Template} template
   * @param {string} pile Where to go back to, if anywhere.
   */
  show(template, pile) {
    [this.#template, this.#pile] = [template, pile];
    const draft = JSON.parse(this.#draft() ?? "null");
    this.#entries = draft?.entries ?? template.fields.map(entryOf);
    this.#saved = draft ? draft.saved.map((/** @type {number} */ at) => this.#entries[at]) : [...this.#entries];
    this.#rules = draft
      ? draft.rules.map((/** @type {(number | string)[]} */ rule) => rule.map((part) => (typeof part === "number" ? this.#entries[part] : part)))
      : template.rules.map((rule) => partsOf(rule, this.#entries));
    formName.value = draft?.name ?? template.name;
    save.textContent = template.piles.length ? "Save" : "Save and add pages";
    byId("turn", HTMLElement).hidden = template.piles.length > 0;
    byId("discard", HTMLElement).hidden = !draft;
    clearNote(list);
    this.#board.open(template);
    this.#choose(this.#entries[0]);
  }

  #draft() {
    return sessionStorage.getItem(`form-${this.#template?.id}`);
  }

  #changed() {
    const indexOf = (/** @type {Entry} */ entry) => this.#entries.indexOf(entry);
    const rules = this.#rules.map((rule) => rule.map((part) => (typeof part === "string" ? part : indexOf(part))));
    const draft = { name: formName.value, entries: this.#entries, rules, saved: this.#saved.map(indexOf) };
    sessionStorage.setItem(`form-${this.#template?.id}`, JSON.stringify(draft));
    byId("discard", HTMLElement).hidden = false;
    this.#render();
  }

  #discard() {
    sessionStorage.removeItem(`form-${this.#template?.id}`);
    if (this.#template) this.show(this.#template, this.#pile);
  }

  /** @param {Entry | undefined} entry */
  #choose(entry) {
    this.#chosen = entry;
    for (const [key, control] of Object.entries(input)) control.value = String(entry?.[/** @type {keyof input} */ (key)] ?? "");
    this.#render();
    this.#board.reveal();
  }

  #takePanel() {
    const digits = Math.min(Math.max(Math.round(input.digits.valueAsNumber) || 1, 1), Number(input.digits.max));
    const typed = Object.fromEntries(Object.entries(input).map(([key, control]) => [key, control.value]));
    Object.assign(this.#chosen ?? {}, typed, { digits });
    this.#changed();
  }

  /**
   * A new field is of the last one's kind, since fields come in runs.
   * @param {Box} box
   * @param {() => void} focus
   */
  #add(box, focus) {
    const most = Number(list.dataset.most);
    if (this.#entries.length >= most) return showNote(list, { message: `A form may have ${most} fields.`, tone: "bad" });
    let number = this.#entries.length + 1;
    while (this.#entries.some(({ name }) => name === `Field ${number}`)) number++;
    const kind = this.#chosen && isNumber(this.#chosen) ? this.#chosen : entryOf({ name: "", box, mode: "number" });
    this.#entries.push({ ...kind, name: `Field ${number}`, box });
    this.#choose(this.#entries.at(-1));
    this.#changed();
    focus();
  }

  /**
   * @param {Entry[]} gone
   * @param {() => void} [focus]
   */
  #remove(gone, focus) {
    if (!gone.length) return;
    const [entries, rules, at] = [this.#entries, this.#rules, this.#entries.indexOf(gone[0])];
    const lost = rules.filter((rule) => gone.some((entry) => rule.includes(entry)));
    this.#entries = entries.filter((entry) => !gone.includes(entry));
    this.#rules = rules.filter((rule) => !lost.includes(rule));
    this.#choose(this.#chosen && !gone.includes(this.#chosen) ? this.#chosen : (this.#entries[at] ?? this.#entries.at(-1)));
    this.#changed();
    focus?.();
    const undo = () => {
      this.#entries.splice(at, 0, ...gone);
      this.#rules.push(...lost);
      this.#choose(gone[0]);
      this.#changed();
    };
    const what = gone.length === 1 ? gone[0].name : counted(gone.length, "field");
    showNote(list, { message: `Removed ${what}${lost.length ? ` and ${counted(lost.length, "rule")}` : ""}.`, undo });
  }

  #addRule() {
    const left = this.#numbers[ruleField.selectedIndex];
    const terms = this.#numbers.filter((entry, at) => ruleTerms.querySelectorAll("input")[at].checked && entry !== left);
    if (!left || !terms.length) throw new Refusal(this.#numbers.length < 2 ? "A rule needs two fields of numbers." : "Tick one or more of the other fields.");
    this.#rules.push([left, ` ${byId("rule-sign", HTMLSelectElement).value} `, ...terms.flatMap((term, at) => (at ? [" + ", term] : [term]))]);
    byId("new-rule", HTMLFormElement).reset();
    this.#changed();
  }

  /** @returns {[string, string] | false} */
  #losing() {
    const count = this.#saved.filter((entry) => !this.#entries.includes(entry)).length;
    const hasValues = Boolean(this.#template?.piles.some(({ forms }) => forms));
    return count > 0 && hasValues && [`You removed ${counted(count, "field")}. Delete what was read and checked there, in every pile of this form?`, "Delete and save"];
  }

  async #save() {
    const [id, pile] = [this.#template?.id, this.#pile];
    if (!this.#entries.length) throw new Refusal("Draw at least one field on the form.");
    const json = { name: formName.value, fields: this.#entries.map(fieldOf), rules: this.#rules.map(textOf) };
    /** @type {Template} */
    const saved = await api(`/forms/templates/${id}`, { method: "PATCH", json });
    sessionStorage.removeItem(`form-${id}`);
    if (saved.piles.length) location.hash = `pile/${pile || saved.piles.at(-1)?.id}`;
    else await startPile(saved);
  }

  async #turn() {
    const path = `/forms/templates/${this.#template?.id}`;
    const turned = await api("/forms/templates", { form: { picture: await api(`${path}/picture`), name: formName.value.trim() || null, quarter_turns: "1" } });
    await api(path, { method: "DELETE" });
    location.replace(`#form/${turned.id}`);
  }

  #render() {
    const chosen = this.#chosen;
    this.#board.show(this.#entries, chosen);
    panel.hidden = !chosen;
    for (const detail of panel.querySelectorAll("label[data-kind]")) detail.toggleAttribute("hidden", detail.getAttribute("data-kind") !== chosen?.kind);
    byId("fields-title", HTMLElement).textContent = counted(this.#entries.length, "field");
    byId("no-fields", HTMLElement).hidden = Boolean(chosen);
    byId("remove-all", HTMLElement).hidden = !chosen;
    const focused = [...list.querySelectorAll("button")].findIndex((button) => button === document.activeElement);
    list.replaceChildren(...this.#entries.map((entry) => this.#listed(entry)));
    if (focused >= 0) [...list.querySelectorAll("button")].slice(0, focused + 1).at(-1)?.focus();
    ruleList.replaceChildren(...this.#rules.map((rule) => this.#listedRule(rule)));
    this.#renderRuleChoices();
  }

  /** @param {Entry} entry */
  #listed(entry) {
    const pick = { type: "button", class: "pick", "aria-pressed": String(entry === this.#chosen), onclick: () => this.#choose(entry) };
    return el(
      "li",
      {},
      el("button", pick, el("span", {}, entry.name || "(no name)"), el("span", { class: "hint" }, KINDS.get(entry.kind))),
      actionButton("×", { class: "small quiet", "aria-label": `Remove ${entry.name}` }, () => this.#remove([entry])),
    );
  }

  /** @param {Rule} rule */
  #listedRule(rule) {
    const change = (/** @type {Rule[]} */ rules) => {
      this.#rules = rules;
      this.#changed();
    };
    const remove = () => {
      change(this.#rules.filter((other) => other !== rule));
      const undo = () => rule.every((part) => typeof part === "string" || this.#entries.includes(part)) && change([...this.#rules, rule]);
      return { message: "Removed the rule.", undo };
    };
    return el("li", {}, el("span", {}, textOf(rule)), actionButton("×", { class: "small quiet", "aria-label": `Remove the rule ${textOf(rule)}` }, remove, { near: ruleList }));
  }

  #renderRuleChoices() {
    const left = this.#numbers[ruleField.selectedIndex];
    const ticked = this.#numbers.filter((_, at) => ruleTerms.querySelectorAll("input")[at].checked);
    this.#numbers = this.#entries.filter(isNumber);
    const total = this.#numbers.findLast(({ name }) => /total/i.test(name));
    ruleField.replaceChildren(...this.#numbers.map((entry) => new Option(entry.name, undefined, entry === total, entry === (this.#numbers.includes(left) && ticked.length ? left : total))));
    ruleTerms.replaceChildren(...this.#numbers.map((entry) => {
      const tick = Object.assign(el("input", { type: "checkbox" }), { checked: ticked.includes(entry) });
      return el("label", { class: "check" }, tick, entry.name);
    }));
  }
}

/** @param {Rule} rule */
function textOf(rule) {
  return rule.map((part) => (typeof part === "string" ? part : fieldOf(part).name)).join("");
}
