/** The Forms tab. The address names what is open, so that reloading and Back work. */

import { api } from "../api.js";
import { guarded } from "../dialogs.js";
import { byId } from "../dom.js";
import { Editor } from "./editor.js";
import { showHome, waiting } from "./home.js";
import { PileView } from "./pile.js";

const editor = new Editor();
const pile = new PileView();

const route = guarded(async () => {
  const address = location.hash;
  const [kind, id = "", from = ""] = address.slice(1).split("/");
  const view = { form: "editor", pile: "pile" }[/^[0-9a-f]+$/.test(id) ? kind : ""] ?? "home";
  let record;
  try {
    record = await (view === "home" ? showHome() : api(`/forms/${view === "pile" ? "piles" : "templates"}/${id}`));
  } catch (error) {
    if (view !== "home") location.replace("#");
    throw error;
  }
  if (address !== location.hash) return;
  for (const each of ["home", "editor", "pile"]) byId(each, HTMLElement).hidden = each !== view;
  pile.show(view === "pile" ? record : undefined);
  if (view === "editor") editor.show(record, from);
  byId(view, HTMLElement).querySelector("h1")?.focus();
  pile.add(waiting.get(id)?.splice(0) ?? []);
});

addEventListener("hashchange", route);
route();
