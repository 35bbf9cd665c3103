/** Many readings of nearly the same picture, as one that does not flicker. */

import { centreOf, printsOf } from "../reading/print.js";

/** @import { Box, Cell, Print, Reading } from "../reading/types.js" */

// Readings that vote. A new answer needs three of them, so one or two bad frames change nothing.
const WINDOW = 5;
// Of a character's size: less is a trembling hand, and is ignored; more than JUMP is followed at once.
const TREMBLE = 0.08;
const JUMP = 0.5;

export class Steady {
  /** @type {(Reading | null)[]} Null is a frame without ink. */
  #recent = [];
  /** @type {Reading | null} The latest reading with the answer that most frames give. */
  reading = null;
  /** @type {Print[]} Its characters. */
  prints = [];

  /** @param {Reading | null} frame */
  add(frame) {
    const latest = frame?.text ? frame : null;
    // An empty view gives way to the first writing at once.
    this.#recent = this.reading ? [...this.#recent, latest].slice(-WINDOW) : [latest];
    const agreeing = (/** @type {Reading | null} */ one) => this.#recent.filter((other) => same(one, other));
    // A tie keeps what is shown.
    const winner = this.#recent.reduceRight(
      (best, one) => (agreeing(one).length > agreeing(best).length ? one : best),
      this.reading,
    );
    this.#follow(winner && consensus(/** @type {Reading[]} */ (agreeing(winner))));
  }

  /** @param {Reading | null} reading */
  #follow(reading) {
    const before = this.prints;
    this.prints = (reading ? printsOf(reading) : []).map((print) => settle(print, before));
    this.reading = reading;
  }
}

/**
 * Spaces come and go with a pixel's difference, so they do not split the vote. Tables of one shape vote cell by cell.
 * @param {Reading | null} a
 * @param {Reading | null} b
 */
function same(a, b) {
  const answer = (/** @type {Reading | null} */ one) =>
    one?.cells?.map((cell) => cell.row).join() ?? one?.text.replaceAll(" ", "");
  return answer(a) === answer(b);
}

/**
 * The latest places, with the doubts of the frame whose confidence is the median.
 * @param {Reading[]} agreeing Oldest first.
 * @returns {Reading}
 */
function consensus(agreeing) {
  const latest = agreeing[agreeing.length - 1];
  if (latest.cells) return votedTable(agreeing.map((one) => ({ ...one, cells: one.cells ?? [] })));
  const typical = median(agreeing);
  const boxes = latest.lines.flatMap((line) => line.chars.map((char) => char.box));
  let next = 0;
  const lines = typical.lines.map((line) => ({
    ...line,
    chars: line.chars.map((char) => ({ ...char, box: boxes[next++] ?? char.box })),
  }));
  return { ...typical, lines, rotation: latest.rotation, frame: latest.frame };
}

/**
 * A cell is certain only where most frames agree on it. Places come from the frame that is nearest to the vote.
 * @param {(Reading & {cells: Cell[]})[]} frames Oldest first.
 * @returns {Reading}
 */
function votedTable(frames) {
  const voted = frames[0].cells.map((_, index) => {
    const seen = frames.map(({ cells }) => cells[index]);
    const camps = seen.map((cell) => seen.filter((other) => other.text === cell.text));
    const camp = camps.reduce((largest, one) => (one.length > largest.length ? one : largest));
    return { ...median(camp), certain: median(camp).certain && 2 * camp.length > seen.length };
  });
  const matches = frames.map(({ cells }) => cells.filter((cell, index) => cell.text === voted[index].text).length);
  const nearest = frames[matches.lastIndexOf(Math.max(...matches))];
  return { ...nearest, cells: voted.map((cell, index) => ({ ...cell, box: nearest.cells[index].box })) };
}

/**
 * @template {{confidence: number}} T
 * @param {T[]} some Not empty.
 */
function median(some) {
  return [...some].sort((a, b) => a.confidence - b.confidence)[(some.length - 1) >> 1];
}

/**
 * @param {Print} print
 * @param {Print[]} before
 * @returns {Print}
 */
function settle(print, before) {
  const [x, y] = centreOf(print.box);
  const change = (/** @type {Print} */ old) => {
    const [oldX, oldY] = centreOf(old.box);
    return Math.max(Math.hypot(x - oldX, y - oldY), Math.abs(print.size - old.size) / 2) / print.size;
  };
  const old = before.filter((one) => one.text === print.text).sort((a, b) => change(a) - change(b))[0];
  if (!old || change(old) > JUMP) return print;
  if (change(old) < TREMBLE) return { ...print, box: old.box, size: old.size };
  const box = /** @type {Box} */ (print.box.map((value, i) => (value + old.box[i]) / 2));
  return { ...print, box, size: (print.size + old.size) / 2 };
}
