"""What the marking routes take and give."""

import datetime
from typing import Annotated, Any, Literal

from apiflask.fields import UploadFile
from pydantic import AfterValidator, BaseModel, Field, NonNegativeInt, StringConstraints

from inkread.jobs.marking.classbook import Assignment, SchoolClass
from inkread.jobs.marking.gradebook import StudentsTerm
from inkread.jobs.marking.grading.arithmetic import MAX_LENGTH
from inkread.jobs.marking.grading.evidence import Reason
from inkread.jobs.marking.grading.key import Question, key_text
from inkread.jobs.marking.grading.key_line import MAX_POINTS
from inkread.jobs.marking.grading.verdicts import Answer, Verdict, judge
from inkread.jobs.marking.markbook import Marks, Received, Sheet, SheetPage
from inkread.jobs.marking.printing import worksheet
from inkread.jobs.marking.results import Missed, Points, missing_students, most_missed, unmatched
from inkread.jobs.marking.several_pages import MAX_PAGES
from inkread.jobs.marking.students.renaming import successors
from inkread.jobs.marking.students.roster import MAX_NAME_LENGTH, Roster, Student, roster_text
from inkread.jobs.marking.text_files import clean
from inkread.pictures.decode import Box


def _visible(text: str) -> str:
    if not clean(text):
        raise ValueError("must not be empty")
    return clean(text)


Name = Annotated[str, StringConstraints(min_length=1, max_length=100), AfterValidator(_visible)]
KeyText = Annotated[str, Field(max_length=100_000, description="One answer or one sum a line; empty for whole sums")]
Pages = Annotated[int, Field(ge=1, le=MAX_PAGES, description="How many each student hands in")]
Score = Annotated[float, Field(ge=0, le=1000 * MAX_POINTS, allow_inf_nan=False)]
Notes = Annotated[list[str], Field(description="What was passed over or guessed in the key or roster just sent")]


class NewRoster(BaseModel):
    roster: UploadFile = Field(description="Text, CSV or xlsx")
    encoding: str | None = Field(None, max_length=30, description="A CSV file's code page, if names come out wrong")


class RosterFile(NewRoster):
    class_id: str | None = Field(None, max_length=32, description="The class whose roster it would replace")


class ClassChange(BaseModel):
    name: Name


class NewClass(BaseModel):
    name: Name
    roster: UploadFile | None = Field(None, description="Text, CSV or xlsx")
    encoding: str | None = Field(None, max_length=30)


class KeyFile(BaseModel):
    key: UploadFile = Field(description="Text, CSV or xlsx")


class TypedKey(BaseModel):
    key: KeyText


class WorksheetOrder(BaseModel):
    operations: str = Field("+-", pattern=r"^[-+*/]{1,4}$")
    low: int = Field(1, ge=0, le=worksheet.MAX_OPERAND)
    high: int = Field(20, ge=1, le=worksheet.MAX_OPERAND)
    count: int = Field(20, ge=1, le=worksheet.MAX_QUESTIONS)
    seed: int | None = Field(None, ge=0, lt=2**63, description="The same seed gives the same sums")


class NewAssignment(BaseModel):
    name: Name
    key: KeyText = ""
    worksheet: WorksheetOrder | None = Field(None, description="Instead of a key: make up the sums")
    date: datetime.date | None = Field(None, description="Today, if absent")
    pages: Pages = 1


class AssignmentChange(BaseModel):
    name: Name | None = None
    date: datetime.date | None = None
    pages: Pages | None = None


class Paper(BaseModel):
    paper: Literal["a4", "letter"] = "a4"


class Printing(Paper):
    answers: bool = Field(False, description="The teacher's copy")


class SheetFiles(BaseModel):
    sheets: list[UploadFile] = Field(description="Photos, or a scanner's PDF or TIFF")
    alone: bool = Field(False, description="Keep each page apart, instead of joining it to the work before it")


class SheetChange(BaseModel):
    score: Score | None = Field(None, description="In place of the answers' own; null to take it back")
    out_of: Score | None = Field(None, description="If absent, what the sheet's answers are worth")
    complete: bool | None = Field(None, description="No page or sum is missing, whatever `warning` says")
    dismissed: bool | None = Field(None, description="The sheet is kept, but counts for nothing")


class OtherSheet(BaseModel):
    sheet: str = Field(max_length=32, description="Its ID")


class QuickCheck(BaseModel):
    image: UploadFile
    expected: str = Field(max_length=MAX_LENGTH)


class Owner(BaseModel):
    id: Annotated[str, StringConstraints(min_length=1, max_length=MAX_NAME_LENGTH), AfterValidator(_visible)]


class AnswerChange(BaseModel):
    text: str | None = Field(None, max_length=MAX_LENGTH, description="What is really written; absent to accept ours")
    verdict: Literal["right", "wrong"] | None = Field(None, description="Overrides what follows from the text")


class NewLine(BaseModel):
    text: str = Field("", max_length=MAX_LENGTH, description="The whole sum, as it is written")
    verdict: Literal["right", "wrong"] | None = Field(None, description="Overrides what follows from the text")
    part: int = Field(0, ge=0, lt=MAX_PAGES, description="Which of the sheet's `parts` it is on")
    point: tuple[NonNegativeInt, NonNegativeInt] | None = Field(None, description="x and y of its middle there")


class TypedAnswer(BaseModel):
    text: str = Field("", max_length=MAX_LENGTH)
    expected: str | None = Field(None, max_length=MAX_LENGTH, description="Absent for a whole sum")
    question: str | None = Field(None, max_length=MAX_LENGTH, description="The answer's; `text` may then fill its gap")


