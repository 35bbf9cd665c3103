"""What the finder network takes, a grey picture, and what it gives: maps of the writing and the rules."""

from dataclasses import dataclass
from functools import cached_property

import cv2
import numpy as np

from inkread.handwriting.detect.pieces import Piece, usual_height
from inkread.handwriting.view import Bounds
from inkread.networks.registry import softmax

MAPS = ("core", "ink", "bar", "level", "upright", "height")
"""The middle band of a row; written or printed ink; the bar of a fraction or a column sum; level and upright rules;
and the log of the characters' height."""
CORE, INK, BAR, LEVEL, UPRIGHT, HEIGHT = range(len(MAPS))
TURNS = ("turn 90", "turn 180", "turn 270")
"""Further maps: the log of the odds that the ink must be turned clockwise by so much, against its being upright."""
CELL_PX = 2
"""The network answers once for a square of this side."""
CORE_SHARE = 0.4
"""Of a character's height."""
USUAL_HEIGHT_PX = 20
# The network halves its picture four times.
_BLOCK_PX = 16
_SURROUNDINGS_PX = 25
# A stroke that is sure in part goes on where its chance is only this, so that a long bar stays in one piece.
_FAINT_STROKE = 0.2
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
class Detection:
    maps: np.ndarray
    """Cells down x cells across x MAPS, as logits."""
    cell: tuple[float, float]
    """A cell's width and height in the picture's pixels."""
    pieces: list[Piece]
    large_bars: tuple[Bounds, ...] = ()
    """Those of writing that is too large for this scale, from a look from further off."""

    @cached_property
    def height(self) -> float:
        return usual_height(self.pieces)

    def enlarged(self, across: float, down: float) -> "Detection":
        """For a larger copy of the same picture."""
        pieces = [
            Piece(
                each.left * across, each.right * across, each.xs * across, each.ys * down, each.height * down, each.sure
            )
            for each in self.pieces
        ]
        return Detection(self.maps, (self.cell[0] * across, self.cell[1] * down), pieces)

    @property
    def scale(self) -> float:
        """At which the finder looked."""
        return CELL_PX / self.cell[1]

    def turns(self, cells: np.ndarray) -> np.ndarray:
        """The chances that the ink in these cells must be turned clockwise by 0, 90, 180 and 270 degrees."""
        odds = self.maps[cells][:, len(MAPS) :]
        if odds.size == 0:  # There is no ink, or the finder is a user's older one.
            return np.full(4, 0.25)
        return np.asarray(softmax(np.column_stack([np.zeros(len(odds)), odds])).mean(axis=0))

    def mask(self, index: int) -> np.ndarray:
        return (self.maps[..., index] > 0).view(np.uint8)

    @cached_property
    def level_strokes(self) -> dict[Bounds, float]:
        """Bars and level rules, which the network tells apart only roughly: each with its chance of being a bar."""
        bar, level = (1 / (1 + np.exp(-self.maps[..., index].clip(-20, 20))) for index in (BAR, LEVEL))
        mask = bar + level > _FAINT_STROKE
        _, labels, stats, _ = cv2.connectedComponentsWithStats(mask.view(np.uint8))
        shares = np.bincount(labels[mask], (bar / (bar + level))[mask], len(stats))[1:] / stats[1:, 4]
        is_sure = np.bincount(labels[mask], (bar + level)[mask] > 0.5, len(stats))[1:] > stats[1:, 4] / 5
        boxes = (stats[1:, :4] * (self.cell * 2)).tolist()
        shortest = 0.5 * self.height if self.pieces else 0
        return dict.fromkeys(self.large_bars, 1.0) | {
            (x, y, x + width, y + height): share
            for (x, y, width, height), share, sure in zip(boxes, shares.tolist(), is_sure, strict=True)
            if sure and width > shortest
        }

    @property
    def bars(self) -> list[Bounds]:
        return [bounds for bounds, share in self.level_strokes.items() if share > 0.3]
