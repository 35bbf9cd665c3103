import { onPress } from "../actions.js";
import { byId } from "../dom.js";

onPress(byId("print", HTMLButtonElement), () => window.print());