class VerdictOut(BaseModel):
    verdict: Verdict = Field(description="`check` where the text is no finished answer")


class KeyOut(TypedKey):
    questions: list[Question]
    notes: Notes


class Renamed(BaseModel):
    old: Student
    new: Student


class RosterOut(BaseModel):
    students: list[Student]
    text: str = Field(description="The same students as text to edit")
    notes: Notes
    renamed: list[Renamed] = Field(description="Who has a new name or ID, and keeps their sheets")
    removed: list[Student]

    @classmethod
    def of(cls, roster: Roster, old: list[Student]) -> "RosterOut":
        followed = successors(old, roster.students)
        return cls(
            students=list(roster.students),
            text=roster_text(roster.students),
            notes=list(roster.notes),
            renamed=[Renamed(old=before, new=after) for before, after in followed.items() if before != after],
            removed=[student for student in old if student not in followed],
        )


class GradebookOut(BaseModel):
    id: str
    name: str
    assignments: list[Assignment] = Field(description="Oldest first")
    rows: list[StudentsTerm]


class ClassOut(BaseModel):
    id: str
    name: str
    students: list[Student]
    assignments: list[Assignment]
    roster_text: str = Field(description="The students as text to edit")
    notes: Notes = []

    @classmethod
    def of(cls, found: SchoolClass, notes: tuple[str, ...] = ()) -> "ClassOut":
        return cls(**vars(found), roster_text=roster_text(found.students), notes=list(notes))


class ClassList(BaseModel):
    classes: list[ClassOut]


class AnswerOut(BaseModel):
    id: str | None = Field(description="Null where nothing is stored")
    part: int = Field(description="Which of the sheet's `parts` the box lies on")
    text: str
    expected: str | None = Field(description="From the key, or the value of the question; null where that has none")
    verdict: Verdict
    confidence: float
    box: Box | None
    reason: Reason | None
    reviewed: bool
    question: str | None = Field(description="Of a whole sum: what was asked, with _ for the answer, as in 12+7=_")
    if_accepted: Verdict = Field(description="What accepting the text would make of it; `check` if it cannot be")

    @classmethod
    def of(cls, answer: Answer) -> "AnswerOut":
        question, follows = answer.question, answer
        if answer.reviewed or answer.verdict == "check":
            follows = judge(answer.text, answer.expected, question)
        return cls(**vars(answer), part=answer.page, question=question, if_accepted=follows.verdict)


class SheetOut(BaseModel):
    id: str
    file: str
    page: int | None
    pages: int | None = Field(description="Of the whole file. During an upload it tells how far the marking has come")
    width: int
    height: int
    student: Student | None
    reason: str | None = Field(
        description="Why there is no student: no_id, doubtful_id, not_on_roster, conflict, duplicate, no_first_page"
    )
    candidates: list[Student]
    written_id: str
    id_box: Box | None
    answers: list[AnswerOut]
    parts: list[SheetPage] = Field(description="The pages of the student's work, of which the first is this one")
    confirmed: bool = Field(description="The teacher has said whose it is")
    score: Points
    out_of: Points
    by_hand: bool = Field(description="The score is the teacher's, and no answer waits for review")
    gap: str | None = Field(description="What seems to be missing: missing_page, no_sums, fewer_sums")
    warning: str | None = Field(description="The same in words")
    stray: bool = Field(description="Probably no sheet at all, such as a cover: delete it, or give it to a student")

    @classmethod
    def of(cls, sheet: Sheet) -> "SheetOut":
        fields = vars(sheet) | vars(sheet.match) | vars(sheet.parts[0])
        fields |= {name: getattr(sheet, name) for name in ("score", "out_of", "gap", "warning", "stray")}
        fields["answers"] = list(map(AnswerOut.of, sheet.answers))
        return cls(**fields, by_hand=sheet.hand_score is not None)


class MarksOut(BaseModel):
    id: str
    name: str
    class_id: str
    class_name: str
    date: datetime.date
    pages: Pages
    key: list[Question]
    key_text: str = Field(description="The key as text to edit")
    students: list[Student]
    sheets: list[SheetOut]
    missing: list[Student] = Field(description="Who has no sheet. They handed nothing in, once `unmatched` is 0")
    unmatched: int = Field(description="How many sheets wait for their student")
    most_missed: list[Missed]
    dismissed: list[SheetPage]
    notes: Notes

    @classmethod
    def of(cls, marks: Marks, notes: tuple[str, ...] = ()) -> "MarksOut":
        return cls(
            **vars(marks.assignment),
            key_text=key_text(marks.assignment.key),
            dismissed=marks.dismissed,
            notes=list(notes),
            class_name=marks.class_name,
            students=marks.students,
            sheets=list(map(SheetOut.of, marks.sheets)),
            missing=missing_students(marks.sheets, marks.students),
            unmatched=unmatched(marks.sheets),
            most_missed=most_missed(marks.sheets, marks.assignment.key),
        )


class PageOut(BaseModel):
    file: str
    page: int | None
    id: str | None = Field(description="The sheet's, unless it is blank or there is an error")
    repeated: bool = Field(description="It had been uploaded before, and nothing changed")
    blank: bool = Field(description="It was passed over as the blank back of a page")
    error: dict[str, str] | None

    @classmethod
    def of(cls, file: str, received: Received) -> "PageOut":
        error = received.error.to_dict()["error"] if received.error else None
        fields: dict[str, Any] = vars(received) | {"error": error}
        return cls(**fields, file=file, id=received.sheet_id)


class PageList(BaseModel):
    sheets: list[PageOut]
