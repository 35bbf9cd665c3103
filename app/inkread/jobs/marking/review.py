"""The teacher's last word on a stored sheet: whose it is, its pages, each answer, and its score."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from statistics import median

import numpy as np

from inkread.errors import Conflict, InvalidRequest, NotFound
from inkread.jobs.feedback import FeedbackStore
from inkread.jobs.marking.classbook import NO_FIRST_PAGE, Assignment, match_columns, students_of
from inkread.jobs.marking.grading.arithmetic import tidy
from inkread.jobs.marking.grading.evidence import Evidence
from inkread.jobs.marking.grading.key import MAX_QUESTIONS
from inkread.jobs.marking.grading.verdicts import Answer, Verdict, judge, judge_typed, verdict_on
from inkread.jobs.marking.markbook import Markbook
from inkread.jobs.marking.several_pages import MAX_PAGES, begins_with_an_answer
from inkread.jobs.marking.stored_answers import Stored, answer_in, as_read, as_reviewed, evidence_in
from inkread.jobs.marking.stored_work import page_in, pages_of, save_work
from inkread.jobs.marking.students.matching import WrittenId, find_student
from inkread.jobs.marking.students.roster import Student
from inkread.jobs.marking.text_files import clean
from inkread.pictures.decode import Box, decode
from inkread.store import marking as tables
from inkread.store.database import Connection, Database, Row

# Of the page's height: a line of a child's writing, on a sheet with no other to go by.
_USUAL_LINE = 1 / 30
# In heights of a line.
_USUAL_SUM = 5


class Review:
    def __init__(self, database: Database) -> None:
        self._database = database

    def give_to(self, sheet_id: str, student_id: str) -> None:
        """Any other sheet under that student's name goes to review."""
        with self._changing(sheet_id) as (connection, assignment, sheet):
            students = students_of(connection, assignment.class_id)
            student = find_student(student_id, students) if students else Student(student_id, None)
            if student is None:
                raise InvalidRequest(f"Nobody on the roster has the ID or the name {student_id}.")
            tables.give_sheet(connection, sheet, student.id)

    def take_from_student(self, sheet_id: str) -> None:
        """Takes back `give_to`: the sheet is matched by its head again."""
        with self._changing(sheet_id) as (connection, assignment, sheet):
            _match_again(connection, assignment, sheet, sheet.later_page)

    def set_score(self, sheet_id: str, score: float | None, out_of: float | None = None) -> None:
        """It stands in place of the answers' own, until it is set to None."""
        with self._changing(sheet_id) as (connection, assignment, sheet):
            if score is not None and out_of is None:
                lines = len(tables.answers_on(connection, sheet.id))
                out_of = sum(question.points for question in assignment.key) if assignment.key else lines
            if score is not None and out_of is not None and score > out_of:
                raise InvalidRequest(f"A score of {score:g} is more than the {out_of:g} that it is out of.")
            tables.change_sheet(connection, sheet.id, {"hand_score": None if score is None else [score, out_of]})

    def set_flags(self, sheet_id: str, *, complete: bool | None = None, dismissed: bool | None = None) -> None:
        """`complete` says that no page or sum is missing. A `dismissed` sheet is kept, but counts for nothing."""
        with self._changing(sheet_id) as (connection, _, sheet):
            for flag, value in {"complete": complete, "dismissed": dismissed}.items():
                if value is not None:
                    tables.change_sheet(connection, sheet.id, {flag: value})

    def add_pages(self, sheet_id: str, other_id: str) -> None:
        """The other sheet becomes further pages of this one's work, which keeps its student."""
        with self._changing(sheet_id) as (connection, assignment, sheet):
            key, other = assignment.key, _first_page(connection, other_id)
            if other.assignment_id != sheet.assignment_id or other.id == sheet.id:
                raise InvalidRequest("The page must be another sheet of the same assignment.")
            own, more = pages_of(connection, sheet.id, key), pages_of(connection, other.id, key)
            if len(own) + len(more) > MAX_PAGES:
                raise Conflict(f"The work is too long: the limit is {MAX_PAGES} pages.")
            students = students_of(connection, assignment.class_id)
            work = [page_in(row, students) for row in tables.pages_of(connection, sheet.id)]
            added = page_in(other, students)
            starts = [page.start(key) for page in (*work, added)]
            if starts[-1] != 0 or starts[0] == 0:
                more[0] = replace(more[0], is_later=begins_with_an_answer(work, added, key))
            # By where their answers stand in the key, if that shows; a first page may be the one that came late.
            at = sum((start or 0) <= starts[-1] for start in starts[:-1]) if starts[-1] is not None else len(own)
            pages = [*own[:at], *more, *own[at:]]
            save_work(connection, pages, key)
            owner = sheet if sheet.student_id else other
            kept = {"student_id": owner.student_id, "reason": owner.reason, "candidates": owner.candidates}
            kept |= {"hand_score": sheet.hand_score or other.hand_score, "dismissed": False}
            tables.change_sheet(connection, pages[0].id, kept | {"confirmed": owner.student_id is not None})

    def take_out_page(self, sheet_id: str, page_id: str) -> None:
        """It becomes a sheet of its own again."""
        with self._changing(sheet_id) as (connection, assignment, sheet):
            pages = pages_of(connection, sheet.id, assignment.key)
            taken, rest = [page for page in pages if page.id == page_id], [page for page in pages if page.id != page_id]
            if not taken or not rest:
                raise NotFound("There is no such page among several of this sheet.")
            students, row = students_of(connection, assignment.class_id), tables.get_sheet(connection, page_id)
            page = page_in(row, students)
            is_later = page.is_later(assignment.key) and not page.is_named
            tables.replace_answers(connection, sheet.id, [])
            save_work(connection, rest, assignment.key)
            save_work(connection, [replace(taken[0], is_later=is_later)], assignment.key)
            kept = {name: getattr(sheet, name) for name in ("student_id", "reason", "confirmed", "hand_score")}
            tables.change_sheet(connection, rest[0].id, kept)
            tables.change_sheet(connection, page_id, {"hand_score": None, "complete": False})
            _match_again(connection, assignment, row, is_later)

    def delete_sheet(self, sheet_id: str) -> None:
        with self._changing(sheet_id) as (connection, _, sheet):
            tables.delete_sheet(connection, sheet.id)
        self._database.erase_deleted()

    def answer_at(self, sheet_id: str, number: int) -> str:
        """The ID of the answer that now has this place, counted from 1."""
        with self._database.reading() as connection:
            rows = tables.answers_on(connection, tables.get_sheet(connection, sheet_id).id)
        if not 1 <= number <= len(rows):
            raise NotFound("There is no such answer.")
        return str(rows[number - 1]["id"])

    def settle(self, answer_id: str, text: str | None, verdict: Verdict | None, feedback: FeedbackStore) -> Answer:
        """Accept the reading, or replace it by `text`. The verdict follows from that, unless one is given."""
        shown = Markbook(self._database).answer_as_shown(answer_id)
        with self._changing_answer(answer_id) as (connection, assignment, sheet, row):
            if row["removed"]:
                raise NotFound("That line has been removed from its sheet.")
            expected = row["expected"] if assignment.key else None
            answer = _decided(
                judge_typed(shown.text if text is None else clean(text), shown.question, expected), verdict
            )
            change = as_reviewed(answer, overridden=verdict is not None)
            tables.change_answer(connection, answer_id, change)
            answer = answer_in({**row, **change})
            page = tables.pages_of(connection, sheet.id)[row["page"]]
        # Where the line may belong to another question, what was typed need not be what the crop shows.
        if answer.text != row["text"] and row["box"] and row["reason"] != "unplaced" and not row["added"]:
            self._save_correction(page, row, answer.text, feedback)
        return answer

    def reopen(self, answer_id: str, feedback: FeedbackStore) -> None:
        """Takes back the removal of a line, or else its review."""
        with self._changing_answer(answer_id) as (connection, assignment, sheet, row):
            if row["removed"] or row["added"]:
                tables.change_answer(connection, answer_id, {"removed": False})
                return
            answer = verdict_on(evidence_in(row), row["expected"] if assignment.key else None)
            tables.change_answer(connection, answer_id, as_reviewed(answer, overridden=False) | {"reviewed": False})
        self._save_correction(sheet, row, row["read_as"], feedback)

    def add_line(
        self, sheet_id: str, text: str, verdict: Verdict | None, page: int = 0, point: tuple[int, int] | None = None
    ) -> Answer:
        """A sum that was missed, around `point` on that page of the work."""
        with self._changing(sheet_id) as (connection, assignment, sheet):
            if assignment.key:
                raise Conflict("Each question of the key already has its line. Type the answer there.")
            pages, rows = tables.pages_of(connection, sheet.id), tables.answers_on(connection, sheet.id, removed=True)
            if page >= len(pages) or (point and (point[0] > pages[page].width or point[1] > pages[page].height)):
                raise InvalidRequest("That place is not on the sheet.")
            if len(rows) >= 2 * MAX_QUESTIONS:
                raise Conflict(f"The sheet is full: the limit is {2 * MAX_QUESTIONS} lines.")
            boxes = {at: row["box"] for at, row in enumerate(rows) if row["page"] == page and row["box"]}
            box = _box_around(point or (0, pages[page].height), list(boxes.values()), pages[page])
            answer = _decided(judge(tidy(clean(text)), None), verdict)
            answer = replace(answer, box=box, page=page, reviewed=True, evidence=Evidence(answer.text, 1.0, box))
            row = as_read(answer) | {"added": True, "overridden": verdict is not None}
            at = _place_among(boxes, box) if boxes and point else sum(each["page"] <= page for each in rows)
            tables.replace_answers(connection, sheet.id, [*rows[:at], row, *rows[at:]])
            tables.change_sheet(connection, pages[page].id, {"ways": None})
        return answer_in(row)

    def remove_line(self, answer_id: str) -> None:
        """For a name or a date that was taken for a sum. Later lines move up."""
        with self._changing_answer(answer_id) as (connection, assignment, sheet, row):
            if assignment.key:
                raise Conflict("Each question of the key keeps its place. Mark it wrong instead.")
            tables.change_answer(connection, answer_id, {"removed": True})
            # Should a key come later, it is held against the lines as the teacher left them.
            tables.change_sheet(connection, tables.pages_of(connection, sheet.id)[row["page"]].id, {"ways": None})

    @contextmanager
    def _changing(self, sheet_id: str) -> Iterator[tuple[Connection, Assignment, Row]]:
        with self._database.writing() as connection:
            assignment = tables.lock_assignment(connection, tables.get_sheet(connection, sheet_id).assignment_id)
            yield connection, Assignment.of(assignment), _first_page(connection, sheet_id)

    @contextmanager
    def _changing_answer(self, answer_id: str) -> Iterator[tuple[Connection, Assignment, Row, Stored]]:
        with self._database.reading() as connection:
            sheet_id = tables.get_answer(connection, answer_id)["sheet_id"]
        with self._changing(sheet_id) as (connection, assignment, _):
            row = tables.get_answer(connection, answer_id)
            yield connection, assignment, tables.get_sheet(connection, row["sheet_id"]), row

    def _save_correction(self, page: Row, row: Stored, truth: str, feedback: FeedbackStore) -> None:
        mistake_id = None
        if row["feedback_id"]:
            with suppress(NotFound):
                feedback.delete(row["feedback_id"])
        is_whole = "=" in truth or "=" not in row["read_as"]
        if is_whole and truth.replace(" ", "") != row["read_as"].replace(" ", ""):
            crop = _crop(decode(Markbook(self._database).picture(page.id).data).pixels, row["box"])
            mode = "text" if truth.isalpha() else "math"
            mistake_id = feedback.add(crop, answer=row["read_as"], model=page.model, mode=mode, truth=truth).id
        with self._database.writing() as connection:
            tables.change_answer(connection, row["id"], {"feedback_id": mistake_id})


