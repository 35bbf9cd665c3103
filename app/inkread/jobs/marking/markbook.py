"""Stored sheets: taking them in, and the class's results."""

import hashlib
import time
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any

import cv2

from inkread.errors import Conflict, EmptyImage, InkreadError
from inkread.jobs.marking.blank_backs import is_blank
from inkread.jobs.marking.classbook import NO_FIRST_PAGE, Assignment, match_columns, students_of
from inkread.jobs.marking.grading.class_consensus import NEIGHBOURS, settle_by_class, settle_one
from inkread.jobs.marking.grading.evidence import Evidence
from inkread.jobs.marking.grading.verdicts import Answer
from inkread.jobs.marking.results import Result, total, with_usual_count
from inkread.jobs.marking.several_pages import begins_with_an_answer, continues
from inkread.jobs.marking.sheets.marked_sheet import MarkedSheet
from inkread.jobs.marking.sheets.marker import mark_page_of, pages_in
from inkread.jobs.marking.stored_answers import answer_in, as_read
from inkread.jobs.marking.stored_work import page_in, pages_of, save_work
from inkread.jobs.marking.students.matching import Match, WrittenId, without_duplicates
from inkread.jobs.marking.students.roster import Student
from inkread.jobs.marking.text_files import clean
from inkread.pictures.decode import Box
from inkread.reader import Reader
from inkread.store import marking as tables
from inkread.store.database import Connection, Database, Row
from inkread.store.pictures import StoredPicture, load_picture, save_picture
from inkread.store.schema import new_id

# Bounds what one request for the results has to hold.
MAX_SHEETS = 2_000
_STORED_SIDE_PX = 1600
_FILE_NAME_LENGTH = 255


@dataclass(frozen=True)
class SheetPage:
    id: str
    file: str
    page: int | None
    pages: int | None
    """Of the whole file."""
    width: int
    height: int


@dataclass(frozen=True)
class Sheet(Result):
    """One child's work."""

    id: str
    written_id: str
    """Our best reading of the ID, roster or no roster."""
    id_box: Box | None
    parts: tuple[SheetPage, ...]


@dataclass(frozen=True)
class Marks:
    assignment: Assignment
    class_name: str
    students: list[Student]
    sheets: list[Sheet]
    dismissed: list[SheetPage]


@dataclass(frozen=True)
class Received:
    page: int | None = None
    sheet_id: str | None = None
    repeated: bool = False
    error: InkreadError | None = None
    blank: bool = False
    """The blank back of another page, which is passed over."""


