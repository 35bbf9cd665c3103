"""Coordinates in which a tilted or curved sheet's rules run straight."""

from dataclasses import dataclass, field

import cv2
import numpy as np

_TERMS = 7
# How strongly each term is held at zero, so that a few short rules bend nothing.
_STIFFNESS = np.array([0.01, 0.05, 0.5, 1, 1, 2, 3])


@dataclass(frozen=True)
class Flattening:
    middle: tuple[float, float] = (0, 0)
    unit: float = 1
    level: np.ndarray = field(default_factory=lambda: np.zeros(_TERMS))
    upright: np.ndarray = field(default_factory=lambda: np.zeros(_TERMS))

    def flat(self, x: np.ndarray, y: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        a, b = (x - self.middle[0]) / self.unit, (y - self.middle[1]) / self.unit
        return x - self.unit * _terms(b, a) @ self.upright, y - self.unit * _terms(a, b) @ self.level

    def in_picture(self, u: np.ndarray, v: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        x, y = u, v
        for _ in range(6):
            now = self.flat(x, y)
            x, y = x + u - now[0], y + v - now[1]
        return x, y


def slanted(slope: float, lean: float) -> Flattening:
    """Rows fall by `slope` for each pixel to the right, and columns move right by `lean` for each pixel down."""
    return Flattening(level=np.eye(_TERMS)[0] * slope, upright=np.eye(_TERMS)[0] * lean)


def fit_flattening(level: np.ndarray, upright: np.ndarray, cell: np.ndarray) -> Flattening:
    """From masks of the level strokes and, transposed, of the upright ones, whose pixels have the size `cell`."""
    size = cell * level.shape[::-1]
    unit = float(size.max()) / 2
    return Flattening((size[0] / 2, size[1] / 2), unit, _fit(level, cell, unit), _fit(upright, cell[::-1], unit))


def _terms(along: np.ndarray, place: np.ndarray) -> np.ndarray:
    """Tilt, perspective, and a page's bow."""
    square = along**2
    return np.stack(
        [along, along * place, square, square * place, along * place**2, square * along, square**2], axis=-1
    )


def _fit(mask: np.ndarray, cell: np.ndarray, unit: float) -> np.ndarray:
    """The bend under which each stroke keeps one place. Strokes that disagree with the rest count ever less."""
    labels = cv2.connectedComponents(mask)[1]
    rows, columns = (index[:: 1 + int(mask.sum()) // 6000] for index in mask.nonzero())
    if len(rows) == 0:
        return np.zeros(_TERMS)
    owners = np.unique(labels[rows, columns], return_inverse=True)[1]
    along, place = (
        (index + 0.5 - count / 2) * side / unit
        for index, count, side in zip((columns, rows), mask.shape[::-1], cell, strict=True)
    )
    points = np.column_stack([_terms(along, place), place])
    weights, pixel = np.ones(len(rows)), cell[1] / unit
    for _ in range(5):
        means = (
            np.stack([np.bincount(owners, each * weights) for each in points.T], axis=1)
            / np.bincount(owners, weights)[:, None]
        )
        terms, wanted = np.split(points - means[owners], [_TERMS], axis=1)
        bend = np.linalg.solve(terms.T * weights @ terms + np.diag(_STIFFNESS * 0.02), terms.T * weights @ wanted)
        weights = 1 / (1 + ((terms @ bend - wanted)[:, 0] / (1.5 * pixel)) ** 2)
    return np.asarray(bend[:, 0])
