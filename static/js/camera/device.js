/** Opening the camera, and saying what to do when that fails. */

import { ApiError } from "../api.js";

const FRAME_SIDE_PX = 1280;
const INSECURE =
  "Browsers allow the live camera only on localhost or over HTTPS. Start inkread with --cert and --key, " +
  "or take a photo on the Read tab.";
const MISSING = "No camera was found. Connect one and press Start, or upload a photo on the Read tab.";
const REFUSED = "The camera was refused. Allow it for this site, by the icon beside the address, and press Start.";
const BUSY = "The camera could not be started. Close other programs that use it, and press Start.";
/** @type {Record<string, string | undefined>} */
const ADVICE = { NotAllowedError: REFUSED, SecurityError: REFUSED, NotFoundError: MISSING, OverconstrainedError: MISSING };

export async function openCamera() {
  if (!window.isSecureContext || !navigator.mediaDevices) throw new ApiError(INSECURE, "camera");
  try {
    const video = { facingMode: { ideal: "environment" }, width: { ideal: FRAME_SIDE_PX } };
    return await navigator.mediaDevices.getUserMedia({ video });
  } catch (error) {
    throw new ApiError(ADVICE[/** @type {Error} */ (error).name] ?? BUSY, "camera");
  }
}

/** @param {MediaStream} stream */
export function closeCamera(stream) {
  for (const track of stream.getTracks()) track.stop();
}

/**
 * Width and height of the frames that are read.
 * @param {HTMLVideoElement} video
 */
export function frameSize({ videoWidth, videoHeight }) {
  const scale = Math.min(1, FRAME_SIDE_PX / Math.max(videoWidth, videoHeight));
  return [Math.round(videoWidth * scale), Math.round(videoHeight * scale)];
}

/** @param {HTMLVideoElement} video */
export function grabFrame(video) {
  const canvas = document.createElement("canvas");
  [canvas.width, canvas.height] = frameSize(video);
  canvas.getContext("2d")?.drawImage(video, 0, 0, canvas.width, canvas.height);
  return canvas;
}
