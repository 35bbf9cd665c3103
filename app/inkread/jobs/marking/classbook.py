"""Stored classes, with their rosters and assignments."""

import datetime
import time
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any

from inkread.jobs.marking.grading.question import Key, Question
from inkread.jobs.marking.stored_work import mark_by_new_key
from inkread.jobs.marking.students.matching import WrittenId, find_student, match
from inkread.jobs.marking.students.renaming import successors
from inkread.jobs.marking.students.roster import Student
from inkread.store import marking as tables
from inkread.store.database import Connection, Database, Row
from inkread.store.schema import new_id

NO_FIRST_PAGE: dict[str, Any] = {"student_id": None, "candidates": [], "reason": "no_first_page", "confirmed": False}
"""The owner of a later page that came by itself."""


@dataclass(frozen=True)
class Assignment:
    id: str
    class_id: str
    name: str
    key: Key
    date: datetime.date
    pages: int
    """How many each child hands in."""

    @classmethod
    def of(cls, row: Row) -> "Assignment":
        key = tuple(Question(**question) for question in row.key)
        return cls(row.id, row.class_id, row.name, key, row.date or datetime.date.fromtimestamp(row.created), row.pages)


@dataclass(frozen=True)
class SchoolClass:
    id: str
    name: str
    students: list[Student]
    assignments: list[Assignment]
    """The latest date first."""


class Classbook:
    def __init__(self, database: Database) -> None:
        self._database = database

    def classes(self) -> list[SchoolClass]:
        with self._database.reading() as connection:
            return [_school_class(connection, row) for row in tables.all_classes(connection)]

    def get(self, class_id: str) -> SchoolClass:
        with self._database.reading() as connection:
            return _school_class(connection, tables.get_class(connection, class_id))

    def add_class(self, name: str, students: Sequence[Student]) -> str:
        class_id = new_id()
        with self._database.writing() as connection:
            tables.add_class(connection, {"id": class_id, "name": name, "created": time.time()})
            tables.replace_students(connection, class_id, list(map(asdict, students)))
        return class_id

    def rename_class(self, class_id: str, name: str) -> None:
        with self._database.writing() as connection:
            tables.lock_class(connection, class_id)
            tables.rename_class(connection, class_id, name)

    def replace_roster(self, class_id: str, students: Sequence[Student]) -> None:
        """Every sheet is matched again. It follows its student if the teacher gave it, or if only the name changed."""
        with self._database.reading() as connection:
            tables.get_class(connection, class_id)
            written = tables.written_ids(connection, class_id)
        # Matching is slow, and SQLite has one writer at a time. Only a sheet that arrives meanwhile is matched below.
        matched = {sheet_id: match_columns(WrittenId(**stored), students) for sheet_id, stored in written.items()}
        with self._database.writing() as connection:
            tables.lock_class(connection, class_id)
            followed = {
                old.id: (old, new) for old, new in successors(students_of(connection, class_id), students).items()
            }
            tables.replace_students(connection, class_id, list(map(asdict, students)))
            for sheet in tables.sheet_owners(connection, class_id):
                owner = NO_FIRST_PAGE if sheet.later_page else matched.get(sheet.id)
                owner = owner or match_columns(WrittenId(**tables.get_sheet(connection, sheet.id).written_id), students)
                old, new = followed.get(sheet.student_id, (None, None))
                if sheet.confirmed and not new:
                    new = find_student(sheet.student_id, students)
                # A sheet that bears an ID may be another child's, once that ID has changed.
                is_renumbered = old and new and old.given_id and new.given_id and old.id != new.id
                follows = sheet.confirmed or not (owner["student_id"] or is_renumbered)
                tables.change_sheet(connection, sheet.id, {"student_id": new.id} if new and follows else owner)

    def delete_class(self, class_id: str) -> None:
        with self._database.writing() as connection:
            tables.lock_class(connection, class_id)
            tables.delete_class(connection, class_id)
        self._database.erase_deleted()

    def add_assignment(
        self, class_id: str, name: str, key: Key, date: datetime.date | None = None, pages: int = 1
    ) -> str:
        row = {"id": new_id(), "class_id": class_id, "name": name, "key": list(map(asdict, key)), "pages": pages}
        with self._database.writing() as connection:
            tables.lock_class(connection, class_id)
            tables.add_assignment(connection, row | {"created": time.time(), "date": date or datetime.date.today()})
        return str(row["id"])

    def change_assignment(
        self, assignment_id: str, name: str | None = None, date: datetime.date | None = None, pages: int | None = None
    ) -> None:
        """What is None stays. Pages that are already stored stay with the work that they were given to."""
        change = {column: value for column, value in {"name": name, "date": date, "pages": pages}.items() if value}
        with self._database.writing() as connection:
            tables.lock_assignment(connection, assignment_id)
            if change:
                tables.change_assignment(connection, assignment_id, change)

    def replace_key(self, assignment_id: str, key: Key) -> None:
        """For a slip in the key, a missing question included."""
        with self._database.writing() as connection:
            old = Assignment.of(tables.lock_assignment(connection, assignment_id)).key
            tables.change_assignment(connection, assignment_id, {"key": list(map(asdict, key))})
            for sheet in tables.sheets_of(connection, assignment_id) if key != old else ():
                if not sheet.part_of:
                    mark_by_new_key(connection, sheet.id, old, key)

    def delete_assignment(self, assignment_id: str) -> None:
        with self._database.writing() as connection:
            tables.lock_assignment(connection, assignment_id)
            tables.delete_assignment(connection, assignment_id)
        self._database.erase_deleted()


def students_of(connection: Connection, class_id: str) -> list[Student]:
    return [Student(row.id, row.name) for row in tables.students_of(connection, class_id)]


def match_columns(written: WrittenId, students: Sequence[Student]) -> dict[str, Any]:
    found = match(written, students)
    return {
        "student_id": found.student and found.student.id,
        "candidates": [student.id for student in found.candidates],
        "reason": found.reason,
        "confirmed": False,
    }


def _school_class(connection: Connection, row: Row) -> SchoolClass:
    assignments = list(map(Assignment.of, tables.assignments_of(connection, row.id)))
    assignments.sort(key=lambda assignment: assignment.date, reverse=True)
    return SchoolClass(row.id, row.name, students_of(connection, row.id), assignments)
