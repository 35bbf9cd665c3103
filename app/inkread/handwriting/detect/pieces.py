"""Pieces of writing: each a stretch of one row, with its centre line and the height of its characters."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from inkread.handwriting.view import Bounds

MARGIN = 0.6
"""In heights of a character."""


@dataclass(frozen=True, eq=False)
class Piece:
    left: float
    right: float
    xs: np.ndarray
    ys: np.ndarray
    """Points of the centre line, from left to right."""
    height: float
    sure: float = 1.0
    """The finder's chance that it is writing."""
    room: tuple[float, float] = (MARGIN, MARGIN)
    """How much of the picture to its left and right is read with it."""

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def x(self) -> float:
        return (self.left + self.right) / 2

    @property
    def y(self) -> float:
        return float(self.ys[0] + self.ys[-1]) / 2

    @property
    def bounds(self) -> Bounds:
        return self.left, float(self.ys.min()) - self.height / 2, self.right, float(self.ys.max()) + self.height / 2

    def y_at(self, x: float) -> float:
        return float(np.interp(x, self.xs, self.ys))

    def between(self, left: float, right: float) -> "Piece":
        left, right = max(left, self.left), min(right, self.right)
        xs = np.array([left, *self.xs[(self.xs > left) & (self.xs < right)], right])
        return replace(self, left=left, right=right, xs=xs, ys=np.interp(xs, self.xs, self.ys))


def level_piece(left: float, right: float, y: float, height: float) -> Piece:
    return Piece(left, right, np.array([(left + right) / 2]), np.array([y]), height)


def joined(pieces: Sequence[Piece]) -> Piece:
    """As one piece, high enough for an answer that is written larger than its printed question."""
    if len(pieces) == 1:
        return pieces[0]
    xs, ys = np.concatenate([piece.xs for piece in pieces]), np.concatenate([piece.ys for piece in pieces])
    order = xs.argsort()
    widths = [max(piece.width, 1) for piece in pieces]
    usual = sum(piece.height * width for piece, width in zip(pieces, widths, strict=True)) / sum(widths)
    height = max(usual, 0.8 * max(piece.height for piece in pieces))
    # Where pieces of unlike height meet, a step in the centre line would shear the characters beside it.
    near = np.exp(-(((xs[order, None] - xs[order]) / (1.2 * height)) ** 2))
    left, right = min(piece.left for piece in pieces), max(piece.right for piece in pieces)
    return Piece(
        left, right, xs[order], near @ ys[order] / near.sum(axis=1), height, max(piece.sure for piece in pieces)
    )


def usual_height(pieces: Sequence[Piece]) -> float:
    """The median over the length of the writing, in which doubtful pieces count for little."""
    if len(pieces) == 1:
        return pieces[0].height
    heights = np.array([piece.height for piece in pieces])
    counts = np.array([min(piece.width + piece.height / 2, 12 * piece.height) * piece.sure**10 for piece in pieces])
    order = heights.argsort()
    total = counts[order].cumsum()
    return float(heights[order[total.searchsorted(total[-1] / 2)]])
