"""Whose sheet it is: the reader's probabilities, weighed over the IDs of the roster."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from string import ascii_uppercase, digits

from inkread.jobs.marking.entries import Entry
from inkread.jobs.marking.roster import MAX_ID_LENGTH, Student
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


@dataclass(frozen=True)
class WrittenId:
    places: tuple[dict[str, float], ...] = ()
    """For each character on the line: the chance of each digit if it is a digit, of each letter likewise, and of ""."""
    starts: tuple[float, ...] = ()
    """For each, the chance that all before it is a label."""

    @classmethod
    def of(cls, entry: Entry) -> "WrittenId":
        """From a line read in `text` mode."""
        entry = entry.part(-MAX_ID_LENGTH)
        # With no label to explain it, ink that was left out may be a digit of the ID.
        starts, no_letter, letter = [], 1.0, 1.0 if entry.complete > _NOTHING_LEFT_OUT else LEAST_CHANCE / 2
        for at, (char, spaced) in enumerate(zip(entry.chars, entry.spaced, strict=True)):
            starts.append(max(1 - no_letter, _UNRECOGNISED_LABEL) if spaced and at else letter)
            unlike = sum(p for label, p in char.probabilities.items() if label.isalpha() and label not in _LIKE_DIGITS)
            # A colon after a label is no character of the mode.
            letter = min(1.0, unlike + (1 - no_letter) * (1 - sum(char.probabilities.values())))
            no_letter *= 1 - unlike
        return cls(tuple(place_chances(char.probabilities) for char in entry.chars), tuple(starts))

    def chance(self, spelling: str) -> float:
        """That the line, after any label, says this."""
        spelt = [0.0] * (len(spelling) + 1)
        for place, start in zip(self.places, self.starts, strict=True):
            spelt[0] = max(spelt[0], start)
            longer = [0.0, *(so_far * place.get(char, 0) for so_far, char in zip(spelt, spelling, strict=False))]
            spelt = [max(a, b * place.get("", 0)) for a, b in zip(longer, spelt, strict=True)]
        return spelt[-1]

    def digits(self) -> tuple[str, float]:
        """The likeliest ID of digits alone and its chance, without regard to any roster."""
        best = [max(("", *digits), key=lambda label: place.get(label, 0)) for place in self.places]
        spellings = ["".join(best[at:]) for at in reversed(range(len(best)))]
        return max(((text, self.chance(text)) for text in spellings if text), key=lambda x: x[1], default=("", 0.0))


@dataclass(frozen=True)
class Match:
    student: Student | None
    candidates: tuple[Student, ...] = ()
    """The likeliest students, for whoever reviews the sheet."""
    reason: str | None = None
    """Why there is no student: no_id, not_on_roster, doubtful_id or duplicate."""


def place_chances(probabilities: Mapping[str, float]) -> dict[str, float]:
    chances = {"": 1 - sum(probabilities.values())}
    for kind in (digits, ascii_uppercase):
        own = {label: sum(probabilities.get(case, 0) for case in {label, label.lower()}) for label in kind}
        scale = (1 - chances[""]) / max(sum(own.values()), _LOOKS_THE_PART)
        chances |= {label: p * scale for label, p in own.items()}
    return {label: round(p, 5) for label, p in chances.items() if p >= 1e-5}


def match(written: WrittenId, students: Sequence[Student]) -> Match:
    """Without a roster, a clearly written ID stands for itself."""
    text, chance = written.digits()
    if not written.places:
        return Match(None, reason="no_id")
    if not students:
        return Match(Student(text, None)) if chance >= DEFAULT_THRESHOLD else Match(None, reason="doubtful_id")
    cores = Counter(_core(student.id) for student in students)
    chances = {
        student: max(map(written.chance, _spellings(student.id, cores[_core(student.id)] == 1, len(written.places))))
        for student in students
    }
    ranked = sorted(students, key=lambda student: -chances[student])
    best, second = (*(chances[student] for student in ranked[:2]), 0.0)[:2]
    candidates = tuple(student for student in ranked[:_SUGGESTIONS] if chances[student] > 1e-6)
    if best >= LEAST_CHANCE and best >= LEAD * second:
        return Match(ranked[0], candidates)
    return Match(None, candidates, "not_on_roster" if best < LEAST_CHANCE and chance > 0.5 else "doubtful_id")


def without_duplicates(matches: Sequence[Match], confirmed: Sequence[bool] = ()) -> list[Match]:
    """Sheets that claim the same student all go to review, except one that the teacher has confirmed."""
    claims = Counter(found.student for found in matches)
    confirmed = confirmed or [False] * len(matches)
    return [
        Match(None, tuple(dict.fromkeys((found.student, *found.candidates))), "duplicate")
        if found.student and claims[found.student] > 1 and not sure
        else found
        for found, sure in zip(matches, confirmed, strict=True)
    ]


def find_student(typed: str, students: Sequence[Student]) -> Student | None:
    """By an ID as a teacher types it: exactly, or else without regard to leading zeros."""
    same = [student for student in students if student.id.upper() == typed.upper()]
    same = same or [student for student in students if _core(student.id) == _core(typed) != ""]
    return same[0] if len(same) == 1 else None


def _core(student_id: str) -> str:
    """The digits that count: without a prefix of letters, punctuation or leading zeros."""
    return re.sub(r"^[A-Z]*0*(?=\d)", "", _bare(student_id))


def _bare(student_id: str) -> str:
    return re.sub(r"[\W_]", "", student_id.upper())


def _spellings(student_id: str, core_is_unique: bool, longest: int) -> set[str]:
    """Spreadsheets drop leading zeros and so do children, so the count of them decides only between two students."""
    core = _core(student_id)
    padded = {core.zfill(width) for width in range(len(core), longest + 1)} if core_is_unique else set()
    return {_bare(student_id), *padded}
