/** The button that learns, its progress, the before and after, and rolling back. */

import { act, onPress } from "../actions.js";
import { api } from "../api.js";
import { byId, el, percent } from "../dom.js";

/** @typedef {{right: number, total: number, confidence: number}} Score */
/** @typedef {{before: Score, after: Score}} Check */
/** @typedef {{adopted: boolean, verdict: string, corrections: Check, general: Check, unusable: number}} Outcome */
/**
 * @typedef {object} Status
 * @property {"idle" | "running" | "done" | "failed"} state
 * @property {number | null} progress
 * @property {string | null} step
 * @property {Outcome | null} outcome
 * @property {string | null} message
 * @property {boolean} outdated
 * @property {string} model
 * @property {string | null} learned
 */

const POLL_MS = 400;

const learnButton = byId("learn", HTMLButtonElement);
const rollBackButton = byId("rollback", HTMLButtonElement);
// Both buttons wait for a run.
const manner = { lock: learnButton };
/** The model that the page shows, and that Roll back therefore means. */
let shownModel = "";

export function startLearning() {
  onPress(learnButton, async () => follow(await api("/learn/start", { method: "POST" })), manner);
  onPress(rollBackButton, rollBack, {
    ...manner,
    ask: () => ["Delete the model that was learned last, and go back to the one before? Your labels stay.", "Roll back"],
  });
  act(learnButton, async () => follow(await api("/learn/status")), { lock: {} });
}

async function rollBack() {
  try {
    show(await api(`/learn/rollback?model=${encodeURIComponent(shownModel)}`, { method: "POST" }));
  } catch (error) {
    show(await api("/learn/status"));
    throw error;
  }
  learnButton.focus();
  return "Rolled back.";
}

/**
 * Show the state, and go on showing it while a run lasts.
 * @param {Status} status
 */
async function follow(status) {
  const ran = status.state === "running";
  try {
    for (show(status); status.state === "running"; show(status)) {
      await new Promise((resolve) => setTimeout(resolve, POLL_MS));
      status = await api("/learn/status");
    }
  } finally {
    rollBackButton.disabled = false;
  }
  // The user may have gone on to the pad, which must not move.
  if (ran && document.activeElement === learnButton) learnButton.scrollIntoView({ block: "nearest" });
}

/** What was said of the last run no longer holds once the labels change. */
export async function dropOutdatedReport() {
  const report = byId("outcome", HTMLElement);
  if (report.hasChildNodes() && (await api("/learn/status")).outdated) report.replaceChildren();
}

/** @param {Status} status */
function show({ state, progress, step, outcome, message, outdated, model, learned }) {
  const when = learned && new Date(learned).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });
  const about = when
    ? `Reading with your own model, learned ${when}: `
    : "A new model is adopted only if it is better on your digits and no worse on other people's. In use: ";
  byId("served", HTMLElement).replaceChildren(about, el("code", {}, model));
  shownModel = model;
  Object.assign(rollBackButton, { hidden: !learned, disabled: state === "running" });
  byId("running", HTMLElement).hidden = state !== "running";
  byId("progress", HTMLProgressElement).value = progress ?? 0;
  byId("step", HTMLElement).textContent = step;
  const failure = message ? [el("p", { class: "notice warn" }, message)] : [];
  byId("outcome", HTMLElement).replaceChildren(...(outdated ? [] : outcome ? report(outcome) : failure));
}

/** @param {Outcome} outcome */
function report({ adopted, verdict, corrections, general, unusable }) {
  const headings = ["Read right", "Before", "After"].map((text, index) => el("th", { class: index > 0 && "number" }, text));
  const rows = [row("Your digits, held out", corrections), row("General check", general)];
  const leftOut = `Left out: ${unusable} whose picture does not split into its label's characters.`;
  return [
    el("p", { class: `notice ${adopted ? "good" : "warn"}` }, verdict),
    el("table", {}, el("thead", {}, el("tr", {}, headings)), el("tbody", {}, rows)),
    ...(unusable ? [el("p", { class: "hint" }, leftOut)] : []),
  ];
}

/**
 * @param {string} title
 * @param {Check} check
 */
function row(title, { before, after }) {
  const cells = [before, after].map(({ right, total, confidence }) =>
    el("td", { class: "number" }, `${right}/${total}`, el("span", { class: "hint" }, `${percent(confidence)} sure`)),
  );
  return el("tr", {}, el("th", { scope: "row" }, title), cells);
}
