/** A small part of the picture, to check a reading against. */

import { el } from "../dom.js";

/** @import { Draft } from "./draft.js" */
/** @import { Box } from "./types.js" */

// Twice the most that is shown, for dense screens.
const HEIGHT_PX = 112;

/**
 * Upright, as it was read.
 * @param {Draft} draft
 * @param {Box} box
 * @param {number} margin On each side, as a share of the box's longer side.
 */
export function cropOf({ reading, origin: { picture } }, [x, y, width, height], margin = 0) {
  if (!picture) return null;
  const around = 2 * margin * Math.max(width, height);
  const [across, down] = (reading.rotation % 180 ? [height, width] : [width, height]).map((side) => Math.max(1, side + around));
  const scale = Math.min(HEIGHT_PX / down, (4 * HEIGHT_PX) / across);
  const canvas = el("canvas", { class: "crop", width: Math.ceil(across * scale), height: Math.ceil(down * scale), "aria-hidden": "true" });
  const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  context.translate(canvas.width / 2, canvas.height / 2);
  context.rotate((reading.rotation * Math.PI) / 180);
  context.scale(scale, scale);
  context.imageSmoothingQuality = "high";
  context.drawImage(picture, -x - width / 2, -y - height / 2, reading.width, reading.height);
  return canvas;
}
