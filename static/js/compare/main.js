/** The Compare tab: each change to the drawing or a switch asks every model again. */

import { api } from "../api.js";
import { guarded } from "../dialogs.js";
import { announce, byId } from "../dom.js";
import { Pad } from "../pad.js";
import { modelCard } from "./cards.js";

/** @typedef {import("./cards.js").Answer} Answer */

const pad = new Pad(byId("pad", HTMLCanvasElement));
const switches = byId("switches", HTMLFieldSetElement);
let asking = new AbortController();
/** @type {import("../pad.js").Content | null} */
let cleared = null;

async function compare() {
  asking.abort();
  const { signal } = (asking = new AbortController());
  if (pad.isEmpty) return show([]);
  const query = new URLSearchParams([...switches.querySelectorAll("input")].map((box) => [box.name, `${box.checked}`]));
  const { models } = await api(`/compare?${query}`, { form: { image: await pad.toBlob() }, signal });
  if (!signal.aborted) show(models);
}

/** @param {Answer[]} models */
function show(models) {
  const list = byId("models", HTMLUListElement);
  list.replaceChildren(...models.map((model) => modelCard(model, models[0].text)));
  list.hidden = byId("legend", HTMLElement).hidden = !models.length;
  byId("waiting", HTMLElement).hidden = models.length > 0;
  if (models.length) {
    const agreeing = models.filter((model) => model.text === models[0].text).length;
    announce(`${agreeing} of ${models.length} models read ${models[0].text}.`);
  }
}

pad.addEventListener("change", guarded(compare));
switches.addEventListener("change", guarded(compare));
byId("clear", HTMLButtonElement).addEventListener("click", () => {
  if (!pad.isEmpty) cleared = pad.content;
  pad.clear();
});
pad.addEventListener("undo", guarded(() => {
  if (cleared) pad.restore(cleared);
  cleared = null;
  return compare();
}));
byId("undo", HTMLButtonElement).addEventListener("click", () => pad.undo());
