"""Ink in which nothing was read."""

from itertools import pairwise

import cv2
import numpy as np

from inkread.handwriting.detect.drawn import DOT_SIZE, meant
from inkread.handwriting.detect.maps import INK, Detection
from inkread.handwriting.glyph.blobs import MOST_DRAWN_STROKES, Blob, bounds
from inkread.handwriting.glyph.strokes import Page
from inkread.handwriting.transcript import Transcript
from inkread.handwriting.view import Bounds

# In heights of a character: how far its ink may reach beyond its box, and the sizes that a missed one may have.
_SPARE, _SMALLEST, _LARGEST = 0.2, 0.65, 2.5
_SHORTEST_DASH = 0.3


def unread_ink(transcript: Transcript, drawing: Page | None = None) -> list[Bounds]:
    """Every stroke of a drawing is meant. Elsewhere, the finder says what is writing."""
    boxes = [
        np.add(candidate.bounds, _SPARE * phrase.piece.height * np.array([-1, -1, 1, 1])).tolist()
        for phrase in transcript.phrases
        for candidate in phrase.candidates
        if candidate.is_there or candidate.is_unexplained
    ]
    is_as_drawn = drawing and drawing.view.to_original is transcript.view.to_original
    if drawing and is_as_drawn and len(drawing.blobs) <= MOST_DRAWN_STROKES and boxes:
        strokes = meant(drawing.blobs)
        missed = (each for each in strokes if not _is_used(each, boxes, transcript) or _is_lost_point(each, transcript))
        return [bounds([stroke]) for stroke in missed]
    return _missed_characters(transcript, boxes)


def _is_lost_point(stroke: Blob, transcript: Transcript) -> bool:
    """A dot low between two digits, though it lies within the box of one."""
    return stroke.size < DOT_SIZE * transcript.detection.height and any(
        (before.label + after.label).isdigit()
        and before.x < stroke.x < after.x
        and abs(stroke.y - min(before.bounds[3], after.bounds[3])) < phrase.piece.height / 4
        for phrase in transcript.phrases
        for before, after in pairwise(phrase.present)
    )


def _is_used(stroke: Blob, boxes: list[Bounds], transcript: Transcript) -> bool:
    """As part of a character, as a ring or a frame around one, or as a bar under one."""
    height = transcript.detection.height
    is_bar = stroke.width > max(3 * stroke.height, _SMALLEST * height)
    return stroke.size > _LARGEST * height or any(
        (left < stroke.x < right and top < stroke.y < bottom)
        or (stroke.left < (left + right) / 2 < stroke.right and stroke.top < (top + bottom) / 2 < stroke.bottom)
        or (is_bar and left < stroke.right and stroke.left < right and top < stroke.y < bottom + height)
        for left, top, right, bottom in boxes
    )


def _missed_characters(transcript: Transcript, boxes: list[Bounds]) -> list[Bounds]:
    detection = transcript.detection
    across, down = detection.cell
    ink = (detection.maps[..., INK] > 1).view(np.uint8)
    for left, top, right, bottom in boxes:
        ink[max(0, int(top / down)) : int(bottom / down) + 1, max(0, int(left / across)) : int(right / across) + 1] = 0
    least, most = (
        (share * detection.height / down for share in (_SMALLEST, _LARGEST)) if transcript.text else (3, np.inf)
    )
    found = [
        (x * across, y * down, (x + width) * across, (y + height) * down)
        for x, y, width, height, _ in cv2.connectedComponentsWithStats(ink)[2][1:].tolist()
        # What the picture's edge cuts off belongs to a neighbour of what was photographed.
        if x > 0 and y > 0 and x + width < ink.shape[1] and y + height < len(ink)
    ]
    if len(found) == 1 and _is_leading_point(found[0], detection):  # Several dots are a dotted line.
        return found
    return [each for each in found if least < (each[3] - each[1]) / down < most or _is_lost_minus(each, detection)]


def _is_leading_point(stroke: Bounds, detection: Detection) -> bool:
    left, top, right, bottom = stroke
    return any(
        max(right - left, bottom - top) < _SHORTEST_DASH * piece.height
        and left < piece.left < right + piece.height
        and piece.height / 4 < top - piece.ys[0] < 0.7 * piece.height
        for piece in detection.pieces
    )


def _is_lost_minus(stroke: Bounds, detection: Detection) -> bool:
    """A dash just before a row or a fraction's bar, at its level, that is no bar itself."""
    left, top, right, bottom = stroke
    if not detection.pieces or not 2 * (bottom - top) < right - left > _SHORTEST_DASH * detection.height:
        return False
    height, y = detection.height, (top + bottom) / 2
    bars = [bar for bar in detection.bars if abs(bar[1] - y) < height / 3]
    if any(start < (left + right) / 2 < end for start, _, end, _ in bars):
        return False
    starts = [piece.left for piece in detection.pieces if abs(piece.ys[0] - y) < height / 3] + [bar[0] for bar in bars]
    return any(left < start < right + height for start in starts)
