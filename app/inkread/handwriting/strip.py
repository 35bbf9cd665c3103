"""A row of writing as the line network takes it: level, 32 px high, with its wide gaps closed."""

from collections.abc import Sequence
from dataclasses import dataclass

import cv2
import numpy as np

from inkread.handwriting.blobs import Blob, bounds
from inkread.handwriting.glyph import pen_width, rescale, widen
from inkread.handwriting.layout import Row
from inkread.handwriting.page import Page

STRIP_PX = 32
FRAME_PX = 4
"""The network answers once for this many columns."""
_INK_PX = 28
_MARGIN_PX = 8
# In heights of a character. A wider gap tells the network nothing more, and costs time.
WIDEST_GAP = 0.7
_THINNEST_PEN_PX = 1.5


@dataclass(frozen=True)
class Piece:
    """Blobs that overlap from left to right, and so move into a strip together."""

    blobs: list[Blob]
    middle: float
    """The y that comes to lie on the strip's centre line."""
    apart: bool = False
    """Whether it must stand clear of the piece before it, wherever it was written."""


@dataclass(frozen=True)
class Strip:
    pixels: np.ndarray
    pieces: Sequence[Piece]
    lefts: list[float]
    """Where each piece begins in the strip."""
    scale: float
    """Strip pixels for each of the page's."""


def pieces_of(row: Row) -> list[Piece]:
    groups: list[list[Blob]] = []
    reach = -1
    for blob in sorted(row.blobs, key=lambda blob: blob.left):
        if blob.left > reach:
            groups.append([])
        groups[-1].append(blob)
        reach = max(reach, blob.right)
    middles = row.middle(np.array([(group[0].left + max(blob.right for blob in group)) / 2 for group in groups]))
    return [Piece(group, middle) for group, middle in zip(groups, middles.tolist(), strict=True)]


def make_strip(page: Page, pieces: Sequence[Piece], height: float) -> Strip:
    """`height` is that of a usual character among the pieces."""
    boxes = [bounds(piece.blobs) for piece in pieces]
    tops = [round(box[1] - piece.middle) for box, piece in zip(boxes, pieces, strict=True)]
    widest, lefts, x = round(WIDEST_GAP * height), [], 0
    for index, (box, piece) in enumerate(zip(boxes, pieces, strict=True)):
        if index:
            x += widest if piece.apart else min(widest, max(0, box[0] - boxes[index - 1][2]))
        lefts.append(x)
        x += box[2] - box[0]
    highest = min(tops)
    rows = max(top + box[3] - box[1] for top, box in zip(tops, boxes, strict=True)) - highest
    canvas = np.zeros((rows + 2, x + 2), np.uint8)
    for piece, left, top in zip(pieces, lefts, tops, strict=True):
        ink = page.cut(piece.blobs, margin=1)
        place = canvas[top - highest : top - highest + ink.shape[0], left : left + ink.shape[1]]
        np.maximum(place, ink, out=place)
    pixels, scale, start = fit_strip(canvas)
    return Strip(pixels, pieces, [start + (left + 1) * scale for left in lefts], scale)


def fit_strip(ink: np.ndarray) -> tuple[np.ndarray, float, float]:
    """A row's ink, cropped, as a strip; with the scale and the x at which the ink begins there."""
    rows, columns = ink.shape
    # Ink much flatter than any row, such as a lone dash, is not blown up to full height.
    scale = _INK_PX / max(rows, min(columns / 4, 8), columns / 400)
    if scale < 0.4:
        ink = rescale(ink, 2 * scale)
    ink = _full_strength(ink)
    work = ink.shape[1] / columns / scale
    ink = widen(ink, _THINNEST_PEN_PX * work - pen_width(ink))
    fitted = _full_strength(rescale(ink, min(1 / work, STRIP_PX / ink.shape[0])))[:STRIP_PX]
    top = (STRIP_PX - fitted.shape[0]) // 2
    right = _MARGIN_PX + -fitted.shape[1] % FRAME_PX
    strip = cv2.copyMakeBorder(
        fitted, top, STRIP_PX - top - fitted.shape[0], _MARGIN_PX, right, cv2.BORDER_CONSTANT, value=0
    )
    return strip, fitted.shape[1] / columns, _MARGIN_PX


def _full_strength(ink: np.ndarray) -> np.ndarray:
    """The usual stroke becomes white, not only the darkest spot."""
    strongest = ink.max(axis=0)
    strongest = np.sort(strongest[strongest > strongest.max() // 4])
    return cv2.convertScaleAbs(ink, alpha=255 / int(strongest[len(strongest) * 3 // 4])) if len(strongest) else ink
