"""What the head of a sheet may say, as the reader's probabilities. It is stored, for a roster that comes later."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from string import ascii_uppercase, digits
from typing import Literal

from inkread.jobs.marking.sheets.entries import Entry

# Below this chance, the student more likely wrote an ID that is not on the roster.
LEAST_CHANCE = 0.1
# A shape that is this likely to be a digit at all is judged among the digits alone: O and 0 are the same shape.
_LOOKS_THE_PART = 0.02
_LIKE_DIGITS = "OoIlSsZzgqbBG"
# That a word before a gap is a label although it reads as digits, as "ID" may read as 10.
_UNRECOGNISED_LABEL = 0.3
_NOTHING_LEFT_OUT = 0.55
# Digits that touch letters are an ID only if one of them is this plainly a digit: ELI does not end in a 1.
_PLAIN_DIGIT = 0.9
_LONGEST_LINE = 64
_FOR_EACH_PLACE = ("places", "starts", "ends", "gaps", "starts_beside_a_name")

# The word before a number tells what it is. The letters I, O, 1 and 0 stand for one another.
_ID_LABEL = re.compile(r"[I1L]D|(STUDENT|PUPIL|ROLL|CANDIDATE|SEAT|CODE)(N[O0R]|NUMBER|ID)?|NAME|NOM|NOMBRE")
_NUMBER_LABEL = re.compile(r"N[O0R]|NUM|NUMBER|NUMMER|NUMERO|[I1L][O0]")
_TITLE_WORD = re.compile(
    r"\w*(SHEET|BLATT|WORK)|PAGE|LESSON|UNIT|WEEK|DAY|TERM|TEST|QUIZ|EXERCISE|CHAPTER|PRACTICE|LEVEL|SET|PART|DATE|"
    r"CLASS|YEAR|GRADE|ROOM|GROUP|PERIOD|SCORE|SEITE|KLASSE|DATUM|FICHE|EXERCICE|CLASSE|FICHA|PAGINA|FECHA"
)


@dataclass(frozen=True)
class WrittenId:
    places: tuple[dict[str, float], ...] = ()
    """For each character on the line: the chance of each digit if it is a digit, of each letter likewise, and of ""."""
    starts: tuple[float, ...] = ()
    """For each, the chance that all before it is a label or a name."""
    ends: tuple[float, ...] = ()
    """Likewise for all after it. Empty, like `gaps`, for a line stored by release 0.1: there the ID comes last."""
    gaps: tuple[bool, ...] = ()
    """For each, whether it begins a word."""
    breaks: tuple[int, ...] = ()
    """Where further lines begin. A name stands on one line, and the others may say anything."""
    starts_beside_a_name: tuple[float, ...] = ()
    """Like `starts`, for a number that is an ID only if its line names a student: ADA 15, but not Fractions 15."""

    @classmethod
    def of(cls, entry: Entry) -> "WrittenId":
        """From a line read in `text` mode."""
        entry = entry.part(-_LONGEST_LINE)
        chances = [char.probabilities for char in entry.chars]
        gaps = tuple(spaced or not at for at, spaced in enumerate(entry.spaced))
        # With no label to explain it, ink that was left out may be a digit of the ID.
        whole = 1.0 if entry.complete > _NOTHING_LEFT_OUT else LEAST_CHANCE / 2
        starts = _may_begin(chances, gaps, _UNRECOGNISED_LABEL)
        ends = _may_begin(chances[::-1], (True, *gaps[:0:-1]), 0.0)[::-1]
        starts = [whole, *starts[1:]][: len(gaps)]
        kinds = [_kind_of_number(entry, at) for at in range(len(gaps))]
        firm, beside_a_name = (
            tuple(start * (kind == wanted) for start, kind in zip(starts, kinds, strict=True))
            for wanted in ("id", "unlabelled")
        )
        return cls(tuple(map(place_chances, chances)), firm, tuple(ends), gaps, (), beside_a_name)

    def only_beside_a_name(self) -> "WrittenId":
        own = self._complete()
        starts = tuple(map(max, own.starts, own.starts_beside_a_name))
        return replace(own, starts=(0.0,) * len(starts), starts_beside_a_name=starts)

    def beside_a_name(self) -> "WrittenId":
        """For a line that names a student, where any number that is not a date or a title's may be their ID."""
        return replace(self, starts=self.only_beside_a_name().starts_beside_a_name)

    def doubted(self) -> "WrittenId":
        """Its numbers then only suggest a student to the teacher."""
        return replace(self, starts=tuple(start * LEAST_CHANCE / 10 for start in self.starts))

    def followed_by(self, line: "WrittenId") -> "WrittenId":
        """With another line of the sheet's head."""
        if not line.places or not self.places:
            return self if self.places else line
        one, other = self._complete(), line._complete()
        joined = {name: (*getattr(one, name), *getattr(other, name)) for name in _FOR_EACH_PLACE}
        return WrittenId(**joined, breaks=(*one.breaks, *(len(one.places) + at for at in (0, *other.breaks))))

    @cached_property
    def lines(self) -> tuple["WrittenId", ...]:
        own, bounds = self._complete(), pairwise([0, *self.breaks, len(self.places)])
        return tuple(WrittenId(**{name: getattr(own, name)[a:b] for name in _FOR_EACH_PLACE}) for a, b in bounds)

    def chance(self, spelling: str) -> float:
        """That the line says this, but for a label or a name."""
        if not self._possible.issuperset(spelling):
            return 0.0
        if self.breaks:
            return max(line.chance(spelling) for line in self.lines)
        spelt, best = [0.0] * (len(spelling) + 1), 0.0
        for place, start, end in zip(self.places, self.starts, self._complete().ends, strict=True):
            spelt[0] = max(spelt[0], start)
            longer = [0.0, *(so_far * place.get(char, 0) for so_far, char in zip(spelt, spelling, strict=False))]
            spelt = [max(a, b * place.get("", 0)) for a, b in zip(longer, spelt, strict=True)]
            best = max(best, spelt[-1] * end)
        return best

    @cached_property
    def _possible(self) -> frozenset[str]:
        return frozenset[str]().union(*self.places)

    def _complete(self) -> "WrittenId":
        """With what an earlier release did not store."""
        if self.starts_beside_a_name or not self.places:
            return self
        within = len(self.places) - 1
        ends, gaps = self.ends or (0.0,) * within + (1.0,), self.gaps or (True,) + (False,) * within
        return replace(self, ends=ends, gaps=gaps, starts_beside_a_name=(0.0,) * len(self.places))

    def digits(self) -> tuple[str, float]:
        """The likeliest ID of digits alone and its chance, without regard to any roster."""
        if self.breaks:
            *_, (other, rival), (text, chance) = sorted((line.digits() for line in self.lines), key=lambda x: x[1])
            return text, chance if other == text else chance * (1 - rival)
        best = [max(("", *digits), key=lambda label: place.get(label, 0)) for place in self.places]
        stops = [at + 1 for at, end in enumerate(self._complete().ends) if end >= LEAST_CHANCE]
        starts = [at for at, start in enumerate(self.starts) if start > 0][::-1]
        spellings = dict.fromkeys("".join(best[at:stop]) for stop in stops[::-1] for at in starts)
        return max(((text, self.chance(text)) for text in spellings if text), key=lambda x: x[1], default=("", 0.0))


