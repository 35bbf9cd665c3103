"""Stored sheets: taking them in, the class's results, and the teacher's last word on each."""

import hashlib
import time
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from typing import Any

import cv2
import numpy as np

from inkread.errors import Conflict, InkreadError, InvalidRequest, NotFound
from inkread.jobs.feedback import FeedbackStore
from inkread.jobs.marking.classbook import Assignment, match_columns, students_of
from inkread.jobs.marking.grading.arithmetic import tidy
from inkread.jobs.marking.grading.class_consensus import settle_by_class
from inkread.jobs.marking.grading.evidence import Evidence
from inkread.jobs.marking.grading.verdicts import Answer, Verdict, judge
from inkread.jobs.marking.results import Result
from inkread.jobs.marking.sheets.marked_sheet import MarkedSheet
from inkread.jobs.marking.sheets.marker import mark_page_of, pages_in
from inkread.jobs.marking.stored_answers import answer_in, as_read, as_reviewed
from inkread.jobs.marking.students.matching import Match, WrittenId, find_student, without_duplicates
from inkread.jobs.marking.students.roster import Student
from inkread.jobs.marking.text_files import clean
from inkread.pictures.decode import Box, decode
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
class Sheet(Result):
    id: str
    width: int
    height: int
    written_id: str
    """Our best reading of the ID, roster or no roster."""
    id_box: Box | None
    pages: int | None


@dataclass(frozen=True)
class Marks:
    assignment: Assignment
    class_name: str
    students: list[Student]
    sheets: list[Sheet]


@dataclass(frozen=True)
class Received:
    page: int | None = None
    sheet_id: str | None = None
    repeated: bool = False
    error: InkreadError | None = None


class Markbook:
    def __init__(self, database: Database) -> None:
        self._database = database

    def marks(self, assignment_id: str) -> Marks:
        with self._database.reading() as connection:
            assignment = Assignment.of(tables.get_assignment(connection, assignment_id))
            class_name = tables.get_class(connection, assignment.class_id).name
            students = students_of(connection, assignment.class_id)
            rows = tables.sheets_of(connection, assignment_id)
            given = defaultdict(list)
            for row in tables.answers_of(connection, assignment_id):
                given[row.sheet_id].append(answer_in(row))
        by_id = {student.id: student for student in students}
        matches = without_duplicates([_match(row, by_id) for row in rows])
        found = [_sheet(row, match, given[row.id]) for row, match in zip(rows, matches, strict=True)]
        return Marks(assignment, class_name, students, found if assignment.key else settle_by_class(found))

    def add_file(self, reader: Reader, assignment_id: str, name: str, data: bytes) -> Iterator[Received]:
        """Each page is stored as soon as it is marked. A page that is already here is not marked again."""
        with self._database.reading() as connection:
            assignment = Assignment.of(tables.get_assignment(connection, assignment_id))
            earlier = tables.sheets_by_digest(connection, assignment_id)
        pages = pages_in(data)
        if isinstance(pages, InkreadError):
            yield Received(error=pages)
            return
        content = hashlib.sha256(data).hexdigest()
        for page in pages:
            digest = hashlib.sha256(f"{content} {page}".encode()).hexdigest()
            if digest in earlier:
                yield Received(page, earlier[digest], repeated=True)
            else:
                source = {"digest": digest, "file": clean(name)[:_FILE_NAME_LENGTH], "page": page, "pages": len(pages)}
                yield self._add_page(reader, assignment, data, source)

    def picture(self, sheet_id: str) -> StoredPicture:
        with self._database.reading() as connection:
            return load_picture(connection, tables.get_sheet(connection, sheet_id).picture_id)

    def give_to(self, sheet_id: str, student_id: str) -> None:
        """Any other sheet under that student's name goes to review."""
        with self._database.writing() as connection:
            assignment, sheet = _locked_sheet(connection, sheet_id)
            students = students_of(connection, assignment.class_id)
            student = find_student(student_id, students) if students else Student(student_id, None)
            if student is None:
                raise InvalidRequest(f"Nobody on the roster has the ID or the name {student_id}.")
            tables.give_sheet(connection, sheet, student.id)

    def review(
        self, sheet_id: str, number: int, text: str | None, verdict: Verdict | None, feedback: FeedbackStore
    ) -> Answer:
        """Accept the reading, or replace it by `text`. The verdict follows from that, unless one is given."""
        text = self._shown_text(sheet_id, number) if text is None else tidy(clean(text))
        with self._database.writing() as connection:
            assignment, sheet = _locked_sheet(connection, sheet_id)
            row = tables.get_answer(connection, sheet_id, number)
            answer = judge(text, row.expected if assignment.key else None)
            if answer.verdict == "check" and verdict is None:
                wanted = "a number" if assignment.key else "a whole sum, such as 12+7=19"
                raise InvalidRequest(f"{answer.text} is not {wanted}. Type what is written, or choose right or wrong.")
            answer = replace(answer, confidence=row.confidence, box=answer_in(row).box, reviewed=True)
            answer = replace(answer, verdict=verdict, reason=None) if verdict else answer
            tables.change_answer(connection, sheet_id, number, as_reviewed(answer, overridden=verdict is not None))
        # Where the line may belong to another question, what was typed need not be what the crop shows.
        if answer.text != row.text and row.box and row.reason != "unplaced":
            self._save_correction(sheet, row, answer.text, feedback)
        return answer

    def remove_line(self, sheet_id: str, number: int) -> None:
        """For a name or a date that was taken for a sum. Later lines move up."""
        with self._database.writing() as connection:
            if _locked_sheet(connection, sheet_id)[0].key:
                raise Conflict("Each question of the key keeps its place. Mark it wrong instead.")
            tables.delete_answer(connection, sheet_id, number)

    def delete_sheet(self, sheet_id: str) -> None:
        with self._database.writing() as connection:
            _locked_sheet(connection, sheet_id)
            tables.delete_sheet(connection, sheet_id)
        self._database.erase_deleted()

    def _shown_text(self, sheet_id: str, number: int) -> str:
        """What the teacher sees, whose question the class may have settled."""
        with self._database.reading() as connection:
            assignment = tables.get_assignment(connection, tables.get_sheet(connection, sheet_id).assignment_id)
            row = tables.get_answer(connection, sheet_id, number)
        sheets = [] if assignment.key or row.reviewed else self.marks(assignment.id).sheets
        shown = (answer.text for sheet in sheets if sheet.id == sheet_id for answer in sheet.answers[number - 1 :])
        return str(next(shown, row.text))

    def _add_page(self, reader: Reader, assignment: Assignment, data: bytes, source: dict[str, Any]) -> Received:
        sheet = mark_page_of(reader, data, source["page"], assignment.key)
        if isinstance(sheet, InkreadError):
            return Received(source["page"], error=sheet)
        sheet = _small(sheet)
        with self._database.reading() as connection:
            students = students_of(connection, assignment.class_id)
        # Matched before the write lock is taken, and again only if the roster was replaced just now.
        owner = match_columns(sheet.written_id, students)
        with self._database.writing() as connection:
            tables.lock_assignment(connection, assignment.id)
            if (now := students_of(connection, assignment.class_id)) != students:
                owner = match_columns(sheet.written_id, now)
            return _save_sheet(connection, assignment, sheet, source | owner)

    def _save_correction(self, sheet: Row, row: Row, truth: str, feedback: FeedbackStore) -> None:
        mistake_id = None
        if row.feedback_id:
            with suppress(NotFound):
                feedback.delete(row.feedback_id)
        if truth.replace(" ", "") != row.read_as.replace(" ", ""):
            crop = _crop(decode(self.picture(sheet.id).data).pixels, row.box)
            mistake_id = feedback.add(crop, answer=row.read_as, model=sheet.model, mode="math", truth=truth).id
        with self._database.writing() as connection:
            tables.change_answer(connection, sheet.id, row.number, {"feedback_id": mistake_id})


