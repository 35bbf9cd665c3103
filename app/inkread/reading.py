"""The one result tree. The page, the command line and every job consume it; none looks at pixels again."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from inkread.pictures.decode import Box, data_url


@dataclass(frozen=True)
class Char:
    text: str
    confidence: float
    certain: bool
    box: Box
    probabilities: Mapping[str, float]
    """For each character of the mode. What is missing to 1 is the chance that the ink is none of them."""

    def to_dict(self) -> dict[str, Any]:
        return {
            "text": self.text,
            "confidence": self.confidence,
            "certain": self.certain,
            "box": list(self.box),
            "probabilities": {label: round(p, 4) for label, p in self.probabilities.items()},
        }


@dataclass(frozen=True)
class Line:
    text: str
    """The characters in order, with a space for each wide gap. Spaces have no entry in `chars`."""
    confidence: float
    box: Box
    chars: tuple[Char, ...]

    def to_dict(self) -> dict[str, Any]:
        return {
            "text": self.text,
            "confidence": self.confidence,
            "box": list(self.box),
            "chars": [char.to_dict() for char in self.chars],
        }


@dataclass(frozen=True)
class Cell:
    """One cell of a grid; `text` is empty where it is blank. Rows and columns count from 0."""

    row: int
    column: int
    text: str
    confidence: float
    certain: bool
    box: Box

    def to_dict(self) -> dict[str, Any]:
        return {**vars(self), "box": list(self.box)}


@dataclass(frozen=True)
class Skipped:
    """Writing that was left out: a word or a unit beside a number, something struck out, or what could not be read."""

    box: Box
    kind: str = "writing"
    """Or `table`, for another table than the one that was read."""

    def to_dict(self) -> dict[str, Any]:
        return {"box": list(self.box)} | ({"kind": self.kind} if self.kind != "writing" else {})


@dataclass(frozen=True)
class Stage:
    """A step on the way: `grey`, `smoothed`, `thresholded`, `components`, `finder`, or an `input` of a network."""

    name: str
    pixels: np.ndarray

    def to_dict(self) -> dict[str, str]:
        return {"name": self.name, "image": data_url(self.pixels)}


@dataclass(frozen=True)
class Reading:
    lines: tuple[Line, ...]
    confidence: float
    """The estimated chance that `text` is exactly right."""
    certain: bool
    mode: str
    model: str
    width: int
    height: int
    rotation: int = 0
    """Degrees clockwise by which the sheet was turned to read it. Boxes stay in the original."""
    cells: tuple[Cell, ...] = ()
    stages: tuple[Stage, ...] = field(default=(), compare=False, repr=False)
    skipped: tuple[Skipped, ...] = ()

    @property
    def text(self) -> str:
        return "\n".join(line.text for line in self.lines)

    @property
    def chars(self) -> tuple[Char, ...]:
        return tuple(char for line in self.lines for char in line.chars)

    def to_dict(self) -> dict[str, Any]:
        """The reply of POST /recognize."""
        reply: dict[str, Any] = {
            "text": self.text,
            "confidence": self.confidence,
            "certain": self.certain,
            "mode": self.mode,
            "model": self.model,
            "width": self.width,
            "height": self.height,
            "rotation": self.rotation,
            "lines": [line.to_dict() for line in self.lines],
            "skipped": [each.to_dict() for each in self.skipped],
        }
        if self.cells:
            reply["cells"] = [cell.to_dict() for cell in self.cells]
        if self.stages:
            reply["stages"] = [stage.to_dict() for stage in self.stages]
        return reply


def as_confidence(chance: float) -> float:
    """Rounded down to four places, so that a reply's `certain` agrees with the figure beside it and never says 1."""
    return min(0.9999, math.floor(float(chance) * 10_000) / 10_000)


def enclosing(boxes: Iterable[Box]) -> Box:
    left, top, right, bottom = zip(*((x, y, x + w, y + h) for x, y, w, h in boxes), strict=True)
    return min(left), min(top), max(right) - min(left), max(bottom) - min(top)
