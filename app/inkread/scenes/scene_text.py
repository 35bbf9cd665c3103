"""Printed text in a street photo, found and read by RapidOCR's pretrained networks (the `scenes` extra)."""

import string
import threading
import weakref
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path

import cv2
import numpy as np
import onnxruntime

from inkread.errors import BadModel, needs_extra
from inkread.networks.registry import Registry
from inkread.pictures.decode import Box
from inkread.scenes.patches import resized, straightened

NAME = "rapidocr"
ALPHABET = string.digits + string.ascii_uppercase
_STRIP_HEIGHT_PX = 48
_MAX_STRIP_WIDTH_PX = 640
_ENOUGH_CONTRAST = 120
# The detector halves its input five times.
_DETECTOR_STEP_PX = 32
_LOOKALIKES = {"О": "O", "Ο": "O", "〇": "0", "А": "A", "В": "B", "Е": "E", "К": "K", "М": "M", "Н": "H", "Р": "P",
               "С": "C", "Т": "T", "Х": "X", "Ö": "O", "Ü": "U", "Ä": "A", "Š": "S", "Č": "C", "Ž": "Z"}  # fmt: skip


@dataclass(frozen=True)
class Quad:
    """A turned rectangle around a line of text."""

    corners: np.ndarray
    """4 x 2, clockwise from the top left."""

    @property
    def width(self) -> float:
        return float(np.linalg.norm(self.corners[1] - self.corners[0]))

    @property
    def height(self) -> float:
        return float(np.linalg.norm(self.corners[3] - self.corners[0]))

    @property
    def centre(self) -> np.ndarray:
        return np.asarray(self.corners.mean(axis=0))

    @property
    def box(self) -> Box:
        x, y, width, height = cv2.boundingRect(self.corners.astype(np.float32))
        return x, y, width, height

    def part(self, left: float, right: float, top: float = 0, bottom: float = 1) -> "Quad":
        """In shares of the width and height; below 0 and above 1 reach outside."""
        origin, along, down = self.corners[0], self.corners[1] - self.corners[0], self.corners[3] - self.corners[0]
        shares = ((left, top), (right, top), (right, bottom), (left, bottom))
        return Quad(np.array([origin + along * x + down * y for x, y in shares]))

    def locate(self, points: np.ndarray) -> np.ndarray:
        """The inverse of `part`: points as shares of the width and height."""
        axes = np.array([self.corners[1] - self.corners[0], self.corners[3] - self.corners[0]])
        return np.asarray((points - self.corners[0]) @ np.linalg.pinv(axes))


@dataclass(frozen=True)
class Word:
    quad: Quad
    printed: str
    """As it stands, with small letters and punctuation."""
    chances: np.ndarray
    """For each letter or digit, the chance of each of ALPHABET. What is missing to 1 is the chance of neither."""
    places: np.ndarray
    """The middle of each of those, as a share of the width."""
    complete: float
    """The chance that no character was passed over."""

    @property
    def text(self) -> str:
        return "".join(ALPHABET[index] for index in self.chances.argmax(axis=1))

    @property
    def confidence(self) -> float:
        return float(self.chances.max(axis=1).prod()) * self.complete


