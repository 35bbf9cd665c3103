/** The Compare tab: each change to the drawing or a switch asks every model again. */

import { clearNote, onPress, showFailure, whileBusy } from "../actions.js";
import { api } from "../api.js";
import { byId } from "../dom.js";
import { Pad } from "../pad.js";
import { modelCard } from "./cards.js";

/** @typedef {import("./cards.js").Answer} Answer */

const pad = new Pad(byId("pad", HTMLCanvasElement));
const switches = byId("switches", HTMLFieldSetElement);
const summary = byId("summary", HTMLElement);
const buttons = byId("buttons", HTMLElement);
let asking = new AbortController();
/** @type {import("../pad.js").Content | null} */
let cleared = null;

async function compare() {
  asking.abort();
  const { signal } = (asking = new AbortController());
  clearNote(buttons);
  if (pad.isEmpty) return show([]);
  const query = new URLSearchParams([...switches.querySelectorAll("input")].map((box) => [box.name, `${box.checked}`]));
  try {
    const { models } = await whileBusy(summary, async () => api(`/compare?${query}`, { form: { image: await pad.toBlob() }, signal }));
    if (!signal.aborted) show(models);
  } catch (error) {
    if (signal.aborted) return;
    show([]);
    showFailure(buttons, error);
  }
}

/** @param {Answer[]} models */
function show(models) {
  const list = byId("models", HTMLUListElement);
  list.replaceChildren(...models.map((model) => modelCard(model, models[0].text)));
  list.hidden = byId("legend", HTMLElement).hidden = !models.length;
  byId("waiting", HTMLElement).hidden = models.length > 0;
  summary.textContent = summarised(models);
}

/**
 * Beside the pad, because on a phone the cards are below the screen.
 * @param {Answer[]} models
 */
function summarised(models) {
  if (!models.length) return "";
  const others = models.filter((model) => model.text !== models[0].text);
  if (!others.length) return `All ${models.length} models read ${models[0].text}.`;
  const differing = [...new Set(others.map((model) => model.text))].sort().join(", ");
  return `${models.length - others.length} of ${models.length} models read ${models[0].text}; the rest read ${differing}.`;
}

pad.addEventListener("change", compare);
switches.addEventListener("change", compare);
pad.addEventListener("undo", () => {
  if (cleared) pad.restore(cleared);
  cleared = null;
  compare();
});

function clear() {
  if (!pad.isEmpty) cleared = pad.content;
  pad.clear();
}

onPress(byId("clear", HTMLButtonElement), clear, { repeatable: true });
onPress(byId("undo", HTMLButtonElement), () => pad.undo(), { repeatable: true });
