/** What the marking API gives, and the calls that more than one view makes. */

import { api } from "../api.js";

/**
 * @typedef {[number, number, number, number]} Box
 * @typedef {{id: string, name: string | null}} Student
 * @typedef {{expected: string, sum: string | null}} Question
 * @typedef {{id: string, name: string, key: Question[]}} Assignment
 * @typedef {{id: string, name: string, students: Student[], assignments: Assignment[], notes: string[]}} SchoolClass
 * @typedef {"right" | "wrong" | "check"} Verdict
 */

/**
 * @typedef {object} Answer
 * @property {string} text
 * @property {string | null} expected
 * @property {Verdict} verdict
 * @property {Box | null} box
 * @property {string | null} reason
 * @property {string | null} question
 * @property {Verdict} if_accepted
 */

/**
 * @typedef {object} Sheet
 * @property {string} id
 * @property {string} file
 * @property {number | null} page
 * @property {number | null} pages
 * @property {number} width
 * @property {number} height
 * @property {Student | null} student
 * @property {string | null} reason
 * @property {Student[]} candidates
 * @property {string} written_id
 * @property {Box | null} id_box
 * @property {Answer[]} answers
 * @property {number} score
 * @property {boolean} stray
 */

/**
 * @typedef {object} Results
 * @property {string} class_name
 * @property {Student[]} students
 * @property {Sheet[]} sheets
 * @property {Student[]} missing
 * @property {number} unmatched
 * @property {{question: string, wrong: number, answered: number}[]} most_missed
 * @typedef {Assignment & Results} Marks
 */

/**
 * On a roster of names alone, the name stands in for the ID.
 * @param {Student} student
 */
export const givenId = ({ id, name }) => (id === name ? "" : id);

/** @param {Student} student */
export const named = (student) => `${givenId(student)} ${student.name ?? ""}`.trim();

/** @param {{file: string, page: number | null}} sheet */
export const source = ({ file, page }) => (page ? `${file}, page ${page}` : file);

/** @type {(count: number, noun: string) => string} */
export const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

/** @param {string} sum */
export const typeset = (sum) => sum.replaceAll("*", "×").replaceAll(" / ", " ÷ ");

/**
 * @param {Sheet} sheet
 * @param {number} index
 * @param {{text?: string, verdict?: Verdict}} change
 * @returns {Promise<Answer>}
 */
export function reviewAnswer(sheet, index, change) {
  return api(`/marking/sheets/${sheet.id}/answers/${index + 1}`, { method: "PATCH", json: change });
}

/**
 * @param {Sheet} sheet
 * @param {number} index
 */
export function removeLine(sheet, index) {
  return api(`/marking/sheets/${sheet.id}/answers/${index + 1}`, { method: "DELETE" });
}

/**
 * @param {Sheet} sheet
 * @param {Student[]} students
 * @param {string} typed An ID, a name, or enough of a name to tell one student.
 */
export function giveSheet(sheet, students, typed) {
  const text = typed.trim().toLowerCase();
  const exact = students.filter((student) => named(student).toLowerCase() === text);
  const found = exact.length || /\d/.test(text) ? exact : students.filter(({ name }) => name?.toLowerCase().includes(text));
  const id = found.length === 1 && text ? found[0].id : typed.trim();
  return api(`/marking/sheets/${sheet.id}/student`, { method: "PUT", json: { id } });
}
