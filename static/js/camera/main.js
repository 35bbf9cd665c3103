/** The Camera tab: frames go to the server one at a time, and the characters come back over the picture. */

import { act, clearNote, onPress, showNote } from "../actions.js";
import { ApiError, api } from "../api.js";
import { guarded } from "../dialogs.js";
import { byId } from "../dom.js";
import { canvasBlob } from "../files.js";
import { askBeforeLeaving } from "../kept.js";
import { AnswerBox } from "../reading/answer.js";
import { Draft } from "../reading/draft.js";
import { Exports } from "../reading/exports.js";
import { chooseMode, chosenMode, isNoTable, modeOptions } from "../reading/modes.js";
import { printed } from "../reading/print.js";
import { closeCamera, frameSize, grabFrame, openCamera } from "./device.js";
import { Grid } from "./grid.js";
import { Steady } from "./steady.js";
import { keepStill, kept, keptStill } from "./still.js";

/** @import { Still } from "./still.js" */

const REST_MS = 100;
const REST_AFTER_FAILURE_MS = 2000;
const NOTHING_READ = "Nothing could be read in this picture. Press Start, and hold the writing still.";
const NO_TABLE = "No table is in view. Hold it flat and still, with all its rows and columns in the picture.";

class CameraPage {
  #video = byId("video", HTMLVideoElement);
  #startButton = byId("start", HTMLButtonElement);
  #pauseButton = byId("pause", HTMLButtonElement);
  #buttons = byId("buttons", HTMLElement);
  #grid = new Grid();
  #answer = new AnswerBox();
  #exports = new Exports();
  /** @type {Draft | null} */
  #draft = null;
  /** Replaced whenever earlier frames no longer count; a reply for the old one goes unseen. */
  #steady = new Steady();
  /** @type {MediaStream | null} */
  #stream = null;
  /** @type {HTMLCanvasElement | null} The frame that is shown in place of the film. */
  #frozen = null;
  #running = false;
  #looping = false;
  /** Whether the frozen frame has yet to be read. */
  #readFrozen = false;
  #shownAnswer = "";
  /** Whether the user has begun on the answer, which a frame that is still on its way must not replace. */
  #editing = false;
  /** @type {Still | null} The frozen frame with its answer, once it has one. */
  #still = null;

