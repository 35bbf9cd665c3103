/** The line under the answer: how sure it is and, if it is not, why and what to try. */

import { percent } from "../dom.js";
import { charsOf, leastSure, runnersUp } from "./chars.js";

/** @import { Draft } from "./draft.js" */
/** @import { Reading } from "./types.js" */

// Below this height a character has fewer pixels than the networks look at.
const SMALL_PX = 16;
// The API's default threshold.
const SURE = 0.9;
// This many lines of this many numbers or words each may be a table.
const TABULAR = 3;

/** @param {Draft} draft */
export function verdictOf(draft) {
  const { reading, origin } = draft;
  if (draft.isTable) return aboutTable(draft);
  if (draft.checked) return `${draft.corrected ? "Corrected" : "Checked"} by you.${stillToCheck(draft)}`;
  const leftOut = Boolean(reading.skipped?.length);
  if (!reading.text) {
    return leftOut ? "The greyed writing was left out. Try the mode Text." : "Found nothing to read in this mode.";
  }
  const mode = origin.auto ? `Read as ${reading.mode[0].toUpperCase()}${reading.mode.slice(1)}. ` : "";
  const sure = `${percent(reading.confidence)} sure.${leftOut ? " The greyed writing was left out." : ""}`;
  const doubt = reading.certain ? sure : `Not sure (${percent(reading.confidence)}). ${reason(draft)}`;
  return `${mode}${doubt}${origin.auto && looksTabular(draft) ? " For cells, choose Table." : ""}`;
}

/** @param {Draft} draft */
function looksTabular({ reading: { mode, lines } }) {
  return mode !== "math" && lines.filter(({ text }) => text.split(" ").length >= TABULAR).length >= TABULAR;
}

/** @param {Draft} draft */
function reason({ reading, origin }) {
  const chars = charsOf(reading);
  const named = (/** @type {{text: string}} */ { text }) => (chars.length > 1 ? `The “${text}”` : "It");
  const contested = chars.filter((char) => !char.certain && runnersUp(char).length);
  if (contested.length) return `${named(leastSure(contested))} could be “${runnersUp(leastSure(contested))[0]}”.`;
  if (reading.skipped?.length) {
    const advice = origin.drawn ? "write it again" : "drag around it";
    return `The greyed writing was left out. If it belongs, ${advice} or try another mode.`;
  }
  const tallest = Math.max(...chars.map(({ box }) => box[reading.rotation % 180 ? 2 : 3]));
  if (tallest < SMALL_PX) return `The writing is very small. ${origin.drawn ? "Write larger" : "Move closer"}.`;
  const weakest = leastSure(chars);
  if (weakest.confidence >= SURE && chars.length > 1) {
    return `Each character looks clear, but one of ${chars.length} may be wrong or missing. Compare them with the writing.`;
  }
  const advice = origin.drawn ? "Write it larger and apart" : "Try a closer, sharper photo";
  return `${named(weakest)} is hard to make out. ${advice}${origin.auto ? "" : ", or try another mode"}.`;
}

/** @param {Draft} draft */
function aboutTable(draft) {
  const corrected = draft.rows.flat().filter((cell) => cell.text !== cell.read).length;
  const size = `${counted(draft.rows.length, "row")}, ${counted(draft.rows[0].length, "column")}.`;
  const mended = corrected ? ` ${counted(corrected, "cell")} corrected.` : "";
  const others = otherTables(draft.reading).length;
  const leftOut = others ? ` ${others > 1 ? `${others} other tables were` : "Another table was"} left out.` : "";
  return `${size}${mended}${stillToCheck(draft) || " None is in doubt."}${leftOut}`;
}

/** @param {Reading} reading */
export function otherTables({ skipped = [] }) {
  return skipped.filter(({ kind }) => kind === "table");
}

/** @param {Draft} draft */
function stillToCheck({ doubts, isTable }) {
  return doubts.length ? ` ${counted(doubts.length, isTable ? "cell" : "character")} to check.` : "";
}

/**
 * @param {number} count
 * @param {string} thing
 */
function counted(count, thing) {
  return `${count} ${thing}${count === 1 ? "" : "s"}`;
}
