"""A child's stored pages and answers, marked again when a page comes or goes, or the key changes.

Each page is a row of `sheets`. The first page's row stands for the whole work, and has all its answers.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from difflib import SequenceMatcher

from inkread.jobs.marking.grading.against_key import answers_to, way_for
from inkread.jobs.marking.grading.evidence import Lines
from inkread.jobs.marking.grading.question import Key
from inkread.jobs.marking.several_pages import Page, joined
from inkread.jobs.marking.stored_answers import Stored, carried_over, lines_in, under_new_key
from inkread.jobs.marking.students.matching import WrittenId
from inkread.jobs.marking.students.roster import Student
from inkread.store import marking as tables
from inkread.store.database import Connection, Row


@dataclass(frozen=True)
class StoredPage:
    id: str
    ways: tuple[Lines, ...]
    is_later: bool
    """It has no head, so its first line is an answer."""
    rows: tuple[Stored, ...]
    """The answers that lie on it."""


def pages_of(connection: Connection, sheet_id: str, key: Key) -> list[StoredPage]:
    """`key` is the one that the work was marked by."""
    rows = tables.answers_on(connection, sheet_id)
    pages = []
    for at, page in enumerate(tables.pages_of(connection, sheet_id)):
        own = tuple(row for row in rows if row["page"] == at)
        ways = Lines.from_json(page.ways) or (lines_in(own, is_keyed=bool(key)),)
        pages.append(StoredPage(page.id, ways, page.later_page, own))
    return pages


def page_in(row: Row, students: Sequence[Student]) -> Page:
    unlisted = Student(row.student_id, None) if row.student_id else None
    student = next((each for each in students if each.id == row.student_id), unlisted)
    page = Page.of(Lines.from_json(row.ways), WrittenId(**row.written_id), student)
    return replace(page, blank_after=row.blank_after)


def save_work(connection: Connection, pages: Sequence[StoredPage], key: Key) -> None:
    """These pages become one child's work, in this order."""
    if key:
        _mark_again(connection, pages, key, {number: number for number in range(1, len(key) + 1)})
    else:
        _save(connection, pages, _rows_of(pages))


def mark_by_new_key(connection: Connection, sheet_id: str, old: Key, new: Key) -> None:
    """The verdicts become those of a fresh upload, but for what the teacher has settled."""
    if len(old) == len(new) and not any(page.ways for page in tables.pages_of(connection, sheet_id)):
        for row, question in zip(tables.answers_on(connection, sheet_id), new, strict=False):
            tables.change_answer(connection, row["id"], under_new_key(row, question.expected))
    else:
        _mark_again(connection, pages_of(connection, sheet_id, old), new, _questions_moved(old, new))


def _questions_moved(old: Key, new: Key) -> dict[int, int]:
    if len(old) == len(new):
        return {number: number for number in range(1, len(new) + 1)}
    changes = SequenceMatcher(None, [q.values for q in old], [q.values for q in new], autojunk=False).get_opcodes()
    kept = [(was, now, stop - was) for _, was, stop, now, end in changes if stop - was == end - now]
    return {was + step: now + step for was, now, length in kept for step in range(1, length + 1)}


def _mark_again(connection: Connection, pages: Sequence[StoredPage], key: Key, moved: Mapping[int, int]) -> None:
    fresh = answers_to(key, joined([way_for(page.ways, key, page.is_later) for page in pages]))
    _save(connection, pages, carried_over(_rows_of(pages), fresh, key, moved))
    for page in pages:
        tables.change_sheet(connection, page.id, {"ways": [way.to_json() for way in page.ways]})


def _rows_of(pages: Sequence[StoredPage]) -> list[Stored]:
    return [{**row, "page": at} for at, page in enumerate(pages) for row in page.rows]


def _save(connection: Connection, pages: Sequence[StoredPage], rows: Sequence[Stored]) -> None:
    for at, page in enumerate(pages):
        place = {"part_of": pages[0].id if at else None, "place": at, "later_page": page.is_later}
        tables.change_sheet(connection, page.id, place)
        tables.replace_answers(connection, page.id, [])
    tables.replace_answers(connection, pages[0].id, rows)
