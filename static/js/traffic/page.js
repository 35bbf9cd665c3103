/** The Traffic tab: from two photos and a speed to a filed violation. */

import { Refusal, clearNote, onPress, showNote } from "../actions.js";
import { api, ApiError } from "../api.js";
import { byId, el } from "../dom.js";
import { askBeforeLeaving, randomId } from "../kept.js";
import { Clock } from "./clock.js";
import { Evidence } from "./evidence.js";
import { Log } from "./log.js";

/** @import { Outcome } from "../actions.js" */
/** @import { Violation } from "./log.js" */
/** @typedef {{plate: boolean, photo: boolean, speed: boolean, time: boolean}} Changes What has been changed since File was pressed for this car. */

const UNIT_KEY = "inkread.traffic.unit";

const form = byId("filing", HTMLFormElement);
const digitsOnly = byId("digits-only", HTMLInputElement);
const pattern = byId("pattern", HTMLInputElement);
const unit = byId("unit", HTMLSelectElement);
const speed = byId("speed", HTMLInputElement);
const outcome = byId("outcome", HTMLElement);

const sign = new Evidence("sign");
const plate = new Evidence("plate", () => ({ digits_only: String(digitsOnly.checked), pattern: pattern.value }));
const clock = new Clock();
const log = new Log();

let requestId = randomId();
/** @type {Changes | null} */
let changed = null;
/** The record that the note under the form speaks of. */
let reported = 0;
/** Puts the time back to what it was before the photo was last chosen or removed. */
let undoPhoto = () => {};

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

async function file() {
  if (sign.isReading || plate.isReading) throw new Refusal("Wait until the photos are read, then check them.");
  const fields = new FormData(form);
  fields.set("time", clock.stop());
  fields.set("request_id", requestId);
  if (sign.photo) fields.set("sign_image", sign.photo);
  if (plate.photo) fields.set("plate_image", plate.photo);
  const { photo } = plate;
  const since = (changed = { plate: false, photo: false, speed: false, time: false });
  reported = 0;
  try {
    const filed = await send(fields);
    moveOn(since, photo);
    return filed;
  } catch (error) {
    if (!(error instanceof ApiError)) throw error;
    // Once told that the first try did arrive, the officer may file the details as a record of their own.
    if (error.code === "conflict") requestId = randomId();
    // A refused request left no record, so no retry has to repeat its time.
    if (error.status === 400 && !clock.isTyped && !plate.photo) clock.run();
    error.message = error.message.replace(/^speed: (?=\d)/, "");
    if (!since.plate && !since.photo) throw error;
    moveOn(since, photo);
    holdForRetry(fields, error);
  }
}

/**
 * @param {FormData} fields
 * @returns {Promise<Outcome>}
 */
async function send(fields) {
  /** @type {Violation} */
  const { id, plate: filed, offences, void_reason: reason } = await api("/traffic/violations", { form: fields });
  log.refresh();
  if (reason) throw new ApiError(`This was no. ${id}, which is void: ${reason}. Press again to file it anew.`, "conflict");
  reported = id;
  const repeat = offences > 1 ? ` This plate now has ${offences} violations.` : "";
  const link = el("a", { href: `/traffic/violations/${id}/notice`, target: "_blank" }, "Print the notice");
  return { message: `Filed as no. ${id}: ${filed}.${repeat}`, link };
}

/**
 * The sign, the unit and the place stay for the next car, and so does what has been entered for it meanwhile.
 * @param {Changes} since
 * @param {File | null} photo That of the car that was sent.
 */
function moveOn(since, photo) {
  if (plate.photo === photo) plate.clear(since.plate);
  if (!since.speed) speed.value = "";
  if (!since.photo && !since.time) clock.run();
  [requestId, changed] = [randomId(), null];
}

/**
 * The form holds the next car by now, so this one waits in a note of its own.
 * @param {FormData} fields
 * @param {ApiError} error
 */
function holdForRetry(fields, error) {
  const place = el("span", { hidden: true });
  outcome.before(place);
  /** @type {(failure: ApiError) => Outcome} */
  const failed = ({ code, status, message }) => {
    if (code === "conflict") fields.set("request_id", randomId());
    const car = `${fields.get("plate")} at ${fields.get("speed")} ${fields.get("unit")}`;
    const undo = status === 400 ? undefined : () => send(fields).catch(failed);
    return { message: `${car} is not filed. ${message}`, tone: "bad", undo, undoName: "Try again" };
  };
  showNote(place, failed(error));
}

/** Whether the time is still that of a car for which File was pressed. */
function timeWasSent() {
  return changed !== null && !changed.plate && !changed.photo && !changed.time;
}

function photographed() {
  const [putBack, before] = [clock.remember(), changed?.photo];
  if (plate.photo || timeWasSent()) clock.runForAnotherCar();
  clock.stop();
  if (changed) changed.photo = true;
  undoPhoto = () => {
    putBack();
    if (changed) changed.photo = Boolean(before);
  };
}

function plateTyped() {
  if (timeWasSent() && !plate.photo) clock.runForAnotherCar();
  if (changed) changed.plate = true;
}

function photoRemoved() {
  undoPhoto = clock.remember();
  if (!clock.isTyped) clock.run();
}

onPress(form, file, { near: outcome });
askBeforeLeaving(() => plate.photo || form.querySelector("#file[aria-busy], #filed .bad button:not(.quiet)"));
for (const option of [digitsOnly, pattern]) option.addEventListener("change", () => plate.read());
plate.addEventListener("photo", photographed);
plate.addEventListener("typed", plateTyped);
plate.addEventListener("removed", photoRemoved);
plate.addEventListener("restored", () => undoPhoto());
speed.addEventListener("input", () => changed && (changed.speed = true));
byId("time", HTMLElement).addEventListener("input", () => changed && (changed.time = true));
unit.addEventListener("change", () => setUnit(unit.value));
sign.addEventListener("read", (event) => {
  const { unit: read } = /** @type {CustomEvent} */ (event).detail;
  if (!read) return;
  setUnit(read);
  byId("sign-status", HTMLElement).append(` This board is in ${read}.`);
});
log.addEventListener("void", (event) => {
  if (/** @type {CustomEvent} */ (event).detail === reported) clearNote(outcome);
});
setUnit();
log.refresh();
