"""One look at a page: its writing found, levelled and read, before a mode says how to write it down."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import cv2
import numpy as np

from inkread.handwriting.alphabet import JUNK, STRUCK
from inkread.handwriting.arrange import find_rows, find_slope, phrases_of
from inkread.handwriting.columns import find_columns
from inkread.handwriting.finder import CELL_PX, INK, Finding
from inkread.handwriting.fractions import as_line, with_fractions
from inkread.handwriting.ghosts import without_ghosts
from inkread.handwriting.guess import PageGuess, RowGuess
from inkread.handwriting.line import read_phrases
from inkread.handwriting.line_reader import LineReader
from inkread.handwriting.marks import Phrase, as_one, in_rows
from inkread.handwriting.page import page_of
from inkread.handwriting.search import look
from inkread.handwriting.stages import stage_pictures
from inkread.handwriting.view import Bounds, View
from inkread.networks.registry import Network
from inkread.options import AUTO

# Up to this slope the characters stand upright enough as they are.
_LEVEL = 0.1
BESIDE_UNREAD = 0.6
"""The chance that an answer is whole beside ink that was not read."""


@dataclass(frozen=True)
class Sighting:
    view: View
    finding: Finding
    phrases: list[Phrase]
    slope: float = 0.0
    rotation: int = 0
    trust: float = 1.0

    @cached_property
    def text(self) -> str:
        return "".join(phrase.text for phrase in self.phrases)

    def legibility(self, mode: str) -> float:
        """The mean confidence of a character. A letter counts for less, since turned digits pass for letters."""
        scores = [
            0
            if mark.label in (JUNK, STRUCK)
            else mark.presence
            * float(mark.chances.max()) ** 0.7
            * (0.75 if mark.label.isalpha() and mode not in ("text", AUTO) else 1)
            for phrase in self.phrases
            for mark in phrase.marks
            if mark.presence >= 0.5 and mark.label not in ".,-"
        ]
        return sum(scores) / len(scores) if scores else 0.0

    def rows(self) -> list[Phrase]:
        return [as_one(row) for row in in_rows(self.phrases, self.slope)]

    def sums(self) -> list[Phrase]:
        """As `rows`, with each stacked fraction in its row, and each column sum a row of its own."""
        columns, rest = find_columns(self.phrases, list(self.finding.level_strokes), self.finding.bars)
        lines = []
        for row in in_rows(with_fractions(rest, self.finding.bars) + columns, self.slope):
            if plain := [phrase for phrase in row if phrase not in columns]:
                lines.append(replace(as_line(plain), is_stacked=any(phrase.is_stacked for phrase in plain)))
            lines += [phrase for phrase in row if phrase in columns]
        return lines

    def as_guess(self, rows: list[RowGuess], mode: str, reader: LineReader, glyph_network: Network) -> PageGuess:
        models = [network.label for network in (reader.finder, reader.line_network, glyph_network)]

        def stages() -> dict[str, np.ndarray]:
            return stage_pictures(page_of(self.view, self.finding), self.finding)

        return PageGuess(self.view, rows, mode, models, stages, self.rotation, self.trust)

    def unread(self) -> list[Bounds]:
        """Ink as large as a character, which the finder takes for writing and in which nothing was read."""
        across, down = self.finding.cell
        ink = (self.finding.maps[..., INK] > 1).view(np.uint8)
        for phrase in self.phrases:
            spare = 0.2 * phrase.piece.height
            for mark in phrase.marks:
                if mark.presence >= 0.5:
                    left, top, right, bottom = mark.bounds
                    rows = slice(max(0, int((top - spare) / down)), int((bottom + spare) / down) + 1)
                    ink[rows, max(0, int((left - spare) / across)) : int((right + spare) / across) + 1] = 0
        least, most = (share * self.finding.height / down for share in (0.65, 2.5)) if self.text else (3, np.inf)
        return [
            (x * across, y * down, (x + width) * across, (y + height) * down)
            for x, y, width, height, _ in cv2.connectedComponentsWithStats(ink)[2][1:].tolist()
            # What the picture's edge cuts off belongs to a neighbour of what was photographed.
            if least < height < most and x > 0 and y > 0 and x + width < ink.shape[1] and y + height < len(ink)
        ]


def sight(view: View, finding: Finding, reader: LineReader, mode: str) -> Sighting:
    """Sloping rows are mostly a tilted sheet, but can be upright characters that climb."""
    slope = find_slope(finding.pieces) if finding.pieces else 0.0
    if abs(slope) < _LEVEL:
        return sight_as_it_lies(view, finding, slope, reader, mode)
    # Around a fraction's bar, a character's nearest neighbour lies aslant.
    if mode in ("math", AUTO) and any(right - left > 4 * (bottom - top) for left, top, right, bottom in finding.bars):
        return sight_as_it_lies(view, finding, 0, reader, mode)
    turned = view.turned(-math.degrees(math.atan(slope)))
    level = sight_as_it_lies(turned, look(turned.grey, reader.finder, CELL_PX / finding.cell[1]), 0, reader, mode)
    if level.legibility(mode) > 0.985:
        return level
    return max(level, sight_as_it_lies(view, finding, slope, reader, mode), key=lambda each: each.legibility(mode))


def sight_as_it_lies(view: View, finding: Finding, slope: float, reader: LineReader, mode: str) -> Sighting:
    bars, rules = (finding.bars, list(finding.level_strokes)) if mode in ("math", AUTO) else ([], [])
    pieces = [phrase for row in find_rows(finding.pieces, slope) for phrase in phrases_of(row, bars, rules)]
    return Sighting(
        view, finding, without_ghosts(read_phrases(view.grey, pieces, finding, reader.line_network, mode)), slope
    )
