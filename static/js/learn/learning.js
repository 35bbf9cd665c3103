/** The button that learns, its progress, the before and after, and rolling back. */

import { api } from "../api.js";
import { guarded } from "../dialogs.js";
import { announce, byId, el, percent } from "../dom.js";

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

export function startLearning() {
  byId("learn", HTMLButtonElement).addEventListener(
    "click",
    guarded(() => followLearning("/learn/start")),
  );
  byId("rollback", HTMLButtonElement).addEventListener(
    "click",
    guarded(async () => {
      await followLearning("/learn/rollback");
      announce("Rolled back.");
      byId("learn", HTMLButtonElement).focus();
    }),
  );
}

/**
 * Show the state, and go on showing it while a run lasts.
 * @param {string} [action] An address to post to first.
 */
export async function followLearning(action) {
  const buttons = [byId("learn", HTMLButtonElement), byId("rollback", HTMLButtonElement)];
  const pressed = buttons.find((button) => button === document.activeElement);
  for (const button of buttons) button.disabled = true;
  try {
    /** @type {Status} */
    let status = await (action ? api(action, { method: "POST" }) : api("/learn/status"));
    for (show(status); status.state === "running"; show(status)) {
      await new Promise((resolve) => setTimeout(resolve, POLL_MS));
      status = await api("/learn/status");
    }
  } finally {
    for (const button of buttons) button.disabled = false;
    // Disabling it took the keyboard's place away.
    if (document.activeElement === document.body) pressed?.focus({ preventScroll: true });
  }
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
  byId("rollback", HTMLElement).hidden = !learned;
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
