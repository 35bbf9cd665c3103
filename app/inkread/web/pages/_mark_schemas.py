"""What the marking routes take and give."""

from typing import Annotated, Literal

from apiflask.fields import UploadFile
from pydantic import AfterValidator, BaseModel, Field, StringConstraints

from inkread.jobs.marking.classbook import Assignment, SchoolClass
from inkread.jobs.marking.grading.arithmetic import MAX_LENGTH
from inkread.jobs.marking.grading.evidence import Reason
from inkread.jobs.marking.grading.key import Question
from inkread.jobs.marking.grading.missing_number import question_in
from inkread.jobs.marking.grading.verdicts import Answer, Verdict, judge
from inkread.jobs.marking.markbook import Marks, Received, Sheet
from inkread.jobs.marking.printing import worksheet
from inkread.jobs.marking.results import Missed, missing_students, most_missed, unmatched
from inkread.jobs.marking.students.roster import MAX_NAME_LENGTH, Student
from inkread.jobs.marking.text_files import clean
from inkread.pictures.decode import Box


def _visible(text: str) -> str:
    if not clean(text):
        raise ValueError("must not be empty")
    return clean(text)


Name = Annotated[str, StringConstraints(min_length=1, max_length=100), AfterValidator(_visible)]
KeyText = Annotated[str, Field(max_length=100_000, description="One answer or one sum a line; empty for whole sums")]


class NewRoster(BaseModel):
    roster: UploadFile = Field(description="Text, CSV or xlsx")
    encoding: str | None = Field(None, max_length=30, description="A CSV file's code page, if names come out wrong")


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


class Paper(BaseModel):
    paper: Literal["a4", "letter"] = "a4"


class Printing(Paper):
    answers: bool = Field(False, description="The teacher's copy")


class SheetFiles(BaseModel):
    sheets: list[UploadFile] = Field(description="Photos, or a scanner's PDF or TIFF")


class QuickCheck(BaseModel):
    image: UploadFile
    expected: str = Field(max_length=MAX_LENGTH)


class Owner(BaseModel):
    id: Annotated[str, StringConstraints(min_length=1, max_length=MAX_NAME_LENGTH), AfterValidator(_visible)]


class Review(BaseModel):
    text: str | None = Field(None, max_length=MAX_LENGTH, description="What is really written; absent to accept ours")
    verdict: Literal["right", "wrong"] | None = Field(None, description="Overrides what follows from the text")


class TypedAnswer(BaseModel):
    text: str = Field("", max_length=MAX_LENGTH)
    expected: str | None = Field(None, max_length=MAX_LENGTH, description="Absent for a whole sum")


class VerdictOut(BaseModel):
    verdict: Verdict = Field(description="`check` where the text is no finished answer")


class ClassOut(BaseModel):
    id: str
    name: str
    students: list[Student]
    assignments: list[Assignment]
    notes: list[str] = Field([], description="What was guessed or left out of the roster just sent")

    @classmethod
    def of(cls, found: SchoolClass, notes: tuple[str, ...] = ()) -> "ClassOut":
        return cls(**vars(found), notes=list(notes))


class ClassList(BaseModel):
    classes: list[ClassOut]


class AnswerOut(BaseModel):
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
        follows = judge(answer.text, answer.expected) if answer.reviewed or answer.verdict == "check" else answer
        return cls(**vars(answer), question=question_in(answer.evidence), if_accepted=follows.verdict)


class SheetOut(BaseModel):
    id: str
    file: str
    page: int | None
    pages: int | None = Field(description="Of the whole file. During an upload it tells how far the marking has come")
    width: int
    height: int
    student: Student | None
    reason: str | None = Field(
        description="Why there is no student: no_id, doubtful_id, not_on_roster, conflict, duplicate"
    )
    candidates: list[Student]
    written_id: str
    id_box: Box | None
    answers: list[AnswerOut]
    score: int
    stray: bool = Field(description="Probably no sheet at all, such as a cover: delete it, or give it to a student")

    @classmethod
    def of(cls, sheet: Sheet) -> "SheetOut":
        fields = vars(sheet) | vars(sheet.match)
        fields["answers"] = list(map(AnswerOut.of, sheet.answers))
        return cls(**fields, score=sheet.count("right"), stray=sheet.stray)


class MarksOut(BaseModel):
    id: str
    name: str
    class_id: str
    class_name: str
    key: list[Question]
    students: list[Student]
    sheets: list[SheetOut]
    missing: list[Student] = Field(description="Who has no sheet. They handed nothing in, once `unmatched` is 0")
    unmatched: int = Field(description="How many sheets wait for their student")
    most_missed: list[Missed]

    @classmethod
    def of(cls, marks: Marks) -> "MarksOut":
        return cls(
            **vars(marks.assignment),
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
    id: str | None = Field(description="The sheet's, unless there is an error")
    repeated: bool = Field(description="It had been uploaded before, and nothing changed")
    error: dict[str, str] | None

    @classmethod
    def of(cls, file: str, received: Received) -> "PageOut":
        error = received.error.to_dict()["error"] if received.error else None
        return cls(file=file, page=received.page, id=received.sheet_id, repeated=received.repeated, error=error)


class PageList(BaseModel):
    sheets: list[PageOut]
