"""Whose sheet it is: the reader's probabilities, weighed over the IDs and names of the roster."""

import math
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from string import ascii_uppercase, digits

from inkread.jobs.marking.sheets.entries import Entry
from inkread.jobs.marking.students.names import name_chances
from inkread.jobs.marking.students.roster import Student
from inkread.options import DEFAULT_THRESHOLD

# Below this chance, the student more likely wrote an ID that is not on the roster.
LEAST_CHANCE = 0.1
# The best ID has to be this many times as likely as the next.
LEAD = 30
_SUGGESTIONS = 3
# A shape that is this likely to be a digit at all is judged among the digits alone: O and 0 are the same shape.
_LOOKS_THE_PART = 0.02
_LIKE_DIGITS = "OoIlSsZzgqbBG"
# That a word before a gap is a label although it reads as digits, as "ID" may read as 10.
_UNRECOGNISED_LABEL = 0.3
_NOTHING_LEFT_OUT = 0.55
# Digits that touch letters are an ID only if one of them is this plainly a digit: ELI does not end in a 1.
_PLAIN_DIGIT = 0.9
_LONGEST_LINE = 64
_MOST_ZEROS = 12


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
        return cls(tuple(map(place_chances, chances)), (whole, *starts[1:])[: len(gaps)], tuple(ends), gaps)

    def followed_by(self, line: "WrittenId") -> "WrittenId":
        """With another line of the sheet's head, in which to look for a name. A number there is no ID."""
        if not line.places:
            return self
        own, never = self._complete(), (0.0,) * len(line.places)
        breaks = (*own.breaks, len(own.places)) if own.places else ()
        return WrittenId(
            (*own.places, *line.places), (*own.starts, *never), (*own.ends, *never), (*own.gaps, *line.gaps), breaks
        )

    def chance(self, spelling: str) -> float:
        """That the line says this, but for a label or a name."""
        if not self._possible.issuperset(spelling):
            return 0.0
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
        if self.ends or not self.places:
            return self
        within = len(self.places) - 1
        return replace(self, ends=(0.0,) * within + (1.0,), gaps=(True,) + (False,) * within)

    def digits(self) -> tuple[str, float]:
        """The likeliest ID of digits alone and its chance, without regard to any roster."""
        best = [max(("", *digits), key=lambda label: place.get(label, 0)) for place in self.places]
        stops = [at + 1 for at, end in enumerate(self._complete().ends) if end >= LEAST_CHANCE]
        starts = [at for at, start in enumerate(self.starts) if start > 0][::-1]
        spellings = dict.fromkeys("".join(best[at:stop]) for stop in stops[::-1] for at in starts)
        return max(((text, self.chance(text)) for text in spellings if text), key=lambda x: x[1], default=("", 0.0))


@dataclass(frozen=True)
class Match:
    student: Student | None
    candidates: tuple[Student, ...] = ()
    """The likeliest students, for whoever reviews the sheet."""
    reason: str | None = None
    """Why there is no student: no_id, not_on_roster, doubtful_id, conflict or duplicate."""
    confirmed: bool = False
    """The teacher has said so."""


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


def match(written: WrittenId, students: Sequence[Student]) -> Match:
    """By the ID, the name, or both, which then have to agree. Without a roster, a clear ID stands for itself."""
    if not written.places:
        return Match(None, reason="no_id")
    if not students:
        text, chance = written.digits()
        return Match(Student(text, None)) if chance >= DEFAULT_THRESHOLD else Match(None, reason="doubtful_id")
    clues = [_by_id(written, students), _by_name(written, students)]
    telling = [chances for chances, strength in clues if strength >= LEAST_CHANCE]
    if telling:
        tops = [max(chances) for chances in telling]
        joint = [math.prod(p / top for p, top in zip(each, tops, strict=True)) for each in zip(*telling, strict=True)]
        best, second = [*sorted(joint, reverse=True), 0.0][:2]
        if best * LEAD >= 1 and best >= LEAD * second:
            return Match(students[joint.index(best)], _likeliest(students, [joint]))
        return Match(None, _likeliest(students, telling), "doubtful_id" if best * LEAD >= 1 else "conflict")
    stranger = any(student.given_id for student in students) and written.digits()[1] > 0.5
    candidates = _likeliest(students, [chances for chances, _ in clues])
    return Match(None, candidates, "not_on_roster" if stranger else "doubtful_id")


def _by_id(written: WrittenId, students: Sequence[Student]) -> tuple[list[float], float]:
    """Each student's chance, and how sure it is that the line names any of them."""
    if not any(written.starts):
        return [0.0] * len(students), 0.0
    cores = Counter(_core(student.id) for student in students)
    chances = [
        max(map(written.chance, _spellings(student.id, cores[_core(student.id)] == 1, len(written.places))))
        if student.given_id
        else 0.0
        for student in students
    ]
    return chances, max(chances)


def _by_name(written: WrittenId, students: Sequence[Student]) -> tuple[list[float], float]:
    bounds = pairwise([0, *written.breaks, len(written.places)])
    lines = [
        name_chances(written.places[start:stop], written.gaps[start:stop], [student.name or "" for student in students])
        for start, stop in bounds
        # 80 is as good a BO as it is a number, so a line that may be all digits names nobody.
        if any(sum(place.get(label, 0) for label in ("", *digits)) < 0.5 for place in written.places[start:stop])
    ]
    found = [max((line[at] for line in lines), default=(0.0, 0.0)) for at in range(len(students))]
    return [chance for chance, _ in found], max(found)[1]


def _likeliest(students: Sequence[Student], clues: Sequence[Sequence[float]]) -> tuple[Student, ...]:
    chances = [max(each) for each in zip(*clues, strict=True)]
    ranked = sorted(range(len(students)), key=lambda at: -chances[at])
    return tuple(students[at] for at in ranked[:_SUGGESTIONS] if chances[at] > 1e-6)


def without_duplicates(matches: Sequence[Match]) -> list[Match]:
    """Sheets that claim the same student all go to review, except one that the teacher has confirmed."""
    claims = Counter(found.student for found in matches)
    return [
        Match(None, tuple(dict.fromkeys((found.student, *found.candidates))), "duplicate")
        if found.student and claims[found.student] > 1 and not found.confirmed
        else found
        for found in matches
    ]


def find_student(typed: str, students: Sequence[Student]) -> Student | None:
    """By an ID as a teacher types it: exactly, or else without regard to leading zeros; or by the whole name."""
    same = [student for student in students if student.id.upper() == typed.upper()]
    same = same or [student for student in students if _core(student.id) == _core(typed) != ""]
    same = same or [student for student in students if (student.name or "").upper() == typed.upper()]
    return same[0] if len(same) == 1 else None


def _core(student_id: str) -> str:
    """The digits that count: without a prefix of letters, punctuation or leading zeros."""
    return re.sub(r"^[A-Z]*0*(?=\d)", "", _bare(student_id))


def _bare(student_id: str) -> str:
    return re.sub(r"[\W_]", "", student_id.upper())


def _spellings(student_id: str, core_is_unique: bool, longest: int) -> set[str]:
    """Spreadsheets drop leading zeros and so do children, so the count of them decides only between two students."""
    core = _core(student_id)
    padded = (
        {core.zfill(width) for width in range(len(core), min(longest, len(core) + _MOST_ZEROS) + 1)}
        if core_is_unique
        else set()
    )
    return {_bare(student_id), *padded}
