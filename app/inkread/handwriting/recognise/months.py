"""Spells a month's name among digits from the line network's chances, where a letter or two of it came out wrong."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from inkread.handwriting.recognise.alphabet import LINE_CLASSES
from inkread.handwriting.recognise.candidates import Phrase

_NAMES = "January February March April May June July August September October November December"
_MONTHS = sorted({form for name in _NAMES.split() for form in (name, name[:3], "Sept")})
_SPELLINGS = {
    form: np.array([LINE_CLASSES.index(letter) for letter in form]) for name in _MONTHS for form in (name, name.upper())
}
# Beside digits, how many times likelier a month is than any other word of its length, for each letter.
_ODDS_OF_A_LETTER = 6.0
# MAX 50 and Doc 12 are written too, so a letter that the network did not choose is never certain.
_MOST_CHANCE = 0.6


def with_month(phrase: Phrase) -> Phrase:
    if sum(map(str.isalpha, phrase.text)) < 2:
        return phrase
    fits = sorted(_fits(phrase), reverse=True)
    if not fits or fits[0][0] < 1:
        return phrase
    odds, start, month = fits[0]
    chance = min(_MOST_CHANCE, odds / (1 + sum(other for other, *_ in fits)))
    spelt = {}
    for candidate, index in zip(phrase.present[start:], _SPELLINGS[month], strict=False):
        if candidate.label != LINE_CLASSES[index]:
            chances = (1 - chance) * candidate.chances
            chances[index] += chance
            spelt[id(candidate)] = replace(candidate, label=LINE_CLASSES[index], chances=chances)
    return replace(phrase, candidates=[spelt.get(id(each), each) for each in phrase.candidates])


def _fits(phrase: Phrase) -> Iterator[tuple[float, int, str]]:
    """For each month as a whole word at each place, its odds against what was read there."""
    text, chances = f" {phrase.text} ", np.array([each.chances / each.chances.max() for each in phrase.present])
    for start in (at for at in range(len(chances) - 2) if not text[at].isalpha()):
        for month, letters in _SPELLINGS.items():
            end = start + len(month)
            if end <= len(chances) and not text[end + 1].isalpha() and not text[start + 1 : end + 1].isdigit():
                yield float((_ODDS_OF_A_LETTER * chances[range(start, end), letters]).prod()), start, month
