"""What the networks make of a page in one mode, before it is put in the original's coordinates."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from inkread.formats import Place
from inkread.handwriting.recognise.alphabet import LEFT_OUT
from inkread.handwriting.view import Bounds, View

UNACCOUNTED = 0.5
"""The chance that an answer is right beside ink that may change its value and was not read: an even one."""


@dataclass
class Guess:
    chances: dict[str, float]
    """Of each character of the mode, and of what is LEFT_OUT."""
    bounds: Bounds
    presence: float = 1.0
    """The chance that there is a character here at all."""
    ink: Callable[[], np.ndarray] | None = None
    """Cuts out its strokes, bright on black, if it shares none with a neighbour."""
    space_before: bool = False
    beside: float = 1.0
    """The chance that nothing next to it was missed, or wrongly left out."""
    found: float | None = None
    """The finder's score. None for a character that was drawn by itself."""
    contrast: float = 1.0

    @property
    def text(self) -> str:
        return max(self.chances, key=self.chances.__getitem__)

    @property
    def confidence(self) -> float:
        return max(self.chances.values()) * self.presence * self.beside


@dataclass
class RowGuess:
    chars: list[Guess]
    complete: float = 1.0
    """The chance that nothing is wrong with the row but what its characters know of."""
    inputs: list[np.ndarray] = field(default_factory=list)
    """What the networks saw."""
    skipped: list[Bounds] = field(default_factory=list)
    places: list[tuple[Place, Bounds]] = field(default_factory=list)
    """For a format to choose among: every place where the line network saw something, however faint."""
    risk: float = 1.0
    """The chance that what was skipped leaves the answer whole. It is already counted in the confidence."""
    fitted: float | None = None
    """The doubt model's chance that the row is right, once it has judged it."""

    @property
    def text(self) -> str:
        return "".join(char.text for char in self.read)

    @property
    def read(self) -> list[Guess]:
        return [char for char in self.chars if char.text not in LEFT_OUT]

    @property
    def chance(self) -> float:
        """That it is right, by the networks' own probabilities."""
        return math.prod(char.confidence for char in self.read) * self.complete

    @property
    def confidence(self) -> float:
        return self.chance if self.fitted is None else self.fitted

    def doubt(self, place: Bounds, chance: float) -> None:
        """Lay on the nearest character the chance that the reading is right about what lies at this place."""
        if self.chars and chance < 0.9995:
            x, y = place[0] + place[2], place[1] + place[3]
            min(
                self.chars,
                key=lambda char: math.hypot(char.bounds[0] + char.bounds[2] - x, char.bounds[1] + char.bounds[3] - y),
            ).beside *= chance
        else:
            self.complete *= chance


@dataclass
class PageGuess:
    view: View
    rows: list[RowGuess]
    mode: str
    models: list[str]
    stages: Callable[[], dict[str, np.ndarray]]
    rotation: int = 0
    trust: float = 1.0
    """The chance that the page was taken the right way, of which its rows know nothing."""
    cells: dict[tuple[int, int], tuple[Bounds, list[RowGuess]]] = field(default_factory=dict)
    """Of a table, in reading order: for each row and column, the cell's bounds and those of `rows` that it holds."""
    other_tables: list[Bounds] = field(default_factory=list)

    @property
    def text(self) -> str:
        return "\n".join(filter(None, (row.text for row in self.rows)))

    @property
    def confidence(self) -> float:
        return self.trust * math.prod(row.confidence for row in self.rows) if self.text else 0.0
