"""How well the head of a sheet spells a student's name."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from functools import lru_cache
from string import ascii_uppercase, digits

import numpy as np

Place = Mapping[str, float]

# That a letter is misread beyond all its rivals, or is one too many; and that one was lost or left out.
_MISSPELT = 0.005
_LETTER_LOST = 0.005
# A letter is weighed against the likeliest at its place, so that an unclear hand does not count against every name.
# Below this chance, even the likeliest is no evidence.
_LEGIBLE = 0.4
# Capitals that a hand makes alike, and that hardly ever tell two names apart: an A that is open at the top is an H.
_LOOK_ALIKE, _PAIRS = 0.2, "AH HA UV VU OD DO OQ QO IZ NW WN"
_ONE, _OTHER = np.array([[1 + ascii_uppercase.index(letter) for letter in pair] for pair in _PAIRS.split()]).T
# That a word is neither the name, a label nor a number. It may be another child's surname, so alone it means review.
_STRAY_WORD = 0.002
# Each letter beyond the third makes a chance likeness rarer: one slip in CHARLOTTE leaves no doubt, one in ANNA does.
_WORTH_OF_A_LETTER = 2.5
_LABELS = (
    "NAME", "NAMES", "FULL", "FIRST", "STUDENT", "PUPIL", "ID", "NO", "NR", "DATE", "CLASS", "YEAR", "GRADE", "SCORE",
    "NOM", "PRENOM", "NOMBRE", "NOME", "NAAM", "NAMN", "NAVN", "IMIE", "DATUM", "FECHA", "KLASSE", "CLASSE",
)  # fmt: skip
_PLAIN_LETTERS = str.maketrans({"Ł": "L", "Ø": "O", "Đ": "D", "Ð": "D", "Æ": "AE", "Œ": "OE", "Þ": "TH"})


def name_chances(places: Sequence[Place], gaps: Sequence[bool], names: Sequence[str]) -> list[tuple[float, float]]:
    """For each name, the chance that the line is a form of it, with labels and numbers before or after.

    Second comes that chance raised by how unlikely the likeness is to be luck.
    """
    starts = [at for at, gap in enumerate(gaps) if gap and at]
    before = _explained(places, starts, _LABELS)
    mirrored = [len(places) - at for at in reversed(starts)]
    after = _explained(places[::-1], mirrored, [label[::-1] for label in _LABELS])[::-1]
    forms = list(frozenset[str]().union(*map(_forms, names)))
    chances = (_spell(places, forms, before) * np.array(after)[:, None]).max(axis=0)
    found = dict(zip(forms, zip(chances.tolist(), _weighed(chances, forms).tolist(), strict=True), strict=True))
    return [max((found[form] for form in _forms(name)), default=(0.0, 0.0)) for name in names]


@lru_cache(maxsize=4096)
def _forms(name: str) -> frozenset[str]:
    """In plain capitals without gaps: the whole in either order, one part, or one part and another's initial."""
    letters = unicodedata.normalize("NFKD", name.upper().translate(_PLAIN_LETTERS))
    words = [bare for word in re.split(r"[\s,]+", letters)[:5] if (bare := re.sub("[^A-Z]", "", word)[:30])]
    forms = {"".join(words[at:] + words[:at]) for at in range(len(words))} | {"".join(words[:-1]), *words}
    forms |= {word + rest for word in words for other in words if other is not word for rest in (other, other[0])}
    return frozenset(form for form in forms if len(form) > 1)


def _weighed(chances: np.ndarray, words: Sequence[str]) -> np.ndarray:
    beyond_three = np.maximum([len(word) - 3 for word in words], 0)
    return np.asarray(np.minimum(1.0, chances * _WORTH_OF_A_LETTER**beyond_three))


def _spell(places: Sequence[Place], words: Sequence[str], starts: Sequence[float]) -> np.ndarray:
    """By count of places and by word, the chance that they end in it. `starts` has the chance that it begins there."""
    lengths = np.array([len(word) for word in words], int)
    longest = int(lengths.max(initial=0))
    padded = "".join(word.ljust(longest, "A") for word in words).encode()
    letters = np.frombuffer(padded, np.uint8).reshape(len(words), longest).T - ord("A")
    spelt = np.outer(starts[0] * _LETTER_LOST ** np.arange(longest + 1), np.ones(len(words)))
    ends = np.zeros((len(places) + 1, len(words)))
    for count, place in enumerate(places, 1):
        chances = np.array([place.get(label, 0) for label in ("", *ascii_uppercase)])
        chances = np.maximum(chances / max(chances.max(), _LEGIBLE), _MISSPELT)
        chances[_ONE] = np.maximum(chances[_ONE], _LOOK_ALIKE * chances[_OTHER])
        fits, now = chances[1:], spelt * chances[0]
        now[0] = np.maximum(now[0], starts[count])
        now[1:] = np.maximum(now[1:], spelt[:-1] * fits[letters])
        for at in range(longest):
            np.maximum(now[at + 1], now[at] * _LETTER_LOST, out=now[at + 1])
        spelt = now
        ends[count] = spelt[lengths, np.arange(len(words))]
    return ends


def _explained(places: Sequence[Place], word_starts: Sequence[int], labels: Sequence[str]) -> list[float]:
    """For each count of places, the chance that they hold no name. A label may run on into the name; a number not."""
    chances = [1.0] + [0.0] * len(places)
    for start, stop in zip([0, *word_starts], [*word_starts, len(places)], strict=True):
        word = places[start:stop]
        as_label = _weighed(_spell(word, labels, [1.0] + [0.0] * len(word)), labels).max(axis=1)
        chances[start + 1 : stop + 1] = (chances[start] * as_label[1:]).tolist()
        number = 1.0
        for place in word:
            number *= min(1.0, sum(place.get(label, 0) for label in ("", *digits)))
        chances[stop] = max(chances[stop], chances[start] * max(number, _STRAY_WORD))
    return chances