class Markbook:
    def __init__(self, database: Database) -> None:
        self._database = database

    def marks(self, assignment_id: str) -> Marks:
        with self._database.reading() as connection:
            assignment = Assignment.of(tables.get_assignment(connection, assignment_id))
            class_name = tables.get_class(connection, assignment.class_id).name
            students = students_of(connection, assignment.class_id)
            rows = tables.sheets_of(connection, assignment_id)
            given = _answers_by_sheet(connection, assignment_id)
        pages = defaultdict(list)
        for row in sorted(rows, key=lambda row: row.place):
            pages[row.part_of or row.id].append(row)
        counted = [row for row in rows if not row.part_of and not row.dismissed]
        by_id = {student.id: student for student in students}
        matches = without_duplicates([_match(row, by_id) for row in counted])
        found = [
            _sheet(assignment, pages[row.id], match, given[row.id]) for row, match in zip(counted, matches, strict=True)
        ]
        found = found if assignment.key else with_usual_count(settle_by_class(found))
        dismissed = [_page(row) for row in rows if row.dismissed and not row.part_of]
        return Marks(assignment, class_name, students, found, dismissed)

    def answer_as_shown(self, answer_id: str) -> Answer:
        """As in `marks`, where the class may have settled its question. Only the sheets that have a say are loaded."""
        with self._database.reading() as connection:
            row = tables.get_answer(connection, answer_id)
            assignment = tables.get_assignment(connection, tables.get_sheet(connection, row["sheet_id"]).assignment_id)
            ids = [] if assignment.key or row["reviewed"] else tables.counted_sheet_ids(connection, assignment.id)
            if row["sheet_id"] not in ids:
                return answer_in(row)
            at = ids.index(row["sheet_id"])
            given = _answers_by_sheet(connection, assignment.id, ids[max(0, at - NEIGHBOURS) : at + NEIGHBOURS + 1])
        settled = settle_one(given.pop(row["sheet_id"], []), list(given.values()))
        return next((answer for answer in settled if answer.id == answer_id), answer_in(row))

    def add_file(
        self, reader: Reader, assignment_id: str, name: str, data: bytes, alone: bool = False
    ) -> Iterator[Received]:
        """Each page is stored as soon as it is marked. A page that is already here is not marked again.

        Unless it is to stay `alone`, a page joins the work before it where that has too few pages.
        """
        with self._database.reading() as connection:
            assignment = Assignment.of(tables.get_assignment(connection, assignment_id))
        pages = pages_in(data)
        if isinstance(pages, InkreadError):
            yield Received(error=pages)
            return
        content, previous = hashlib.sha256(data).hexdigest(), None
        for page in pages:
            digest = hashlib.sha256(f"{content} {page}".encode()).hexdigest()
            with self._database.reading() as connection:
                earlier = tables.sheet_by_digest(connection, assignment_id, digest)
            source = {"digest": digest, "file": clean(name)[:_FILE_NAME_LENGTH], "page": page, "pages": len(pages)}
            received = (
                Received(page, earlier, repeated=True)
                if earlier
                else self._add_page(
                    reader, replace(assignment, pages=1) if alone else assignment, data, source, previous
                )
            )
            previous = received.sheet_id or previous
            yield received

    def picture(self, page_id: str) -> StoredPicture:
        with self._database.reading() as connection:
            return load_picture(connection, tables.get_sheet(connection, page_id).picture_id)

    def _add_page(
        self, reader: Reader, assignment: Assignment, data: bytes, source: dict[str, Any], previous: str | None
    ) -> Received:
        sheet = mark_page_of(reader, data, source["page"], assignment.key)
        may_be_a_back = assignment.pages > 1 or source["page"]
        if isinstance(sheet, MarkedSheet) and may_be_a_back and is_blank(sheet):
            sheet = EmptyImage()
        if isinstance(sheet, EmptyImage) and assignment.pages > 1:
            with self._database.writing() as connection:
                if before := tables.page_before(connection, assignment.id, previous):
                    tables.change_sheet(connection, before.id, {"blank_after": True})
            return Received(source["page"], blank=True)
        if isinstance(sheet, InkreadError):
            return Received(source["page"], error=sheet)
        sheet = _small(sheet)
        with self._database.reading() as connection:
            students = students_of(connection, assignment.class_id)
        # Matched before the write lock is taken, and again only if the roster was replaced just now.
        owner = match_columns(sheet.written_id, students)
        with self._database.writing() as connection:
            if Assignment.of(tables.lock_assignment(connection, assignment.id)).key != assignment.key:
                raise Conflict("The key was changed during the upload. Upload the file again.")
            if (now := students_of(connection, assignment.class_id)) != students:
                owner = match_columns(sheet.written_id, now)
            if earlier := tables.sheet_by_digest(connection, assignment.id, source["digest"]):
                return Received(source["page"], earlier, repeated=True)
            before = tables.page_before(connection, assignment.id, previous) if assignment.pages > 1 else None
            sheet_id = _save_sheet(connection, assignment, sheet, source | owner)
            if assignment.pages > 1:
                _join_its_work(connection, assignment, now, sheet_id, before)
        return Received(source["page"], sheet_id)


def _answers_by_sheet(
    connection: Connection, assignment_id: str, only: Sequence[str] | None = None
) -> dict[str, list[Answer]]:
    given = defaultdict(list)
    for row in tables.answers_of(connection, assignment_id, only):
        given[row["sheet_id"]].append(answer_in(row))
    return given


