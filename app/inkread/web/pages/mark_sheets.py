"""The API for an assignment's sheets: handing them in, and the teacher's last word on each."""

from typing import Any

from apiflask import APIBlueprint, EmptySchema, FileSchema
from flask import Response
from werkzeug.datastructures import FileStorage

from inkread.errors import InvalidRequest
from inkread.jobs.marking.grading.verdicts import judge_typed
from inkread.jobs.marking.markbook import Markbook
from inkread.jobs.marking.review import Review
from inkread.jobs.marking.text_files import clean
from inkread.web.overload import give_way
from inkread.web.pages import _mark_schemas as schemas
from inkread.web.services import database, feedback, reader

blueprint = APIBlueprint("mark_sheets", __name__, tag="Marking", url_prefix="/marking")


@blueprint.post("/assignments/<assignment_id>/sheets")
@blueprint.input(schemas.SheetFiles, location="files", arg_name="given")
@blueprint.output(schemas.PageList)
def add_sheets(assignment_id: str, given: schemas.SheetFiles) -> Any:
    """Mark and store sheets. Each page gets its own entry, and a bad one stops no other."""
    return {"sheets": [page for file in given.sheets for page in _add_file(assignment_id, file, given.alone)]}


@blueprint.get("/sheets/<sheet_id>/picture")
@blueprint.output(FileSchema(), content_type="image/jpeg")
def picture(sheet_id: str) -> Response:
    """The sheet upright, as its boxes refer to it. Each of its `parts` has a picture under its own ID."""
    stored = Markbook(database()).picture(sheet_id)
    return Response(stored.data, mimetype=stored.media_type)


@blueprint.put("/sheets/<sheet_id>/student")
@blueprint.input(schemas.Owner, arg_name="given")
@blueprint.output(EmptySchema, 204)
def set_student(sheet_id: str, given: schemas.Owner) -> str:
    """Say whose sheet it is."""
    Review(database()).give_to(sheet_id, given.id)
    return ""


@blueprint.delete("/sheets/<sheet_id>/student")
@blueprint.output(EmptySchema, 204)
def unset_student(sheet_id: str) -> str:
    """Take that back: the sheet is matched by its name or ID again."""
    Review(database()).take_from_student(sheet_id)
    return ""


@blueprint.patch("/sheets/<sheet_id>")
@blueprint.input(schemas.SheetChange, arg_name="given")
@blueprint.output(EmptySchema, 204)
def change_sheet(sheet_id: str, given: schemas.SheetChange) -> str:
    """Give a sheet a score by hand, say that nothing is missing from it, or dismiss it. What is left out stays."""
    review = Review(database())
    if given.out_of is not None and given.score is None:
        raise InvalidRequest("Give score with out_of.")
    if "score" in given.model_fields_set:
        review.set_score(sheet_id, given.score, given.out_of)
    review.set_flags(sheet_id, complete=given.complete, dismissed=given.dismissed)
    return ""


@blueprint.delete("/sheets/<sheet_id>")
@blueprint.output(EmptySchema, 204)
def delete_sheet(sheet_id: str) -> str:
    """Delete a sheet with all its pages and their pictures."""
    Review(database()).delete_sheet(sheet_id)
    return ""


@blueprint.post("/sheets/<sheet_id>/pages")
@blueprint.input(schemas.OtherSheet, arg_name="given")
@blueprint.output(EmptySchema, 204)
def add_pages(sheet_id: str, given: schemas.OtherSheet) -> str:
    """Make another sheet a further page of this one's work."""
    Review(database()).add_pages(sheet_id, given.sheet)
    return ""


@blueprint.delete("/sheets/<sheet_id>/pages/<page_id>")
@blueprint.output(EmptySchema, 204)
def take_out_page(sheet_id: str, page_id: str) -> str:
    """Make a page a sheet of its own again."""
    Review(database()).take_out_page(sheet_id, page_id)
    return ""


@blueprint.post("/sheets/<sheet_id>/answers")
@blueprint.input(schemas.NewLine, arg_name="given")
@blueprint.output(schemas.AnswerOut, 201)
def add_line(sheet_id: str, given: schemas.NewLine) -> Any:
    """Add a sum that was missed to a sheet of whole sums."""
    answer = Review(database()).add_line(sheet_id, given.text, given.verdict, given.part, given.point)
    return schemas.AnswerOut.of(answer), 201


@blueprint.get("/verdict")
@blueprint.input(schemas.TypedAnswer, location="query", arg_name="given")
@blueprint.output(schemas.VerdictOut)
def verdict_if_accepted(given: schemas.TypedAnswer) -> Any:
    """The verdict that would follow from accepting this text. Nothing is stored."""
    return {"verdict": judge_typed(clean(given.text), given.question, given.expected).verdict}


@blueprint.patch("/answers/<answer_id>")
@blueprint.input(schemas.AnswerChange, arg_name="given")
@blueprint.output(schemas.AnswerOut)
def settle(answer_id: str, given: schemas.AnswerChange) -> Any:
    """Accept a reading, correct it, or override its verdict."""
    return _settle(answer_id, given)


@blueprint.delete("/answers/<answer_id>")
@blueprint.output(EmptySchema, 204)
def remove_line(answer_id: str) -> str:
    """Take a line that is no sum off a sheet of whole sums."""
    Review(database()).remove_line(answer_id)
    return ""


@blueprint.post("/answers/<answer_id>/reopen")
@blueprint.output(EmptySchema, 204)
def reopen(answer_id: str) -> str:
    """Bring a removed line back, or else give an answer the reading and verdict that it first had."""
    Review(database()).reopen(answer_id, feedback())
    return ""


@blueprint.patch("/sheets/<sheet_id>/answers/<int:number>")
@blueprint.input(schemas.AnswerChange, arg_name="given")
@blueprint.output(schemas.AnswerOut)
def settle_by_place(sheet_id: str, number: int, given: schemas.AnswerChange) -> Any:
    """Like PATCH /marking/answers/ID. Places count from 1, and move when a line is added or removed."""
    return _settle(Review(database()).answer_at(sheet_id, number), given)


@blueprint.delete("/sheets/<sheet_id>/answers/<int:number>")
@blueprint.output(EmptySchema, 204)
def remove_line_by_place(sheet_id: str, number: int) -> str:
    """Like DELETE /marking/answers/ID."""
    review = Review(database())
    review.remove_line(review.answer_at(sheet_id, number))
    return ""


def _settle(answer_id: str, given: schemas.AnswerChange) -> schemas.AnswerOut:
    return schemas.AnswerOut.of(Review(database()).settle(answer_id, given.text, given.verdict, feedback()))


def _add_file(assignment_id: str, file: FileStorage, alone: bool) -> list[schemas.PageOut]:
    name = file.filename or "sheet"
    give_way()
    pages = []
    for received in Markbook(database()).add_file(reader(), assignment_id, name, file.read(), alone):
        pages.append(schemas.PageOut.of(name, received))
        if received.page and not received.repeated:
            give_way()
    return pages
