"""Thresholds the ink into connected pieces, and keeps those that can be writing."""

from bisect import bisect_left
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import accumulate
from operator import attrgetter

import cv2
import numpy as np

from inkread.errors import TooLarge
from inkread.handwriting.glyph.ink import FAINTEST, reduced, square

MAX_CHARACTERS = 5_000
MOST_DRAWN_STROKES = 60
"""A clean picture with more is a scan, whose specks and rules nobody meant."""
# A pixel is ink from this share of the strongest ink near it.
_THRESHOLD = 0.35
_CROSS = cv2.getStructuringElement(cv2.MORPH_CROSS, (3, 3))


@dataclass(frozen=True, slots=True, eq=False)
class Blob:
    label: int
    left: int
    top: int
    right: int
    bottom: int
    area: int
    pen: float
    """The width of its strokes in pixels."""

    @property
    def width(self) -> int:
        return self.right - self.left

    @property
    def height(self) -> int:
        return self.bottom - self.top

    @property
    def size(self) -> int:
        return max(self.right - self.left, self.bottom - self.top)

    @property
    def x(self) -> float:
        return (self.left + self.right) / 2

    @property
    def y(self) -> float:
        return (self.top + self.bottom) / 2


_edges: Callable[[Blob], tuple[int, int, int, int]] = attrgetter("left", "top", "right", "bottom")


def too_many_characters() -> TooLarge:
    return TooLarge(f"There is too much on this page: the limit is {MAX_CHARACTERS:,} characters.")


def bounds(blobs: Sequence[Blob]) -> tuple[int, int, int, int]:
    """Left, top, right and bottom."""
    if len(blobs) == 1:
        return _edges(blobs[0])
    lefts, tops, rights, bottoms = zip(*map(_edges, blobs), strict=True)
    return min(lefts), min(tops), max(rights), max(bottoms)


def weighted_median(values: np.ndarray, weights: np.ndarray) -> float:
    order = values.argsort()
    total = weights[order].cumsum()
    return float(values[order[total.searchsorted(total[-1] / 2)]])


def usual_height(blobs: Sequence[Blob]) -> float:
    """Of a character: dots, dashes and specks count for little, and one large thing not for too much."""
    heights = sorted(blob.bottom - blob.top for blob in blobs)
    total = list(accumulate(heights))
    return float(heights[bisect_left(total, total[-1] / 2)])


def threshold(strength: np.ndarray, noise: int, photo: bool) -> np.ndarray:
    if not photo:
        return cv2.compare(strength, max(noise, 0.7 * _THRESHOLD * int(strength.max())), cv2.CMP_GT)
    strongest = cv2.dilate(cv2.bitwise_not(reduced(cv2.bitwise_not(strength), 128, darkest=True)), square(7))
    limit = cv2.max(cv2.convertScaleAbs(strongest, alpha=_THRESHOLD), 0.7 * noise)
    return cv2.compare(strength, cv2.resize(limit, strength.shape[::-1]), cv2.CMP_GT)


def find_blobs(strength: np.ndarray, mask: np.ndarray, noise: int) -> tuple[np.ndarray, list[Blob]]:
    """The label of each pixel, and the blobs that are neither grain nor show-through."""
    whole = np.zeros(mask.shape, np.int32)
    x0, y0, width, height = cv2.boundingRect(mask)
    if width == 0:
        return whole, []
    window = np.s_[y0 : y0 + height, x0 : x0 + width]
    mask, strength = np.ascontiguousarray(mask[window]), strength[window]
    count, labels = cv2.connectedComponents(mask)
    whole[window] = labels
    if count == 2 and strength.max() >= max(FAINTEST, 1.4 * noise):  # Most drawn characters: nothing to weigh.
        inked = cv2.countNonZero(mask)
        width_of_pen = max(1, 1.85 * inked / (inked - cv2.countNonZero(cv2.erode(mask, _CROSS, borderValue=0))))
        return whole, [Blob(1, x0, y0, x0 + width, y0 + height, inked, width_of_pen)]
    places = (mask.ravel() > 0).nonzero()[0]
    owner = labels.ravel()[places].astype(np.intp) - 1
    y, x = np.divmod(places, mask.shape[1])

    def highest(values: np.ndarray) -> np.ndarray:
        result = np.full(count - 1, -(2**31), np.int64)
        np.maximum.at(result, owner, values)
        return result

    left, top, right, bottom = -highest(-x), -highest(-y), highest(x) + 1, highest(y) + 1
    peak = highest(strength.ravel()[places].astype(np.int64)).astype(float)
    area = np.bincount(owner)
    inner = cv2.erode(mask, _CROSS, borderValue=0)
    outline = np.bincount(owner, inner.ravel()[places] == 0)
    pen = np.maximum(1, 1.85 * area / outline)
    size = np.maximum(right - left, bottom - top)
    # Grain has its peaks, but never along a whole stroke.
    keep = peak >= np.maximum(FAINTEST, np.where(outline > 30, 1.15, 1.4) * noise)
    if np.count_nonzero(keep) > 1:
        weight = keep * outline * peak**3
        usual_peak, usual_pen = weighted_median(peak, weight), weighted_median(pen, weight)
        # Pencil beside print is faint but crisp. What shows through from the back is faint and blurred.
        crisp = (pen <= 1.2 * usual_pen + 0.5) & (peak >= max(0.28 * usual_peak, 2 * noise))
        keep &= (peak >= 0.45 * usual_peak) | crisp
        keep &= area >= 0.35 * min(usual_pen, weighted_median(size, weight) / 8) ** 2
    rows = np.flatnonzero(keep)
    if len(rows) > 3 * MAX_CHARACTERS:
        raise too_many_characters()
    columns = (rows + 1, *(values[rows] for values in (left + x0, top + y0, right + x0, bottom + y0, area, pen)))
    return whole, [Blob(*values) for values in zip(*(column.tolist() for column in columns), strict=True)]
