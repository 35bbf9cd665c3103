/** Telling a meant click from a slip: the second half of a double click, or a click on what has just moved under the pointer. */

// The systems' usual double-click time, and about as long as it takes to see a change and hold a click back.
const SETTLE_MS = 500;
// A hand that stays within this has not aimed anew.
const STILL_PX = { mouse: 5, finger: 24 };

/** Where the pointer rests, whether it has clicked there, and when what lies under it last may have changed. */
let rest = { x: NaN, y: NaN, clicked: false, changedAt: -Infinity };
let last = { x: NaN, y: NaN };
/** @type {Element | null} The button that was last pressed. Its coming back under the pointer is no surprise. */
let pressed = null;
let mayRetry = false;
/** @type {WeakSet<Event>} */
const slips = new WeakSet();

/**
 * A click made with the keyboard is never a slip.
 * @param {Event} click
 */
export function isSlip(click) {
  return slips.has(click);
}

/**
 * An action has ended, so a pointer that still rests where it clicked may now lie over the next item.
 * @param {boolean} [failed] Its own button may then be pressed again at once.
 */
export function pageChanged(failed = false) {
  mayRetry = failed;
  if (rest.clicked) rest.changedAt = performance.now();
}

/** @param {PointerEvent} event */
function follow({ type, target, pointerType, clientX: x, clientY: y, timeStamp }) {
  const mouse = pointerType === "mouse";
  const still = Math.hypot(x - rest.x, y - rest.y) <= STILL_PX[mouse ? "mouse" : "finger"];
  // The mouse is over something else without having moved, so the page has.
  const overAnother = mouse && type === "pointerover" && x === last.x && y === last.y && buttonAt(target) !== pressed;
  if (!still) rest = { x, y, clicked: false, changedAt: -Infinity };
  else if (overAnother && buttonAt(target)) rest.changedAt = timeStamp;
  last = { x, y };
}

/** @param {MouseEvent} click */
function judge(click) {
  if (click.detail === 0) return;
  const isRetry = mayRetry && buttonAt(click.target) === pressed;
  const tooSoon = click.timeStamp - rest.changedAt < SETTLE_MS && !isRetry;
  if ((click.detail === 2 && rest.clicked) || tooSoon) slips.add(click);
  else rest.changedAt = click.timeStamp;
  [rest.clicked, pressed, mayRetry] = [true, buttonAt(click.target), false];
}

/** @param {EventTarget | null} target */
function buttonAt(target) {
  return target instanceof Element ? target.closest("button") : null;
}

for (const type of /** @type {const} */ (["pointerover", "pointermove", "pointerdown"])) {
  window.addEventListener(type, follow, { capture: true, passive: true });
}
window.addEventListener("click", judge, { capture: true });
// Whoever types between two clicks has looked at the page.
for (const type of ["keydown", "input"]) {
  window.addEventListener(type, () => Object.assign(rest, { clicked: false, changedAt: -Infinity }), { capture: true });
}
