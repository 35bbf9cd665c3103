/** What is to be read: a drawing on the pad, or a picture in its place with the region that was chosen. */

import { ApiError, api } from "../api.js";
import { announce, byId, el } from "../dom.js";
import { Pad } from "../pad.js";
import { Overlay } from "./overlay.js";

/** @import { Content } from "../pad.js" */
/** @typedef {{content: Content, file?: File, size?: [number, number], region?: string}} Held */

/** @type {Held} */
export const NOTHING = { content: { strokes: [], picture: null } };

export class Source {
  canvas = byId("pad", HTMLCanvasElement);
  pad = new Pad(this.canvas);
  overlay = new Overlay(byId("overlay", SVGSVGElement), this.canvas);
  #held = NOTHING;

  constructor() {
    for (const type of ["start", "change"]) this.pad.addEventListener(type, () => this.#invite());
  }

  get isEmpty() {
    return !this.#held.file && this.pad.isEmpty;
  }

  /** @returns {Held} */
  get held() {
    return { ...this.#held, content: this.pad.content, region: this.overlay.region };
  }

  /** @param {Held} held */
  hold(held) {
    const { content, file, size, region } = (this.#held = held);
    this.pad.restore(content);
    this.overlay.reset(size ?? null, region);
    this.canvas.classList.toggle("picture", Boolean(file));
    this.canvas.setAttribute("aria-label", file ? `Picture: ${file.name}` : "Drawing pad");
    byId("drawing-keys", HTMLElement).hidden = Boolean(file);
    byId("region-keys", HTMLElement).hidden = !file;
    this.#invite();
    if (file) announce(`${file.name} is ready to be read.`);
  }

  #invite() {
    byId("invitation", HTMLElement).hidden = !this.isEmpty;
  }
}

/**
 * The server makes the preview, so it shows exactly what will be read, in any format.
 * @param {File} file
 * @param {AbortSignal} signal
 * @returns {Promise<Held>}
 */
export async function previewed(file, signal) {
  const limit = Number(byId("file", HTMLInputElement).dataset.maxBytes);
  if (file.size > limit) throw new ApiError(`The file is too large: the limit is ${limit / 2 ** 20} MB.`, "too_large");
  const { image, width, height } = await api("/preview", { form: { image: file }, signal });
  const picture = await pictureAt(image);
  signal.throwIfAborted();
  return { content: { strokes: [], picture }, file, size: [width, height] };
}

/** @param {string} src */
export async function pictureAt(src) {
  const picture = el("img", { src });
  await picture.decode();
  return picture;
}
