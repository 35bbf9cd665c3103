"""What the line network saw in a phrase, whatever the mode: candidates for characters, with their chances and boxes."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from inkread.handwriting.detect.pieces import Piece, level_piece, usual_height
from inkread.handwriting.layout.rows import find_rows
from inkread.handwriting.recognise.alphabet import JUNK, LINE_CLASSES, STRUCK
from inkread.handwriting.view import Bounds, around


@dataclass(frozen=True)
class Candidate:
    label: str
    chances: np.ndarray
    """Of LINE_CLASSES, given that something is written here."""
    presence: float
    bounds: Bounds
    ink: Callable[[], np.ndarray] | None = None
    """Cuts out its strokes, bright on black, if it shares none with a neighbour."""
    space_before: bool | None = None
    """Where its place on the page does not tell."""
    found: float = 1.0
    """The finder's chance that its phrase is writing."""
    contrast: float = 1.0
    """By what share its phrase's strokes darken the paper."""
    is_unexplained: bool = False
    """Whether it is a stroke that the network passed over."""

    @property
    def is_there(self) -> bool:
        return self.presence >= 0.5

    @property
    def x(self) -> float:
        return (self.bounds[0] + self.bounds[2]) / 2

    @property
    def y(self) -> float:
        return (self.bounds[1] + self.bounds[3]) / 2

    def spelt_as(self, label: str) -> "Candidate":
        """With the chance of its own label given to this one."""
        chances, own = self.chances.copy(), LINE_CLASSES.index(self.label)
        chances[own], chances[LINE_CLASSES.index(label)] = 0, chances[own] + chances[LINE_CLASSES.index(label)]
        return replace(self, label=label, chances=chances)


@dataclass(frozen=True, eq=False)
class Phrase:
    piece: Piece
    candidates: list[Candidate]
    """From left to right, those that are probably not there included."""
    inputs: list[np.ndarray] = field(default_factory=list)
    is_stacked: bool = False
    """Whether it is a fraction or a column sum that was laid out on one line."""

    @cached_property
    def present(self) -> list[Candidate]:
        return [candidate for candidate in self.candidates if candidate.is_there]

    @cached_property
    def text(self) -> str:
        return "".join(candidate.label for candidate in self.present)

    @property
    def bounds(self) -> Bounds:
        return around([candidate.bounds for candidate in self.present] or [self.piece.bounds])


def legibility(phrases: Sequence[Phrase], letters: float = 1.0, ignored: str = ".,-") -> float:
    """The mean chance of a character, with none for what is no character. A letter's is multiplied by `letters`."""
    chances = [
        each.presence * float(each.chances.max()) ** 0.7 * (letters if each.label.isalpha() else 1)
        if each.label not in JUNK + STRUCK
        else 0
        for phrase in phrases
        for each in phrase.present
        if each.label not in ignored
    ]
    return sum(chances) / len(chances) if chances else 0.0


def implied(label: str, bounds: Bounds) -> Candidate:
    """A sign that the layout stands for, such as the slash of a stacked fraction."""
    return Candidate(label, np.equal(LINE_CLASSES, label).astype(np.float32), 1.0, bounds, space_before=False)


def in_rows(phrases: Sequence[Phrase], slope: float = 0.0) -> list[list[Phrase]]:
    of_piece = {phrase.piece: phrase for phrase in phrases}
    return [[of_piece[piece] for piece in row] for row in find_rows(list(of_piece), slope)]


def as_one(row: Sequence[Phrase]) -> Phrase:
    if len(row) == 1:
        return row[0]
    pieces = [phrase.piece for phrase in row]
    piece = level_piece(pieces[0].left, pieces[-1].right, pieces[0].y, usual_height(pieces))
    candidates = [candidate for phrase in row for candidate in phrase.candidates]
    return Phrase(piece, candidates, [pixels for phrase in row for pixels in phrase.inputs])
