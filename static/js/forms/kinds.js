/** The kinds of field that the editor offers, each of which is a template's `mode`, `pattern` and `values`. */

/** @import { Field } from "./records.js" */

/**
 * @typedef {object} Entry A field while it is edited. It keeps the details of every kind, so a change of mind loses none.
 * @property {string} name
 * @property {Field["box"]} box
 * @property {string} kind
 * @property {number} digits
 * @property {string} order
 * @property {string} choices
 * @property {string} pattern
 */

export const KINDS = new Map([
  ["number", "Number"],
  ["whole", "Whole number"],
  ["amount", "Amount (12.50)"],
  ["date", "Date"],
  ["digits", "Fixed digits"],
  ["text", "Text"],
  ["list", "One of a list"],
  ["tick", "Tick"],
  ["pattern", "Own pattern"],
]);

const dates = (/** @type {string[]} */ ...shapes) => shapes.flatMap((shape) => [..."/.-"].map((sign) => shape.replaceAll("/", sign))).join();
export const ORDERS = new Map([
  [dates("DD/MM/YY", "DD/MM/YYYY"), "Day, month, year"],
  [dates("MM/DD/YY", "MM/DD/YYYY"), "Month, day, year"],
  [dates("YYYY/MM/DD"), "Year, month, day"],
]);
const PATTERNS = new Map([["whole", "9+"], ["amount", "9+.99"]]);

/**
 * @param {Field} field
 * @returns {Entry}
 */
export function entryOf({ name, box, mode, pattern = "", values }) {
  const isFixed = /^9+$/.test(pattern);
  let kind = [...PATTERNS].find(([, known]) => known === pattern)?.[0] ?? (ORDERS.has(pattern) ? "date" : isFixed ? "digits" : "pattern");
  if (!pattern || values) kind = values ? "list" : mode;
  const order = ORDERS.has(pattern) ? pattern : [...ORDERS.keys()][0];
  return { name, box, kind, digits: isFixed ? pattern.length : 4, order, choices: values?.join("\n") ?? "", pattern };
}

/**
 * @param {Entry} entry
 * @returns {Field}
 */
export function fieldOf({ name, box, kind, digits, order, choices, pattern }) {
  const named = { name: name.trim().replace(/\s+/g, " "), box };
  if (kind === "text" || kind === "tick") return { ...named, mode: kind };
  if (kind === "list") return { ...named, mode: /\p{L}/u.test(choices) ? "text" : "number", values: choices.split(/\n|, /) };
  if (kind === "pattern") return { ...named, mode: /[A?]/i.test(pattern) ? "text" : "number", pattern };
  return { ...named, mode: "number", pattern: kind === "date" ? order : kind === "digits" ? "9".repeat(digits) : PATTERNS.get(kind) };
}

/**
 * Whether a rule can add it up.
 * @param {Entry} entry
 */
export function isNumber(entry) {
  return entry.kind !== "date" && fieldOf(entry).mode === "number";
}
