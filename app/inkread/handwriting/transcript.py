"""A page's writing, levelled and read, before a mode says how to write it down."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from inkread.handwriting.detect.maps import Detection
from inkread.handwriting.detect.scale import look
from inkread.handwriting.glyph.strokes import page_of
from inkread.handwriting.guess import PageGuess, RowGuess
from inkread.handwriting.layout.answers import with_answers
from inkread.handwriting.layout.columns import find_columns
from inkread.handwriting.layout.fractions import as_line, with_fractions
from inkread.handwriting.layout.powers import with_powers
from inkread.handwriting.layout.rows import find_rows, find_slope, phrases_of
from inkread.handwriting.recognise.candidates import Phrase, as_one, in_rows, legibility
from inkread.handwriting.recognise.characters import LineReader
from inkread.handwriting.recognise.phrases import read_phrases
from inkread.handwriting.recognise.show_through import without_show_through
from inkread.handwriting.stages import stage_pictures
from inkread.handwriting.view import View
from inkread.networks.registry import Network
from inkread.options import AUTO

# Up to this slope the characters stand upright enough as they are.
_LEVEL = 0.1
# Where digits are expected, a letter counts for this much: turned digits pass for letters.
LETTER_WEIGHT = 0.75
LEGIBLE = 0.8
"""A reading whose characters are this sure on average is of the writing as it was meant."""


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
        return legibility(self.phrases, 1 if mode in ("text", AUTO) else LETTER_WEIGHT)

    def rows(self) -> list[Phrase]:
        return [as_one(row) for row in in_rows(self.phrases, self.slope)]

    def sums(self) -> list[Phrase]:
        """As `rows`, with each stacked fraction in its row, and each column sum a row of its own."""
        columns, rest = find_columns(self.phrases, list(self.detection.level_strokes), self.detection.bars)
        lines = []
        for row in with_answers(in_rows(with_fractions(rest, self.detection.bars) + columns, self.slope)):
            if plain := [phrase for phrase in row if phrase not in columns]:
                lines.append(replace(as_line(plain), is_stacked=any(phrase.is_stacked for phrase in plain)))
            lines += [phrase for phrase in row if phrase in columns]
        return lines

    def as_guess(self, rows: list[RowGuess], mode: str, networks: Sequence[Network]) -> PageGuess:
        def stages() -> dict[str, np.ndarray]:
            return stage_pictures(page_of(self.view, self.detection), self.detection)

        return PageGuess(self.view, rows, mode, [each.label for each in networks], stages, self.rotation, self.trust)


def transcribe(view: View, detection: Detection, reader: LineReader, mode: str) -> Transcript:
    """Sloping rows are mostly a tilted sheet, but can be upright characters that climb."""
    slope = find_slope(detection.pieces) if detection.pieces else 0.0
    if abs(slope) < _LEVEL:
        return transcribe_as_it_lies(view, detection, slope, reader, mode)
    # Around a fraction's bar, a character's nearest neighbour lies aslant.
    if mode in ("math", AUTO) and any(right - left > 4 * (bottom - top) for left, top, right, bottom in detection.bars):
        return transcribe_as_it_lies(view, detection, 0, reader, mode)
    turned = view.turned(-math.degrees(math.atan(slope)))
    level = transcribe_as_it_lies(turned, look(turned.grey, reader.finder, detection.scale), 0, reader, mode)
    if level.legibility(mode) > 0.985:
        return level
    sloping = transcribe_as_it_lies(view, detection, slope, reader, mode)
    return max(level, sloping, key=lambda each: each.legibility(mode))


def transcribe_as_it_lies(view: View, detection: Detection, slope: float, reader: LineReader, mode: str) -> Transcript:
    bars, rules = (detection.bars, list(detection.level_strokes)) if mode in ("math", AUTO) else ([], [])
    pieces = [phrase for row in find_rows(detection.pieces, slope) for phrase in phrases_of(row, bars, rules)]
    phrases = read_phrases(view, pieces, detection, reader.line_network, mode)
    return Transcript(view, detection, without_show_through(with_powers(phrases, detection.bars)), slope)
