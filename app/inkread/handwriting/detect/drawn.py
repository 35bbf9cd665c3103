"""On a drawing every stroke is meant, so the line network is shown even those that the finder passes over."""

from dataclasses import replace
from statistics import median

import cv2

from inkread.handwriting.detect.maps import Detection
from inkread.handwriting.detect.pieces import Piece, level_piece
from inkread.handwriting.glyph.blobs import Blob, bounds
from inkread.handwriting.layout.rows import PHRASE_GAP
from inkread.handwriting.view import View

DOT_SIZE = 0.15
"""In heights of a character."""
# Smaller writing is a scan's, whose specks would become points.
_LEAST_BOLD_PX = 8


def meant(strokes: list[Blob]) -> list[Blob]:
    """Less than a touch of the pen is the ragged edge of another stroke."""
    pen = median(stroke.pen for stroke in strokes)
    return [stroke for stroke in strokes if stroke.size > 0.6 * pen]


def with_every_stroke(view: View, detection: Detection, strokes: list[Blob]) -> tuple[View, Detection]:
    if not detection.pieces:
        left, top, right, bottom = bounds(strokes)
        piece = level_piece(left, right, (top + bottom) / 2, max(bottom - top, (right - left) / 20))
        return view, replace(detection, pieces=[replace(piece, sure=0.5)])
    pieces = [_with_marks(piece, strokes) for piece in detection.pieces]
    return _with_bold_dots(view, strokes, DOT_SIZE * detection.height), replace(detection, pieces=pieces)


def _with_bold_dots(view: View, strokes: list[Blob], size: float) -> View:
    """The pad's pen stays as fine however large people write, and its dot would fade when the row is scaled down."""
    dots = [stroke for stroke in meant(strokes) if stroke.size < size]
    if not dots or size < _LEAST_BOLD_PX:
        return view
    grey, ink = view.grey.copy(), int(view.grey.min())
    for dot in dots:
        cv2.circle(grey, (int(dot.x), int(dot.y)), int(size / 2), (ink,), cv2.FILLED, cv2.LINE_AA)
    return replace(view, grey=grey)


def _with_marks(piece: Piece, strokes: list[Blob]) -> Piece:
    """A point or a dash before a row is meant too, though the finder does not count it in."""
    starts = [
        stroke.left
        for stroke in strokes
        if stroke.height < piece.height / 3
        and 0 < piece.left - stroke.x < PHRASE_GAP * piece.height
        and abs(stroke.y - piece.ys[0]) < 0.75 * piece.height
        and not _is_fraction_bar(stroke, strokes)
    ]
    return replace(piece, left=min(starts)) if starts else piece


def _is_fraction_bar(stroke: Blob, strokes: list[Blob]) -> bool:
    near = [other.y for other in strokes if stroke.left < other.x < stroke.right]
    return stroke.width > 3 * stroke.height and min(near) < stroke.top and max(near) > stroke.bottom
