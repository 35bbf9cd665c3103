/** The Learn tab. */

import { guarded } from "../dialogs.js";
import { byId } from "../dom.js";
import { dropOutdatedReport, startLearning } from "./learning.js";
import { Review } from "./review.js";
import { Teaching } from "./teaching.js";

const teaching = new Teaching(() => review.refresh());
const review = new Review(({ taught, labelled }) => {
  teaching.showCounts(taught);
  byId("labelled", HTMLElement).textContent = `${labelled} labelled ${labelled === 1 ? "picture" : "pictures"}`;
  guarded(dropOutdatedReport)();
});

startLearning();
guarded(() => review.refresh())();
