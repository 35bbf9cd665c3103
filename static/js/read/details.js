/** Below the answer: the bars, the network's input, the page in type, and the stages. */

import { bars } from "../bars.js";
import { byId, el, percent, svg } from "../dom.js";
import { ARROWS } from "../pad.js";
import { charsOf, leastSure } from "../reading/chars.js";
import { printed, printsOf } from "../reading/print.js";

/** @import { Char, Reading, Stage } from "../reading/types.js" */

const BARS = 10;
const INPUTS_SHOWN = 24;
/** @type {Record<string, string | undefined>} */
const CAPTIONS = {
  grey: "Grey",
  smoothed: "Smoothed",
  thresholded: "Thresholded",
  components: "Labelled components",
  finder: "Writing found",
};

/** @param {Reading | null} reading */
export function showDetails(reading) {
  const chars = reading ? charsOf(reading) : [];
  const stages = reading?.stages ?? [];
  const inputs = stages.filter((stage) => stage.name === "input");
  const steps = stages.filter((stage) => stage.name !== "input");
  const present = {
    details: chars.length || inputs.length,
    chances: chars.length,
    characters: chars.length > 1,
    seen: inputs.length,
    printed: chars.length > 1,
    stages: steps.length,
  };
  for (const [id, shown] of Object.entries(present)) byId(id, HTMLElement).hidden = !shown;
  showInputs(steps.length ? inputs : inputs.slice(0, INPUTS_SHOWN));
  byId("stage-pictures", HTMLElement).replaceChildren(...steps.map(stageFigure));
  if (reading && chars.length) {
    showCharacters(chars, reading.mode);
    showInPlace(reading);
  }
}

/**
 * One tab stop for all characters, with arrow keys between them.
 * @param {Char[]} chars
 * @param {string} mode
 */
function showCharacters(chars, mode) {
  /** @param {number} chosen */
  const choose = (chosen) => {
    for (const [index, button] of buttons.entries()) {
      button.setAttribute("aria-pressed", String(index === chosen));
      button.tabIndex = index === chosen ? 0 : -1;
    }
    byId("bars", HTMLElement).replaceChildren(bars(chancesOf(chars[chosen], mode)));
  };
  const buttons = chars.map((char, index) => {
    /** @param {KeyboardEvent} event */
    const onkeydown = (event) => {
      const arrow = ARROWS[event.key];
      if (!arrow) return;
      event.preventDefault();
      buttons[index + arrow[0] + arrow[1]]?.focus();
    };
    const attributes = { type: "button", class: char.certain ? "small" : "small doubtful", title: percent(char.confidence) };
    return el("button", { ...attributes, onkeydown, onfocus: () => choose(index), onclick: () => choose(index) }, char.text);
  });
  const [list, weakest] = [byId("characters", HTMLElement), chars.indexOf(leastSure(chars))];
  list.replaceChildren(...buttons);
  choose(weakest);
  // Not scrollIntoView, which would move the page too.
  list.scrollTop = buttons[weakest].offsetTop - buttons[0].offsetTop;
}

/**
 * The ten digits in order for a digit, and otherwise the likeliest ten.
 * @param {Char} char
 * @param {string} mode
 * @returns {[string, number][]}
 */
function chancesOf({ text, probabilities }, mode) {
  if (mode !== "text" && /\d/.test(text)) return [..."0123456789"].map((digit) => [digit, probabilities[digit] ?? 0]);
  return Object.entries(probabilities)
    .sort((a, b) => b[1] - a[1])
    .slice(0, BARS);
}

/** @param {Stage[]} inputs */
function showInputs(inputs) {
  const pictures = inputs.map(({ image }, index) => {
    const picture = el("img", { src: image, alt: `Normalised input ${index + 1}` });
    picture.onload = () => picture.classList.toggle("glyph", picture.naturalWidth === picture.naturalHeight);
    return picture;
  });
  byId("inputs", HTMLElement).replaceChildren(...pictures);
}

/** @param {Reading} reading */
function showInPlace(reading) {
  const { width, height, rotation } = reading;
  // A sheet that lay on its side is shown upright.
  const [across, down] = rotation % 180 ? [height, width] : [width, height];
  const transform = `translate(${across / 2} ${down / 2}) rotate(${rotation}) translate(${-width / 2} ${-height / 2})`;
  const view = byId("in-place", SVGSVGElement);
  const prints = printsOf(reading);
  const type = svg("g", {}, svg("g", { transform }, printed(prints, rotation)));
  view.replaceChildren(type);
  // Around the writing alone, which is often a small part of a photo.
  const [box, margin] = [/** @type {SVGGElement} */ (type).getBBox(), prints[0].size];
  view.setAttribute("viewBox", `${box.x - margin} ${box.y - margin} ${box.width + 2 * margin} ${box.height + 2 * margin}`);
}

/** @param {Stage} stage */
function stageFigure({ name, image }) {
  const caption = CAPTIONS[name] ?? name;
  const picture = el("img", { src: image, alt: `The picture at the stage “${name}”` });
  return el("figure", {}, picture, el("figcaption", { class: "hint" }, caption));
}