def looks_like_an_id(number: str) -> bool:
    """Longer than the number of a page or a lesson, and no year."""
    return bool(re.fullmatch(r"0\d{2,}|(?!20[2-4]\d$)\d{4,}", number))


def _kind_of_number(line: Entry, start: int) -> Literal["id", "unlabelled", "title"]:
    """What a number that begins at this character would be, going by the words around it."""
    before, after = line.part(0, start).text, line.part(start).text
    # A word may hold a digit, as in "1D"; a number is passed over, so that a label counts for all that follow it.
    words = [word.upper().rstrip(digits) or word for word in before.split() if not word.isdigit()]
    last, second_last = [*words[::-1], "", ""][:2]
    if _TITLE_WORD.fullmatch(second_last if _NUMBER_LABEL.fullmatch(last) else last):
        return "title"
    number, _, following = after.partition(" ")
    if _ID_LABEL.fullmatch(last) or looks_like_an_id(number):
        return "id"
    if _NUMBER_LABEL.fullmatch(last):
        return "id" if len(words) == 1 or _ID_LABEL.fullmatch(second_last) else "unlabelled"
    # "10 LI" is a student and "2 Digit addition" a title: a name is one word of capitals. ID may be read as 10.
    return "id" if before in ("", "10") and re.fullmatch(r"[\d ]*[A-Z]*", following) else "unlabelled"


def _may_begin(chars: Sequence[Mapping[str, float]], gaps: Sequence[bool], after_a_gap: float) -> list[float]:
    """For each character, the chance that an ID can begin with it, because what comes before is words."""
    chances, no_letter, letter = [], 1.0, 1.0
    for at, (char, gap) in enumerate(zip(chars, gaps, strict=False)):
        stop = next((after for after in range(at + 1, len(chars)) if gaps[after]), len(chars))
        plain = any(sum(rest.get(digit, 0) for digit in digits) >= _PLAIN_DIGIT for rest in chars[at:stop])
        chances.append(1.0 if not at else max(1 - no_letter, after_a_gap) if gap else letter * (1 if plain else 0.05))
        unlike = sum(p for label, p in char.items() if label.isalpha() and label not in _LIKE_DIGITS)
        # A colon after a label is no character of the mode.
        letter = min(1.0, unlike + (1 - no_letter) * (1 - sum(char.values())))
        no_letter *= 1 - unlike
    return [round(chance, 5) for chance in chances]


def place_chances(probabilities: Mapping[str, float]) -> dict[str, float]:
    chances = {"": 1 - sum(probabilities.values())}
    for kind in (digits, ascii_uppercase):
        own = {label: sum(probabilities.get(case, 0) for case in {label, label.lower()}) for label in kind}
        scale = (1 - chances[""]) / max(sum(own.values()), _LOOKS_THE_PART)
        chances |= {label: p * scale for label, p in own.items()}
    return {label: round(p, 5) for label, p in chances.items() if p >= 1e-5}