class SceneText:
    """Opens the files inside the installed package by their paths, so that nothing is ever downloaded."""

    def __init__(self, threads: int) -> None:
        with needs_extra("scenes"):
            import rapidocr
            from rapidocr.ch_ppocr_det.utils import DBPostProcess
        folder = Path(rapidocr.__file__).parent / "models"
        self._detector, self._reader = (_session(folder, part, threads) for part in ("det", "rec"))
        self._outlines = DBPostProcess(thresh=0.3, box_thresh=0.45, unclip_ratio=1.6, use_dilation=True)
        self._symbols = ["", *self._reader.get_modelmeta().custom_metadata_map["character"].splitlines(), " "]
        capitals = [_LOOKALIKES.get(symbol.upper(), symbol.upper()) for symbol in self._symbols]
        self._kept = [index for index, capital in enumerate(capitals) if len(capital) == 1 and capital in ALPHABET]
        self._fold = np.eye(len(ALPHABET), dtype=np.float32)[[ALPHABET.index(capitals[index]) for index in self._kept]]

    def find(self, rgb: np.ndarray, side: int) -> list[Quad]:
        """Lines of text, tallest first, as seen when the picture's long side is `side` pixels."""
        steps = np.maximum(1, np.round(np.array(rgb.shape[1::-1]) * side / max(rgb.shape[:2]) / _DETECTOR_STEP_PX))
        width, height = (int(count) * _DETECTOR_STEP_PX for count in steps)
        corners, _ = self._outlines(_run(self._detector, resized(rgb, (width, height))), rgb.shape[:2])
        quads = (Quad(np.asarray(four, np.float32)) for four in corners)
        return sorted((quad for quad in quads if min(quad.width, quad.height) >= 4), key=lambda quad: -quad.height)

    def find_near(self, rgb: np.ndarray, area: Quad, side: int) -> list[Quad]:
        """Like `find` within the straightened area, whose long side is seen at `side` pixels."""
        size = np.maximum(1, np.round(np.array([area.width, area.height]) * side / max(area.width, area.height)))
        piece = _brightened(straightened(rgb, area.corners, (int(size[0]), int(size[1]))))
        axes = np.array([area.corners[1] - area.corners[0], area.corners[3] - area.corners[0]])
        return [Quad(area.corners[0] + quad.corners / size @ axes) for quad in self.find(piece, side)]

    def read(self, rgb: np.ndarray, quad: Quad, stretch: float = 1) -> Word:
        width = int(np.clip(_STRIP_HEIGHT_PX * stretch * quad.width / quad.height, 24, _MAX_STRIP_WIDTH_PX))
        strip = _brightened(straightened(rgb, quad.corners, (width, _STRIP_HEIGHT_PX)))
        # The reader was trained on strips that end in mid grey.
        padded = cv2.copyMakeBorder(strip, 0, 0, 0, 32 + -width % 8, cv2.BORDER_CONSTANT, value=(128, 128, 128))
        frames = _run(self._reader, padded)[0]
        best = frames.argmax(axis=1)
        printed = "".join(self._symbols[index] for index in best[np.diff(best, prepend=-1) != 0])
        chances, peaks, complete = _peaks(frames[:, self._kept] @ self._fold)
        return Word(quad, printed, chances, (peaks + 0.5) / len(frames) * padded.shape[1] / width, complete)


_loaded: weakref.WeakKeyDictionary[Registry, SceneText] = weakref.WeakKeyDictionary()
_loading = threading.Lock()


def installed() -> bool:
    return find_spec("rapidocr") is not None


def scene_text(registry: Registry) -> SceneText:
    """Loaded on first use, and kept for as long as the registry. Raises MissingExtra."""
    with _loading:
        if registry not in _loaded:
            _loaded[registry] = SceneText(registry.threads)
        return _loaded[registry]


def _session(folder: Path, part: str, threads: int) -> onnxruntime.InferenceSession:
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = threads
    options.log_severity_level = 3
    options.enable_cpu_mem_arena = False
    try:
        path = max(folder.glob(f"PP-OCR*_{part}_small.onnx"))
        return onnxruntime.InferenceSession(path, options, providers=["CPUExecutionProvider"])
    except Exception as error:  # ONNX Runtime's errors share no base class.
        raise BadModel(f"RapidOCR's {part} model in {folder} is missing or damaged. Reinstall rapidocr.") from error


def _brightened(rgb: np.ndarray) -> np.ndarray:
    """Give a plate in shadow or fog the contrast of one in the sun."""
    dark, light = np.percentile(rgb, (1, 99))
    if light - dark > _ENOUGH_CONTRAST:
        return rgb
    return np.clip((rgb - (dark + light) / 2) * (200 / max(light - dark, 20)) + 128, 0, 255).astype(np.uint8)


def _run(session: onnxruntime.InferenceSession, rgb: np.ndarray) -> np.ndarray:
    bgr = rgb[..., ::-1].transpose(2, 0, 1)[None].astype(np.float32) / 127.5 - 1
    return np.asarray(session.run(None, {session.get_inputs()[0].name: bgr})[0])


def _peaks(frames: np.ndarray) -> tuple[np.ndarray, np.ndarray, float]:
    """The best frame of each character, where it is, and the chance that the frames between hold no other."""
    best = np.where(frames.sum(axis=1) > 0.5, frames.argmax(axis=1), -1)
    runs = np.split(np.arange(len(best)), np.flatnonzero(np.diff(best)) + 1)
    peaks = np.array([run[frames[run].max(axis=1).argmax()] for run in runs if best[run[0]] >= 0], int)
    unclaimed = frames.copy()
    for frame in np.flatnonzero(best >= 0):
        unclaimed[frame] = 0
        unclaimed[max(0, frame - 1) : frame + 2, best[frame]] = 0
    return frames[peaks], peaks, float((1 - unclaimed.sum(axis=1)).prod())
