/** Which character of a doubtful plate to check, and what it may be instead. */

/** @import { Char } from "../reading/types.js" */
/** @typedef {{place: number, text: string, chance: number}} Rival Another character for one place. */

const MOST_RIVALS = 3;
const LEAST_CHANCE = 0.01;
// Blur can make the reader sure of the wrong one of a pair, so each is worth offering. Many plates draw O and 0 alike.
const LOOK_ALIKES = { O0: 0.08, I1: 0.08, "4L": 0.01, D0: 0.01, Z7: 0.01, WM: 0.01, B8: 0.01, S5: 0.01, G6: 0.01 };

/**
 * The likeliest first.
 * @param {Char[]} chars
 * @param {boolean} kindIsKnown Whether a format has settled which are letters and which digits.
 * @returns {Rival[]}
 */
export function rivalsOf(chars, kindIsKnown) {
  const rivals = chars.flatMap((char, place) =>
    Object.entries(char.probabilities)
      .filter(([text]) => text !== char.text && !(kindIsKnown && /\d/.test(text) !== /\d/.test(char.text)))
      .map(([text, chance]) => ({ place, text, chance: chance + likeness(char.text, text) })),
  );
  return rivals
    .filter(({ chance }) => chance >= LEAST_CHANCE)
    .sort((a, b) => b.chance - a.chance)
    .slice(0, MOST_RIVALS);
}

/**
 * @param {string} read
 * @param {string} other
 */
function likeness(read, other) {
  const pairs = /** @type {Record<string, number | undefined>} */ (LOOK_ALIKES);
  return pairs[read + other] ?? (pairs[other + read] ? LEAST_CHANCE : 0);
}
