"""The Mark tab and its API."""

import io
import re
from typing import Any

from apiflask import APIBlueprint, EmptySchema, FileSchema
from flask import Response, render_template, send_file
from werkzeug.datastructures import FileStorage

from inkread.errors import InvalidRequest
from inkread.jobs.marking.classbook import Classbook
from inkread.jobs.marking.grading.arithmetic import tidy
from inkread.jobs.marking.grading.key import Key, key_text, parse_key, read_key
from inkread.jobs.marking.grading.verdicts import judge
from inkread.jobs.marking.markbook import Markbook, Marks, Sheet
from inkread.jobs.marking.printing.worksheet import id_digits_for, make_questions
from inkread.jobs.marking.results import class_table, marks_xlsx
from inkread.jobs.marking.sheets.marker import mark_one
from inkread.jobs.marking.students.roster import Roster, read_roster
from inkread.jobs.marking.text_files import clean
from inkread.web.overload import give_way
from inkread.web.pages import Tab
from inkread.web.pages import _mark_schemas as schemas
from inkread.web.pages._csv import csv_download
from inkread.web.services import database, feedback, reader
from inkread.web.uploads import file_bytes

blueprint = APIBlueprint("mark", __name__, tag="Marking")
TAB = Tab("Mark", "mark.page", order=30)

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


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


@blueprint.get("/marking/verdict")
@blueprint.input(schemas.TypedAnswer, location="query", arg_name="given")
@blueprint.output(schemas.VerdictOut)
def verdict_if_accepted(given: schemas.TypedAnswer) -> Any:
    """The verdict that would follow from accepting this text. Nothing is stored."""
    return {"verdict": judge(tidy(clean(given.text)), given.expected).verdict}


@blueprint.post("/marking/key")
@blueprint.input(schemas.KeyFile, location="files", arg_name="given")
@blueprint.output(schemas.TypedKey)
def key_as_text(given: schemas.KeyFile) -> Any:
    """Turn a key file into the text that an assignment takes. Nothing is stored."""
    return {"key": key_text(read_key(given.key.read()))}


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
    order, key = given.worksheet, _typed_key(given.key)
    if order and key:
        raise InvalidRequest("Give key or worksheet, not both.")
    if order:
        key = make_questions(order.operations, order.low, order.high, order.count, order.seed)
    return schemas.MarksOut.of(_marks(Classbook(database()).add_assignment(class_id, given.name, key))), 201


@blueprint.get("/marking/assignments/<assignment_id>")
@blueprint.output(schemas.MarksOut)
def get_marks(assignment_id: str) -> Any:
    """The assignment's sheets and verdicts, who is missing, and the most-missed questions."""
    return schemas.MarksOut.of(_marks(assignment_id))


@blueprint.put("/marking/assignments/<assignment_id>/key")
@blueprint.input(schemas.TypedKey, arg_name="given")
@blueprint.output(schemas.MarksOut)
def replace_key(assignment_id: str, given: schemas.TypedKey) -> Any:
    """Correct the key, and judge the changed questions again."""
    Classbook(database()).replace_key(assignment_id, _typed_key(given.key))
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
    return _download(pdf, "application/pdf", marks, "answers.pdf" if given.answers else "worksheet.pdf")


@blueprint.get("/marking/assignments/<assignment_id>/marked.pdf")
@blueprint.input(schemas.Paper, location="query", arg_name="given")
@blueprint.output(FileSchema(), content_type="application/pdf")
def marked_sheets(assignment_id: str, given: schemas.Paper) -> Response:
    """The class's sheets to hand back, each with its name, score, ticks and crosses."""
    from inkread.jobs.marking.printing.marked_pdf import marked_sheets_pdf

    def picture_of(sheet: Sheet) -> bytes:
        give_way()
        return Markbook(database()).picture(sheet.id).data

    marks = _marks(assignment_id)
    pdf = marked_sheets_pdf(marks.sheets, marks.students, picture_of, marks.assignment.name, given.paper)
    return _download(pdf, "application/pdf", marks, "marked.pdf")


