/** The small box in which a doubtful character is mended where it stands. */

import { el } from "../dom.js";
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
 */
export function openMender(draft, part, anchor, onDone) {
  const input = el("input", { value: part.text, maxlength: 20, autocapitalize: "off", spellcheck: "false", "aria-label": "It should be" });
  /** @param {string} text */
  const finish = (text) => {
    input.value = part.text;
    box.hidePopover();
    draft.mend(part, text);
    onDone();
  };
  const others = (part.char ? runnersUp(part.char) : []).map((text) =>
    el("button", { type: "button", onclick: () => finish(text) }, text),
  );
  const crop = part.box && cropOf(draft, part.box, CROP_MARGIN);
  const form = el("form", { class: "row" }, crop, input, el("button", { class: "primary" }, "OK"), others);
  const box = el("div", { class: "mender", popover: "auto", role: "dialog", "aria-label": "Mend a character" }, form);
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    finish(input.value);
  });
  box.addEventListener("keydown", (event) => {
    if (event.key === "Escape") input.value = part.text;
  });
  box.addEventListener("focusout", ({ relatedTarget }) => {
    if (relatedTarget instanceof Node && !box.contains(relatedTarget)) setTimeout(() => box.isConnected && box.hidePopover());
  });
  box.addEventListener("beforetoggle", (event) => {
    if (/** @type {ToggleEvent} */ (event).newState !== "closed") return;
    if (input.value !== part.text) draft.mend(part, input.value);
    setTimeout(() => box.remove());
  });
  anchor.closest(".result")?.append(box);
  box.showPopover();
  const { left, width, bottom } = anchor.getBoundingClientRect();
  const room = document.documentElement.clientWidth - box.offsetWidth - GAP_PX;
  box.style.left = `${scrollX + Math.max(GAP_PX, Math.min(room, left + (width - box.offsetWidth) / 2))}px`;
  box.style.top = `${scrollY + bottom}px`;
  input.focus();
  input.select();
}
