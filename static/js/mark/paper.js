/** A sheet's photo: a crop of it, its head, or all of it with ticks and crosses. */

import { svg } from "../dom.js";

/** @import { Box, Part, Sheet } from "./records.js" */

// Each in a square of side 10.
const SIGNS = { right: "M1 6l3 3 5-8", wrong: "M2 2l6 6M8 2l-6 6", check: "M2.5 3a2.5 2.5 0 1 1 2.5 2.5v1M5 9v.1" };

/**
 * @param {Part} page
 * @param {Box | null} box Without one, the whole page.
 * @param {number} context How much to show above and below, in heights of the box.
 */
export function crop(page, box, context) {
  const attributes = { class: "paper crop", role: "img", "aria-label": "The handwriting" };
  if (!box) return svg("svg", { ...attributes, viewBox: `0 0 ${page.width} ${page.height}` }, photo(page));
  const [x, y, width, height] = box;
  const [beside, above, pad] = [0.6 * height, context * height, 0.2 * height];
  const outline = { x: x - pad, y: y - pad, width: width + 2 * pad, height: height + 2 * pad, rx: pad };
  const viewBox = `${x - beside} ${y - above} ${width + 2 * beside} ${height + 2 * above}`;
  return svg("svg", { ...attributes, viewBox }, photo(page), svg("rect", { ...outline, class: "focus" }));
}

/**
 * All above the first answer, since a name may stand anywhere there.
 * @param {Sheet} sheet
 */
export function head(sheet) {
  const [{ width, height }, id] = [sheet.parts[0], sheet.id_box];
  const first = Math.min(...sheet.answers.flatMap(({ box, verdict, part }) => (box && !part && verdict !== "check" ? [box[1]] : [])));
  const bottom = Math.min(height, Math.max(Math.min(first, height * 0.4), height * 0.2, id ? id[1] + 1.5 * id[3] : 0));
  const attributes = { class: "paper head", role: "img", "aria-label": "The head of the sheet" };
  const shown = svg("svg", { width, height: bottom }, photo(sheet.parts[0]));
  return svg("svg", { ...attributes, viewBox: `0 0 ${width} ${bottom}` }, shown);
}

/**
 * @param {Sheet} sheet
 * @param {number} at Which of its pages.
 */
export function marked(sheet, at) {
  const [page, answers] = [sheet.parts[at], sheet.answers.filter(({ part }) => part === at)];
  const heights = answers.flatMap(({ box }) => (box ? [box[3]] : [])).sort((a, b) => a - b);
  const size = Math.min(heights[heights.length >> 1] ?? 0, page.height / 20);
  const signs = answers.map(({ box, verdict }) => {
    if (!box) return null;
    const x = Math.min(box[0] + box[2] + size / 8, page.width - size);
    const transform = `translate(${x} ${box[1] + (box[3] - size) / 2}) scale(${size / 10})`;
    return svg("path", { d: SIGNS[verdict], class: verdict, transform, "stroke-width": 1.4 });
  });
  const label = "The sheet, with a tick or a cross beside each answer";
  return svg("svg", { class: "paper", viewBox: `0 0 ${page.width} ${page.height}`, role: "img", "aria-label": label }, photo(page), signs);
}

/**
 * Where on the page a click fell, which is then ringed.
 * @param {SVGSVGElement} picture
 * @param {Part} page
 * @param {MouseEvent} click
 * @returns {[number, number] | undefined}
 */
export function pointOn(picture, { width, height }, { clientX, clientY }) {
  const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(picture.getScreenCTM()?.inverse());
  if (x < 0 || y < 0 || x > width || y > height) return;
  picture.querySelector("circle")?.remove();
  picture.append(svg("circle", { class: "focus", cx: x, cy: y, r: Math.max(width, height) / 30 }));
  return [Math.floor(x), Math.floor(y)];
}

/** @param {Part} page */
function photo({ id, width, height }) {
  return svg("image", { href: `/marking/sheets/${id}/picture`, width, height });
}
