"""Turns candidates into a mode's characters, in the context of their row."""

import numpy as np

from inkread.errors import InvalidRequest
from inkread.handwriting.glyph.classify import give_last_word
from inkread.handwriting.glyph.personal import PERSONAL, claim_learned
from inkread.handwriting.guess import UNACCOUNTED, Guess, RowGuess
from inkread.handwriting.recognise.alphabet import CHARACTERS, LEFT_OUT, MIXED, folding
from inkread.handwriting.recognise.candidates import Phrase
from inkread.handwriting.recognise.context import settle
from inkread.handwriting.recognise.formats import places_of
from inkread.handwriting.recognise.signs import (
    ambiguous_signs,
    signs_among_letters,
    with_bracket_as_digit,
    with_raised_digits,
)
from inkread.handwriting.recognise.spaces import set_spaces
from inkread.handwriting.recognise.spelling import spelt
from inkread.handwriting.recognise.words import settle_words
from inkread.handwriting.view import Bounds
from inkread.networks.registry import Network, Registry
from inkread.options import AUTO, Options


class LineReader:
    def __init__(self, registry: Registry, options: Options) -> None:
        self.registry, self.options = registry, options
        self._networks: dict[str, Network] = {}
        self.chosen = registry.get(options.model) if options.model else None
        """A model that the caller named. It takes the place of the shipped one of its kind."""
        if self.chosen and self.chosen.kind not in ("glyph", "line", "finder"):
            raise InvalidRequest(f"model {self.chosen.name} cannot read in the mode {options.mode}.")

    def networks(self, mode: str) -> list[Network]:
        return [self.finder, self.line_network, self.glyph_network(mode)]

    def glyph_network(self, mode: str) -> Network:
        return self._of_kind("glyph", "letter" if mode in ("text", MIXED) else "digit")

    @property
    def line_network(self) -> Network:
        return self._of_kind("line", "line")

    @property
    def finder(self) -> Network:
        return self._of_kind("finder", "finder")

    def _of_kind(self, kind: str, name: str) -> Network:
        """The same throughout one reading, even if its file is replaced meanwhile."""
        if name not in self._networks:
            self._networks[name] = self.chosen if self.chosen and self.chosen.kind == kind else self.registry.get(name)
        return self._networks[name]

    def has_last_word(self, network: Network) -> bool:
        """A named glyph model is asked for its own answer; so is one that knows the writer's hand."""
        return network is self.chosen or PERSONAL in network.card

    def read(self, row: Phrase, mode: str) -> RowGuess:
        row, glyph_network = with_raised_digits(row, mode), self.glyph_network(mode)
        row = with_bracket_as_digit(row) if mode == "number" else row
        chars, doubts = characters(row, mode)
        if self.has_last_word(glyph_network):
            give_last_word(chars, glyph_network)
        claim_learned(chars, glyph_network)
        if mode == "digit":
            guess = _one_digit(chars)
        else:
            settle(chars, mode, self.options.mode == AUTO)
            if mode in ("text", MIXED):
                settle_words(chars, self._of_kind("words", "words"))
            guess = spelt(chars, mode)
        if mode in ("text", MIXED):
            signs = signs_among_letters(row, chars)
            guess.skipped += signs
            doubts += [(place, UNACCOUNTED) for place in signs]
        for place, chance in doubts + ambiguous_signs(row, mode, self.options.mode == AUTO):
            guess.doubt(place, chance)
        guess.inputs = list(row.inputs)
        guess.skipped += [candidate.bounds for candidate in row.candidates if candidate.is_unexplained]
        if self.options.format:
            guess.places = places_of(row, chars, guess, mode)
        return guess


def characters(row: Phrase, mode: str) -> tuple[list[Guess], list[tuple[Bounds, float]]]:
    """Those that are probably there; and where the others lie, with the chance that nothing is missed there."""
    if not row.candidates:
        return [], []
    folded = np.array([candidate.chances for candidate in row.candidates]) @ folding(mode)
    folded /= folded.sum(axis=1, keepdims=True)
    labels, count = CHARACTERS[mode] + LEFT_OUT, len(CHARACTERS[mode])
    present = [at for at, candidate in enumerate(row.candidates) if candidate.is_there]
    last = max((at for at in present if row.candidates[at].label.isalnum()), default=-1)
    chars, doubts = [], []
    for at, (candidate, chances) in enumerate(zip(row.candidates, folded.tolist(), strict=True)):
        if candidate.is_there:
            own = dict(zip(labels, chances, strict=True))
            chars.append(Guess(own, candidate.bounds, candidate.presence, candidate.ink))
            chars[-1].found, chars[-1].contrast = candidate.found, candidate.contrast
        else:  # After a number's last digit, only another digit would change it.
            doubts.append(
                (
                    candidate.bounds,
                    1 - candidate.presence * sum(chances[: 10 if mode == "number" and at > last else count]),
                )
            )
    set_spaces(chars, row.text, row.piece.height, mode)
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
    return RowGuess(kept, UNACCOUNTED if others else 1.0, skipped=others)
