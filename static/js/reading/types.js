/** The reply of POST /recognize. */

/** @typedef {[x: number, y: number, width: number, height: number]} Box */
/** @typedef {{text: string, confidence: number, certain: boolean, box: Box}} Written */
/** @typedef {Written & {probabilities: Record<string, number>}} Char */
/** @typedef {Written & {row: number, column: number}} Cell */
/** @typedef {Written & {size: number}} Print A character with its font size. */
/** @typedef {{text: string, confidence: number, box: Box, chars: Char[]}} Line */
/** @typedef {{name: string, image: string}} Stage */

/**
 * @typedef {object} Reading
 * @property {string} text
 * @property {number} confidence
 * @property {boolean} certain
 * @property {string} mode
 * @property {string} model
 * @property {number} width
 * @property {number} height
 * @property {number} rotation
 * @property {Line[]} lines
 * @property {Cell[]} [cells]
 * @property {{box: Box, kind?: "table"}[]} [skipped]
 * @property {string} [unit]
 * @property {Stage[]} [stages]
 * @property {HTMLCanvasElement} [frame] What was read; the Camera tab adds it.
 */

export {};
