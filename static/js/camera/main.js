/** The Camera tab: frames go to the server one at a time, and the characters come back over the picture. */

import { ApiError, api } from "../api.js";
import { guarded } from "../dialogs.js";
import { byId } from "../dom.js";
import { canvasBlob } from "../files.js";
import { AnswerBox } from "../reading/answer.js";
import { Draft } from "../reading/draft.js";
import { Exports } from "../reading/exports.js";
import { chosenMode, isNoTable, modeOptions } from "../reading/modes.js";
import { printed } from "../reading/print.js";
import { closeCamera, frameSize, grabFrame, openCamera } from "./device.js";
import { Grid } from "./grid.js";
import { Steady } from "./steady.js";

const REST_MS = 100;
const REST_AFTER_FAILURE_MS = 2000;
const NO_TABLE = "No table is in view. Hold it flat and still, with all its rows and columns in the picture.";

class CameraPage {
  #video = byId("video", HTMLVideoElement);
  #startButton = byId("start", HTMLButtonElement);
  #pauseButton = byId("pause", HTMLButtonElement);
  #grid = new Grid();
  #answer = new AnswerBox();
  #exports = new Exports();
  /** @type {Draft | null} */
  #draft = null;
  /** Replaced whenever earlier frames no longer count; a reply for the old one goes unseen. */
  #steady = new Steady();
  /** @type {MediaStream | null} */
  #stream = null;
  #running = false;
  #looping = false;
  /** Whether the frozen frame is to be read again, because the options changed. */
  #readFrozen = false;
  #shownAnswer = "";
  /** Whether the user has begun on the answer, which a frame that is still on its way must not replace. */
  #editing = false;

  constructor() {
    this.#startButton.addEventListener("click", guarded(() => this.#start()));
    this.#pauseButton.addEventListener("click", () => this.#pause());
    byId("reset", HTMLButtonElement).addEventListener("click", () => this.#reset());
    for (const options of [byId("modes", HTMLElement), this.#grid]) {
      options.addEventListener("change", () => {
        this.#forget();
        this.#readFrozen = this.#stream !== null;
        this.#loop();
      });
    }
    this.#video.addEventListener("resize", () => this.#draw());
    byId("result", HTMLElement).addEventListener("focusin", ({ target }) => {
      if (!(target instanceof Element && target.matches("[contenteditable], input"))) return;
      this.#editing = true;
      this.#pause();
    });
  }

  async #start() {
    this.#editing = false;
    this.#setRunning(true);
    trouble("");
    try {
      if (!this.#stream) {
        const stream = await openCamera();
        // Reset or Pause may have come while the browser asked for permission.
        if (!this.#running || this.#stream) return closeCamera(stream);
        this.#video.srcObject = this.#stream = stream;
        stream.getVideoTracks()[0].addEventListener("ended", () => {
          this.#reset();
          trouble("The camera was disconnected. Connect it and press Start.");
        });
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

  #pause() {
    this.#setRunning(false);
    this.#readFrozen = false;
    this.#video.pause();
  }

  #reset() {
    this.#pause();
    if (this.#stream) closeCamera(this.#stream);
    this.#video.srcObject = this.#stream = null;
    trouble("");
    this.#forget();
  }

  /** @param {boolean} running */
  #setRunning(running) {
    const [off, on] = running ? [this.#startButton, this.#pauseButton] : [this.#pauseButton, this.#startButton];
    this.#running = running;
    on.disabled = false;
    if (document.activeElement === off) on.focus();
    off.disabled = true;
  }

  #forget() {
    this.#editing = false;
    this.#steady = new Steady();
    this.#draw();
  }

  /** There is only ever one loop, and it waits for each reply: so never more than one request is in flight. */
  async #loop() {
    if (this.#looping) return;
    this.#looping = true;
    while (this.#stream && (this.#running || this.#readFrozen)) {
      this.#readFrozen = false;
      const failed = !document.hidden && this.#video.videoWidth > 0 && !(await this.#readFrame());
      await new Promise((resolve) => setTimeout(resolve, failed ? REST_AFTER_FAILURE_MS : REST_MS));
    }
    this.#looping = false;
  }

  /** False if it failed. */
  async #readFrame() {
    const steady = this.#steady;
    try {
      const [frame, options] = [grabFrame(this.#video), { grid: this.#grid.option, ...modeOptions() }];
      const reading = await api("/recognize", { form: { ...options, image: await canvasBlob(frame, "image/jpeg") } });
      steady.add({ ...reading, frame });
    } catch (error) {
      if (!(error instanceof ApiError && error.code === "empty_image") && !isNoTable(error)) {
        if (steady === this.#steady) trouble(/** @type {Error} */ (error).message);
        return false;
      }
      steady.add(null);
    }
    if (steady === this.#steady && !this.#editing) {
      trouble(chosenMode() === "table" && !steady.reading ? NO_TABLE : "");
      this.#draw();
      await this.#draft?.workOut();
    }
    return true;
  }

  #draw() {
    const { reading, prints } = this.#steady;
    const overlay = byId("overlay", SVGSVGElement);
    byId("invitation", HTMLElement).hidden = this.#stream !== null;
    overlay.replaceChildren();
    if (this.#stream && this.#video.videoWidth) {
      const size = frameSize(this.#video);
      overlay.setAttribute("viewBox", `0 0 ${size.join(" ")}`);
      overlay.append(...this.#grid.lines(size), ...printed(prints, reading?.rotation ?? 0));
    }
    // Rewriting the same answer would have screen readers repeat it, and drop a selection.
    const cells = reading?.cells?.map(({ row, text, certain }) => [row, text, certain]);
    const answer = JSON.stringify([reading?.mode, cells ?? [reading?.text, reading?.certain]]);
    if (answer === this.#shownAnswer || this.#editing) return;
    this.#shownAnswer = answer;
    this.#draft = reading && new Draft(reading, { picture: reading.frame, auto: chosenMode() === "auto" });
    this.#answer.show(this.#draft);
    this.#exports.offer(this.#draft);
  }
}

/** @param {string} message */
function trouble(message) {
  const notice = byId("trouble", HTMLElement);
  notice.hidden = !message;
  if (notice.textContent !== message) notice.textContent = message;
}

new CameraPage();
