"""The Codes tab: verifying what a visitor typed, and the library."""

from apiflask import APIBlueprint
from flask import Response, make_response, render_template, request
from pydantic import BaseModel, Field

from inkread.errors import InvalidRequest
from inkread.jobs.codes import Code, Verdict, add_picture, as_digits, export_zip, verify
from inkread.pictures.folders import PICTURE_SUFFIXES
from inkread.store import codes as library
from inkread.store.pictures import load_picture
from inkread.web.pages import Tab
from inkread.web.pages._csv import callers_csv_style
from inkread.web.pages._records import Paging, download, file_reply, form_body, picture_response, sent_fields
from inkread.web.services import database, reader
from inkread.web.uploads import uploaded_image

blueprint = APIBlueprint("codes", __name__)
TAB = Tab("Codes", "codes.page", order=50)


class Attempt(BaseModel):
    digits: str = Field(description="What the visitor typed; a string, because leading zeros count")


class Outcome(BaseModel):
    result: Verdict


class Addition(BaseModel):
    name: str = Field("", description="By default, that of the uploaded file")


class Added(Code):
    new: bool = Field(description="False if the library had the picture already")


class Correction(BaseModel):
    number: str | None = Field(description="Null, if not confirmed, puts the picture back among those to check")
    confirmed: bool = Field(True, description="False takes a confirmation back")


class LibraryQuery(Paging):
    number: str | None = Field(None, description="Exactly these digits")
    doubtful: bool = Field(False, description="Only those that wait for correction")


class LibraryPage(BaseModel):
    codes: list[Code]
    next: int | None


class LibrarySize(BaseModel):
    pictures: int
    doubtful: int


@blueprint.get("/codes")
@blueprint.doc(hide=True)
def page() -> str:
    return render_template("codes.html", suffixes=PICTURE_SUFFIXES)


@blueprint.post("/codes/verify")
@blueprint.output(Outcome)
@blueprint.doc(extensions=form_body(Attempt, "image"))
def check() -> Outcome:
    """Check typed digits against a code picture. Nothing is stored, and the reply does not hold the code."""
    return Outcome(result=verify(reader(), uploaded_image(), sent_fields(Attempt).digits))


@blueprint.post("/codes/library")
@blueprint.output(Added, 201)
@blueprint.doc(responses={200: "In the library already"}, extensions=form_body(Addition, "image"))
def add() -> Response:
    """Read one picture and store it, unless the library has it already."""
    picture, files = uploaded_image(), request.files.getlist("image")
    if len(files) > 1:
        raise InvalidRequest("image must be one file. Send each picture in a request of its own.")
    name = sent_fields(Addition).name or (files and files[0].filename) or ""
    code, is_new = add_picture(database(), reader(), picture, name)
    return make_response({**code.model_dump(), "new": is_new}, 201 if is_new else 200)


@blueprint.get("/codes/library")
@blueprint.input(LibraryQuery, location="query", arg_name="query")
@blueprint.output(LibraryPage)
def find(query: LibraryQuery) -> LibraryPage:
    """Look up pictures, the newest first."""
    number = query.number and as_digits(query.number, "number")
    with database().reading() as connection:
        rows = library.find_codes(connection, number, query.doubtful, query.before, query.count + 1)
    shown = [Code.of(row) for row in rows[: query.count]]
    return LibraryPage(codes=shown, next=shown[-1].id if len(rows) > query.count else None)


@blueprint.get("/codes/library/size")
@blueprint.output(LibrarySize)
def size() -> LibrarySize:
    """Count the pictures, and those that wait for correction."""
    with database().reading() as connection:
        pictures, doubtful = library.count_codes(connection)
    return LibrarySize(pictures=pictures, doubtful=doubtful)


@blueprint.get("/codes/library.zip")
@blueprint.doc(responses=file_reply("application/zip"))
def export() -> Response:
    """Export every picture, named by its number, and a table of them."""
    return download(export_zip(database(), callers_csv_style()), "application/zip", "codes.zip")


@blueprint.get("/codes/library/<int:code_id>/picture")
@blueprint.doc(responses=file_reply("image/png"))
def picture(code_id: int) -> Response:
    """Get a stored picture."""
    with database().reading() as connection:
        return picture_response(load_picture(connection, library.get_code(connection, code_id).picture))


@blueprint.patch("/codes/library/<int:code_id>")
@blueprint.input(Correction, arg_name="correction")
@blueprint.output(Code)
def correct(code_id: int, correction: Correction) -> Code:
    """Confirm or correct a picture's number."""
    waits = correction.number is None and not correction.confirmed
    number = None if waits else as_digits(correction.number or "", "number")
    with database().writing() as connection:
        return Code.of(library.set_number(connection, code_id, number, confirmed=correction.confirmed))


@blueprint.delete("/codes/library/<int:code_id>")
@blueprint.output({}, 204)
def delete(code_id: int) -> str:
    """Delete a picture for good."""
    with database().writing() as connection:
        library.delete_code(connection, code_id)
    database().erase_deleted()
    return ""
