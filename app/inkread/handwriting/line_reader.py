"""Reads one set of blobs in one mode, choosing between the glyph and the line network."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from inkread.errors import InvalidRequest
from inkread.handwriting.alphabet import CHARACTERS, JUNK
from inkread.handwriting.blobs import Blob, bounds
from inkread.handwriting.context import settle_case
from inkread.handwriting.glyph import normalise_glyph, restyled
from inkread.handwriting.glyphs import (
    BEYOND_DOUBT,
    SAME_SHAPE,
    blend,
    classify,
    glyph_of,
    main_strokes,
    may_be_one_character,
    second_opinion,
    with_dot,
    without_say,
)
from inkread.handwriting.guess import Guess, PageGuess, RowGuess
from inkread.handwriting.page import Page
from inkread.handwriting.personal import PERSONAL, claim_learned
from inkread.handwriting.rows import read_rows
from inkread.networks.registry import Network, Registry

# Told that there is a digit, we say that there is none only when the glyph network is this sure.
_SURELY_NONE = 0.9


@dataclass(frozen=True)
class LineReader:
    registry: Registry
    mode: str
    chosen: Network | None = None
    """A model that the caller named. It takes the place of the shipped one of its kind."""

    def __post_init__(self) -> None:
        if self.chosen and self.chosen.kind not in ("glyph", "line"):
            raise InvalidRequest(f"model {self.chosen.name} cannot read in the mode {self.mode}.")

    @property
    def glyph_network(self) -> Network:
        if self.chosen and self.chosen.kind == "glyph":
            return self.chosen
        return self.registry.get("letter" if self.mode == "text" else "digit")

    @property
    def line_network(self) -> Network:
        return self.chosen if self.chosen and self.chosen.kind == "line" else self.registry.get("line")

    def read(self, page: Page, slope: float = 0.0, blobs: Sequence[Blob] | None = None) -> PageGuess:
        blobs = page.blobs if blobs is None else blobs
        glyph_network = self.glyph_network
        lone = self._lone(page, blobs, glyph_network)
        # A named glyph model is asked for its own answer; so is one that knows the writer's hand.
        has_last_word = glyph_network is self.chosen or PERSONAL in glyph_network.card
        if lone and self._is_settled(lone.chars[0], has_last_word):
            return PageGuess(page, [lone], [glyph_network.label])
        line_network = self.line_network
        strokes = lone.chars[0].blobs if lone and self.mode == "digit" else blobs
        rows = read_rows(page, strokes, slope, line_network, self.mode)
        models = [line_network.label, glyph_network.label]
        if lone and self._joins(lone, rows):
            return PageGuess(page, [lone], models)
        chars = [char for row in rows for char in row.chars]
        second_opinion(page, chars, glyph_network, has_last_word)
        claim_learned(page, chars, glyph_network)
        if self.mode == "text":
            for row in rows:
                settle_case(row.read)
        return PageGuess(page, rows, models, slope)

    def _lone(self, page: Page, blobs: Sequence[Blob], network: Network) -> RowGuess | None:
        """All the ink as one character, if it can be."""
        if self.mode != "digit" and len(blobs) > 40:
            return None
        strokes = main_strokes(blobs)
        if self.mode == "text":
            strokes = with_dot(strokes, blobs)
        left, top, right, bottom = box = bounds(strokes)
        others = any(blob.size > 0.25 * max(right - left, bottom - top) for blob in blobs if blob not in strokes)
        if self.mode != "digit" and (others or not may_be_one_character(strokes)):
            return None
        glyph = glyph_of(page, strokes)
        opinion = classify(network, [glyph])[0]
        if max(opinion.values()) < BEYOND_DOUBT:
            opinions = [opinion, *classify(network, [normalise_glyph(ink) for ink in restyled(page.cut(strokes, 2))])]
            opinion = {label: float(np.mean([each[label] for each in opinions])) for label in opinion}
        chances = {label: opinion.get(label, 0.0) for label in CHARACTERS[self.mode]}
        chances[JUNK] = max(0.0, 1 - sum(chances.values()))
        char = Guess(chances, box, blobs=strokes)
        if self.mode == "digit" and chances[JUNK] < _SURELY_NONE:
            char.presence, chances[JUNK] = 1 - chances[JUNK], 0.0
            char.chances = {label: chance / char.presence for label, chance in chances.items()}
        # A dot is scaled up to a blot, and a blot can look like a bold 0 or 8.
        is_dot = max(right - left, bottom - top) < 1.6 * max(blob.pen for blob in strokes)
        return RowGuess([char], 0.5 if others or is_dot else 1.0, [glyph], strokes)

    def _is_settled(self, char: Guess, has_last_word: bool) -> bool:
        if self.mode == "digit" and (has_last_word or char.text == JUNK):
            return True
        # Side by side, several strokes may be a minus and a digit, or 1 and 1.
        in_one_column = max(blob.left for blob in char.blobs) < min(blob.right for blob in char.blobs)
        sure = char.confidence > (0.5 if has_last_word else BEYOND_DOUBT)
        return sure and char.text != JUNK and (self.mode == "digit" or in_one_column)

    def _joins(self, lone: RowGuess, rows: list[RowGuess]) -> bool:
        """Whether one character is the better reading. If both networks see one, they decide together which."""
        char = lone.chars[0]
        seen = [other for row in rows for other in row.chars]
        if len(seen) == 1 and seen[0].text != JUNK and (char.text != JUNK or seen[0].text.isalnum()):
            if seen[0].text.isalnum() or char.confidence > 0.99:
                # The line network tells case by size, of which a lone letter has none.
                opinion = without_say(seen[0].chances, char.chances, SAME_SHAPE if self.mode == "text" else ())
                char.chances = blend(char.chances, opinion, 0.25)
                return True
            return False
        if self.mode == "digit":
            return True
        as_several = float(np.prod([row.confidence for row in rows])) if len(seen) > 1 else 0.0
        as_one = 1 - char.chances[JUNK]
        # The glyph network shrugs off a point or a minus beside a digit; the line network does not.
        has_mark = any(other.text in ".,-" and other.blobs for other in seen)
        if len(char.blobs) > 1 and as_several > (0.5 if has_mark else 0.9) and as_one < (1 if has_mark else 0.999):
            return False
        if as_one > max(as_several, 0.5):
            lone.complete *= 1 - 0.5 * as_several
            return True
        for row in rows:
            row.complete *= 1 - 0.5 * as_one
        return len(seen) < 2