@blueprint.get("/marking/assignments/<assignment_id>/key.txt")
@blueprint.output(FileSchema(), content_type="text/plain")
def key_file(assignment_id: str) -> Response:
    """The key, as `inkread mark --key` takes it."""
    marks = _marks(assignment_id)
    return _download(key_text(marks.assignment.key).encode(), "text/plain", marks, "key.txt")


@blueprint.get("/marking/assignments/<assignment_id>/marks.csv")
@blueprint.output(FileSchema(), content_type="text/csv")
def export_csv(assignment_id: str) -> Response:
    """The class table."""
    marks = _marks(assignment_id)
    return csv_download(class_table(marks.sheets, marks.students), _file_name(marks, "marks.csv"))


@blueprint.get("/marking/assignments/<assignment_id>/marks.xlsx")
@blueprint.output(FileSchema(), content_type=XLSX)
def export_xlsx(assignment_id: str) -> Response:
    """The class table and the most-missed questions."""
    marks = _marks(assignment_id)
    return _download(marks_xlsx(marks.sheets, marks.students, marks.assignment.key), XLSX, marks, "marks.xlsx")


@blueprint.post("/marking/assignments/<assignment_id>/sheets")
@blueprint.input(schemas.SheetFiles, location="files", arg_name="given")
@blueprint.output(schemas.PageList)
def add_sheets(assignment_id: str, given: schemas.SheetFiles) -> Any:
    """Mark and store sheets. Each page gets its own entry, and a bad one stops no other."""
    return {"sheets": [page for file in given.sheets for page in _add_file(assignment_id, file)]}


@blueprint.get("/marking/sheets/<sheet_id>/picture")
@blueprint.output(FileSchema(), content_type="image/jpeg")
def picture(sheet_id: str) -> Response:
    """The sheet upright, as its boxes refer to it."""
    stored = Markbook(database()).picture(sheet_id)
    return Response(stored.data, mimetype=stored.media_type)


@blueprint.put("/marking/sheets/<sheet_id>/student")
@blueprint.input(schemas.Owner, arg_name="given")
@blueprint.output(EmptySchema, 204)
def set_student(sheet_id: str, given: schemas.Owner) -> str:
    """Say whose sheet it is."""
    Markbook(database()).give_to(sheet_id, given.id)
    return ""


@blueprint.patch("/marking/sheets/<sheet_id>/answers/<int:number>")
@blueprint.input(schemas.Review, arg_name="given")
@blueprint.output(schemas.AnswerOut)
def review(sheet_id: str, number: int, given: schemas.Review) -> Any:
    """Accept a reading, correct it, or override its verdict. Answers count from 1."""
    return schemas.AnswerOut.of(Markbook(database()).review(sheet_id, number, given.text, given.verdict, feedback()))


@blueprint.delete("/marking/sheets/<sheet_id>/answers/<int:number>")
@blueprint.output(EmptySchema, 204)
def remove_line(sheet_id: str, number: int) -> str:
    """Take a line that is no sum off a sheet of whole sums."""
    Markbook(database()).remove_line(sheet_id, number)
    return ""


@blueprint.delete("/marking/sheets/<sheet_id>")
@blueprint.output(EmptySchema, 204)
def delete_sheet(sheet_id: str) -> str:
    """Delete a sheet with its picture."""
    Markbook(database()).delete_sheet(sheet_id)
    return ""


def _marks(assignment_id: str) -> Marks:
    return Markbook(database()).marks(assignment_id)


def _typed_key(text: str) -> Key:
    return parse_key(text) if text.strip() else ()


def _add_file(assignment_id: str, file: FileStorage) -> list[schemas.PageOut]:
    name = file.filename or "sheet"
    give_way()
    pages = []
    for received in Markbook(database()).add_file(reader(), assignment_id, name, file.read()):
        pages.append(schemas.PageOut.of(name, received))
        if received.page and not received.repeated:
            give_way()
    return pages


def _download(data: bytes, media_type: str, marks: Marks, ending: str) -> Response:
    return send_file(io.BytesIO(data), media_type, as_attachment=True, download_name=_file_name(marks, ending))


def _file_name(marks: Marks, ending: str) -> str:
    name = re.sub(r"[^\w-]+", "-", f"{marks.class_name} {marks.assignment.name}").strip("-")[:80]
    return f"{name}-{ending}".lstrip("-")
