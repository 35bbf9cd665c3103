"""The Mark tab, and the API for classes and assignments."""

import io
import re
from collections.abc import Iterator
from contextlib import ExitStack
from tempfile import TemporaryFile
from typing import Any

from apiflask import APIBlueprint, EmptySchema, FileSchema
from flask import Response, render_template, send_file

from inkread.errors import InvalidRequest
from inkread.jobs.marking.classbook import Classbook
from inkread.jobs.marking.gradebook import Gradebook, gradebook_of, gradebook_table
from inkread.jobs.marking.grading.key import KeyAsRead, key_text, understand_key
from inkread.jobs.marking.markbook import Markbook, Marks, Sheet
from inkread.jobs.marking.printing.worksheet import id_digits_for, make_questions
from inkread.jobs.marking.results import class_table, marks_xlsx
from inkread.jobs.marking.sheets.marker import mark_one
from inkread.jobs.marking.students.roster import Roster, read_roster
from inkread.spreadsheet import XLSX_TYPE, xlsx_file
from inkread.web.overload import give_way
from inkread.web.pages import Tab
from inkread.web.pages import _mark_schemas as schemas
from inkread.web.pages._csv import csv_download
from inkread.web.services import database, reader
from inkread.web.uploads import file_bytes

blueprint = APIBlueprint("mark", __name__, tag="Marking")
TAB = Tab("Mark", "mark.page", order=30)


@blueprint.get("/mark")
@blueprint.doc(hide=True)
def page() -> str:
    return render_template("mark.html")


@blueprint.post("/marking/quick")
@blueprint.input(schemas.QuickCheck, location="files", arg_name="given")
@blueprint.output(schemas.AnswerOut)
def quick(given: schemas.QuickCheck) -> Any:
    """Check one picture against one number. Nothing is stored."""
    return schemas.AnswerOut.of(mark_one(reader(), file_bytes(given.image), given.expected))


@blueprint.post("/marking/key")
@blueprint.input(schemas.KeyFile, location="files", arg_name="given")
@blueprint.output(schemas.KeyOut)
def understand_key_file(given: schemas.KeyFile) -> Any:
    """How a key is understood, and the text that an assignment takes for it. Nothing is stored."""
    found = understand_key(given.key.read())
    return {"key": key_text(found.questions), "questions": found.questions, "notes": found.notes}


@blueprint.post("/marking/roster")
@blueprint.input(schemas.RosterFile, location="files", arg_name="given")
@blueprint.output(schemas.RosterOut)
def understand_roster_file(given: schemas.RosterFile) -> Any:
    """How a roster is understood, and what it would change in a class. Nothing is stored."""
    old = Classbook(database()).get(given.class_id).students if given.class_id else []
    return schemas.RosterOut.of(read_roster(given.roster.read(), given.encoding), old)


@blueprint.get("/marking/classes")
@blueprint.output(schemas.ClassList)
def list_classes() -> Any:
    """List the classes, with their students and assignments."""
    return {"classes": list(map(schemas.ClassOut.of, Classbook(database()).classes()))}


@blueprint.post("/marking/classes")
@blueprint.input(schemas.NewClass, location="files", arg_name="given")
@blueprint.output(schemas.ClassOut, 201)
def add_class(given: schemas.NewClass) -> Any:
    """Add a class, with or without a roster."""
    roster = read_roster(given.roster.read(), given.encoding) if given.roster else Roster()
    book = Classbook(database())
    return schemas.ClassOut.of(book.get(book.add_class(given.name, roster.students)), roster.notes), 201


@blueprint.put("/marking/classes/<class_id>/roster")
@blueprint.input(schemas.NewRoster, location="files", arg_name="given")
@blueprint.output(schemas.ClassOut)
def replace_roster(class_id: str, given: schemas.NewRoster) -> Any:
    """Replace the roster, and match the class's sheets again."""
    roster = read_roster(given.roster.read(), given.encoding)
    book = Classbook(database())
    book.replace_roster(class_id, roster.students)
    return schemas.ClassOut.of(book.get(class_id), roster.notes)


