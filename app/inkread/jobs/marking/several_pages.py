"""Work of several pages: which page continues which child's work, and their lines as those of one sheet.

Counting alone would give every later child the wrong pages once one is missing. So a page begins new work if it names
another student, or if its answers belong at the start of the key.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from inkread.jobs.marking.grading.against_key import values_of, way_for
from inkread.jobs.marking.grading.evidence import Lines
from inkread.jobs.marking.grading.missing_number import question_in
from inkread.jobs.marking.grading.question import Key
from inkread.jobs.marking.students.matching import WrittenId, match
from inkread.jobs.marking.students.roster import Student

MAX_PAGES = 20
# A first page begins with the first question, or with the second if the child left one out.
_LATER_FROM = 2
# A number this short on the first line is as likely an answer as an ID.
_SHORT_ID = 2


@dataclass(frozen=True)
class Page:
    ways: tuple[Lines, ...]
    """Empty for our own worksheet, which is whole on one page."""
    student: Student | None = None
    is_named: bool = False
    """The student was found by name, and not by a number that may be an answer."""
    has_head: bool = False
    blank_after: bool = False

    @classmethod
    def of(cls, ways: Sequence[Lines], head: WrittenId, student: Student | None) -> "Page":
        by_name = student and student.name and match(head, [Student(student.name, student.name)]).student
        return cls(tuple(ways), student, bool(by_name), bool(head.places))

    def lines(self, key: Key, later_page: bool) -> Lines:
        return way_for(self.ways, key, later_page) if self.ways else Lines(())

    def start(self, key: Key) -> int | None:
        """How many of the key's questions come before this page, if its numbering or its answers show that."""
        way = self.lines(key, later_page=True)
        if way.numbers and way.numbers[0] > _LATER_FROM and way.numbers[-1] <= len(key):
            return way.numbers[0] - 1
        values = values_of(way.lines)
        # From -1, since the first line may be an ID.
        agreeing = {
            start: sum(bool(own & {*key[at].values}) for at, own in enumerate(values, start) if 0 <= at < len(key))
            for start in range(-1, len(key))
        }
        most = max(agreeing.values())
        best = {max(0, start) for start, count in agreeing.items() if count == most}
        return best.pop() if len(best) == 1 and most >= max(2, (len(values) - 1) / 2) else None

    def is_later(self, key: Key) -> bool:
        return (self.start(key) or 0) >= _LATER_FROM

    def has_sums_of(self, other: "Page") -> bool:
        own, others = ({*map(question_in, page.lines((), False).lines)} - {None} for page in (self, other))
        return 2 * len(own & others) >= max(3, len(own))


def continues(work: Sequence[Page], page: Page, key: Key, pages: int, first_of_pile: Page) -> bool:
    """Whether the page belongs to the work that was handed in just before it."""
    first = work[0]
    if len(work) + first.is_later(key) >= pages or not first.ways or not page.ways:
        return False
    is_the_same_child = page.student == first.student
    if page.is_named and not is_the_same_child and (first.student or not page.is_later(key)):
        return False
    if (start := page.start(key)) is not None and start != 1:
        return start > (work[-1].start(key) or 0)
    if any(map(page.has_sums_of, [*work, first_of_pile] if first_of_pile.student else work)):
        return False
    if (page.student and is_the_same_child) or _count(work, page, key) == len(key) > 0:
        return True
    may_be_an_answer = page.lines(key, later_page=True) != page.lines(key, later_page=False)
    if page.student and (len(page.student.id) > _SHORT_ID or not may_be_an_answer):
        return False
    # A child may leave the back of the sheet blank.
    return not (page.has_head and len(work) + sum(each.blank_after for each in work) >= pages)


def begins_with_an_answer(work: Sequence[Page], page: Page, key: Key) -> bool:
    """Of a later page: unless the child wrote their name or ID on it again."""
    has_id_again = page.student is not None and page.student == work[0].student
    return not page.is_named and not (has_id_again and _count(work, page, key) != len(key))


def joined(ways: Sequence[Lines]) -> Lines:
    """The lines of all pages in order. The child's numbering counts if it runs on from page to page."""
    lines = tuple(replace(line, page=at) for at, way in enumerate(ways) for line in way.lines)
    numbers = tuple(number for way in ways for number in way.numbers or ())
    runs_on = len(numbers) == len(lines) > 0 and all(before < after for before, after in pairwise(numbers))
    return Lines(lines, numbers if runs_on else None, all(way.whole_sums for way in ways if way.lines))


def _count(work: Sequence[Page], page: Page, key: Key) -> int:
    """Of the answers, if the page were added with all its lines."""
    return sum(len(each.lines(key, later_page=at > 0).lines) for at, each in enumerate([*work, page]))
