"""The finder network at work: from a grey picture to maps of its writing and its rules, at the writing's own scale."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import cv2
import numpy as np

from inkread.handwriting.pieces import Piece, level_piece, usual_height
from inkread.handwriting.view import Bounds, resampled
from inkread.networks.registry import Network

MAPS = ("core", "ink", "bar", "level", "upright", "height")
"""The middle band of a row; written or printed ink; the bar of a fraction or a column sum; level and upright rules;
and the log of the characters' height."""
CORE, INK, BAR, LEVEL, UPRIGHT, HEIGHT = range(len(MAPS))
CELL_PX = 2
"""The network answers once for a square of this side."""
CORE_SHARE = 0.4
"""Of a character's height."""
USUAL_HEIGHT_PX = 20
# The network halves its picture four times.
_BLOCK_PX = 16
_SURROUNDINGS_PX = 25
# The first look is at a picture of this many pixels. It is the only one if the characters come out within the range.
_FIRST_LOOK_PX = 60_000
_READABLE_PX = (13.5, 38)
_AIMED_PX = 18
_MOST_PX = 2_500_000
_MOST_LOOKS = 5
_SURE, _LONE_STROKE = 0.75, 0.7
_LOG = np.log(np.arange(256, dtype=np.float32) + 12)


def finder_input(grey: np.ndarray) -> np.ndarray:
    """2 x height x width, padded to whole blocks: each pixel against its surroundings, and against the brightest paper.

    The first is compressed, so that a hairline of pencil and bold print are both within the network's range.
    """
    rows, columns = grey.shape
    light = cv2.LUT(grey, _LOG)
    around = cv2.blur(light, (_SURROUNDINGS_PX, _SURROUNDINGS_PX), borderType=cv2.BORDER_REFLECT)
    contrast = cv2.subtract(around, light)
    planes = np.zeros((2, rows + -rows % _BLOCK_PX, columns + -columns % _BLOCK_PX), np.float32)
    planes[0, :rows, :columns] = 5 * contrast / cv2.sqrt(np.abs(contrast) * 4 + 0.08)
    planes[1, :rows, :columns] = 1 + 0.4 * (light - around.max())
    return planes


@dataclass(frozen=True)
class Finding:
    maps: np.ndarray
    """Cells down x cells across x MAPS, as logits."""
    cell: tuple[float, float]
    """A cell's width and height in the picture's pixels."""
    pieces: list[Piece]

    @cached_property
    def height(self) -> float:
        return usual_height(self.pieces)

    def enlarged(self, across: float, down: float) -> "Finding":
        """For a larger copy of the same picture."""
        pieces = [
            Piece(
                each.left * across, each.right * across, each.xs * across, each.ys * down, each.height * down, each.sure
            )
            for each in self.pieces
        ]
        return Finding(self.maps, (self.cell[0] * across, self.cell[1] * down), pieces)

    def mask(self, index: int) -> np.ndarray:
        return (self.maps[..., index] > 0).view(np.uint8)

    @cached_property
    def level_strokes(self) -> dict[Bounds, float]:
        """Bars and level rules, which the network tells apart only roughly: each with its chance of being a bar."""
        bar, level = (1 / (1 + np.exp(-self.maps[..., index].clip(-20, 20))) for index in (BAR, LEVEL))
        mask = bar + level > 0.5
        _, labels, stats, _ = cv2.connectedComponentsWithStats(mask.view(np.uint8))
        shares = np.bincount(labels[mask], (bar / (bar + level))[mask], len(stats))[1:] / stats[1:, 4]
        boxes = (stats[1:, :4] * (self.cell * 2)).tolist()
        shortest = 0.5 * self.height if self.pieces else 0
        return {
            (x, y, x + width, y + height): share
            for (x, y, width, height), share in zip(boxes, shares.tolist(), strict=True)
            if width > shortest
        }

    @property
    def bars(self) -> list[Bounds]:
        return [bounds for bounds, share in self.level_strokes.items() if share > 0.3]


def find(grey: np.ndarray, network: Network, likely_scale: float | None = None) -> Finding:
    """Looks at a small picture first, and again at the scale of whatever writing it sees there."""
    largest = min(2.0, math.sqrt(_MOST_PX / grey.size))
    first = min(1.0, max(math.sqrt(_FIRST_LOOK_PX / grey.size), 24 / min(grey.shape)), largest)
    scale = likely_scale or first
    best = found = look(grey, network, scale)
    # Writing that shows nothing is far too small or far too large.
    closer = sorted({min(first * 2.2, largest), min(first * 5, largest, 1)})
    others = [] if likely_scale else [first * 0.35, *(other for other in closer if other > 1.3 * first)]
    for _ in range(_MOST_LOOKS - 1):
        if _evidence(found) > 0:
            seen = found.height * scale
            if _READABLE_PX[0] <= seen <= _READABLE_PX[1] or (seen < _AIMED_PX and scale * 1.2 > largest):
                return found
            scale = min(largest, scale * (_AIMED_PX if seen < _AIMED_PX else 1.3 * _AIMED_PX) / seen)
        elif others and (len(others) > 1 or scale == first or found.maps[..., :HEIGHT].max() > 0):
            scale = others.pop(0)
        else:
            break
        found = look(grey, network, scale)
        best = found if _evidence(found) > 0 or not best.pieces else best
    return best