@blueprint.patch("/marking/classes/<class_id>")
@blueprint.input(schemas.ClassChange, arg_name="given")
@blueprint.output(schemas.ClassOut)
def rename_class(class_id: str, given: schemas.ClassChange) -> Any:
    """Rename a class."""
    book = Classbook(database())
    book.rename_class(class_id, given.name)
    return schemas.ClassOut.of(book.get(class_id))


@blueprint.get("/marking/classes/<class_id>/gradebook")
@blueprint.output(schemas.GradebookOut)
def gradebook(class_id: str) -> Any:
    """Each student's score in each assignment, with totals, missing work and unfinished reviews."""
    return vars(_gradebook(class_id))


@blueprint.get("/marking/classes/<class_id>/gradebook.csv")
@blueprint.output(FileSchema(), content_type="text/csv")
def gradebook_csv(class_id: str) -> Response:
    """The gradebook: a header with each assignment's name, then a row for each student."""
    book = _gradebook(class_id)
    return csv_download(gradebook_table(book), _plain_name(book.name, "gradebook.csv"))


@blueprint.get("/marking/classes/<class_id>/gradebook.xlsx")
@blueprint.output(FileSchema(), content_type=XLSX_TYPE)
def gradebook_xlsx(class_id: str) -> Response:
    """The gradebook, and a second tab with each assignment's date."""
    book = _gradebook(class_id)
    dates: list[list[object]] = [["Assignment", "Date"], *([each.name, each.date] for each in book.assignments)]
    workbook = xlsx_file([("Gradebook", gradebook_table(book)), ("Assignments", dates)], headed=True)
    return _download(workbook, XLSX_TYPE, _plain_name(book.name, "gradebook.xlsx"))


@blueprint.delete("/marking/classes/<class_id>")
@blueprint.output(EmptySchema, 204)
def delete_class(class_id: str) -> str:
    """Delete a class with its assignments, marks and pictures."""
    Classbook(database()).delete_class(class_id)
    return ""


@blueprint.post("/marking/classes/<class_id>/assignments")
@blueprint.input(schemas.NewAssignment, arg_name="given")
@blueprint.output(schemas.MarksOut, 201)
def add_assignment(class_id: str, given: schemas.NewAssignment) -> Any:
    """Add an assignment: with a key, with a new worksheet, or with neither for whole sums."""
    order, typed = given.worksheet, _typed_key(given.key)
    key = typed.questions
    if order and key:
        raise InvalidRequest("Give key or worksheet, not both.")
    if order:
        key = make_questions(order.operations, order.low, order.high, order.count, order.seed)
    assignment_id = Classbook(database()).add_assignment(class_id, given.name, key, given.date, given.pages)
    return schemas.MarksOut.of(_marks(assignment_id), typed.notes), 201


@blueprint.get("/marking/assignments/<assignment_id>")
@blueprint.output(schemas.MarksOut)
def get_marks(assignment_id: str) -> Any:
    """The assignment's sheets and verdicts, who is missing, and the most-missed questions."""
    return schemas.MarksOut.of(_marks(assignment_id))


@blueprint.put("/marking/assignments/<assignment_id>/key")
@blueprint.input(schemas.TypedKey, arg_name="given")
@blueprint.output(schemas.MarksOut)
def replace_key(assignment_id: str, given: schemas.TypedKey) -> Any:
    """Correct the key, and judge the sheets again."""
    typed = _typed_key(given.key)
    Classbook(database()).replace_key(assignment_id, typed.questions)
    return schemas.MarksOut.of(_marks(assignment_id), typed.notes)


@blueprint.patch("/marking/assignments/<assignment_id>")
@blueprint.input(schemas.AssignmentChange, arg_name="given")
@blueprint.output(schemas.MarksOut)
def change_assignment(assignment_id: str, given: schemas.AssignmentChange) -> Any:
    """Change an assignment's name, date or pages. What is left out stays."""
    Classbook(database()).change_assignment(assignment_id, given.name, given.date, given.pages)
    return schemas.MarksOut.of(_marks(assignment_id))


@blueprint.delete("/marking/assignments/<assignment_id>")
@blueprint.output(EmptySchema, 204)
def delete_assignment(assignment_id: str) -> str:
    """Delete an assignment with its marks and pictures."""
    Classbook(database()).delete_assignment(assignment_id)
    return ""


