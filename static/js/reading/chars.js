/** The characters of a reading. */

/** @import { Char, Reading } from "./types.js" */

// A runner-up below this is no reason for a doubt, and would mislead.
const CLOSE_CHANCE = 0.1;

/** @param {Reading} reading */
export function charsOf(reading) {
  return reading.lines.flatMap((line) => line.chars);
}

/** @param {Char[]} chars Not empty. */
export function leastSure(chars) {
  return chars.reduce((least, char) => (char.confidence < least.confidence ? char : least));
}

/**
 * Many nearly sure characters add up to a doubtful answer. The least sure is then marked, to show where to look.
 * @param {Reading} reading
 */
export function markWeakest(reading) {
  const chars = charsOf(reading);
  if (!reading.certain && !reading.cells && chars.length) leastSure(chars).certain = false;
  return reading;
}

/**
 * The close ones, the likeliest first.
 * @param {Char} char
 */
export function runnersUp({ text, probabilities }) {
  return Object.keys(probabilities)
    .filter((label) => label !== text && probabilities[label] >= CLOSE_CHANCE)
    .sort((a, b) => probabilities[b] - probabilities[a]);
}