  constructor() {
    // Start is disabled while it works, and Pause can call it off: so each press has a lock of its own.
    this.#startButton.addEventListener("click", () => act(this.#startButton, () => this.#settingAside(() => this.#start()), { lock: {} }));
    onPress(this.#pauseButton, () => this.#pause(), { repeatable: true });
    onPress(byId("reset", HTMLButtonElement), () => this.#settingAside(() => this.#reset()));
    for (const options of [byId("modes", HTMLElement), this.#grid]) {
      options.addEventListener("change", async () => {
        const outcome = await this.#settingAside(() => this.#readAnew());
        if (outcome) showNote(this.#buttons, outcome);
      });
    }
    this.#video.addEventListener("resize", () => this.#draw());
    byId("result", HTMLElement).addEventListener("focusin", ({ target }) => {
      if (target instanceof Element && target.matches("[contenteditable], [role=button], input")) this.#beginEditing();
    });
    askBeforeLeaving(() => kept.failed && this.#draft?.checked);
    guarded(async () => {
      const still = await keptStill();
      if (still && !this.#running) this.#restore(still);
    })();
  }

  /**
   * Offers Undo for a change that costs corrections.
   * @param {() => unknown} change
   */
  async #settingAside(change) {
    const still = this.#still;
    await change();
    return still?.draft.checked && { message: "Your corrections were set aside.", undo: () => this.#restore(still) };
  }

  async #start() {
    this.#setRunning(true);
    this.#freeze(null);
    this.#forget();
    trouble("");
    try {
      if (!this.#stream) {
        const stream = await openCamera();
        // Reset or Pause may have come while the browser asked for permission.
        if (!this.#running || this.#stream) return closeCamera(stream);
        this.#video.srcObject = this.#stream = stream;
        stream.getVideoTracks()[0].addEventListener("ended", () => this.#disconnected());
      }
      await this.#video.play();
    } catch (error) {
      if (!this.#running) return;
      this.#reset();
      if (!(error instanceof ApiError)) throw error;
      return trouble(error.message);
    }
    this.#draw();
    this.#loop();
  }

  /** The answer so far is a vote of earlier frames, so the frozen one is read by itself. */
  #pause() {
    this.#setRunning(false);
    if (!this.#stream || !this.#video.videoWidth) return this.#video.pause();
    this.#freeze(grabFrame(this.#video));
    this.#readAnew();
  }

  /** The answer stays as it is, so the picture goes back to the frame that it was read from. */
  #beginEditing() {
    if (this.#editing) return;
    [this.#editing, this.#readFrozen] = [true, false];
    this.#setRunning(false);
    this.#freeze(this.#draft?.reading.frame ?? this.#frozen);
    this.#keep();
  }

  #reset() {
    this.#setRunning(false);
    this.#turnOff();
    this.#freeze(null);
    trouble("");
    this.#forget();
  }

  #disconnected() {
    if (this.#frozen) return this.#turnOff();
    this.#reset();
    trouble("The camera was disconnected. Connect it and press Start.");
  }

  #turnOff() {
    if (this.#stream) closeCamera(this.#stream);
    this.#video.srcObject = this.#stream = null;
  }

  /** @param {boolean} running */
  #setRunning(running) {
    const [off, on] = running ? [this.#startButton, this.#pauseButton] : [this.#pauseButton, this.#startButton];
    this.#running = running;
    on.disabled = false;
    if (document.activeElement === off) on.focus();
    off.disabled = true;
  }

  /** @param {HTMLCanvasElement | null} frame */
  #freeze(frame) {
    this.#frozen?.remove();
    this.#frozen = frame;
    this.#video.hidden = frame !== null;
    if (!frame) return;
    this.#video.pause();
    frame.setAttribute("role", "img");
    frame.setAttribute("aria-label", "The paused picture");
    this.#video.after(frame);
  }

  #forget() {
    [this.#editing, this.#readFrozen, this.#steady, this.#shownAnswer] = [false, false, new Steady(), ""];
    this.#draw();
    this.#keep();
  }

  #readAnew() {
    this.#forget();
    this.#readFrozen = this.#frozen !== null;
    this.#loop();
    if (this.#frozen) this.#answer.dim("Reading the paused picture…");
  }

  #keep() {
    const [frame, draft] = [this.#frozen, this.#draft];
    if (this.#still?.draft === draft || (!this.#still && !(frame && draft))) return;
    this.#still = frame && draft && { frame, draft, mode: chosenMode(), grid: this.#grid.option };
    keepStill(this.#still);
  }

  /** @param {Still} still */
  #restore({ frame, draft, mode, grid }) {
    this.#setRunning(false);
    this.#freeze(frame);
    chooseMode(mode);
    this.#grid.choose(grid);
    this.#forget();
    this.#editing = true;
    this.#steady.add(draft.reading);
    this.#draw();
    this.#show(draft);
    this.#keep();
    clearNote(this.#buttons);
    trouble("");
  }

  /** There is only ever one loop, and it waits for each reply: so never more than one request is in flight. */
  async #loop() {
    if (this.#looping) return;
    this.#looping = true;
    while ((this.#running && this.#stream) || this.#readFrozen) {
      const ready = this.#readFrozen || (!document.hidden && this.#video.videoWidth > 0);
      this.#readFrozen = false;
      const failed = ready && !(await this.#readFrame());
      if (this.#running) await new Promise((resolve) => setTimeout(resolve, failed ? REST_AFTER_FAILURE_MS : REST_MS));
    }
    this.#looping = false;
  }

  /** False if it failed. */
  async #readFrame() {
    const steady = this.#steady;
    try {
      const [frame, options] = [this.#frozen ?? grabFrame(this.#video), { grid: this.#grid.option, ...modeOptions() }];
      const reading = await api("/recognize", { form: { ...options, image: await canvasBlob(frame, "image/jpeg") } });
      if (!this.#editing) steady.add({ ...reading, frame });
    } catch (error) {
      if (!(error instanceof ApiError && error.code === "empty_image") && !isNoTable(error)) {
        if (steady !== this.#steady) return false;
        trouble(/** @type {Error} */ (error).message);
        this.#answer.dim(this.#draft && !this.#editing ? "" : null);
        return false;
      }
      if (!this.#editing) steady.add(null);
    }
    if (steady === this.#steady && !this.#editing) {
      const nothing = chosenMode() === "table" ? NO_TABLE : this.#frozen ? NOTHING_READ : "";
      trouble(steady.reading ? "" : nothing);
      this.#draw();
      this.#answer.dim(null);
      this.#keep();
      await this.#draft?.workOut();
    }
    return true;
  }

  #draw() {
    const { reading, prints } = this.#steady;
    const overlay = byId("overlay", SVGSVGElement);
    const size = this.#frozen ? [this.#frozen.width, this.#frozen.height] : frameSize(this.#video);
    byId("invitation", HTMLElement).hidden = Boolean(this.#stream ?? this.#frozen);
    overlay.replaceChildren();
    if (this.#frozen || (this.#stream && this.#video.videoWidth)) {
      overlay.setAttribute("viewBox", `0 0 ${size.join(" ")}`);
      overlay.append(...this.#grid.lines(size), ...printed(prints, reading?.rotation ?? 0));
    }
    // Rewriting the same answer would have screen readers repeat it, and drop a selection.
    const cells = reading?.cells?.map(({ row, text, certain }) => [row, text, certain]);
    const answer = JSON.stringify([reading?.mode, cells ?? [reading?.text, reading?.certain]]);
    if (answer === this.#shownAnswer || this.#editing) return;
    this.#shownAnswer = answer;
    this.#show(reading && new Draft(reading, { picture: reading.frame, auto: chosenMode() === "auto" }));
  }

  /** @param {Draft | null} draft */
  #show(draft) {
    this.#draft = draft;
    this.#answer.show(draft);
    this.#exports.offer(draft);
  }
}

/** @param {string} message */
function trouble(message) {
  const notice = byId("trouble", HTMLElement);
  notice.hidden = !message;
  if (notice.textContent !== message) notice.textContent = message;
}

new CameraPage();
