"""Who is who, when a class list is edited."""

import unicodedata
from collections import defaultdict
from collections.abc import Callable, Sequence
from difflib import SequenceMatcher

from inkread.jobs.marking.students.roster import Student

# Jon and John, or Lea and Leah, are this alike; Emma and Ella are not.
_ALIKE = 0.6
# More changes than this are a new class, and comparing them all would be slow.
_MOST_RESPELT = 100


def successors(old: Sequence[Student], new: Sequence[Student]) -> dict[Student, Student]:
    """Each student who is still listed: unchanged, under the same name, under the same ID, or spelt nearly alike."""
    found: dict[Student, Student] = {}

    def left() -> tuple[list[Student], list[Student]]:
        taken = set(found.values())
        return [student for student in old if student not in found], [each for each in new if each not in taken]

    def pair_by(label: Callable[[Student], object]) -> None:
        groups: dict[object, tuple[list[Student], list[Student]]] = defaultdict(lambda: ([], []))
        for side, students in enumerate(left()):
            for student in students:
                groups[label(student)][side].append(student)
        found.update((a[0], b[0]) for same, (a, b) in groups.items() if same and len(a) == len(b) == 1)

    pair_by(lambda student: student)
    pair_by(_plain_name)
    pair_by(lambda student: student.given_id and student.given_id.upper().lstrip("0"))
    gone, added = left()
    if max(len(gone), len(added)) <= _MOST_RESPELT:
        likeness = {(a, b): score for a in gone for b in added if (score := _likeness(a, b)) >= _ALIKE}
        for (a, b), score in likeness.items():
            if all(score > other for pair, other in likeness.items() if pair != (a, b) and (a in pair or b in pair)):
                found[a] = b
    return found


def _plain_name(student: Student) -> str:
    letters = unicodedata.normalize("NFKD", student.name or "").casefold()
    return " ".join(sorted("".join(c for c in letters if c.isalnum() or c == " ").split()))


def _likeness(old: Student, new: Student) -> float:
    """That of the words that differ: Ada Smith is not Tom Smith, however long the surname."""
    if old.given_id and new.given_id:
        return 0.0
    before, after = set(_plain_name(old).split()), set(_plain_name(new).split())
    if before < after or after < before:
        return _ALIKE
    return SequenceMatcher(None, " ".join(sorted(before - after)), " ".join(sorted(after - before))).ratio()
