/** A sheet's photo: a crop of it, its head, or all of it with ticks and crosses. */

import { svg } from "../dom.js";

/** @import { Box, Sheet } from "./records.js" */

// Each in a square of side 10.
const SIGNS = { right: "M1 6l3 3 5-8", wrong: "M2 2l6 6M8 2l-6 6", check: "M2.5 3a2.5 2.5 0 1 1 2.5 2.5v1M5 9v.1" };

/**
 * @param {Sheet} sheet
 * @param {Box | null} box Without one, the whole sheet.
 * @param {number} context How much to show above and below, in heights of the box.
 */
export function crop(sheet, box, context) {
  const attributes = { class: "paper crop", role: "img", "aria-label": "The handwriting" };
  if (!box) return svg("svg", { ...attributes, viewBox: `0 0 ${sheet.width} ${sheet.height}` }, photo(sheet));
  const [x, y, width, height] = box;
  const [beside, above, pad] = [0.6 * height, context * height, 0.2 * height];
  const outline = { x: x - pad, y: y - pad, width: width + 2 * pad, height: height + 2 * pad, rx: pad };
  const viewBox = `${x - beside} ${y - above} ${width + 2 * beside} ${height + 2 * above}`;
  return svg("svg", { ...attributes, viewBox }, photo(sheet), svg("rect", { ...outline, class: "focus" }));
}

/**
 * All above the first answer, since a name may stand anywhere there.
 * @param {Sheet} sheet
 */
export function head(sheet) {
  const { width, height, id_box: id } = sheet;
  const first = Math.min(...sheet.answers.flatMap(({ box, verdict }) => (box && verdict !== "check" ? [box[1]] : [])));
  const bottom = Math.min(height, Math.max(Math.min(first, height * 0.4), height * 0.2, id ? id[1] + 1.5 * id[3] : 0));
  const attributes = { class: "paper head", role: "img", "aria-label": "The head of the sheet" };
  const shown = svg("svg", { width, height: bottom }, photo(sheet));
  return svg("svg", { ...attributes, viewBox: `0 0 ${width} ${bottom}` }, shown);
}

/** @param {Sheet} sheet */
export function marked(sheet) {
  const heights = sheet.answers.flatMap(({ box }) => (box ? [box[3]] : [])).sort((a, b) => a - b);
  const size = Math.min(heights[heights.length >> 1] ?? 0, sheet.height / 20);
  const signs = sheet.answers.map(({ box, verdict }) => {
    if (!box) return null;
    const x = Math.min(box[0] + box[2] + size / 8, sheet.width - size);
    const transform = `translate(${x} ${box[1] + (box[3] - size) / 2}) scale(${size / 10})`;
    return svg("path", { d: SIGNS[verdict], class: verdict, transform, "stroke-width": 1.4 });
  });
  const label = "The sheet, with a tick or a cross beside each answer";
  return svg("svg", { class: "paper", viewBox: `0 0 ${sheet.width} ${sheet.height}`, role: "img", "aria-label": label }, photo(sheet), signs);
}

/** @param {Sheet} sheet */
function photo({ id, width, height }) {
  return svg("image", { href: `/marking/sheets/${id}/picture`, width, height });
}
