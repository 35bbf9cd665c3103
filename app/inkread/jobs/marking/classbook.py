"""Stored classes, with their rosters and assignments."""

import time
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any

from inkread.errors import Conflict
from inkread.jobs.marking.grading.against_key import answers_to, way_for
from inkread.jobs.marking.grading.evidence import Lines
from inkread.jobs.marking.grading.key import Key, Question
from inkread.jobs.marking.stored_answers import under_new_key
from inkread.jobs.marking.students.matching import WrittenId, find_student, match
from inkread.jobs.marking.students.roster import Student
from inkread.store import marking as tables
from inkread.store.database import Connection, Database, Row
from inkread.store.schema import new_id


@dataclass(frozen=True)
class Assignment:
    id: str
    class_id: str
    name: str
    key: Key

    @classmethod
    def of(cls, row: Row) -> "Assignment":
        return cls(row.id, row.class_id, row.name, tuple(Question(**question) for question in row.key))


@dataclass(frozen=True)
class SchoolClass:
    id: str
    name: str
    students: list[Student]
    assignments: list[Assignment]
    """Newest first."""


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

    def replace_roster(self, class_id: str, students: Sequence[Student]) -> None:
        """Every sheet is matched again, except those that the teacher gave to a student who is still listed."""
        with self._database.reading() as connection:
            tables.get_class(connection, class_id)
            written = tables.written_ids(connection, class_id)
        # Matching is slow, and SQLite has one writer at a time. Only a sheet that arrives meanwhile is matched below.
        matched = {sheet_id: match_columns(WrittenId(**stored), students) for sheet_id, stored in written.items()}
        with self._database.writing() as connection:
            tables.lock_class(connection, class_id)
            tables.replace_students(connection, class_id, list(map(asdict, students)))
            for sheet in tables.sheet_owners(connection, class_id):
                if sheet.id not in matched:
                    late = tables.get_sheet(connection, sheet.id)
                    matched[sheet.id] = match_columns(WrittenId(**late.written_id), students)
                kept = find_student(sheet.student_id, students) if sheet.confirmed else None
                tables.change_sheet(connection, sheet.id, {"student_id": kept.id} if kept else matched[sheet.id])

    def delete_class(self, class_id: str) -> None:
        with self._database.writing() as connection:
            tables.lock_class(connection, class_id)
            tables.delete_class(connection, class_id)
        self._database.erase_deleted()

    def add_assignment(self, class_id: str, name: str, key: Key) -> str:
        row = {"id": new_id(), "class_id": class_id, "name": name, "key": list(map(asdict, key))}
        with self._database.writing() as connection:
            tables.lock_class(connection, class_id)
            tables.add_assignment(connection, row | {"created": time.time()})
        return str(row["id"])

    def replace_key(self, assignment_id: str, key: Key) -> None:
        """For a slip in the key. The verdicts become those of a fresh upload, but for what the teacher has settled."""
        with self._database.writing() as connection:
            old = Assignment.of(tables.lock_assignment(connection, assignment_id)).key
            stored = tables.sheet_ways(connection, assignment_id)
            if len(old) != len(key) and stored:
                raise Conflict(f"Sheets are already marked, so the key has to keep its {len(old)} questions.")
            tables.set_key(connection, assignment_id, list(map(asdict, key)))
            ways = {sheet_id: Lines.from_json(found) for sheet_id, found in stored.items()}
            placed = {sheet_id: answers_to(key, way_for(found, key)) for sheet_id, found in ways.items() if found}
            for row in tables.answers_of(connection, assignment_id) if key else ():
                fresh = placed[row.sheet_id][row.number - 1] if row.sheet_id in placed else None
                change = under_new_key(row, key[row.number - 1].expected, fresh)
                tables.change_answer(connection, row.sheet_id, row.number, change)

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
    return SchoolClass(row.id, row.name, students_of(connection, row.id), assignments)
