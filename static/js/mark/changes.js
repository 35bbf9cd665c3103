/** What the teacher can do to a sheet, in the queue or in its own view. Each says what it did, and how to undo that. */

import { Refusal } from "../actions.js";
import { api } from "../api.js";
import { confirmAction } from "../dialogs.js";
import { named, source } from "./records.js";

/** @import { Outcome } from "../actions.js" */
/** @import { Answer, Marks, Sheet, Student, Verdict } from "./records.js" */

/** @param {{id: string}} sheet */
const sheetUrl = ({ id }) => `/marking/sheets/${id}`;
/** @param {Answer} answer */
const answerUrl = ({ id }) => `/marking/answers/${id}`;
/** @type {(sheet: {id: string}, json: object) => Promise<unknown>} */
const changeSheet = (sheet, json) => api(sheetUrl(sheet), { method: "PATCH", json });
/** @type {(sheet: Sheet, student: string) => Promise<unknown>} */
const setStudent = (sheet, id) => api(`${sheetUrl(sheet)}/student`, { method: "PUT", json: { id } });

/**
 * @param {Answer} answer
 * @param {{text?: string, verdict?: Verdict}} change
 * @returns {Promise<Answer>}
 */
export const settle = (answer, change) => api(answerUrl(answer), { method: "PATCH", json: change });

/**
 * Gives an answer back the state that it has here.
 * @param {Answer} answer
 */
export function restore(answer) {
  if (!answer.reviewed || answer.verdict === "check") return api(`${answerUrl(answer)}/reopen`, { method: "POST" });
  return settle(answer, { text: answer.text, verdict: answer.verdict === answer.if_accepted ? undefined : answer.verdict });
}

/**
 * @param {Answer} answer
 * @returns {Promise<Outcome>}
 */
export async function removeLine(answer) {
  await api(answerUrl(answer), { method: "DELETE" });
  return { message: `Removed ${answer.text || "the line"}.`, undo: () => api(`${answerUrl(answer)}/reopen`, { method: "POST" }) };
}

/**
 * @param {Sheet} sheet
 * @param {{text: string, verdict?: Verdict, part: number, point?: [number, number]}} json
 * @returns {Promise<Outcome>}
 */
export async function addLine(sheet, json) {
  /** @type {Answer} */
  const added = await api(`${sheetUrl(sheet)}/answers`, { json });
  return { message: `Added ${added.text || "a line"} as ${added.verdict}.`, undo: () => api(answerUrl(added), { method: "DELETE" }) };
}

/**
 * @param {Student[]} students
 * @param {string} typed An ID, a name, or enough of a name to tell one student.
 * @returns {Student}
 */
export function studentFor(students, typed) {
  const text = typed.trim().toLowerCase();
  if (!text) throw new Refusal("Type the student's name or ID.");
  /** @type {((student: Student) => boolean | undefined)[]} */
  const tests = [
    (student) => [named(student), student.id, student.name].some((label) => label?.toLowerCase() === text),
    ({ id }) => id.replace(/^\D*0*/, "") === text.replace(/^0*/, "") && /\d/.test(text),
    ({ name }) => !/\d/.test(text) && name?.toLowerCase().includes(text),
  ];
  const found = tests.map((test) => students.filter(test)).find(({ length }) => length) ?? [];
  if (found.length > 1) throw new Refusal(`That fits ${found.slice(0, 3).map(named).join(" and ")}. Type more of the name.`);
  return found[0] ?? { id: typed.trim(), name: null };
}

/**
 * If the student already has a sheet, this one is most likely another page of it.
 * @param {Marks} marks
 * @param {Sheet} sheet
 * @param {Student} student
 * @returns {Promise<Outcome | undefined>}
 */
export async function giveSheet({ sheets }, sheet, student) {
  const theirs = sheets.find((other) => other.id !== sheet.id && other.student?.id === student.id);
  if (theirs) {
    const question = `${named(student)} already has ${source(theirs)}. Add this page to that work?`;
    return (await confirmAction(question, "Add page")) ? addPages(theirs, sheet) : undefined;
  }
  return replaceSheet(sheets, sheet, student);
}

/**
 * Any other sheet of that student's goes to review.
 * @param {Sheet[]} sheets
 * @param {Sheet} sheet
 * @param {Student} student
 * @returns {Promise<Outcome>}
 */
export async function replaceSheet(sheets, sheet, student) {
  await setStudent(sheet, student.id);
  const undo = async () => {
    await api(`${sheetUrl(sheet)}/student`, { method: "DELETE" });
    const before = sheets.filter((one) => one.confirmed && (one.id === sheet.id || one.student?.id === student.id));
    for (const one of before) if (one.student) await setStudent(one, one.student.id);
  };
  return { message: `Gave ${source(sheet)} to ${named(student)}.`, undo };
}