def look(grey: np.ndarray, network: Network, scale: float) -> Finding:
    rows, columns = (max(2, round(side * scale)) for side in grey.shape)
    small = grey if (rows, columns) == grey.shape else resampled(grey, columns, rows)
    maps = network.run(finder_input(small)[None])[0, : -(-rows // CELL_PX), : -(-columns // CELL_PX)]
    cell = CELL_PX * grey.shape[1] / columns, CELL_PX * grey.shape[0] / rows
    pieces = _pieces(maps, cell)
    return Finding(maps, cell, pieces + _lone_strokes(maps, cell, pieces))


def _lone_strokes(maps: np.ndarray, cell: tuple[float, float], pieces: list[Piece]) -> list[Piece]:
    """Ink of a character's size that lies in no piece. A straight 1 or a minus by itself has hardly any core."""
    sure = [piece for piece in pieces if piece.sure > _SURE]
    usual = usual_height(sure) if sure else 0
    boxes = cv2.connectedComponentsWithStats((maps[..., INK] > -0.5).view(np.uint8))[2][1:, :4]
    is_cut_off = (boxes[:, 1] == 0) | (boxes[:, 1] + boxes[:, 3] == len(maps))
    left, top, width, height = (boxes * (cell * 2)).T
    x, y = left + width / 2, top + height / 2
    is_tall = (0.65 * usual < height) & (height < 1.9 * usual) & (width < 1.5 * height)
    is_flat = (0.4 * usual < width) & (width < 1.5 * usual) & (height < 0.45 * usual)
    kept = (
        is_tall & ~is_cut_off
        if sure
        else (height > max(4 * cell[1], 0.6 * height.max(initial=0))) & (width < 1.5 * height)
    )
    for piece in sure if (is_flat | is_tall & is_cut_off).any() else []:
        kept |= (
            (is_flat | is_tall)
            & (np.abs(y - piece.y) < 0.45 * usual)
            & (np.abs(x - piece.x) < piece.width / 2 + 3 * usual)
        )
    height = np.where(is_flat, usual, height)
    for piece in pieces:
        _, upper, _, lower = piece.bounds
        spare = 0.25 * piece.height
        is_within = (piece.left - spare < x) & (x < piece.right + spare) & (upper - spare < y) & (y < lower + spare)
        kept &= ~is_within | (height > 2.5 * piece.height)
    found = np.column_stack([left, left + width, y, height])[
        kept & (maps[(y / cell[1]).astype(int), (x / cell[0]).astype(int), BAR] < 0)
    ]
    return [replace(level_piece(*each), sure=_LONE_STROKE) for each in found.tolist()]


def _evidence(finding: Finding) -> float:
    return sum(piece.sure > _SURE for piece in finding.pieces)


def _pieces(maps: np.ndarray, cell: tuple[float, float]) -> list[Piece]:
    core = maps[..., CORE]
    count, labels, stats, _ = cv2.connectedComponentsWithStats((core > -0.6).view(np.uint8), connectivity=4)
    if count == 1:
        return []
    y, x = labels.nonzero()
    owner = labels[y, x] - 1
    chance = 1 / (1 + np.exp(-core[y, x]))
    weight = np.bincount(owner, chance)
    heights = np.exp(np.bincount(owner, chance * maps[y, x, HEIGHT]) / weight) * USUAL_HEIGHT_PX / CELL_PX
    sure = np.bincount(owner, chance**5) / np.bincount(owner, chance**4)
    lefts, widths, areas = stats[1:, 0], stats[1:, 2], stats[1:, 4]
    # The centre line has a point for about every second character.
    points = np.maximum(1, np.rint(widths / (1.5 * heights))).astype(int)
    starts = points.cumsum() - points
    point = starts[owner] + (x - lefts[owner]) * points[owner] // widths[owner]
    total = np.bincount(point, chance)
    xs, ys = (
        (np.bincount(point, chance * along) / total + 0.5) * side for along, side in zip((x, y), cell, strict=True)
    )
    kept = np.flatnonzero((sure > 0.55) & (areas > 0.04 * heights**2))
    columns = (values[kept].tolist() for values in (lefts, widths, starts, points, heights, sure))
    return [
        Piece(left * cell[0], (left + width) * cell[0], xs[at : at + count], ys[at : at + count], height * cell[1], own)
        for left, width, at, count, height, own in zip(*columns, strict=True)
    ]
