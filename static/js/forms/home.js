/** The list of forms and their piles, and the ways to start one. */

import { act, actionButton, onPress, Refusal } from "../actions.js";
import { api } from "../api.js";
import { byId, el } from "../dom.js";
import { pickFiles } from "../files.js";
import { counted } from "./records.js";

/** @import { Template } from "./records.js" */

/** Files to be read as soon as their pile is open. @type {Map<string, File[]>} */
export const waiting = new Map();
const list = byId("templates", HTMLElement);
const choose = byId("choose-form", HTMLElement);

/**
 * @param {Template} template
 * @param {File[]} [files]
 */
export async function startPile(template, files = []) {
  let number = template.piles.length + 1;
  while (template.piles.some(({ name }) => name === `Pile ${number}`)) number++;
  const { id } = await api(`/forms/templates/${template.id}/piles`, { json: { name: `Pile ${number}` } });
  waiting.set(id, files);
  location.hash = `pile/${id}`;
}

export async function showHome() {
  /** @type {{templates: Template[]}} */
  const { templates } = await api("/forms/templates");
  list.replaceChildren(...templates.map(card));
}

/** @param {Template} template */
function card(template) {
  const { id, name, piles, fields } = template;
  const remove = async () => {
    await api(`/forms/templates/${id}`, { method: "DELETE" });
    await showHome();
    return `Deleted ${name}.`;
  };
  const listed = piles.map((pile) => el("li", {}, el("a", { href: `#pile/${pile.id}` }, pile.name), el("span", { class: "hint" }, counted(pile.forms, "form"))));
  const buttons = el(
    "div",
    { class: "row" },
    fields.length > 0 && actionButton("New pile", { class: "small" }, () => startPile(template)),
    el("a", { class: "button small", href: `#form/${id}` }, counted(fields.length, "field")),
    el("a", { class: "button small", href: `/forms/templates/${id}/template.json`, download: true }, "Download template"),
    actionButton("Delete", { class: "small danger" }, remove, {
      near: list,
      ask: () => [`Delete ${name}${piles.length ? ` and its ${counted(piles.length, "pile")}` : ""}?`, "Delete"],
    }),
  );
  return el(
    "section",
    { class: "card form-card" },
    el("img", { src: `/forms/templates/${id}/picture`, alt: "", loading: "lazy" }),
    el("div", { class: "stack tight" }, el("h2", {}, name), el("ul", { class: "plain listed" }, listed), buttons),
  );
}

/** @param {File[]} files */
async function addForm(files) {
  const template = files.find(({ name }) => /\.json$/i.test(name));
  const [picture, ...more] = files.filter((file) => file !== template);
  if (more.length) throw new Refusal("Choose one copy of the form first. The pile comes after you have named its fields.");
  const { id } = await api("/forms/templates", { form: { template, picture } });
  location.hash = `form/${id}`;
}

async function trySample() {
  const [template, picture, pile] = await Promise.all(["template.json", "form.png", "pile.pdf"].map((name) => api(`/static/sample-forms/${name}`)));
  const added = await api("/forms/templates", { form: { template: new Blob([JSON.stringify(template)]), picture } });
  await startPile(added, [new File([pile], "sample.pdf")]);
}

pickFiles({ input: byId("form-file", HTMLInputElement), button: choose, dropZone: byId("home", HTMLElement) }, (files) => act(choose, () => addForm(files)));
onPress(byId("sample", HTMLElement), trySample);
