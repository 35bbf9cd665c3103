"""Whose sheet it is: the reader's probabilities, weighed over the IDs and names of the roster."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from string import digits

from inkread.jobs.marking.students.names import name_chances
from inkread.jobs.marking.students.roster import Student
from inkread.jobs.marking.students.written_id import LEAST_CHANCE, WrittenId
from inkread.options import DEFAULT_THRESHOLD

# The best ID has to be this many times as likely as the next.
LEAD = 30
_SUGGESTIONS = 3
_MOST_ZEROS = 12


@dataclass(frozen=True)
class Match:
    student: Student | None
    candidates: tuple[Student, ...] = ()
    """The likeliest students, for whoever reviews the sheet."""
    reason: str | None = None
    """Why there is no student: no_id, not_on_roster, doubtful_id, conflict or duplicate."""
    confirmed: bool = False
    """The teacher has said so."""


def match(written: WrittenId, students: Sequence[Student]) -> Match:
    """By the ID, the name, or both, which then have to agree. Without a roster, a clear ID stands for itself."""
    if not written.places:
        return Match(None, reason="no_id")
    if not students:
        text, chance = written.digits()
        return Match(Student(text, None)) if chance >= DEFAULT_THRESHOLD else Match(None, reason="doubtful_id")
    names = [_by_name(line, students) for line in written.lines]
    lines = [
        line.beside_a_name() if max(found)[1] >= LEAST_CHANCE else line
        for line, found in zip(written.lines, names, strict=True)
    ]
    named = [max(each) for each in zip(*names, strict=True)]
    clues = [_by_id(reduce(WrittenId.followed_by, lines), students), ([chance for chance, _ in named], max(named)[1])]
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


def _by_name(line: WrittenId, students: Sequence[Student]) -> list[tuple[float, float]]:
    # 80 is as good a BO as it is a number, so a line that may be all digits names nobody.
    if all(sum(place.get(label, 0) for label in ("", *digits)) >= 0.5 for place in line.places):
        return [(0.0, 0.0)] * len(students)
    return name_chances(line.places, line.gaps, [student.name or "" for student in students])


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
