"""A phrase as the line network takes it: cut from the grey picture along its centre line, with the ink bright."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import cv2
import numpy as np

from inkread.handwriting.detect.pieces import Piece
from inkread.handwriting.glyph.ink import square
from inkread.handwriting.glyph.normalise import pen_width
from inkread.handwriting.view import Bounds, resampled

TALL_CUT, GREY_CUT, INK_CUT = "tall", "grey", "ink"
"""The `input.cut` on a line network's card. The last two are 32 px high, and are what users' older models take."""
STRIP_PX = 40
FRAME_PX = 4
"""The network answers once for this many columns."""
CHARACTER_PX = 21
STRETCH = 1.2
"""Narrow characters would have too few frames each, and run together."""
BAND_PX = 48
"""The rows that are kept about the centre line: room for long tails and raised digits."""
# The band's outer rows matter least, so the strip squeezes these 12 at each side into 8.
_OUTER_PX, _SQUEEZED_PX = 12, 8
_OLDER_STRIP_PX = 32
# In the strip's pixels. The dot of a finer pen would fade to nothing.
_THINNEST_PEN_PX = 1.8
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
    cut: str = TALL_CUT

    @property
    def pixels(self) -> np.ndarray:
        """What the network is shown."""
        if self.cut != TALL_CUT:
            return self.band[(BAND_PX - _OLDER_STRIP_PX) // 2 : (BAND_PX + _OLDER_STRIP_PX) // 2]
        return squeezed(self.band)

    def in_picture(self, left: float, top: float, right: float, bottom: float) -> Bounds:
        middle = float(self.middles[min(max(int(left + right) // 2, 0), len(self.middles) - 1)])
        top, bottom = (middle + (y - BAND_PX / 2) * self.down for y in (top, bottom))
        return self.left + left * self.across, top, self.left + right * self.across, bottom

    def along(self, plane: np.ndarray, cell: tuple[float, float]) -> np.ndarray:
        """The same band of one of the finder's maps."""
        xs = (self.left + (np.arange(len(self.middles), dtype=np.float32) + 0.5) * self.across) / cell[0] - 0.5
        return _sampled(plane, xs, self.middles / cell[1], self.down / cell[1], cv2.BORDER_REPLICATE)


def squeezed(band: np.ndarray) -> np.ndarray:
    top, bottom = (cv2.resize(rows, (band.shape[1], _SQUEEZED_PX)) for rows in (band[:_OUTER_PX], band[-_OUTER_PX:]))
    return np.vstack([top, band[_OUTER_PX:-_OUTER_PX], bottom])


def cut_strip(
    grey: np.ndarray,
    piece: Piece,
    margins: Sequence[float] | None = None,
    stretch: float = STRETCH,
    cut: str = TALL_CUT,
) -> Strip:
    margins, down = margins or piece.room, piece.height / CHARACTER_PX
    across, reach = down / stretch, BAND_PX / 2 * down
    start, end = piece.left - margins[0] * piece.height, piece.right + margins[1] * piece.height
    left, right = _within(start, end, grey.shape[1])
    top, bottom = _within(piece.ys.min() - reach, piece.ys.max() + reach, grey.shape[0])
    width, height = max(1, round((right - left) / across)), max(1, round((bottom - top) / down))
    if cut == TALL_CUT and down > 2:
        dark = _with_broad_pen(resampled(grey[top:bottom, left:right], 2 * width, 2 * height))
    else:
        dark = _darkness(resampled(grey[top:bottom, left:right], width, height), _STROKE_PX)
    count = max(2, math.ceil((end - start) / across / FRAME_PX)) * FRAME_PX
    places = start + (np.arange(count, dtype=np.float32) + 0.5) * across
    middles = np.interp(places, piece.xs, piece.ys).astype(np.float32)
    scale = height / (bottom - top)
    band = _sampled(dark, (places - left) * (width / (right - left)) - 0.5, (middles - top) * scale, down * scale)
    contrast = _usual_stroke(band)
    return Strip(cv2.convertScaleAbs(band, alpha=255 / contrast), start, across, down, middles, contrast, cut)


def _within(start: float, end: float, size: int) -> tuple[int, int]:
    first = min(max(int(start), 0), size - 1)
    return first, max(first + 1, min(math.ceil(end), size))


def _with_broad_pen(doubled: np.ndarray) -> np.ndarray:
    """The darkness at half this size, with fine strokes and their dots thickened first."""
    dark = _darkness(doubled, 2 * _STROKE_PX - 1)
    strokes = cv2.compare(dark, 0.45 * float(dark.max()), cv2.CMP_GT)
    missing = min(2, int(2 * _THINNEST_PEN_PX - pen_width(strokes)))
    if missing > 0:
        dark = cv2.dilate(dark, square(missing + 1))
    return cv2.resize(dark, None, fx=0.5, fy=0.5, interpolation=cv2.INTER_AREA)


def _darkness(grey: np.ndarray, broadest_px: int) -> np.ndarray:
    """The share by which each pixel is darker than its paper, which is the same in light and in shade."""
    paper = cv2.morphologyEx(grey, cv2.MORPH_CLOSE, square(broadest_px))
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
