/** The class table, the most-missed questions and who handed nothing in. */

import { byId, el } from "../dom.js";
import { givenId, named, source, typeset } from "./records.js";

/** @import { Marks, Sheet } from "./records.js" */

const SIGNS = { right: "✓", wrong: "✗", check: "?" };
const MOST_MISSED = 5;

/**
 * @param {Marks} marks
 * @param {(sheet: string) => void} openSheet
 */
export function showResults(marks, openSheet) {
  byId("results", HTMLElement).hidden = !marks.sheets.length;
  const open = marks.sheets.some(({ student, answers }) => !student || !answers.length || answers.some(({ verdict }) => verdict === "check"));
  byId("results-state", HTMLElement).replaceChildren(el("span", { class: `badge ${open ? "warn" : "good"}` }, open ? "Not final" : "All checked"));

  const order = (/** @type {Sheet} */ sheet) => marks.students.findIndex(({ id }) => id === sheet.student?.id);
  const sheets = [...marks.sheets].sort((a, b) => order(a) - order(b));
  const numbers = Array.from({ length: Math.max(0, ...sheets.map(({ answers, stray }) => (stray ? 0 : answers.length))) }, (_, index) => index + 1);
  const headers = [el("th", {}, "Student"), el("th", {}, marks.students.length && !marks.students.some(givenId) ? el("span", { class: "visually-hidden" }, "ID") : "ID"), el("th", { class: "number" }, "Score")];
  const head = el("tr", {}, headers, numbers.map((number) => el("th", { class: "point" }, number)));
  const focused = document.activeElement?.id;
  const rows = sheets.map((sheet) => row(sheet, numbers, openSheet));
  byId("table", HTMLElement).replaceChildren(el("table", {}, el("thead", {}, head), el("tbody", {}, rows)));
  if (focused?.startsWith("open-")) document.getElementById(focused)?.focus();

  const missed = marks.most_missed.slice(0, MOST_MISSED).map(({ question, wrong, answered }) => [
    el("span", {}, typeset(question)),
    el("progress", { value: wrong, max: answered, "aria-hidden": "true" }),
    el("span", { class: "hint" }, `${wrong} of ${answered} wrong`),
  ]);
  showList("missed", "Most missed", missed);
  showList("missing", marks.unmatched ? "No sheet matched yet" : "Nothing handed in", marks.missing.map((student) => [named(student)]));
}

/**
 * @param {Sheet} sheet
 * @param {number[]} numbers
 * @param {(sheet: string) => void} openSheet
 */
function row(sheet, numbers, openSheet) {
  const name = sheet.student?.name || source(sheet);
  const button = el("button", { type: "button", id: `open-${sheet.id}`, class: "link", onclick: () => openSheet(sheet.id) }, name);
  const unchecked = sheet.answers.filter(({ verdict }) => verdict === "check").length;
  const doubt = sheet.stray ? "Stray page?" : sheet.answers.length ? unchecked > 0 && `${unchecked} to check` : "No sums";
  const points = numbers.map((number) => {
    const verdict = sheet.stray ? undefined : sheet.answers[number - 1]?.verdict;
    const sign = verdict && el("span", { role: "img", "aria-label": verdict }, SIGNS[verdict]);
    return el("td", { class: `point ${verdict === "check" ? "doubt" : (verdict ?? "")}` }, sign);
  });
  return el(
    "tr",
    {},
    el("th", { scope: "row" }, button),
    el("td", {}, sheet.student ? givenId(sheet.student) : el("span", { class: "badge warn" }, "Whose?")),
    el("td", { class: "number" }, doubt && [el("span", { class: "badge warn" }, doubt), " "], !sheet.stray && `${sheet.score} / ${sheet.answers.length}`),
    points,
  );
}

/**
 * @param {string} id
 * @param {string} title
 * @param {(Node | string)[][]} items
 */
function showList(id, title, items) {
  const place = byId(id, HTMLElement);
  place.hidden = !items.length;
  place.replaceChildren(el("h3", {}, title), el("ul", { class: `plain ${id}` }, items.map((item) => el("li", {}, item))));
}
