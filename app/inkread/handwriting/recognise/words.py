"""Settles a doubtful letter by how words and names are spelt. The `words` network says which letter may come next."""

import heapq
import math
import re
from collections.abc import Iterator, Sequence
from string import ascii_uppercase

import numpy as np

from inkread.handwriting.guess import UNACCOUNTED, Guess
from inkread.networks.registry import Network, softmax

CLASSES = ["", *ascii_uppercase]
"""The first stands before and after a word."""
# The chance that a run of letters is a code, in which any letter may follow any other.
_CODE = 0.5
# Below 1, because the line network knows a little of spelling itself, and a name may be unlike any that was learnt.
_WEIGHT = 0.5
_WORD = re.compile(r"(?<![A-Za-z\d])[A-Za-z]{3,24}(?![A-Za-z\d])")
_MOST_SPELLINGS, _LEAST_CHANCE = 24, 0.002


def settle_words(chars: list[Guess], network: Network) -> None:
    """Shares out anew the chance that each character gives to letters. Its case, and any digit, stay as they are."""
    for word in _words(chars):
        letters = [{own: char.chances[own] + char.chances[own.lower()] for own in ascii_uppercase} for char in word]
        spellings = _likeliest(letters)
        if len(spellings) < 2:
            continue
        weights = np.array(list(spellings.values())) * _odds(list(spellings), network) ** _WEIGHT
        weights *= sum(spellings.values()) / weights.sum()
        all_letters = math.prod(sum(each.values()) for each in letters)
        for at, (char, before) in enumerate(zip(word, letters, strict=True)):
            # The spellings that were too unlikely to be weighed keep their share.
            after, others = dict(before), all_letters / sum(before.values())
            for (spelling, chance), weight in zip(spellings.items(), weights.tolist(), strict=True):
                after[spelling[at]] += (weight - chance) / others
            _share_out(char, {own: max(after[own], 0) / before[own] for own in {each[at] for each in spellings}})


def encoded(words: Sequence[str]) -> tuple[np.ndarray, np.ndarray]:
    """The network's input, and the class that follows at each place of it; -1 after a word's end."""
    following = np.full((len(words), max(map(len, words)) + 1), -1)
    for row, word in zip(following, words, strict=True):
        row[: len(word) + 1] = [*map(CLASSES.index, word), 0]
    before = np.pad(following[:, :-1], ((0, 0), (1, 0)))
    return (before[:, None, None] == np.arange(len(CLASSES))[:, None, None]).astype(np.float32), following


def _words(chars: list[Guess]) -> Iterator[list[Guess]]:
    """Letters that run on into a digit are a code."""
    written = "".join(" " * char.space_before + char.text for char in chars)
    for found in _WORD.finditer(written):
        start = found.start() - written.count(" ", 0, found.start())
        yield chars[start : start + len(found[0])]


def _share_out(char: Guess, factors: dict[str, float]) -> None:
    seen = char.text
    for own, factor in factors.items():
        char.chances[own] *= factor
        char.chances[own.lower()] *= factor
    if char.text.upper() != seen.upper():
        char.beside *= UNACCOUNTED  # The ink speaks for another letter, and it may be a rare name.


def _likeliest(letters: list[dict[str, float]]) -> dict[str, float]:
    spellings = [(1.0, "")]
    for chances in letters:
        choices = [(own, chance) for own, chance in chances.items() if chance > _LEAST_CHANCE]
        longer = ((so_far * chance, start + own) for so_far, start in spellings for own, chance in choices)
        spellings = heapq.nlargest(_MOST_SPELLINGS, longer)
    return {spelling: chance for chance, spelling in spellings}


def _odds(spellings: list[str], network: Network) -> np.ndarray:
    """How much likelier each is than as many letters drawn by lot. All have one length."""
    inputs, following = encoded(spellings)
    chances = np.take_along_axis(softmax(network.run(inputs)), following[..., None], -1)[..., 0]
    return np.asarray(_CODE + (1 - _CODE) * (len(CLASSES) * chances.astype(float)).prod(axis=1))
