"""Digits as other schools and other centuries taught them, which the sets of characters have few of."""

import numpy as np

from inkread_training.data import Strokes

LONG_FIVE = "ſ"
"""A 5 in one stroke like an integral sign, about twice as high as its neighbours."""
# Each form is its strokes, parted by a bar. A stroke is points on a grid 10 high, with y growing downward; the pen
# curves through them, and turns sharply at a point that is given twice.
SCHOOLS = {
    "0": (
        "4,0 1,2 0,6 2,10 5,8 6,3 4,0 2,1 | 6,-0.5 0,10.5",
        "5,1 3,0 0,4 1,9 4,9 6,4 4,1 3,2 5,2.5 8,1",
        "3,0 0,5 1,10 5,8 6,2",
    ),
    "1": ("0,5 4,0 4,0 2,10 4,9", "0,3 2,2 3.5,0 3.5,0 3,10 3,10 1,10 6,10", "2,0 1.2,9.5 1.2,9.5 3.2,9.3"),
    "2": (
        "1,2.5 3,0 6,1 5,5 2,9.5 0,9.5 0.5,7.5 3,8.5 5.5,10 8,8.5",
        "2,4 0.5,2.5 3,0 6,1.5 4.5,6.5 1.5,10 0,8.5 2,7 5,10 7,9.5",
        "1,1.5 4,0 6,3 4,8 1,10 0,7.5 2.5,5.5 5,7.5 8,9.5",
        "0,2 2.5,0 4,1.5 1,9 1,9 4,8.5 8,10",
        "0,1 2,0 4,1 3,5 0.5,8.5 3,10 7,7",
    ),
    "3": (
        "0.5,0 6,0 6,0 2.5,4 2.5,4 5.5,5.5 5,9 2,10 0,8.5",
        "1.5,1 1,2 3,0 5,1 3.2,3.8 3.2,3.8 4.6,6.5 2.5,10 0.5,9 1,7.5",
        "2,1 4.5,0 5.5,1.5 3,3.5 3,3.5 5,5.5 3.5,9 0,10",
        "1,1.5 4,0 5.5,2 3,4.5 2,4 4,4.3 5.5,7 3,10 0,9 1,7.5",
    ),
    "4": (
        "4,0 2.5,4 0,7 0,7 7,6.5 | 5.5,4 4.5,10",
        "1.5,0 0,4.5 2,5.5 5,3 5.5,0.5 5.5,0.5 4,10",
        "4,10 5,0 5,0 0,7 0,7 7.5,6.5",
        "4,0 2,5 0,7.5 0,7.5 3,6.5 5,7.5 6.5,4.5 6.5,4.5 5,10",
    ),
    "5": (
        "8,0 4,0.7 4,0.7 3,3.5 4,6.5 2.5,9.5 0,9.5",
        "3,1 2,4 2,4 4.5,5 4,8.5 1.5,10 0,8.5 | 3.5,1.2 8.5,0",
        "7,0 3.5,2 3.5,5 3,8 0,10",
        "2,0.5 1.5,4 4.5,5.5 4,9 0,10 | 2,0.8 7,0.5",
    ),
    LONG_FIVE: (
        "3.2,2 4.2,0.8 3.6,0 2.4,1.2 2.2,4 2.2,7 1.4,9.5 0.3,10 0,9",
        "4.5,1 3.8,0 2.5,1 2.2,3.5 2.6,6 1.8,9 0,10",
        "2.5,3.2 3.8,1.5 3.4,0 2.2,1.3 1.8,5 1.5,8.5 0.6,10 0,9",
        "5,0.3 3,0.6 3,0.6 2,3 3.2,5 2.4,8.5 0,10",
    ),
    "6": ("7,0 3,2.5 0.5,7 1.5,10 4,8.5 4,6 2,7 1.5,9", "5,0 1,4 0,8.5 2.5,10 5,7.5 3.5,5.5 0,8"),
    "7": (
        "0,2.5 1,0 1,0 3,1 6,0 6,0 3.5,5 2,10",
        "0,1 2,0 4,0.7 6,0 6,0 2,10 | 1,5.5 6.5,4.8",
        "0,3 0.5,0.5 3,0 5,1 4.5,5 3.5,10",
    ),
    "8": (
        "5,1.5 3.5,0 1.5,1.5 3,5 4,8.5 1.5,10 0,8 3,4.5 7.5,0.5",
        "3,0 1,1.5 3,4.5 4.5,8 2,10 0.5,8 3.5,4 6,1",
        "5.5,1 3,0 0.5,2 3,4.7 5.5,7.5 3,10 0,9 0,9 3,5 6,0.5",
        "5,1 3,0 1,1.8 3.5,4.7 5.5,7.5 3,10 0,8 0,8 3.5,4.5 7.5,1",
        "5,1.2 3.2,0 1.2,2 3.5,5 5,8 2.5,10 0.5,8.5 | 0,9 3,5 7,1",
        "5.5,1.5 3.5,0.5 1.2,2.2 3.5,5 5,8 2.5,9.7 0,8.5 | 0.8,10.5 3,5.5 6.5,-0.5",
    ),
    "9": (
        "5,0.5 2.5,0 0.5,2.5 2,4 5,1 5,1 4,6 2,9.5 0,10",
        "4,0 1,1.5 1,3.5 3.5,3 5.5,0.7 5.5,0.7 2,10",
        "5,1 3,0 0.5,2 2,4.3 5,2 5,2 5,7 3,10 0.5,8.5",
    ),
}
_STRAY = 0.33  # Of the grid.


def schooled(digit: str, rng: np.random.Generator) -> Strokes:
    strokes, stray = [], _STRAY / (2 if digit == LONG_FIVE else 1)
    for stroke in SCHOOLS[digit][rng.integers(len(SCHOOLS[digit]))].split("|"):
        moved = {point: np.array(point.split(","), float) + rng.normal(0, stray, 2) for point in stroke.split()}
        strokes.append(_curve(np.array([moved[point] for point in stroke.split()])))
    return strokes


def _curve(points: np.ndarray) -> np.ndarray:
    """A Catmull-Rom spline."""
    padded = np.vstack([points[0], points, points[-1]])
    before, start, end, after = (padded[at : len(points) - 1 + at, None] for at in range(4))
    t = np.linspace(0, 1, 5, endpoint=False)[:, None]
    bend, twist = 2 * before - 5 * start + 4 * end - after, 3 * (start - end) + after - before
    curve = start + 0.5 * t * (end - before + t * (bend + t * twist))
    return np.vstack([curve.reshape(-1, 2), points[-1]])
