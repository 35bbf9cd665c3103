"""One look at a page: its writing found, levelled and read, before a mode says how to write it down."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import cv2
import numpy as np

from inkread.handwriting.detect.maps import CELL_PX, INK, Detection
from inkread.handwriting.detect.scale import look
from inkread.handwriting.glyph.strokes import page_of
from inkread.handwriting.guess import PageGuess, RowGuess
from inkread.handwriting.layout.columns import find_columns
from inkread.handwriting.layout.fractions import as_line, with_fractions
from inkread.handwriting.layout.rows import find_rows, find_slope, phrases_of
from inkread.handwriting.recognise.alphabet import JUNK, STRUCK
from inkread.handwriting.recognise.candidates import Phrase, as_one, in_rows
from inkread.handwriting.recognise.characters import LineReader
from inkread.handwriting.recognise.phrases import read_phrases
from inkread.handwriting.recognise.show_through import without_show_through
from inkread.handwriting.stages import stage_pictures
from inkread.handwriting.view import Bounds, View
from inkread.networks.registry import Network
from inkread.options import AUTO

# Up to this slope the characters stand upright enough as they are.
_LEVEL = 0.1
BESIDE_UNREAD = 0.6
"""The chance that an answer is whole beside ink that was not read."""


@dataclass(frozen=True)
class Transcript:
    view: View
    detection: Detection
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
            if candidate.label in (JUNK, STRUCK)
            else candidate.presence
            * float(candidate.chances.max()) ** 0.7
            * (0.75 if candidate.label.isalpha() and mode not in ("text", AUTO) else 1)
            for phrase in self.phrases
            for candidate in phrase.candidates
            if candidate.presence >= 0.5 and candidate.label not in ".,-"
        ]
        return sum(scores) / len(scores) if scores else 0.0

    def rows(self) -> list[Phrase]:
        return [as_one(row) for row in in_rows(self.phrases, self.slope)]

    def sums(self) -> list[Phrase]:
        """As `rows`, with each stacked fraction in its row, and each column sum a row of its own."""
        columns, rest = find_columns(self.phrases, list(self.detection.level_strokes), self.detection.bars)
        lines = []
        for row in in_rows(with_fractions(rest, self.detection.bars) + columns, self.slope):
            if plain := [phrase for phrase in row if phrase not in columns]:
                lines.append(replace(as_line(plain), is_stacked=any(phrase.is_stacked for phrase in plain)))
            lines += [phrase for phrase in row if phrase in columns]
        return lines

    def as_guess(self, rows: list[RowGuess], mode: str, reader: LineReader, glyph_network: Network) -> PageGuess:
        models = [network.label for network in (reader.finder, reader.line_network, glyph_network)]

        def stages() -> dict[str, np.ndarray]:
            return stage_pictures(page_of(self.view, self.detection), self.detection)

        return PageGuess(self.view, rows, mode, models, stages, self.rotation, self.trust)

    def unread(self) -> list[Bounds]:
        """Ink as large as a character, which the finder takes for writing and in which nothing was read."""
        across, down = self.detection.cell
        ink = (self.detection.maps[..., INK] > 1).view(np.uint8)
        for phrase in self.phrases:
            spare = 0.2 * phrase.piece.height
            for candidate in phrase.candidates:
                if candidate.presence >= 0.5:
                    left, top, right, bottom = candidate.bounds
                    rows = slice(max(0, int((top - spare) / down)), int((bottom + spare) / down) + 1)
                    ink[rows, max(0, int((left - spare) / across)) : int((right + spare) / across) + 1] = 0
        least, most = (share * self.detection.height / down for share in (0.65, 2.5)) if self.text else (3, np.inf)
        return [
            (x * across, y * down, (x + width) * across, (y + height) * down)
            for x, y, width, height, _ in cv2.connectedComponentsWithStats(ink)[2][1:].tolist()
            # What the picture's edge cuts off belongs to a neighbour of what was photographed.
            if least < height < most and x > 0 and y > 0 and x + width < ink.shape[1] and y + height < len(ink)
        ]


def transcribe(view: View, detection: Detection, reader: LineReader, mode: str) -> Transcript:
    """Sloping rows are mostly a tilted sheet, but can be upright characters that climb."""
    slope = find_slope(detection.pieces) if detection.pieces else 0.0
    if abs(slope) < _LEVEL:
        return transcribe_as_it_lies(view, detection, slope, reader, mode)
    # Around a fraction's bar, a character's nearest neighbour lies aslant.
    if mode in ("math", AUTO) and any(right - left > 4 * (bottom - top) for left, top, right, bottom in detection.bars):
        return transcribe_as_it_lies(view, detection, 0, reader, mode)
    turned = view.turned(-math.degrees(math.atan(slope)))
    level = transcribe_as_it_lies(
        turned, look(turned.grey, reader.finder, CELL_PX / detection.cell[1]), 0, reader, mode
    )
    if level.legibility(mode) > 0.985:
        return level
    return max(
        level, transcribe_as_it_lies(view, detection, slope, reader, mode), key=lambda each: each.legibility(mode)
    )


def transcribe_as_it_lies(view: View, detection: Detection, slope: float, reader: LineReader, mode: str) -> Transcript:
    bars, rules = (detection.bars, list(detection.level_strokes)) if mode in ("math", AUTO) else ([], [])
    pieces = [phrase for row in find_rows(detection.pieces, slope) for phrase in phrases_of(row, bars, rules)]
    return Transcript(
        view,
        detection,
        without_show_through(read_phrases(view.grey, pieces, detection, reader.line_network, mode)),
        slope,
    )
