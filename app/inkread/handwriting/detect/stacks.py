"""Small fractions and column sums, found by their strokes.

From afar the finder takes a whole one for a single character, and from near it overlooks the sign between fractions.
"""

from dataclasses import dataclass, replace
from statistics import median

import cv2
import numpy as np

from inkread.handwriting.detect.maps import BAR, LEVEL, Detection
from inkread.handwriting.detect.pieces import Piece, level_piece
from inkread.handwriting.view import Bounds, around

# Ink has less than this share of the paper's brightness. The paper is the brightest within the window.
_INK, _PAPER_PX = 0.75, 15
_SMALLEST_PX = 6
# Fewer may be the pieces of a broken stroke.
_FEWEST_STROKES = 25
# In handwriting, the top of a 5 or a 7 passes for a bar now and then.
_FEWEST_STACKS = 3
# In heights of a digit: the longest bar, the gap to a numerator, and the gap to a sign.
_LONGEST_BAR, _GAP, _SIGN_GAP = 4, 0.6, 1.5
_SURE = 10.0  # A logit.


@dataclass(frozen=True)
class Stack:
    bar: Bounds
    above: Bounds
    below: Bounds
    signs: tuple[Bounds, ...]

    @property
    def height(self) -> float:
        return (self.above[3] - self.above[1] + self.below[3] - self.below[1]) / 2


def stroke_boxes(grey: np.ndarray) -> np.ndarray:
    paper = cv2.dilate(grey, np.ones((_PAPER_PX, _PAPER_PX), np.uint8))
    ink = cv2.compare(grey, cv2.convertScaleAbs(paper, alpha=_INK), cv2.CMP_LT)
    x, y, width, height, _ = cv2.connectedComponentsWithStats(ink)[2][1:].T
    return np.asarray(np.column_stack([x, y, x + width, y + height])[np.maximum(width, height) >= _SMALLEST_PX])


def find_stacks(boxes: np.ndarray) -> list[Stack]:
    """The fractions that have a sign beside them."""
    flat = boxes[boxes[:, 2] - boxes[:, 0] >= 2.5 * (boxes[:, 3] - boxes[:, 1])]
    halves = [(bar, _half(boxes, bar, -1), _half(boxes, bar, 1)) for bar in map(tuple, flat.tolist())]
    stacks = [Stack(bar, above, below, ()) for bar, above, below in halves if above and below]
    stacks = [replace(stack, signs=_signs(boxes, stack)) for stack in stacks]
    stacks = [stack for stack in stacks if stack.signs]
    return stacks if len(stacks) >= _FEWEST_STACKS else []


def finer_height(detection: Detection, boxes: np.ndarray, stacks: list[Stack]) -> float | None:
    """Of the digits, where the finder has taken stacks of them for characters."""
    if not detection.pieces:
        return None
    if stacks and (height := median(stack.height for stack in stacks)) < detection.height / 1.4:
        return height
    # Small print that was found as such, as in a scanning app's mark, says nothing about the rest.
    large = [piece.bounds for piece in detection.pieces if piece.height > detection.height / 2]
    left, top, right, bottom = np.array(large).T[..., None]
    x, y = (boxes[:, :2] + boxes[:, 2:]).T / 2
    heights = (boxes[:, 3] - boxes[:, 1])[((left < x) & (x < right) & (top < y) & (y < bottom)).any(axis=0)]
    height = float(np.percentile(heights, 75)) if len(heights) >= _FEWEST_STROKES else np.inf
    return height if height < detection.height / 2 else None


def with_stacks(detection: Detection, stacks: list[Stack]) -> Detection:
    """With a piece for each half and each sign, in place of what the finder saw there."""
    if not stacks:
        return detection
    maps, pieces = detection.maps.copy(), detection.pieces
    signs = {sign: stack.height for stack in stacks for sign in stack.signs}
    for box in (*(around([stack.above, stack.bar, stack.below]) for stack in stacks), *signs):
        pieces = [part for piece in pieces for part in _outside(piece, box)]
        maps[(*_cells(detection, box, 1), [BAR, LEVEL])] = -_SURE
    for stack in stacks:
        maps[(*_cells(detection, stack.bar, 0), BAR)] = _SURE
        pieces += [_piece(half, half[3] - half[1], 0.3) for half in (stack.above, stack.below)]
    return Detection(maps, detection.cell, pieces + [_piece(sign, height, 0.3) for sign, height in signs.items()])


def _half(boxes: np.ndarray, bar: Bounds, side: int) -> Bounds | None:
    left, top, right, bottom = boxes.T
    height, gap = bottom - top, top - bar[3] if side > 0 else bar[1] - bottom
    is_within = (left > bar[0] - height / 3) & (right < bar[2] + height / 3)
    is_digit = (
        (height * _LONGEST_BAR > bar[2] - bar[0]) & (height > 2 * (bar[3] - bar[1])) & (right - left < 2 * height)
    )
    own = boxes[is_within & is_digit & (gap > -height / 5) & (gap < _GAP * height)]
    return around(own.tolist()) if len(own) else None


def _signs(boxes: np.ndarray, stack: Stack) -> tuple[Bounds, ...]:
    """On either side, level with the bar. A column sum has none, and the digit of a mixed number is no sign."""
    left, top, right, bottom = boxes.T
    size, level = stack.height, (stack.bar[1] + stack.bar[3]) / 2
    is_level = (np.abs((top + bottom) / 2 - level) < 0.4 * size) & (right - left < 1.6 * size)
    found = []
    for gap in (stack.bar[0] - right, left - stack.bar[2]):
        near = np.flatnonzero(is_level & (gap >= 0) & (gap < _SIGN_GAP * size))
        if len(near):
            first = near[gap[near].argmin()]
            sign = around(boxes[is_level & (left < right[first]) & (right > left[first])].tolist())
            if sign[2] - sign[0] > max(0.4 * size, 0.85 * (sign[3] - sign[1])):
                found.append(sign)
    return tuple(found)


def _outside(piece: Piece, box: Bounds) -> list[Piece]:
    left, top, right, bottom = box
    y = piece.y_at((left + right) / 2)
    if piece.right < left or piece.left > right or not top - piece.height / 2 < y < bottom + piece.height / 2:
        return [piece]
    sides = ((piece.left, left), (right, piece.right))
    return [piece.between(start, end) for start, end in sides if end - start > 0.6 * piece.height]


def _piece(box: Bounds, height: float, room: float) -> Piece:
    return replace(level_piece(box[0], box[2], (box[1] + box[3]) / 2, height), room=(room, room))


def _cells(detection: Detection, box: Bounds, spare: int) -> tuple[slice, slice]:
    left, top, right, bottom = (round(side / detection.cell[at % 2]) for at, side in enumerate(box))
    rows = slice(max(0, top - spare), max(bottom, top + 1) + spare)
    return rows, slice(max(0, left - spare), right + spare)