def _decided(answer: Answer, verdict: Verdict | None) -> Answer:
    if verdict:
        return replace(answer, verdict=verdict, reason=None)
    if answer.verdict == "check":
        wanted = "a whole sum, such as 12+7=19" if answer.expected is None or "=" in answer.text else "a number"
        wanted = "a letter from A to E" if (answer.expected or "")[:1].isalpha() else wanted
        raise InvalidRequest(f"{answer.text} is not {wanted}. Type what is written, or choose right or wrong.")
    return answer


def _first_page(connection: Connection, sheet_id: str) -> Row:
    """A later page stands for the work that it is part of."""
    page = tables.get_sheet(connection, sheet_id)
    return tables.get_sheet(connection, page.part_of) if page.part_of else page


def _match_again(connection: Connection, assignment: Assignment, page: Row, is_later: bool) -> None:
    students = students_of(connection, assignment.class_id)
    owner = NO_FIRST_PAGE if is_later else match_columns(WrittenId(**page.written_id), students)
    tables.change_sheet(connection, page.id, owner)


def _box_around(point: tuple[int, int], others: list[Box], page: Row) -> Box:
    """As large as the page's other sums."""
    height = max(1, round(median([box[3] for box in others] or [_USUAL_LINE * page.height])))
    width = max(1, round(median([box[2] for box in others] or [_USUAL_SUM * height])))
    x = max(0, min(point[0] - width // 2, page.width - width))
    return x, max(0, min(point[1] - height // 2, page.height - height)), width, height


def _place_among(boxes: dict[int, Box], box: Box) -> int:
    """Next to the nearest line of its column."""
    nearest = min(boxes, key=lambda at: 3 * abs(boxes[at][0] - box[0]) + abs(boxes[at][1] - box[1]))
    return nearest + (boxes[nearest][1] <= box[1])


def _crop(pixels: np.ndarray, box: Box) -> np.ndarray:
    x, y, width, height = box
    margin = height // 6 + 1
    top, left = (min(max(0, start - margin), side - 1) for start, side in zip((y, x), pixels.shape, strict=False))
    return np.ascontiguousarray(pixels[top : y + height + margin, left : x + width + margin])
