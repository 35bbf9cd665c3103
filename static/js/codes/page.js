/** The Codes tab: verifying one picture, and adding many. */

import { api, ApiError } from "../api.js";
import { guarded, showError } from "../dialogs.js";
import { byId, el } from "../dom.js";
import { pickFiles } from "../files.js";
import { Library } from "./library.js";

/** @type {Record<string, [string, string]>} */
const VERDICTS = {
  match: ["good", "Match. The digits are those in the picture."],
  mismatch: ["bad", "Mismatch. The picture shows other digits."],
  unsure: ["warn", "Unsure. The picture cannot be read well enough; issue a new code."],
};

const library = new Library();
const digits = byId("digits", HTMLInputElement);
const verdict = byId("verdict", HTMLOutputElement);
const progress = byId("progress", HTMLProgressElement);
const failures = byId("failures", HTMLElement);

/** @type {File | null} */
let chosen = null;
/** Batches run one after another, so that their counts do not mix. */
let adding = Promise.resolve();

/** @param {File[]} files */
async function choose([file]) {
  const { image } = await api("/preview", { form: { image: file } });
  chosen = file;
  Object.assign(byId("verify-preview", HTMLImageElement), { src: image, hidden: false });
  verdict.value = "";
  digits.focus();
}

/** @param {Event} event */
async function verify(event) {
  event.preventDefault();
  const form = { image: chosen, digits: digits.value };
  if (!chosen) return showError("Choose the code picture first.");
  const { result } = await api("/codes/verify", { form });
  if (form.image !== chosen || form.digits !== digits.value) return;
  verdict.className = `notice ${VERDICTS[result][0]}`;
  verdict.value = VERDICTS[result][1];
}

/**
 * @param {File[]} files
 * @param {number} passedOver Files of their folder that are no pictures.
 */
async function add(files, passedOver) {
  let added = 0, doubtful = 0, known = 0;
  failures.replaceChildren();
  Object.assign(progress, { max: files.length, value: 0, hidden: false });
  try {
    for (const image of files) {
      try {
        const code = await api("/codes/library", { form: { image } });
        known += Number(!code.new);
        added += Number(code.new);
        doubtful += Number(code.new && code.number === null);
      } catch (error) {
        // Trouble with one file is listed; trouble with the server ends the batch.
        if (!(error instanceof ApiError && [400, 413].includes(error.status))) throw error;
        failures.append(el("li", {}, `${image.name}: ${error.message}`));
      }
      progress.value += 1;
    }
  } finally {
    const failed = failures.children.length;
    progress.hidden = true;
    failures.hidden = failed === 0;
    const rest = `${known} already there, ${failed} failed${passedOver ? `, ${passedOver} passed over` : ""}`;
    byId("added", HTMLElement).textContent = `${added} added (${doubtful} to check), ${rest}.`;
  }
  await library.refresh();
}

/** @param {File[]} files */
function enqueue(files, passedOver = 0) {
  if (files.length === 0) return showError("There are no pictures in that folder.");
  adding = adding.then(guarded(() => add(files, passedOver)));
}

/** @param {File[]} files */
function enqueueFolder(files) {
  const suffixes = String(byId("folder-file", HTMLInputElement).dataset.suffixes).split(" ");
  const visible = files.filter(({ name }) => !name.startsWith("."));
  const pictures = visible.filter(({ name }) => suffixes.some((suffix) => name.toLowerCase().endsWith(suffix)));
  enqueue(pictures, visible.length - pictures.length);
}

/** @param {string} name */
function picker(name) {
  return { input: byId(`${name}-file`, HTMLInputElement), button: byId(`${name}-choose`, HTMLElement) };
}

pickFiles({ ...picker("verify"), dropZone: byId("verify-drop", HTMLElement), paste: true }, guarded(choose));
pickFiles({ ...picker("add"), dropZone: byId("add-drop", HTMLElement) }, enqueue);
pickFiles(picker("folder"), enqueueFolder);
byId("verify", HTMLElement).addEventListener("submit", guarded(verify));
digits.addEventListener("input", () => (verdict.value = ""));
guarded(() => library.refresh())();