def _save_sheet(connection: Connection, assignment: Assignment, sheet: MarkedSheet, source: dict[str, Any]) -> Received:
    if Assignment.of(tables.get_assignment(connection, assignment.id)) != assignment:
        raise Conflict("The key was changed during the upload. Upload the file again.")
    earlier = tables.sheets_by_digest(connection, assignment.id)
    if source["digest"] in earlier:
        return Received(source["page"], earlier[source["digest"]], repeated=True)
    if len(earlier) >= MAX_SHEETS:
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
        "ways": [way.to_json() for way in sheet.ways] if assignment.key else None,
        "created": time.time(),
    }
    tables.add_sheet(connection, row | source, list(map(as_read, sheet.answers)))
    return Received(source["page"], sheet_id)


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


def _crop(pixels: np.ndarray, box: Box) -> np.ndarray:
    x, y, width, height = box
    margin = height // 6 + 1
    top, left = (min(max(0, start - margin), side - 1) for start, side in zip((y, x), pixels.shape, strict=False))
    return np.ascontiguousarray(pixels[top : y + height + margin, left : x + width + margin])


def _locked_sheet(connection: Connection, sheet_id: str) -> tuple[Assignment, Row]:
    assignment = tables.lock_assignment(connection, tables.get_sheet(connection, sheet_id).assignment_id)
    return Assignment.of(assignment), tables.get_sheet(connection, sheet_id)


def _match(row: Row, by_id: dict[str, Student]) -> Match:
    student = by_id.get(row.student_id, Student(row.student_id, None)) if row.student_id else None
    return Match(student, tuple(by_id[known] for known in row.candidates if known in by_id), row.reason, row.confirmed)


def _sheet(row: Row, match: Match, given: list[Answer]) -> Sheet:
    written, _ = WrittenId(**row.written_id).digits()
    return Sheet(row.file, row.page, match, tuple(given), row.id, row.width, row.height, written, row.id_box, row.pages)
