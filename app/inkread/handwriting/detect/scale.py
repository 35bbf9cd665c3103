"""The finder network at work, at the writing's own scale."""

import math
from dataclasses import replace

import cv2
import numpy as np

from inkread.handwriting.detect.cores import LONE_STROKE, SURE, boxes_of, lone_strokes, pieces_of_cores
from inkread.handwriting.detect.maps import CELL_PX, HEIGHT, INK, USUAL_HEIGHT_PX, Detection, finder_input
from inkread.handwriting.detect.pieces import Piece
from inkread.handwriting.glyph.ink import CROP_PX
from inkread.handwriting.view import resampled
from inkread.networks.registry import Network

# The first look is at a picture of this many pixels. It is the only one if the characters come out within the range.
_FIRST_LOOK_PX = 60_000
_LEAST_PX, _AIMED_PX, _MOST_PX = 13.5, 18, 38
_CROP_ROWS = 32  # The writing of a crop fills much of its height, so its first look can be this low.
_LARGEST_LOOK_PX = 2_500_000
_MOST_LOOKS = 5
_SPECK_PX = 4.5
_WHITE, _MARGIN_PX, _NOTHING = 250, 32, -10.0  # The last is a logit.
# Beside a large title, this many characters that are too small to have a core are worth a closer look.
_FINE_CHARACTERS, _FINE_PX = 25, 10.5


def find(grey: np.ndarray, network: Network, likely_scale: float | None = None) -> Detection:
    """Looks at a small picture first, and again at the scale of whatever writing it sees there."""
    largest = min(2.0, math.sqrt(_LARGEST_LOOK_PX / grey.size))
    first = min(1.0, max(math.sqrt(_FIRST_LOOK_PX / grey.size), 24 / min(grey.shape)), largest)
    if len(grey) < CROP_PX:
        first = min(first, max(_CROP_ROWS / len(grey), 0.5))
    scale = min(likely_scale or first, largest)
    best = found = look(grey, network, scale)
    # Writing that shows nothing is far too small or far too large.
    closer = sorted({min(first * 2.2, largest), min(first * 5, largest, 1)})
    others = [] if likely_scale else [first * 0.35, *(other for other in closer if other > 1.3 * first)]
    for count in range(_MOST_LOOKS - 1):
        large: list[Piece] = []
        if seen := _seen_height(found, scale) or _fine_height(found):
            if count == 0 and (fine := _fine_height(found)):
                # What is read at neither scale must not become too large.
                least = seen * _AIMED_PX / (0.8 * _MOST_PX) if seen < _LEAST_PX else 0
                seen, large = max(min(seen, fine), least), [piece for piece in found.pieces if piece.sure > SURE]
            if _LEAST_PX <= seen <= _MOST_PX or (seen < _AIMED_PX and scale * 1.2 > largest):
                return found
            scale = min(largest, scale * (_AIMED_PX if seen < _AIMED_PX else 1.3 * _AIMED_PX) / seen)
        elif others and (len(others) > 1 or scale == first or found.maps[..., :HEIGHT].max() > 0):
            scale = others.pop(0)
        else:
            break
        was_large, earlier, found = seen > _MOST_PX, found, look(grey, network, scale)
        if was_large and found.pieces and _LEAST_PX <= found.height * scale <= _MOST_PX:
            fine_rows = [piece for piece in earlier.pieces if _is_fine_row(piece, scale)]
            return _with_large(replace(found, pieces=fine_rows), found.pieces)
        if large and _seen_height(found, scale) > _LEAST_PX:
            large = [piece for piece in large if piece.height * scale > _MOST_PX]
            return replace(_with_large(found, large), large_bars=tuple(earlier.bars) if len(large) > 1 else ())
        best = found if _seen_height(found, scale) or not best.pieces else best
    return best


def look(grey: np.ndarray, network: Network, scale: float) -> Detection:
    rows, columns = (max(2, round(side * scale)) for side in grey.shape)
    small = grey if (rows, columns) == grey.shape else resampled(grey, columns, rows)
    maps = _maps(small, network)
    cell = CELL_PX * grey.shape[1] / columns, CELL_PX * grey.shape[0] / rows
    inked = boxes_of(maps[..., INK] > -0.5)
    pieces = pieces_of_cores(maps, cell)
    pieces += lone_strokes(maps, cell, inked, pieces)
    return Detection(maps, cell, [piece for piece in pieces if scale < 0.99 or piece.height > _SPECK_PX])


def _maps(grey: np.ndarray, network: Network) -> np.ndarray:
    """The network is spared the bare white margins of a scan or a drawing."""
    x, y, width, height = cv2.boundingRect(cv2.compare(grey, _WHITE, cv2.CMP_LT))
    left, top = (max(0, start - _MARGIN_PX) // CELL_PX for start in (x, y))
    inked = grey[top * CELL_PX : y + height + _MARGIN_PX, left * CELL_PX : x + width + _MARGIN_PX]
    rows, columns = (-(-side // CELL_PX) for side in inked.shape)
    own = network.run(finder_input(inked)[None])[0, :rows, :columns]
    if inked.shape == grey.shape:
        return own
    maps = np.full((*(-(-side // CELL_PX) for side in grey.shape), own.shape[-1]), _NOTHING, np.float32)
    maps[top : top + rows, left : left + columns] = own
    return maps


def _seen_height(detection: Detection, scale: float) -> float:
    """0 unless something is surely writing, one large stroke, or rows too fine to be sure of."""
    seen = detection.height * scale if detection.pieces else 0
    is_one_stroke = 0 < len(detection.pieces) < 3 and seen > (
        _LEAST_PX if detection.pieces[-1].sure == LONE_STROKE else _MOST_PX
    )
    is_fine = len(detection.pieces) > 3 and seen < _FINE_PX
    return seen if is_one_stroke or is_fine or any(piece.sure > SURE for piece in detection.pieces) else 0


def _fine_height(detection: Detection) -> float:
    heights = USUAL_HEIGHT_PX * np.exp(detection.maps[..., HEIGHT][detection.maps[..., INK] > 0.5])
    fine = heights[heights < _FINE_PX]
    # A character's ink covers about half a square of its height.
    return float(np.median(fine)) if (2 * (CELL_PX / fine) ** 2).sum() > _FINE_CHARACTERS else 0


def _is_fine_row(piece: Piece, scale: float) -> bool:
    """Surely writing, but too small to be found at this scale."""
    return piece.sure > SURE and piece.height * scale < _FINE_PX and piece.width > piece.height


def _with_large(detection: Detection, large: list[Piece]) -> Detection:
    """From close by, these fall apart."""

    def is_part(piece: Piece) -> bool:
        return any(
            other.left < piece.x < other.right and abs(other.y_at(piece.x) - piece.y) < other.height / 2
            for other in large
        )

    return replace(detection, pieces=[piece for piece in detection.pieces if not is_part(piece)] + large)