def _join_its_work(
    connection: Connection, assignment: Assignment, students: Sequence[Student], page_id: str, before: Row | None
) -> None:
    key, page = assignment.key, page_in(tables.get_sheet(connection, page_id), students)
    rows = tables.pages_of(connection, before.part_of or before.id) if before else []
    work = [page_in(row, students) for row in rows]
    first_of_pile = page_in(
        tables.get_sheet(connection, tables.counted_sheet_ids(connection, assignment.id)[0]), students
    )
    (stored,) = pages_of(connection, page_id, key)
    is_open = rows and not rows[0].dismissed and not rows[0].complete
    if is_open and continues(work, page, key, assignment.pages, first_of_pile):
        stored = replace(stored, is_later=begins_with_an_answer(work, page, key))
        save_work(connection, [*pages_of(connection, rows[0].id, key), stored], key)
    elif page.is_later(key) and not page.is_named:
        save_work(connection, [replace(stored, is_later=True)], key)
        tables.change_sheet(connection, page_id, NO_FIRST_PAGE)


def _save_sheet(connection: Connection, assignment: Assignment, sheet: MarkedSheet, source: dict[str, Any]) -> str:
    if tables.count_pages(connection, assignment.id) >= MAX_SHEETS:
        raise Conflict(f"The assignment is full: the limit is {MAX_SHEETS:,} sheets.")
    sheet_id = new_id()
    row = {
        "id": sheet_id,
        "assignment_id": assignment.id,
        "picture_id": save_picture(connection, sheet_id, sheet.pixels),
        "width": sheet.pixels.shape[1],
        "height": sheet.pixels.shape[0],
        "model": sheet.model,
        "written_id": asdict(sheet.written_id),
        "id_box": sheet.id_box,
        "ways": [way.to_json() for way in sheet.ways],
        "created": time.time(),
    }
    tables.add_sheet(connection, row | source, list(map(as_read, sheet.answers)))
    return sheet_id


def _small(sheet: MarkedSheet) -> MarkedSheet:
    scale = _STORED_SIDE_PX / max(sheet.pixels.shape[:2])
    if scale >= 1:
        return sheet

    def scaled(box: Box | None) -> Box | None:
        return box and (int(box[0] * scale), int(box[1] * scale), round(box[2] * scale), round(box[3] * scale))

    def moved(evidence: Evidence) -> Evidence:
        return replace(evidence, box=scaled(evidence.box))

    size = [max(1, round(side * scale)) for side in sheet.pixels.shape[1::-1]]
    return replace(
        sheet,
        pixels=cv2.resize(sheet.pixels, size, interpolation=cv2.INTER_AREA),
        id_box=scaled(sheet.id_box),
        answers=tuple(replace(a, box=scaled(a.box), evidence=a.evidence and moved(a.evidence)) for a in sheet.answers),
        ways=tuple(replace(way, lines=tuple(map(moved, way.lines))) for way in sheet.ways),
    )


def _match(row: Row, by_id: dict[str, Student]) -> Match:
    student = by_id.get(row.student_id, Student(row.student_id, None)) if row.student_id else None
    return Match(student, tuple(by_id[known] for known in row.candidates if known in by_id), row.reason, row.confirmed)


def _page(row: Row) -> SheetPage:
    return SheetPage(row.id, row.file, row.page, row.pages, row.width, row.height)


def _sheet(assignment: Assignment, pages: Sequence[Row], match: Match, given: list[Answer]) -> Sheet:
    row = pages[0]
    written, _ = WrittenId(**row.written_id).digits()
    return Sheet(
        *(row.file, row.page, match, tuple(given), row.id, written, row.id_box, tuple(map(_page, pages))),
        key=assignment.key,
        hand_score=row.hand_score and (total(row.hand_score[:1]), total(row.hand_score[1:])),
        pages_missing=max(0, assignment.pages - len(pages)),
        blank_after=pages[-1].blank_after,
        is_complete=row.complete,
    )
