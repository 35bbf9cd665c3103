"""A pile of marked sheets as a class's results, and those as a spreadsheet."""

import io
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from inkread.jobs.marking.grading.key import Key
from inkread.jobs.marking.grading.verdicts import Answer, question_of
from inkread.jobs.marking.students.matching import Match
from inkread.jobs.marking.students.roster import Student
from inkread.jobs.marking.text_files import clean
from inkread.spreadsheet import csv_file

Row = list[str | int | None]

# A year or a page number may happen to agree with the key.
_STRAY_SHARE = 0.1


@dataclass(frozen=True)
class Result:
    file: str
    page: int | None
    match: Match
    answers: tuple[Answer, ...]

    def count(self, verdict: str) -> int:
        return sum(answer.verdict == verdict for answer in self.answers)

    @property
    def needs_review(self) -> bool:
        return self.match.student is None or self.count("check") > 0 or not self.answers

    @property
    def stray(self) -> bool:
        """Probably no sheet at all, such as a cover: nobody is known to own it, and hardly a line is an answer."""
        student = self.match.student
        if self.match.reason == "duplicate" or self.match.confirmed or (student and student.name is not None):
            return False
        found = sum(a.verdict != "check" or a.reason in ("doubtful", "unfinished") for a in self.answers)
        return found <= _STRAY_SHARE * len(self.answers)

    @property
    def source(self) -> str:
        return f"{self.file}, page {self.page}" if self.page else self.file


@dataclass(frozen=True)
class Missed:
    question: str
    wrong: int
    answered: int
    """Sheets on which it has a final verdict."""


def missing_students(results: Sequence[Result], students: Sequence[Student]) -> list[Student]:
    """Who has no sheet. Someone with two sheets in review is not among them."""
    seen = {result.match.student for result in results}
    seen |= {result.match.candidates[0] for result in results if result.match.reason == "duplicate"}
    return [student for student in students if student not in seen]


def unmatched(results: Sequence[Result]) -> int:
    """While any sheet waits for its student, nobody can be said to have handed nothing in."""
    return sum(result.match.student is None for result in results)


def most_missed(results: Sequence[Result], key: Key) -> list[Missed]:
    """Without a key, sums are told apart by what was asked, wherever they stand on the sheet."""
    wrong: Counter[str] = Counter()
    answered: Counter[str] = Counter()
    for result in results:
        for at, answer in enumerate(result.answers):
            question = f"{at + 1}) {key[at]}" if key else question_of(answer.text).replace(" ", "")
            wrong[question] += answer.verdict == "wrong"
            answered[question] += answer.verdict != "check"
    return [Missed(question, count, answered[question]) for question, count in wrong.most_common() if count]


def class_table(results: Sequence[Result], students: Sequence[Student]) -> list[Row]:
    """A header, the roster in its own order, then the sheets that have no student. An answer scores 1, 0 or "check"."""
    width = max((len(result.answers) for result in results), default=0)
    rows: list[Row] = [["ID", "Name", "Score", "Out of", "To check", "Status", "File"]]
    rows[0] += [f"Q{number}" for number in range(1, width + 1)]
    by_student = {result.match.student: result for result in results}
    missing = set(missing_students(results, students))
    absent = "no sheet matched yet" if unmatched(results) else "not handed in"
    for student in students:
        without: Row = [
            student.given_id,
            student.name,
            None,
            None,
            None,
            absent if student in missing else "two sheets",
        ]
        rows.append(_row(by_student[student]) if student in by_student else without)
    listed = set(students)
    rows += [_row(result) for result in results if result.match.student not in listed]
    return [row + [None] * (len(rows[0]) - len(row)) for row in rows]


def marks_csv(results: Sequence[Result], students: Sequence[Student]) -> bytes:
    return csv_file(class_table(results, students))


def marks_xlsx(results: Sequence[Result], students: Sequence[Student], key: Key) -> bytes:
    from openpyxl import Workbook
    from openpyxl.styles import Font

    missed: list[Row] = [[found.question, found.wrong, found.answered] for found in most_missed(results, key)]
    tables: dict[str, list[Row]] = {
        "Marks": class_table(results, students),
        "Most missed": [["Question", "Wrong", "Answered"], *missed],
    }
    book = Workbook()
    del book[book.sheetnames[0]]
    for title, rows in tables.items():
        tab = book.create_sheet(title)
        for row in rows:
            tab.append(row)
        for column in tab.columns:
            for cell in column:
                if isinstance(cell.value, str):
                    # Or openpyxl stores "=..." as a formula; the prefix keeps it text when the cell is edited.
                    cell.quotePrefix = cell.data_type != "s"
                    cell.data_type = "s"
            column[0].font = Font(bold=True)
            tab.column_dimensions[column[0].column_letter].width = min(
                40, 3 + max(len(str(c.value or "")) for c in column)
            )
        tab.freeze_panes = "A2"
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def _row(result: Result) -> Row:
    student = result.match.student
    status = "no student" if student is None else "to review" if result.needs_review else "marked"
    points: dict[str, int | str] = {"right": 1, "wrong": 0, "check": "check"}
    return [
        *((student.given_id, student.name) if student else (None, None)),
        *(result.count("right"), len(result.answers), result.count("check"), status, clean(result.source)),
        *(points[answer.verdict] for answer in result.answers),
    ]
