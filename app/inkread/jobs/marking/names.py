"""How well the head of a sheet spells a student's name."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from functools import lru_cache
from string import digits

Place = Mapping[str, float]

# That a letter is misread beyond all its rivals, or is one too many; and that one was lost or left out.
_MISSPELT = 0.005
_LETTER_LOST = 0.02
# That a word is neither the name, a label nor a number. It may be another child's surname, so alone it means review.
_STRAY_WORD = 0.002
# Each letter beyond the third makes a chance likeness rarer: one slip in CHARLOTTE leaves no doubt, one in ANNA does.
_WORTH_OF_A_LETTER = 2.5
_LABELS = (
    "NAME", "NAMES", "FULL", "FIRST", "STUDENT", "PUPIL", "ID", "NO", "NR", "DATE", "CLASS", "YEAR", "GRADE", "SCORE",
    "NOM", "PRENOM", "NOMBRE", "NOME", "NAAM", "NAMN", "NAVN", "IMIE", "DATUM", "FECHA", "KLASSE", "CLASSE",
)  # fmt: skip
_PLAIN_LETTERS = str.maketrans({"Ł": "L", "Ø": "O", "Đ": "D", "Ð": "D", "Æ": "AE", "Œ": "OE", "Þ": "TH"})


class WrittenName:
    """A line whose words are the name, with labels and numbers before or after it."""

    def __init__(self, places: Sequence[Place], gaps: Sequence[bool]) -> None:
        self._places = places
        starts = [at for at, gap in enumerate(gaps) if gap and at]
        self._before = _explained(places, starts, _LABELS)
        mirrored = [len(places) - at for at in reversed(starts)]
        self._after = _explained(places[::-1], mirrored, [label[::-1] for label in _LABELS])[::-1]
        self._chances: dict[str, float] = {}

    def chance(self, name: str) -> tuple[float, float]:
        """That the line says some form of the name; and that, raised by how unlikely the likeness is to be luck."""
        forms = [(self._spelt(form), len(form)) for form in _forms(name)]
        weighed = (chance * _WORTH_OF_A_LETTER ** min(max(0, letters - 3), 5) for chance, letters in forms)
        return max((chance for chance, _ in forms), default=0.0), min(1.0, max(weighed, default=0.0))

    def _spelt(self, form: str) -> float:
        if form not in self._chances:
            ends = _spell(self._places, form, self._before)
            self._chances[form] = max(chance * rest for chance, rest in zip(ends, self._after, strict=True))
        return self._chances[form]


@lru_cache(maxsize=4096)
def _forms(name: str) -> frozenset[str]:
    """In plain capitals without gaps: the whole in either order, one part, or one part and another's initial."""
    letters = unicodedata.normalize("NFKD", name.upper().translate(_PLAIN_LETTERS))
    words = [bare for word in re.split(r"[\s,]+", letters)[:5] if (bare := re.sub("[^A-Z]", "", word)[:30])]
    forms = {"".join(words[at:] + words[:at]) for at in range(len(words))} | {"".join(words[:-1]), *words}
    forms |= {word + rest for word in words for other in words if other is not word for rest in (other, other[0])}
    return frozenset(form for form in forms if len(form) > 1)


def _spell(places: Sequence[Place], word: str, starts: Sequence[float]) -> list[float]:
    """For each count of places, the chance that they end in `word`. `starts` has the chance that it begins there."""
    spelt = [starts[0] * _LETTER_LOST**at for at in range(len(word) + 1)]
    ends = [0.0]
    for place, start in zip(places, starts[1:], strict=True):
        extra = max(place.get("", 0), _MISSPELT)
        now = [max(start, spelt[0] * extra)]
        for at, letter in enumerate(word):
            now.append(
                max(spelt[at] * max(place.get(letter, 0), _MISSPELT), spelt[at + 1] * extra, now[at] * _LETTER_LOST)
            )
        spelt = now
        ends.append(spelt[-1])
    return ends


def _explained(places: Sequence[Place], word_starts: Sequence[int], labels: Sequence[str]) -> list[float]:
    """For each count of places, the chance that they hold no name. A label may run on into the name; a number not."""
    chances = [1.0] + [0.0] * len(places)
    for start, stop in zip([0, *word_starts], [*word_starts, len(places)], strict=True):
        word = places[start:stop]
        only_here = [1.0] + [0.0] * len(word)
        for label in labels:
            worth = _WORTH_OF_A_LETTER ** max(0, len(label) - 3)
            for length, chance in enumerate(_spell(word, label, only_here)[1:], 1):
                chances[start + length] = max(chances[start + length], chances[start] * min(1.0, chance * worth))
        number = 1.0
        for place in word:
            number *= min(1.0, sum(place.get(label, 0) for label in ("", *digits)))
        chances[stop] = max(chances[stop], chances[start] * max(number, _STRAY_WORD))
    return chances
