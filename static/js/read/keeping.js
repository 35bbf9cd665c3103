/** The Read tab's state in the form in which the browser keeps it. */

import { Kept } from "../kept.js";
import { Draft } from "../reading/draft.js";
import { pictureAt } from "./source.js";

/** @import { Edits } from "../reading/draft.js" */
/** @import { Reading } from "../reading/types.js" */
/** @import { Stroke } from "../strokes.js" */
/** @import { Held } from "./source.js" */
/** @import { State } from "./state.js" */

/** @typedef {Omit<Held, "content"> & {strokes: Stroke[]}} Ink */
/** @typedef {{ink: Ink, image: Blob, reading: Reading, mode: string}} KeptAnswer */
/** @typedef {{ink: Ink, preview?: string, mode: string, answer: KeptAnswer | null}} KeptState */

/** @type {Kept<KeptState, Edits | undefined>} */
export const kept = new Kept("read");

/** @param {State | null} state */
export function keepState(state) {
  if (!state) return kept.save({ picture: null, edits: undefined });
  const { held, mode, answer } = state;
  const read = answer && { ink: inkOf(answer.held), image: answer.image, reading: answer.draft.reading, mode: answer.mode };
  return kept.save({ picture: { ink: inkOf(held), preview: held.content.picture?.src, mode, answer: read }, edits: answer?.draft.edits });
}

/** @returns {Promise<State | null>} */
export async function keptState() {
  const found = await kept.load();
  if (!found) return null;
  const { ink, preview, mode, answer } = found.picture;
  const picture = preview ? await pictureAt(preview) : null;
  /** @type {(ink: Ink) => Held} */
  const heldOf = ({ strokes, ...rest }) => ({ ...rest, content: { strokes, picture } });
  if (!answer) return { held: heldOf(ink), mode, answer: null };
  const origin = { picture: picture ?? (await createImageBitmap(answer.image)), drawn: !picture, auto: answer.mode === "auto" };
  const draft = new Draft(answer.reading, origin, found.edits);
  await draft.workOut();
  return { held: heldOf(ink), mode, answer: { held: heldOf(answer.ink), mode: answer.mode, image: answer.image, draft } };
}

/** @param {Held} held */
function inkOf({ content, ...rest }) {
  return { ...rest, strokes: content.strokes };
}
