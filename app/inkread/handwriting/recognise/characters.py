"""Turns marks into a mode's characters, with the glyph network's second opinion and the context of their row."""

import re
from dataclasses import dataclass

import numpy as np

from inkread.errors import InvalidRequest
from inkread.handwriting.glyph.classify import second_opinion
from inkread.handwriting.glyph.personal import PERSONAL, claim_learned
from inkread.handwriting.guess import Guess, RowGuess
from inkread.handwriting.recognise.alphabet import CHARACTERS, LEFT_OUT, folding
from inkread.handwriting.recognise.candidates import Phrase
from inkread.handwriting.recognise.context import settle
from inkread.handwriting.recognise.formats import places_of
from inkread.handwriting.recognise.spelling import set_spaces, spelt
from inkread.handwriting.view import Bounds
from inkread.networks.registry import Network, Registry

# The network takes a few such shapes in a row for a word. Next to a digit, and to no other letter, they are digits.
_AMONG_DIGITS = re.compile(r"(?<=\d)[OoSGZIH]+(?![A-Za-z])|(?<![A-Za-z])[OoSGZIH]+(?=\d)")
_AS_DIGITS = str.maketrans("OoSGZIH", "0056214")


@dataclass(frozen=True)
class LineReader:
    registry: Registry
    chosen: Network | None = None
    """A model that the caller named. It takes the place of the shipped one of its kind."""
    has_format: bool = False

    def check(self, mode: str) -> None:
        if self.chosen and self.chosen.kind not in ("glyph", "line", "finder"):
            raise InvalidRequest(f"model {self.chosen.name} cannot read in the mode {mode}.")

    def glyph_network(self, mode: str) -> Network:
        return self._of_kind("glyph", "letter" if mode == "text" else "digit")

    @property
    def line_network(self) -> Network:
        return self._of_kind("line", "line")

    @property
    def finder(self) -> Network:
        return self._of_kind("finder", "finder")

    def _of_kind(self, kind: str, name: str) -> Network:
        return self.chosen if self.chosen and self.chosen.kind == kind else self.registry.get(name)

    def has_last_word(self, network: Network) -> bool:
        """A named glyph model is asked for its own answer; so is one that knows the writer's hand."""
        return network is self.chosen or PERSONAL in network.card

    def read(self, row: Phrase, mode: str, glyph_network: Network) -> RowGuess:
        chars, doubts = characters(row, mode)
        second_opinion(chars, glyph_network, self.has_last_word(glyph_network))
        claim_learned(chars, glyph_network)
        if mode == "digit":
            guess = _one_digit(chars)
        else:
            settle(chars, mode)
            guess = spelt(chars, mode)
        for place, chance in doubts:
            guess.doubt(place, chance)
        guess.inputs = list(row.inputs)
        if self.has_format:
            guess.places = places_of(row, chars, guess, mode)
        return guess


def characters(row: Phrase, mode: str) -> tuple[list[Guess], list[tuple[Bounds, float]]]:
    """Those that are probably there; and where the others lie, with the chance that nothing is missed there."""
    if not row.candidates:
        return [], []
    folded = np.array([candidate.chances for candidate in row.candidates]) @ folding(mode)
    folded /= folded.sum(axis=1, keepdims=True)
    labels, count = CHARACTERS[mode] + LEFT_OUT, len(CHARACTERS[mode])
    present = [at for at, candidate in enumerate(row.candidates) if candidate.presence >= 0.5]
    last = max((at for at in present if row.candidates[at].label.isalnum()), default=-1)
    if mode != "text":
        for found in _AMONG_DIGITS.finditer(row.text):
            for at in present[found.start() : found.end()]:
                folded[at, int(row.candidates[at].label.translate(_AS_DIGITS))] += 0.8 * folded[at, count]
                folded[at, count] *= 0.2
    chars, doubts = [], []
    for at, (candidate, chances) in enumerate(zip(row.candidates, folded.tolist(), strict=True)):
        if candidate.presence >= 0.5:
            chars.append(
                Guess(dict(zip(labels, chances, strict=True)), candidate.bounds, candidate.presence, candidate.ink)
            )
        else:  # After a number's last digit, only another digit would change it.
            doubts.append(
                (
                    candidate.bounds,
                    1 - candidate.presence * sum(chances[: 10 if mode == "number" and at > last else count]),
                )
            )
    set_spaces(chars, row.piece.height, mode)
    for char, at in zip(chars, present, strict=True):
        if (space := row.candidates[at].space_before) is not None:
            char.space_before = space
    return chars, doubts


def _one_digit(chars: list[Guess]) -> RowGuess:
    """The largest. Beside anything else, it may not be what was meant."""
    best = max(
        chars, key=lambda char: (char.text.isdigit(), char.confidence * (char.bounds[3] - char.bounds[1])), default=None
    )
    kept = [best] if best and best.text.isdigit() else []
    others = [char.bounds for char in chars if not kept or char is not best]
    return RowGuess(kept, 0.5 if others else 1.0, skipped=others)
