"""A class's term: each student's score in each assignment, with what is missing or still in review."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from inkread.jobs.marking.classbook import Assignment, SchoolClass
from inkread.jobs.marking.markbook import Marks
from inkread.jobs.marking.results import Points, Row, missing_students, total, unmatched
from inkread.jobs.marking.students.roster import Student

State = Literal["marked", "to review", "missing", "not matched yet", "no sheets yet"]


@dataclass(frozen=True)
class Grade:
    state: State
    """`not matched yet` while some sheet of the assignment waits for its student; `missing` only after that."""
    score: Points | None = None
    out_of: Points | None = None
    sheet: str | None = None


@dataclass(frozen=True)
class StudentsTerm:
    student: Student
    grades: list[Grade]
    """One for each assignment."""
    score: Points
    out_of: Points
    """Of the work that was handed in."""
    missing: int
    to_review: int


@dataclass(frozen=True)
class Gradebook:
    id: str
    name: str
    assignments: list[Assignment]
    """Oldest first."""
    rows: list[StudentsTerm]


def gradebook_of(school_class: SchoolClass, term: Sequence[Marks]) -> Gradebook:
    """The roster in its own order, then the IDs that stand for themselves in a class without one."""
    found = {sheet.match.student for marks in term for sheet in marks.sheets}
    others = sorted({student for student in found if student} - set(school_class.students), key=str)
    students = [*school_class.students, *others]
    columns = [_grades(marks, students) for marks in term]
    rows = [_term(student, [column[student] for column in columns]) for student in students]
    return Gradebook(school_class.id, school_class.name, [marks.assignment for marks in term], rows)


def gradebook_table(book: Gradebook) -> list[Row]:
    """Only a final score is a number, so that a spreadsheet adds up nothing that may still change."""

    def cell(grade: Grade) -> Points | str | None:
        if grade.state == "to review" and grade.score is not None:
            return f"{grade.score} (to review)"
        return grade.score if grade.state in ("marked", "no sheets yet") else grade.state

    def row(term: StudentsTerm) -> Row:
        totals = (term.score, term.out_of, term.missing, term.to_review)
        return [term.student.given_id, term.student.name, *map(cell, term.grades), *totals]

    header: Row = ["ID", "Name", *(each.name for each in book.assignments), "Total", "Out of", "Missing", "To review"]
    return [header, *map(row, book.rows)]


def _grades(marks: Marks, students: Sequence[Student]) -> dict[Student, Grade]:
    absent: State = "no sheets yet" if not marks.sheets else "not matched yet" if unmatched(marks.sheets) else "missing"
    # Whoever is neither missing nor has a sheet has two, and both are in review.
    grades = dict.fromkeys(students, Grade("to review"))
    grades |= dict.fromkeys(missing_students(marks.sheets, students), Grade(absent))
    for sheet in marks.sheets:
        if student := sheet.match.student:
            grades[student] = Grade(
                "to review" if sheet.needs_review else "marked", sheet.score, sheet.out_of, sheet.id
            )
    return grades


def _term(student: Student, grades: list[Grade]) -> StudentsTerm:
    score, out_of = total(grade.score or 0 for grade in grades), total(grade.out_of or 0 for grade in grades)
    states = [grade.state for grade in grades]
    unfinished = states.count("to review") + states.count("not matched yet")
    return StudentsTerm(student, grades, score, out_of, states.count("missing"), unfinished)
