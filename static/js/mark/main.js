/** The Mark tab. The address names the open assignment, so that reloading and Back work. */

import { guarded } from "../dialogs.js";
import { byId } from "../dom.js";
import { AssignmentView } from "./assignment.js";
import { Home } from "./home.js";

/** @type {File[]} To be marked as soon as their assignment is open. */
const waiting = [];
const home = new Home((id, files) => {
  waiting.push(...files);
  location.hash = id;
});
const assignment = new AssignmentView();

const route = guarded(async () => {
  const id = location.hash.slice(1);
  for (const dialog of document.querySelectorAll("main dialog")) /** @type {HTMLDialogElement} */ (dialog).close();
  try {
    await assignment.show(id);
  } catch (error) {
    location.replace("#");
    throw error;
  }
  byId("home", HTMLElement).hidden = Boolean(id);
  byId("assignment", HTMLElement).hidden = !id;
  if (!id) return home.show();
  assignment.focus();
  if (waiting.length) assignment.mark(waiting.splice(0));
});

for (const button of document.querySelectorAll("[data-close]")) {
  button.addEventListener("click", () => button.closest("dialog")?.close());
}
addEventListener("hashchange", route);
route();
