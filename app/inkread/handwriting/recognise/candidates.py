"""What the line network saw in a phrase, whatever the mode: marks, each with its chances, its box and its own ink."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import cv2
import numpy as np

from inkread.handwriting.detect.pieces import Piece, level_piece, usual_height
from inkread.handwriting.glyph.ink import square
from inkread.handwriting.layout.rows import find_rows
from inkread.handwriting.recognise.alphabet import JUNK, LINE_CLASSES
from inkread.handwriting.recognise.strip import BAND_PX, CHARACTER_PX, FRAME_PX, Strip
from inkread.handwriting.view import Bounds, around
from inkread.networks.ctc import Symbol

_SMALL = ".,-:"
_INK_LEVEL = 60
_PASSED_OVER = 0.25


@dataclass(frozen=True)
class OwnInk:
    """The strokes of a character that touches no other. Few are ever looked at, so they are cut out only then."""

    strip: Strip
    labels: np.ndarray
    own: list[int]
    bounds: Bounds

    def __call__(self) -> np.ndarray:
        left, top, right, bottom = map(int, self.bounds)
        window = np.s_[max(0, top - 1) : bottom + 1, max(0, left - 1) : right + 1]
        own = (self.labels[window][..., None] == self.own).any(axis=-1).view(np.uint8)
        ink = self.strip.band[window] * cv2.dilate(own, square(3))
        return cv2.resize(ink, (max(1, round(3 * ink.shape[1] * self.strip.across / self.strip.down)), 3 * len(ink)))


@dataclass(frozen=True)
class Candidate:
    label: str
    chances: np.ndarray
    """Of LINE_CLASSES, given that something is written here."""
    presence: float
    bounds: Bounds
    ink: OwnInk | None = None
    space_before: bool | None = None
    """Where its place on the page does not tell."""

    @property
    def x(self) -> float:
        return (self.bounds[0] + self.bounds[2]) / 2

    @property
    def y(self) -> float:
        return (self.bounds[1] + self.bounds[3]) / 2


@dataclass(frozen=True, eq=False)
class Phrase:
    piece: Piece
    candidates: list[Candidate]
    """From left to right, those that are probably not there included."""
    inputs: list[np.ndarray] = field(default_factory=list)
    is_stacked: bool = False
    """Whether it is a fraction or a column sum that was laid out on one line."""
    contrast: float = 1.0

    @cached_property
    def text(self) -> str:
        return "".join(candidate.label for candidate in self.candidates if candidate.presence >= 0.5)

    @cached_property
    def legibility(self) -> float:
        """The mean chance of its characters, with none for what is no character."""
        chances = [
            0 if candidate.label == JUNK else candidate.presence * float(candidate.chances.max())
            for candidate in self.candidates
            if candidate.presence >= 0.5
        ]
        return sum(chances) / len(chances) if chances else 0.0

    @property
    def bounds(self) -> Bounds:
        return around(
            [candidate.bounds for candidate in self.candidates if candidate.presence >= 0.5] or [self.piece.bounds]
        )


def implied(label: str, bounds: Bounds) -> Candidate:
    """A sign that the layout stands for, such as the slash of a stacked fraction."""
    return Candidate(label, np.equal(LINE_CLASSES, label).astype(np.float32), 1.0, bounds, space_before=False)


def in_rows(phrases: Sequence[Phrase], slope: float = 0.0) -> list[list[Phrase]]:
    of_piece = {phrase.piece: phrase for phrase in phrases}
    return [[of_piece[piece] for piece in row] for row in find_rows(list(of_piece), slope)]


def as_one(row: Sequence[Phrase]) -> Phrase:
    if len(row) == 1:
        return row[0]
    candidates = [candidate for phrase in row for candidate in phrase.candidates]
    pieces = [phrase.piece for phrase in row]
    piece = level_piece(pieces[0].left, pieces[-1].right, pieces[0].y, usual_height(pieces))
    return Phrase(piece, candidates, [pixels for phrase in row for pixels in phrase.inputs])


def place_candidates(symbols: list[Symbol], strip: Strip, is_writing: np.ndarray) -> list[Candidate]:
    """`is_writing` tells the band's ink from its rules."""
    mask = cv2.bitwise_and(cv2.compare(strip.band, _INK_LEVEL, cv2.CMP_GT), is_writing)
    _, labels, stats, _ = cv2.connectedComponentsWithStats(mask)
    parts = {
        label: (x, y, x + width, y + height)
        for label, (x, y, width, height, area) in enumerate(stats.tolist())
        if label and area > 2 and y < BAND_PX / 2 + 14 and y + height > BAND_PX / 2 - 10
    }
    places = [(symbol.frame + 0.5) * FRAME_PX for symbol in symbols]
    present = [at for at, symbol in enumerate(symbols) if symbol.presence >= 0.5]
    owners = {label: _owners(part, present, symbols, places) for label, part in parts.items()}
    candidates = []
    for at in [at for at, part in parts.items() if _is_passed_over(part, parts, [places[each] for each in present])]:
        one = implied("1", strip.in_picture(*parts.pop(at)))
        candidates.append(replace(one, presence=_PASSED_OVER, space_before=None))
        del owners[at]
    for at, (symbol, x) in enumerate(zip(symbols, places, strict=True)):
        label, ink = LINE_CLASSES[symbol.index], None
        own = [part for part, sharing in owners.items() if at in sharing]
        if own:
            bounds = around([_share(parts[part], x, [places[other] for other in owners[part]]) for part in own])
            if all(len(owners[part]) == 1 for part in own):
                ink = OwnInk(strip, labels, own, bounds)
        else:
            half = (3, 3) if label in _SMALL else (max(7, symbol.length * FRAME_PX // 2), CHARACTER_PX // 2)
            y = BAND_PX // 2 + 8 * (label in ".,")
            bounds = x - half[0], y - half[1], x + half[0], y + half[1]
        candidates.append(Candidate(label, symbol.chances, symbol.presence, strip.in_picture(*bounds), ink))
    return sorted(candidates, key=lambda candidate: candidate.x) if len(candidates) > len(symbols) else candidates


def _is_passed_over(part: Bounds, parts: dict[int, Bounds], places: list[float]) -> bool:
    """A tall stroke by itself, which the finder takes for writing and the line network for a wall."""
    left, top, right, bottom = part
    if bottom - top < 0.8 * CHARACTER_PX or any(left - 7 < x < right + 7 for x in places):
        return False
    return not any(other is not part and other[0] < right and left < other[2] for other in parts.values())


def _owners(part: Bounds, present: list[int], symbols: list[Symbol], places: list[float]) -> list[int]:
    """The characters that stand on these connected strokes, or else the one beside them."""
    left, top, right, bottom = part
    is_tall = bottom - top > 0.55 * CHARACTER_PX
    near = [at for at in present if left - 30 < places[at] < right + 30 or symbols[at].length > 4]
    if is_tall:
        near = [at for at in near if LINE_CLASSES[symbols[at].index] not in _SMALL] or near
        if within := [at for at in near if left <= places[at] <= right]:
            return within
    distances = {at: abs(places[at] - (left + right) / 2) - symbols[at].length * FRAME_PX / 2 for at in near}
    nearest = min(near, key=distances.__getitem__, default=None)
    return [] if nearest is None or distances[nearest] > 0.7 * CHARACTER_PX else [nearest]


def _share(part: Bounds, x: float, places: list[float]) -> Bounds:
    """Strokes that hold several characters are cut halfway between them."""
    left = max([part[0], *((x + other) / 2 for other in places if other < x)])
    right = min([part[2], *((x + other) / 2 for other in places if other > x)])
    return left, part[1], right, part[3]
