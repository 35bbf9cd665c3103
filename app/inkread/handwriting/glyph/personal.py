"""What a digit network that has learned one person's hand may claim from the line network, which has not."""

from collections.abc import Sequence
from functools import cache

from inkread.handwriting.glyph.classify import classify
from inkread.handwriting.glyph.normalise import normalise_glyph
from inkread.handwriting.guess import Guess
from inkread.handwriting.recognise.alphabet import JUNK, LEFT_OUT
from inkread.networks.registry import Network, load_network
from inkread.paths import shipped

PERSONAL = "personal"
"""The key that marks the card of a model learned from feedback."""
_SURE, _UNCONVINCED = 0.9, 0.5


def claim_learned(chars: Sequence[Guess], network: Network) -> None:
    """Read as a digit what passed for a letter or a scribble, if learning is what made it a digit.

    Being sure is not enough: any digit network is sure that an O is a 0 and an S is a 5.
    """
    junk = [char for char in chars if char.ink and char.text in LEFT_OUT] if PERSONAL in network.card else []
    if not junk:
        return
    glyphs = [normalise_glyph(char.ink()) for char in junk if char.ink]
    for char, after, before in zip(junk, classify(network, glyphs), classify(_untaught(), glyphs), strict=True):
        digit = max(after, key=after.__getitem__)
        if digit != JUNK and after[digit] > _SURE and before[digit] < _UNCONVINCED:
            char.chances = {label: after.get(label, 0.0) for label in char.chances}


@cache
def _untaught() -> Network:
    return load_network(shipped("models") / "digit.onnx")
