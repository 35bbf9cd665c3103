/** The Mark tab. The address names what is open, so that reloading and Back work: #ASSIGNMENT[/SHEET] or #class/CLASS. */

import { showFailure } from "../actions.js";
import { byId } from "../dom.js";
import { AssignmentView } from "./assignment.js";
import { showGradebook } from "./gradebook.js";
import { Home } from "./home.js";

const assignment = new AssignmentView();
const home = new Home((id, files) => assignment.upload.add(id, files));
const views = { home: byId("home", HTMLElement), assignment: byId("assignment", HTMLElement), gradebook: byId("gradebook", HTMLElement) };

async function route() {
  const address = location.hash;
  const [first, second] = address.slice(1).split("/");
  const name = first === "class" ? "gradebook" : first ? "assignment" : "home";
  for (const dialog of document.querySelectorAll("main dialog")) /** @type {HTMLDialogElement} */ (dialog).close();
  for (const note of document.querySelectorAll(".outcome")) note.remove();
  try {
    await assignment.show(name === "assignment" ? first : "");
    if (name !== "assignment") await (name === "home" ? home.show() : showGradebook(second));
  } catch (error) {
    if (name !== "home") {
      history.replaceState(null, "", "#");
      await route();
    }
    views.home.hidden = false;
    return showFailure(byId("home-heading", HTMLElement), error);
  }
  if (address !== location.hash) return;
  for (const view of Object.values(views)) view.hidden = view !== views[name];
  if (name === "assignment") assignment.focus(second);
}

for (const button of document.querySelectorAll("[data-close]")) {
  button.addEventListener("click", () => button.closest("dialog")?.close());
}
addEventListener("hashchange", route);
route();
