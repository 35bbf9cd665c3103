/** The class table, the most-missed questions and who handed nothing in. */

import { actionButton } from "../actions.js";
import { byId, el } from "../dom.js";
import { deleteSheet, dismiss, refreshing } from "./changes.js";
import { givenId, named, source, typeset } from "./records.js";

/** @import { Marks, Sheet } from "./records.js" */

const SIGNS = { right: "✓", wrong: "✗", check: "?" };
const MOST_MISSED = 5;
/** @type {Record<string, string>} */
const GAPS = { missing_page: "Page missing", no_sums: "No sums", fewer_sums: "Fewer sums" };

/** @param {Sheet} sheet */
const unchecked = (sheet) => (sheet.by_hand ? 0 : sheet.answers.filter(({ verdict }) => verdict === "check").length);

/**
 * @param {Marks} marks
 * @param {(sheet: string) => void} openSheet
 * @param {() => Promise<unknown>} refresh
 */
export function showResults(marks, openSheet, refresh) {
  showDismissed(marks, refresh);
  byId("results", HTMLElement).hidden = !marks.sheets.length;
  const open = marks.sheets.some((sheet) => !sheet.student || sheet.gap || unchecked(sheet));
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
  const doubt = sheet.stray ? "Stray page?" : sheet.gap ? GAPS[sheet.gap] : unchecked(sheet) > 0 && `${unchecked(sheet)} to check`;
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
    el("td", { class: "number" }, doubt && [el("span", { class: "badge warn" }, doubt), " "], sheet.by_hand && [el("span", { class: "badge" }, "By hand"), " "], !sheet.stray && `${sheet.score} / ${sheet.out_of}`),
    points,
  );
}

/**
 * @param {Marks} marks
 * @param {() => Promise<unknown>} refresh
 */
function showDismissed({ dismissed }, refresh) {
  const near = byId("dismissed", HTMLElement);
  const items = dismissed.map((page) => [
    el("a", { href: `/marking/sheets/${page.id}/picture`, target: "_blank" }, source(page)),
    actionButton("Bring back", { class: "small" }, () => refreshing(() => dismiss(page, false), refresh), { near }),
    actionButton("Delete", { class: "small danger", "aria-label": `Delete ${source(page)}` }, () => refreshing(() => deleteSheet(page), refresh), { near }),
  ]);
  showList("dismissed", "Dismissed pages", items);
}

/**
 * @param {string} id
 * @param {string} title
 * @param {(Node | string)[][]} items
 */
function showList(id, title, items) {
  const place = byId(id, HTMLElement);
  place.hidden = !items.length;
  place.replaceChildren(el(id === "dismissed" ? "h2" : "h3", {}, title), el("ul", { class: `plain ${id}` }, items.map((item) => el("li", {}, item))));
}
