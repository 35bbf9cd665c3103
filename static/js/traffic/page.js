/** The Traffic tab: from two photos and a speed to a filed violation. */

import { api, ApiError } from "../api.js";
import { guarded } from "../dialogs.js";
import { byId, el } from "../dom.js";
import { Evidence } from "./evidence.js";
import { Log } from "./log.js";

const form = byId("filing", HTMLFormElement);
const time = byId("time", HTMLInputElement);
const digitsOnly = byId("digits-only", HTMLInputElement);
const pattern = byId("pattern", HTMLInputElement);
const unit = byId("unit", HTMLSelectElement);
const button = byId("file", HTMLButtonElement);
const outcome = byId("filed", HTMLElement);

const sign = new Evidence("sign");
const plate = new Evidence("plate", () => ({ digits_only: String(digitsOnly.checked), pattern: pattern.value }));
const log = new Log();

const UNIT_KEY = "inkread.traffic.unit";

let requestId = newRequestId();
// The clock runs until the officer sets a time or a request goes out, whose retry must say the same.
let timeIsFixed = false;

/** Not `crypto.randomUUID`, which a phone on plain HTTP lacks. */
function newRequestId() {
  return crypto.getRandomValues(new Uint32Array(4)).join("-");
}

/** @param {string} [chosen] Without one, the unit of the last visit. */
function setUnit(chosen) {
  if (chosen) unit.value = chosen;
  try {
    if (chosen) localStorage.setItem(UNIT_KEY, chosen);
    else if (localStorage.getItem(UNIT_KEY) === "mph") unit.value = "mph";
  } catch {
    // A browser that blocks storage keeps the unit for this visit alone.
  }
}

function tick() {
  if (timeIsFixed || plate.photo) return;
  const now = new Date();
  time.value = new Date(now.getTime() - now.getTimezoneOffset() * 60_000).toISOString().slice(0, 16);
}

/** @param {string} local As a datetime-local field gives it. */
function withOffset(local) {
  const minutes = -new Date(local).getTimezoneOffset();
  return `${local}${minutes < 0 ? "-" : "+"}${new Date(Math.abs(minutes) * 60_000).toISOString().slice(11, 16)}`;
}

/**
 * @param {"good" | "bad"} kind
 * @param {...(string | Node)} message
 */
function report(kind, ...message) {
  outcome.className = `notice ${kind}`;
  outcome.hidden = false;
  outcome.replaceChildren(...message);
}

async function file() {
  if (sign.isReading || plate.isReading) return report("bad", "Wait until the photos are read, then check them.");
  const fields = new FormData(form);
  fields.set("time", withOffset(time.value));
  fields.set("request_id", requestId);
  if (sign.photo) fields.set("sign_image", sign.photo);
  if (plate.photo) fields.set("plate_image", plate.photo);
  timeIsFixed = true;
  const violation = await api("/traffic/violations", { form: fields });
  const repeat = violation.offences > 1 ? ` This plate now has ${violation.offences} violations.` : "";
  const notice = el("a", { href: `/traffic/violations/${violation.id}/notice`, target: "_blank" }, "Print the notice");
  report("good", `Filed as no. ${violation.id}: ${violation.plate}.${repeat} `, notice);
  // The sign, the unit and the place stay for the next car.
  plate.clear();
  byId("speed", HTMLInputElement).value = "";
  requestId = newRequestId();
  timeIsFixed = false;
  tick();
}

form.addEventListener("submit", guarded(async (event) => {
  event.preventDefault();
  if (button.ariaBusy === "true") return;
  button.ariaBusy = "true";
  try {
    await file();
  } catch (error) {
    if (!(error instanceof ApiError)) throw error;
    // Once told that the first try did arrive, the officer may file the changed details as a record of their own.
    if (error.code === "conflict") requestId = newRequestId();
    report("bad", error.message.replace(/^speed: (?=\d)/, ""));
  } finally {
    button.ariaBusy = "false";
  }
  await log.refresh();
}));

for (const option of [digitsOnly, pattern]) option.addEventListener("change", guarded(() => plate.read()));
time.addEventListener("input", () => (timeIsFixed = true));
byId("plate-file", HTMLElement).addEventListener("change", tick);
unit.addEventListener("change", () => setUnit(unit.value));
sign.addEventListener("read", (event) => {
  const { unit: read } = /** @type {CustomEvent} */ (event).detail;
  if (!read) return;
  setUnit(read);
  byId("sign-status", HTMLElement).append(` This board is in ${read}.`);
});
setUnit();
setInterval(tick, 5000);
tick();
guarded(() => log.refresh())();