@blueprint.get("/marking/assignments/<assignment_id>/worksheet.pdf")
@blueprint.input(schemas.Printing, location="query", arg_name="given")
@blueprint.output(FileSchema(), content_type="application/pdf")
def worksheet(assignment_id: str, given: schemas.Printing) -> Response:
    """The printable worksheet for a key of sums, or the teacher's copy with the answers."""
    from inkread.jobs.marking.printing.worksheet_pdf import worksheet_pdf

    marks = _marks(assignment_id)
    name, key = marks.assignment.name, marks.assignment.key
    pdf = worksheet_pdf(key, name, id_digits_for(marks.students), given.paper, given.answers)
    return _download(pdf, "application/pdf", _file_name(marks, "answers.pdf" if given.answers else "worksheet.pdf"))


@blueprint.get("/marking/assignments/<assignment_id>/marked.pdf")
@blueprint.input(schemas.Paper, location="query", arg_name="given")
@blueprint.output(FileSchema(), content_type="application/pdf")
def marked_sheets(assignment_id: str, given: schemas.Paper) -> Response:
    """The class's sheets to hand back, each with its name, score, ticks and crosses."""
    from inkread.jobs.marking.printing.marked_pdf import write_marked_sheets

    def pictures_of(sheet: Sheet) -> Iterator[bytes]:
        give_way()
        return (Markbook(database()).picture(part.id).data for part in sheet.parts)

    marks = _marks(assignment_id)
    with ExitStack() as stack:
        file = stack.enter_context(TemporaryFile())
        write_marked_sheets(file, marks.sheets, marks.students, pictures_of, marks.assignment.name, given.paper)
        size = file.tell()
        file.seek(0)
        stack.pop_all()  # The reply closes it.
    response = send_file(file, "application/pdf", True, _file_name(marks, "marked.pdf"), conditional=False)
    response.content_length = size
    return response


@blueprint.get("/marking/assignments/<assignment_id>/key.txt")
@blueprint.output(FileSchema(), content_type="text/plain")
def key_file(assignment_id: str) -> Response:
    """The key, as `inkread mark --key` takes it."""
    marks = _marks(assignment_id)
    return _download(key_text(marks.assignment.key).encode(), "text/plain", _file_name(marks, "key.txt"))


@blueprint.get("/marking/assignments/<assignment_id>/marks.csv")
@blueprint.output(FileSchema(), content_type="text/csv")
def export_csv(assignment_id: str) -> Response:
    """The class table."""
    marks = _marks(assignment_id)
    return csv_download(class_table(marks.sheets, marks.students), _file_name(marks, "marks.csv"))


@blueprint.get("/marking/assignments/<assignment_id>/marks.xlsx")
@blueprint.output(FileSchema(), content_type=XLSX_TYPE)
def export_xlsx(assignment_id: str) -> Response:
    """The class table and the most-missed questions."""
    marks = _marks(assignment_id)
    return _download(
        marks_xlsx(marks.sheets, marks.students, marks.assignment.key), XLSX_TYPE, _file_name(marks, "marks.xlsx")
    )


def _marks(assignment_id: str) -> Marks:
    return Markbook(database()).marks(assignment_id)


def _typed_key(text: str) -> KeyAsRead:
    return understand_key(text) if text.strip() else KeyAsRead()


def _gradebook(class_id: str) -> Gradebook:
    found = Classbook(database()).get(class_id)
    term = []
    for assignment in reversed(found.assignments):
        term.append(_marks(assignment.id))
        give_way()
    return gradebook_of(found, term)


def _download(data: bytes, media_type: str, name: str) -> Response:
    return send_file(io.BytesIO(data), media_type, as_attachment=True, download_name=name)


def _file_name(marks: Marks, ending: str) -> str:
    return _plain_name(f"{marks.class_name} {marks.assignment.name}", ending)


def _plain_name(title: str, ending: str) -> str:
    name = re.sub(r"[^\w-]+", "-", title).strip("-")[:80]
    return f"{name}-{ending}".lstrip("-")