/**
 * @param {{id: string, student: Student | null}} work
 * @param {{file: string, page: number | null, id: string, parts: {id: string}[]}} other
 * @returns {Promise<Outcome>}
 */
export async function addPages(work, other) {
  await api(`${sheetUrl(work)}/pages`, { json: { sheet: other.id } });
  const undo = async () => {
    for (const { id } of other.parts) await api(`${sheetUrl(work)}/pages/${id}`, { method: "DELETE" });
    for (const { id } of other.parts.slice(1)) await api(`${sheetUrl(other)}/pages`, { json: { sheet: id } });
  };
  return { message: `Added ${source(other)} to ${work.student ? `the work of ${named(work.student)}` : "this work"}.`, undo };
}

/**
 * @param {Marks} marks
 * @param {Sheet} work
 * @param {File} file
 */
export async function uploadPages({ id, sheets: stored }, work, file) {
  /** @type {{sheets: {id: string | null, error: {code: string, message: string} | null}[]}} */
  const { sheets } = await api(`/marking/assignments/${id}/sheets`, { form: { sheets: file, alone: "true" } });
  const parts = sheets.flatMap((page) => (page.id ? [{ id: page.id }] : []));
  const owner = stored.find((sheet) => sheet.student && sheet.parts.some((part) => parts.some((page) => page.id === part.id)));
  if (owner?.student) throw new Refusal(`${file.name} is already in the work of ${named(owner.student)}.`);
  const refused = sheets.find(({ error }) => error && error.code !== "empty_image")?.error;
  if (!parts.length) throw new Refusal(refused?.message ?? `Nothing is written on ${file.name}.`);
  for (const part of parts.slice(1)) await api(`${sheetUrl(parts[0])}/pages`, { json: { sheet: part.id } });
  const added = await addPages(work, { file: file.name, page: null, id: parts[0].id, parts });
  return refused ? { ...added, message: `${added.message} One page was left out: ${refused.message}`, tone: /** @type {const} */ ("warn") } : added;
}

/**
 * @param {Sheet} sheet
 * @param {number} at
 * @returns {Promise<Outcome>}
 */
export async function takeOutPage(sheet, at) {
  const [page, other] = [sheet.parts[at], sheet.parts[at ? 0 : 1]];
  await api(`${sheetUrl(sheet)}/pages/${page.id}`, { method: "DELETE" });
  return { message: `${source(page)} is a sheet of its own again.`, undo: () => api(`${sheetUrl(other)}/pages`, { json: { sheet: page.id } }) };
}

/**
 * @param {{id: string, file: string, page: number | null}} sheet
 * @param {boolean} dismissed
 * @returns {Promise<Outcome>}
 */
export async function dismiss(sheet, dismissed = true) {
  await changeSheet(sheet, { dismissed });
  const message = dismissed ? `Dismissed ${source(sheet)}. It is kept under the marks.` : `Brought ${source(sheet)} back.`;
  return { message, undo: () => changeSheet(sheet, { dismissed: !dismissed }) };
}

/**
 * @param {Sheet} sheet
 * @returns {Promise<Outcome>}
 */
export async function callComplete(sheet) {
  await changeSheet(sheet, { complete: true });
  return { message: `${sheet.student ? named(sheet.student) : source(sheet)}: nothing is missing.`, undo: () => changeSheet(sheet, { complete: false }) };
}

/**
 * @param {Sheet} sheet
 * @param {{score: number | null, out_of?: number}} json
 * @returns {Promise<Outcome>}
 */
export async function setScore(sheet, json) {
  await changeSheet(sheet, json);
  const before = sheet.by_hand ? { score: sheet.score, out_of: sheet.out_of } : { score: null };
  const message = json.score === null ? "The answers give the score again." : `The score is ${json.score} of ${json.out_of}.`;
  return { message, undo: () => changeSheet(sheet, before) };
}

/**
 * @param {{id: string, file: string, page: number | null}} sheet
 * @returns {Promise<Outcome | undefined>}
 */
export async function deleteSheet(sheet) {
  if (!(await confirmAction(`Delete ${source(sheet)} with its marks and pictures?`, "Delete"))) return;
  await api(sheetUrl(sheet), { method: "DELETE" });
  return { message: `Deleted ${source(sheet)}.` };
}

/**
 * Does a change and then shows the marks anew, whether it worked or not. Its Undo does likewise.
 * @param {() => Promise<Outcome | undefined | void>} change
 * @param {() => Promise<unknown>} refresh
 * @returns {Promise<Outcome | undefined>}
 */
export async function refreshing(change, refresh) {
  const outcome = await change().finally(refresh);
  const undo = outcome?.undo;
  return outcome ? { ...outcome, undo: undo && (() => refreshing(async () => void (await undo()), refresh)) } : undefined;
}
