/** The small box in which a character is mended where it stands. Not a `popover`, which needs Safari 17. */

import { el } from "../dom.js";
import { isSlip } from "../slips.js";
import { runnersUp } from "./chars.js";
import { cropOf } from "./crop.js";

/** @import { Draft, Part } from "./draft.js" */

const GAP_PX = 8;
// Enough of its neighbours to tell which character is meant.
const CROP_MARGIN = 0.35;

/**
 * Enter confirms or corrects, and Escape gives up. Leaving keeps what was typed.
 * @param {Draft} draft
 * @param {Part} part
 * @param {HTMLElement} anchor
 * @param {() => void} onDone After Enter or a button.
 * @returns {() => void} Closes it, and keeps what was typed.
 */
export function openMender(draft, part, anchor, onDone) {
  const open = new AbortController();
  const { signal } = open;
  const input = el("input", { value: part.text, maxlength: 20, autocapitalize: "off", spellcheck: "false", "aria-label": "It should be" });
  /** @param {string} [text] */
  const close = (text) => {
    if (signal.aborted) return;
    open.abort();
    box.remove();
    if (text !== undefined) draft.mend(part, text);
  };
  const leave = () => close(input.value === part.text ? undefined : input.value);
  /** @param {string} text */
  const finish = (text) => {
    close(text);
    onDone();
  };
  const others = (part.char ? runnersUp(part.char) : []).map((text) =>
    el("button", { type: "button", onclick: (click) => isSlip(click) || finish(text) }, text),
  );
  const crop = part.box && cropOf(draft, part.box, CROP_MARGIN);
  const form = el("form", { class: "row" }, crop, input, el("button", { class: "primary" }, "OK"), others);
  const box = el("div", { class: "mender", role: "dialog", "aria-label": "Mend a character" }, form);
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    finish(input.value);
  });
  box.addEventListener("keydown", (event) => {
    if (event.key !== "Escape") return;
    close();
    anchor.focus();
  });
  for (const type of ["pointerdown", "focusin"]) {
    document.addEventListener(type, ({ target }) => box.contains(/** @type {Node} */ (target)) || leave(), { signal, capture: true });
  }
  anchor.closest(".result")?.append(box);
  placeBelow(box, anchor);
  input.focus();
  input.select();
  return leave;
}

/**
 * @param {HTMLElement} box
 * @param {HTMLElement} anchor
 */
function placeBelow(box, anchor) {
  const { left, width, bottom } = anchor.getBoundingClientRect();
  const room = document.documentElement.clientWidth - box.offsetWidth - GAP_PX;
  box.style.left = `${scrollX + Math.max(GAP_PX, Math.min(room, left + (width - box.offsetWidth) / 2))}px`;
  box.style.top = `${scrollY + bottom}px`;
}
