/** A class's term: students by assignments. A student's row opens their sheets. */

import { api } from "../api.js";
import { byId, el } from "../dom.js";
import { counted, day, named } from "./records.js";

/** @import { Assignment, Student } from "./records.js" */
/** @typedef {{state: string, score: number | null, out_of: number | null, sheet: string | null}} Grade */
/** @typedef {{student: Student, grades: Grade[], score: number, out_of: number, missing: number, to_review: number}} Term */

/** @param {string} id */
export async function showGradebook(id) {
  const url = `/marking/classes/${encodeURIComponent(id)}/gradebook`;
  /** @type {{name: string, assignments: Assignment[], rows: Term[]}} */
  const { name, assignments, rows } = await api(url);
  byId("gradebook-title", HTMLElement).textContent = `${name}: gradebook`;
  for (const format of ["csv", "xlsx"]) byId(`gradebook-${format}`, HTMLAnchorElement).href = `${url}.${format}`;
  const headers = assignments.map((one) => el("th", { class: "number" }, el("a", { href: `#${one.id}` }, one.name), el("br"), day(one.date)));
  const head = el("tr", {}, el("th", {}, "Student"), el("th", { class: "number" }, "Total"), headers);
  const table = el("table", {}, el("thead", {}, head), el("tbody", {}, rows.map((term) => row(term, assignments))));
  byId("grades", HTMLElement).replaceChildren(rows.length ? table : el("p", { class: "empty" }, "No sheet has a student yet."));
}

/**
 * @param {Term} term
 * @param {Assignment[]} assignments
 */
function row(term, assignments) {
  const button = el("button", { type: "button", class: "link", onclick: () => openStudent(term, assignments) }, term.student.name || term.student.id);
  const total = el("td", { class: "number total" }, term.out_of ? `${term.score} / ${term.out_of}` : "–");
  const cells = term.grades.map((grade, at) => el("td", { class: "number" }, shown(grade, assignments[at])));
  return el("tr", {}, el("th", { scope: "row" }, button), total, cells);
}

/**
 * @param {Grade} grade
 * @param {Assignment} assignment
 */
function shown({ state, score, out_of: outOf, sheet }, assignment) {
  if (state === "no sheets yet") return "–";
  const badge = state !== "marked" && el("span", { class: `badge ${state === "missing" ? "bad" : "warn"}` }, state);
  return el("span", { class: "grade" }, sheet && el("a", { href: `#${assignment.id}/${sheet}` }, `${score} / ${outOf}`), badge);
}

/**
 * @param {Term} term
 * @param {Assignment[]} assignments
 */
function openStudent({ student, grades, score, out_of: outOf, missing, to_review: toReview }, assignments) {
  const tiles = grades.map((grade, at) => {
    const { id, name, date } = assignments[at];
    const picture = grade.sheet && el("a", { href: `#${id}/${grade.sheet}` }, el("img", { src: `/marking/sheets/${grade.sheet}/picture`, alt: `Open ${name}`, loading: "lazy" }));
    return el("li", { class: "stack tight" }, picture || el("span", { class: "no-sheet" }), el("strong", {}, name), el("span", { class: "row spread" }, el("span", { class: "hint" }, day(date)), shown(grade, assignments[at])));
  });
  const summary = [`${score} of ${outOf} in all`, missing && `${counted(missing, "assignment")} missing`, toReview && `${toReview} to review`];
  const heading = el("div", {}, el("h2", { id: "student-title" }, named(student)), el("p", { class: "hint" }, summary.filter(Boolean).join(" · ")));
  byId("student-view", HTMLElement).replaceChildren(heading, el("ul", { class: "tiles" }, tiles));
  byId("student-dialog", HTMLDialogElement).showModal();
}
