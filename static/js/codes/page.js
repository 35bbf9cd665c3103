/** The Codes tab: verifying one picture, and adding many. */

import { Refusal, act, onPress, showNote } from "../actions.js";
import { api } from "../api.js";
import { byId } from "../dom.js";
import { pickFiles } from "../files.js";
import { Adding } from "./adding.js";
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
const form = byId("verify", HTMLFormElement);
const adding = new Adding(() => library.refresh());

/** @type {Promise<File | null>} Settles once the picture that was chosen last is shown, or refused. */
let chosen = Promise.resolve(null);

/** @param {File} file */
async function choose(file) {
  const [picture, preview] = [byId("verify-preview", HTMLImageElement), api("/preview", { form: { image: file } })];
  const choice = (chosen = preview.then(() => file, () => null));
  [picture.hidden, verdict.value] = [true, ""];
  const { image } = await preview;
  if (choice !== chosen) return;
  Object.assign(picture, { src: image, hidden: false });
  digits.focus();
}

async function verify() {
  const [choice, typed] = [chosen, digits.value];
  const image = await choice;
  if (!image) throw new Refusal("Choose the code picture first.");
  const { result } = await api("/codes/verify", { form: { image, digits: typed } });
  if (choice !== chosen || typed !== digits.value) return;
  verdict.className = `notice ${VERDICTS[result][0]}`;
  verdict.value = VERDICTS[result][1];
  verdict.scrollIntoView({ block: "nearest" });
}

/** @param {File[]} files */
function addFolder(files) {
  const suffixes = String(byId("folder-file", HTMLInputElement).dataset.suffixes).split(" ");
  const visible = files.filter(({ name }) => !name.startsWith("."));
  const pictures = visible.filter(({ name }) => suffixes.some((suffix) => name.toLowerCase().endsWith(suffix)));
  if (pictures.length) adding.add(pictures, visible.length - pictures.length);
  else showNote(byId("added", HTMLElement), { message: "There are no pictures in that folder.", tone: "bad" });
}

/** @param {string} name */
function picker(name) {
  return { input: byId(`${name}-file`, HTMLInputElement), button: byId(`${name}-choose`, HTMLElement) };
}

const onCode = (/** @type {File[]} */ [file]) => act(picker("verify").button, () => choose(file), { near: form, lock: {} });
pickFiles({ ...picker("verify"), dropZone: byId("verify-drop", HTMLElement), paste: true }, onCode);
pickFiles({ ...picker("add"), dropZone: byId("add-drop", HTMLElement) }, (files) => adding.add(files));
pickFiles(picker("folder"), addFolder);
onPress(form, verify, { repeatable: true });
digits.addEventListener("input", () => (verdict.value = ""));
library.refresh();
