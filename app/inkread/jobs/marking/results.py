"""A pile of marked sheets as a class's results, and those as a spreadsheet."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from typing import TypeVar

from inkread.jobs.marking.grading.question import Key
from inkread.jobs.marking.grading.verdicts import Answer, question_of
from inkread.jobs.marking.students.matching import Match
from inkread.jobs.marking.students.roster import Student
from inkread.jobs.marking.text_files import clean
from inkread.spreadsheet import csv_file, xlsx_file

Points = int | float
Row = list[str | Points | None]

# A year or a page number may happen to agree with the key.
_STRAY_SHARE = 0.1


@dataclass(frozen=True)
class Result:
    """One child's work, under the file and page on which it begins."""

    file: str
    page: int | None
    match: Match
    answers: tuple[Answer, ...]
    _: KW_ONLY
    key: Key = ()
    hand_score: tuple[Points, Points] | None = None
    """The teacher's score and what it is out of, which stand in place of the answers'."""
    pages_missing: int = 0
    blank_after: bool = False
    """A blank page followed its last one."""
    usual_count: int = 0
    """How many sums most sheets of the class have; 0 if they do not agree, or a key says."""
    is_complete: bool = False
    """The teacher has seen that no page or sum is missing."""

    def count(self, verdict: str) -> int:
        return sum(answer.verdict == verdict for answer in self.answers)

    @property
    def points(self) -> list[Points]:
        """What each answer is worth."""
        return [question.points for question in self.key] or [1] * len(self.answers)

    @property
    def score(self) -> Points:
        earned = (points for answer, points in zip(self.answers, self.points, strict=True) if answer.verdict == "right")
        return self.hand_score[0] if self.hand_score else total(earned)

    @property
    def out_of(self) -> Points:
        return self.hand_score[1] if self.hand_score else total(self.points)

    @property
    def to_check(self) -> int:
        return 0 if self.hand_score else self.count("check")

    @property
    def gap(self) -> str | None:
        """What seems to be missing: `missing_page`, `no_sums` or `fewer_sums`."""
        if self.hand_score or self.is_complete:
            return None
        if self.pages_missing:
            return "missing_page"
        return "no_sums" if not self.answers else "fewer_sums" if len(self.answers) < self.usual_count else None

    @property
    def warning(self) -> str | None:
        """The gap in words."""
        if self.gap == "missing_page" and self.match.reason == "no_first_page":
            return "The first page of this work is missing."
        if self.gap == "missing_page":
            pages = "A page is" if self.pages_missing == 1 else f"{self.pages_missing} pages are"
            return f"{pages} missing from this work{', or was left blank' if self.blank_after else ''}."
        if self.gap == "fewer_sums":
            return f"Most of the class has {self.usual_count} sums, and this sheet has {len(self.answers)}."
        return "No sums were found on this sheet." if self.gap else None

    @property
    def needs_review(self) -> bool:
        return self.match.student is None or self.to_check > 0 or self.gap is not None

    @property
    def stray(self) -> bool:
        """Probably no sheet at all, such as a cover: nobody is known to own it, and hardly a line is an answer."""
        student = self.match.student
        is_owned = self.match.confirmed or (student and student.name is not None)
        if is_owned or self.hand_score or self.match.reason in ("duplicate", "no_first_page"):
            return False
        found = sum(a.verdict != "check" or a.reason in ("doubtful", "unfinished") for a in self.answers)
        return found <= _STRAY_SHARE * len(self.answers)

    @property
    def source(self) -> str:
        return f"{self.file}, page {self.page}" if self.page else self.file


SomeResult = TypeVar("SomeResult", bound=Result)


@dataclass(frozen=True)
class Missed:
    question: str
    wrong: int
    answered: int
    """Sheets on which it has a final verdict."""


def total(points: Iterable[Points]) -> Points:
    """A whole number where it is one."""
    added = round(sum(points), 2)
    return int(added) if added == int(added) else added


def with_usual_count(results: Sequence[SomeResult]) -> list[SomeResult]:
    """For sheets without a key: a sum that was not found shows in that half of the others have one more."""
    counts = Counter(len(result.answers) for result in results if not result.stray and not result.pages_missing)
    usual = max(counts, key=lambda count: (counts[count], count), default=0)
    agreed = counts[usual] >= max(1, (counts.total() - 1) / 2)
    return [replace(result, usual_count=usual if agreed else 0) for result in results]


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
    """A header, the roster in its order, then the sheets without a student. An answer has its points, 0 or "check"."""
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
    missed: list[Row] = [[found.question, found.wrong, found.answered] for found in most_missed(results, key)]
    tabs: list[tuple[str, list[Row]]] = [
        ("Marks", class_table(results, students)),
        ("Most missed", [["Question", "Wrong", "Answered"], *missed]),
    ]
    return xlsx_file(tabs, headed=True)


def _row(result: Result) -> Row:
    student = result.match.student
    status = "no student" if student is None else "to review" if result.needs_review else "marked"
    earned: Row = [
        points
        if answer.verdict == "right"
        else 0
        if answer.verdict == "wrong"
        else None
        if result.hand_score
        else "check"
        for answer, points in zip(result.answers, result.points, strict=True)
    ]
    return [
        *((student.given_id, student.name) if student else (None, None)),
        *(result.score, result.out_of, result.to_check, status, clean(result.source)),
        *earned,
    ]
