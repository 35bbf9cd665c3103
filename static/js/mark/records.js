/** What the marking API gives, and how it is put in words. */

/**
 * @typedef {[number, number, number, number]} Box
 * @typedef {{id: string, name: string | null}} Student
 * @typedef {{expected: string, sum: string | null, unit: string | null, points: number}} Question
 * @typedef {{id: string, name: string, class_id: string, date: string, pages: number, key: Question[]}} Assignment
 * @typedef {{id: string, name: string, students: Student[], roster_text: string, assignments: Assignment[], notes: string[]}} SchoolClass
 * @typedef {{id: string, file: string, page: number | null, pages: number | null, width: number, height: number}} Part One page.
 * @typedef {"right" | "wrong" | "check"} Verdict
 */

/**
 * @typedef {object} Answer
 * @property {string} id
 * @property {number} part
 * @property {boolean} reviewed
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
 * @property {Part[]} parts
 * @property {boolean} confirmed
 * @property {Student | null} student
 * @property {string | null} reason
 * @property {Student[]} candidates
 * @property {string} written_id
 * @property {Box | null} id_box
 * @property {Answer[]} answers
 * @property {number} score
 * @property {number} out_of
 * @property {boolean} by_hand
 * @property {string | null} gap
 * @property {string | null} warning
 * @property {boolean} stray
 */

/**
 * @typedef {object} Results
 * @property {string} class_name
 * @property {Student[]} students
 * @property {Sheet[]} sheets
 * @property {Student[]} missing
 * @property {number} unmatched
 * @property {Part[]} dismissed
 * @property {string} key_text
 * @property {string[]} notes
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

/** @param {Question} question */
export function spelt({ sum, expected, unit, points }) {
  return [sum && `${typeset(sum)} =`, expected, unit, points !== 1 && `(${counted(points, "point")})`].filter(Boolean).join(" ");
}

/** @param {string} date As 2025-05-12. */
export const day = (date) => new Date(`${date}T12:00`).toLocaleDateString(undefined, { dateStyle: "medium" });

/** Where the teacher is, which the server need not be. */
export const today = () => new Date(Date.now() - new Date().getTimezoneOffset() * 60_000).toISOString().slice(0, 10);
