"""A phrase as the line network takes it: cut from the grey picture along its centre line, 32 px high, ink bright."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import cv2
import numpy as np

from inkread.handwriting.ink import square
from inkread.handwriting.pieces import Piece
from inkread.handwriting.view import Bounds, resampled

GREY_INPUT = "grey"
"""The `input.cut` on the card of a network that takes these strips. Without it, it takes the writing's ink alone."""
STRIP_PX = 32
FRAME_PX = 4
"""The network answers once for this many columns."""
CHARACTER_PX = 21
STRETCH = 1.2
"""Narrow characters would have too few frames each, and run together."""
BAND_PX = 48
"""The rows that are kept about the centre line, so that a character's box can reach beyond the strip."""
_STROKE_PX = 13
_FAINTEST = 0.035


@dataclass(frozen=True, eq=False)
class Strip:
    band: np.ndarray
    """uint8, BAND_PX high and a whole number of frames wide."""
    left: float
    """The picture's x at the first column."""
    across: float
    down: float
    """The picture's pixels for each of the strip's."""
    middles: np.ndarray
    """The picture's y at the middle of each column."""
    contrast: float
    """By what share the usual stroke darkens its paper."""

    @property
    def pixels(self) -> np.ndarray:
        return self.band[(BAND_PX - STRIP_PX) // 2 : (BAND_PX + STRIP_PX) // 2]

    def in_picture(self, left: float, top: float, right: float, bottom: float) -> Bounds:
        middle = float(self.middles[min(max(int(left + right) // 2, 0), len(self.middles) - 1)])
        top, bottom = (middle + (y - BAND_PX / 2) * self.down for y in (top, bottom))
        return self.left + left * self.across, top, self.left + right * self.across, bottom

    def along(self, plane: np.ndarray, cell: tuple[float, float]) -> np.ndarray:
        """The same band of one of the finder's maps."""
        xs = (self.left + (np.arange(len(self.middles), dtype=np.float32) + 0.5) * self.across) / cell[0] - 0.5
        return _sampled(plane, xs, self.middles / cell[1], self.down / cell[1], cv2.BORDER_REPLICATE)


def cut_strip(
    grey: np.ndarray, piece: Piece, margins: Sequence[float] | None = None, stretch: float = STRETCH
) -> Strip:
    margins, down = margins or piece.room, piece.height / CHARACTER_PX
    across, reach = down / stretch, BAND_PX / 2 * down
    start, end = piece.left - margins[0] * piece.height, piece.right + margins[1] * piece.height
    left, right = _within(start, end, grey.shape[1])
    top, bottom = _within(piece.ys.min() - reach, piece.ys.max() + reach, grey.shape[0])
    width, height = max(1, round((right - left) / across)), max(1, round((bottom - top) / down))
    dark = _darkness(resampled(grey[top:bottom, left:right], width, height))
    count = max(2, math.ceil((end - start) / across / FRAME_PX)) * FRAME_PX
    places = start + (np.arange(count, dtype=np.float32) + 0.5) * across
    middles = np.interp(places, piece.xs, piece.ys).astype(np.float32)
    scale = height / (bottom - top)
    band = _sampled(dark, (places - left) * (width / (right - left)) - 0.5, (middles - top) * scale, down * scale)
    contrast = _usual_stroke(band)
    return Strip(cv2.convertScaleAbs(band, alpha=255 / contrast), start, across, down, middles, contrast)


def _within(start: float, end: float, size: int) -> tuple[int, int]:
    first = min(max(int(start), 0), size - 1)
    return first, max(first + 1, min(math.ceil(end), size))


def _darkness(grey: np.ndarray) -> np.ndarray:
    """The share by which each pixel is darker than its paper, which is the same in light and in shade."""
    paper = cv2.morphologyEx(grey, cv2.MORPH_CLOSE, square(_STROKE_PX))
    dark = cv2.divide(cv2.subtract(paper, grey), cv2.max(paper, 50), dtype=cv2.CV_32F)
    sample = dark.ravel()[::7]
    grain = float(np.partition(sample, len(sample) // 3)[len(sample) // 3])
    return np.asarray(np.maximum(dark - grain, 0))


def _sampled(
    plane: np.ndarray, xs: np.ndarray, middles: np.ndarray, step: float, border: int = cv2.BORDER_CONSTANT
) -> np.ndarray:
    offsets = (np.arange(BAND_PX, dtype=np.float32)[:, None] + (0.5 - BAND_PX / 2)) * np.float32(step) - 0.5
    across, down = np.tile(xs.astype(np.float32), (BAND_PX, 1)), (offsets + middles).astype(np.float32)
    return cv2.remap(plane, across, down, cv2.INTER_LINEAR, borderMode=border)


def _usual_stroke(band: np.ndarray) -> float:
    """Judged near the centre line, which an underline does not reach."""
    strongest = band[BAND_PX // 2 - 7 : BAND_PX // 2 + 7].max(axis=0)
    strongest = np.sort(strongest[strongest >= strongest.max() / 4])
    return max(float(strongest[len(strongest) * 3 // 4]), _FAINTEST)
