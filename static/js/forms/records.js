/** What the server stores of forms, and the words for it. */

/** @typedef {[x: number, y: number, width: number, height: number]} Box */
/** @typedef {{name: string, box: Box, mode: string, pattern?: string, values?: string[]}} Field */
/** @typedef {{id: string, name: string, width: number, height: number, fields: Field[], rules: string[], piles: {id: string, name: string, forms: number}[]}} Template */
/** @typedef {{text: string, confidence: number, certain: boolean, checked: boolean, box: Box}} Value */
/** @typedef {{id: string, file: string, page: number | null, has_picture: boolean, fields: Record<string, Value>, broken_rules: string[], stale: boolean, error: {code: string, message: string} | null}} Page */
/** @typedef {{id: string, name: string, template: Template, pages: Page[]}} Pile */

/**
 * @param {number} count
 * @param {string} noun
 */
export function counted(count, noun) {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

/** @param {Page} page */
export function source({ file, page }) {
  return page ? `${file}, page ${page}` : file;
}

/**
 * Lay an element over this box of its parent's picture.
 * @param {HTMLElement} element
 * @param {Box} box
 * @param {{width: number, height: number}} picture
 */
export function place(element, [x, y, across, down], { width, height }) {
  const share = (/** @type {number} */ part, /** @type {number} */ whole) => `${(100 * part) / whole}%`;
  Object.assign(element.style, { left: share(x, width), top: share(y, height), width: share(across, width), height: share(down, height) });
}

/**
 * A rule as its fields and the text between them.
 * @template {{name: string}} F
 * @param {string} rule
 * @param {F[]} fields
 * @returns {(F | string)[]}
 */
export function partsOf(rule, fields) {
  const names = fields.map(({ name }) => name).sort((a, b) => b.length - a.length);
  const any = names.map((name) => name.replace(/[$()*+.?[\\\]^{|}]/g, "\\$&")).join("|");
  const pieces = rule.split(new RegExp(`(?<=(?:^|[-+=<>])\\s*)(${any})(?=\\s*(?:$|[-+=<>]))`));
  return pieces.map((piece, at) => (at % 2 && fields.find(({ name }) => name === piece)) || piece);
}
