"""What the networks make of a page, before it is calibrated and put in the original's coordinates."""

import math
from dataclasses import dataclass, field

import numpy as np

from inkread.handwriting.alphabet import JUNK
from inkread.handwriting.blobs import Blob
from inkread.handwriting.page import Page

# Writing that we could not read may have held a character, so the answer beside it is no better than a toss-up.
BESIDE_JUNK = 0.5


@dataclass
class Guess:
    chances: dict[str, float]
    """Of each character of the mode, and of JUNK."""
    bounds: tuple[float, float, float, float]
    presence: float = 1.0
    """The chance that there is a character here at all."""
    blobs: list[Blob] = field(default_factory=list)
    """Its ink, if it shares none with a neighbour."""
    space_before: bool = False

    @property
    def text(self) -> str:
        return max(self.chances, key=self.chances.__getitem__)

    @property
    def confidence(self) -> float:
        return max(self.chances.values()) * self.presence


@dataclass
class RowGuess:
    chars: list[Guess]
    complete: float = 1.0
    """The chance that no character was missed."""
    inputs: list[np.ndarray] = field(default_factory=list)
    """What the networks saw."""
    blobs: list[Blob] = field(default_factory=list)

    @property
    def text(self) -> str:
        return "".join(char.text for char in self.read)

    @property
    def read(self) -> list[Guess]:
        return [char for char in self.chars if char.text != JUNK]

    @property
    def confidence(self) -> float:
        read = self.read
        junk = BESIDE_JUNK if len(read) < len(self.chars) else 1
        return math.prod(char.confidence for char in read) * self.complete * junk


@dataclass
class PageGuess:
    page: Page
    rows: list[RowGuess]
    models: list[str]
    slope: float = 0.0
    rotation: int = 0
    trust: float = 1.0
    """The chance that the page was taken the right way, of which its rows know nothing."""

    @property
    def text(self) -> str:
        return "\n".join(filter(None, (row.text for row in self.rows)))

    @property
    def confidence(self) -> float:
        return self.trust * math.prod(row.confidence for row in self.rows) if self.text else 0.0

    @property
    def legibility(self) -> float:
        """The mean confidence of a character, junk counting as none: it compares readings of unlike length."""
        count = sum(len(row.chars) for row in self.rows)
        total = sum(char.confidence * row.complete ** (1 / len(row.chars)) for row in self.rows for char in row.read)
        return total / count if count else 0.0
