/** A paused frame with its answer, kept while the user is on another tab. */

import { el } from "../dom.js";
import { Kept } from "../kept.js";
import { Draft } from "../reading/draft.js";

/** @import { Edits } from "../reading/draft.js" */
/** @import { Reading } from "../reading/types.js" */

/** @typedef {{frame: HTMLCanvasElement, draft: Draft, mode: string, grid?: string}} Still */

/** @type {Kept<{image: string, reading: Reading, mode: string, grid?: string}, Edits | undefined>} */
export const kept = new Kept("camera");
let following = new AbortController();

/** @param {Still | null} still Its later corrections are kept too. */
export function keepStill(still) {
  following.abort();
  if (!still) return kept.save({ picture: null, edits: undefined });
  const { frame, draft, mode, grid } = still;
  following = new AbortController();
  draft.addEventListener("change", () => kept.save({ edits: draft.edits }), { signal: following.signal });
  const reading = { ...draft.reading, frame: undefined };
  return kept.save({ picture: { image: frame.toDataURL("image/jpeg"), reading, mode, grid }, edits: draft.edits });
}

/** @returns {Promise<Still | null>} */
export async function keptStill() {
  const found = await kept.load();
  if (!found) return null;
  const { image, reading, mode, grid } = found.picture;
  const picture = el("img", { src: image });
  await picture.decode();
  const frame = el("canvas", { width: picture.naturalWidth, height: picture.naturalHeight });
  frame.getContext("2d")?.drawImage(picture, 0, 0);
  const draft = new Draft({ ...reading, frame }, { picture: frame, auto: mode === "auto" }, found.edits);
  await draft.workOut();
  return { frame, draft, mode, grid };
}
