"""The Forms tab and its API."""

import io
import re
from dataclasses import replace
from pathlib import PurePath
from typing import Any

from apiflask import APIBlueprint, EmptySchema, FileSchema
from flask import Response, render_template, send_file

from inkread.errors import InvalidRequest
from inkread.jobs.forms import learning, lines, table
from inkread.jobs.forms.library import Library
from inkread.jobs.forms.piles import Piles
from inkread.jobs.forms.template import MAX_FIELDS, MAX_NAME_LENGTH, template_of_file
from inkread.spreadsheet import XLSX_TYPE
from inkread.web.overload import give_way
from inkread.web.pages import Tab
from inkread.web.pages import _form_schemas as schemas
from inkread.web.pages._csv import csv_download
from inkread.web.pages._records import picture_response
from inkread.web.services import data_dir, database, reader
from inkread.web.uploads import file_bytes

blueprint = APIBlueprint("forms", __name__, tag="Forms")
TAB = Tab("Forms", "forms.page", order=25)


@blueprint.get("/forms")
@blueprint.doc(hide=True)
def page() -> str:
    return render_template(
        "forms.html", max_fields=MAX_FIELDS, max_name=MAX_NAME_LENGTH, can_learn=learning.can_learn()
    )


@blueprint.get("/forms/templates")
@blueprint.output(schemas.TemplateList)
def list_templates() -> Any:
    """List the templates, with their piles."""
    return {"templates": list(map(schemas.TemplateOut.of, Library(database()).all()))}


@blueprint.post("/forms/templates")
@blueprint.input(schemas.NewTemplate, location="files", arg_name="given")
@blueprint.output(schemas.TemplateOut, 201)
def add_template(given: schemas.NewTemplate) -> Any:
    """Add a template: from a picture of the form, whose fields are proposed, or from a template's file."""
    library, picture = Library(database()), given.picture and file_bytes(given.picture)
    if given.template:
        template = template_of_file(
            given.template.read(), given.template.filename or "The file", picture=picture or None
        )
        template_id = library.add(replace(template, name=given.name or template.name))
    elif given.picture and picture:
        stem = "".join(filter(str.isprintable, PurePath(given.picture.filename or "").stem))[:MAX_NAME_LENGTH].strip()
        template_id = library.propose(reader(), given.name or stem or "Form", picture, given.quarter_turns)
    else:
        raise InvalidRequest("Send a picture of the form, or a template.")
    return schemas.TemplateOut.of(library.get(template_id)), 201


@blueprint.get("/forms/templates/<template_id>")
@blueprint.output(schemas.TemplateOut)
def get_template(template_id: str) -> Any:
    """A template's fields, rules and piles."""
    return schemas.TemplateOut.of(Library(database()).get(template_id))


@blueprint.patch("/forms/templates/<template_id>")
@blueprint.input(schemas.TemplateChange, arg_name="given")
@blueprint.output(schemas.TemplateOut)
def change_template(template_id: str, given: schemas.TemplateChange) -> Any:
    """Replace the name, the fields or the rules. Pages that must be read again become `stale`."""
    library = Library(database())
    library.change(template_id, {key: value for key, value in given if value is not None})
    return schemas.TemplateOut.of(library.get(template_id))


@blueprint.delete("/forms/templates/<template_id>")
@blueprint.output(EmptySchema, 204)
def delete_template(template_id: str) -> str:
    """Delete a template with its piles and their pictures."""
    Library(database()).delete(template_id)
    return ""


@blueprint.get("/forms/templates/<template_id>/picture")
@blueprint.output(FileSchema(), content_type="image/jpeg")
def template_picture(template_id: str) -> Response:
    """The form, as the boxes refer to it."""
    return picture_response(Library(database()).picture(template_id))


@blueprint.get("/forms/templates/<template_id>/template.json")
@blueprint.output(FileSchema(), content_type="application/json")
def template_file(template_id: str) -> Response:
    """The file that `inkread form` takes, with the picture inside it."""
    library = Library(database())
    return _download(library.as_file(template_id), "application/json", library.get(template_id).template.name, ".json")


@blueprint.post("/forms/templates/<template_id>/piles")
@blueprint.input(schemas.PileName, arg_name="given")
@blueprint.output(schemas.PileOut, 201)
def add_pile(template_id: str, given: schemas.PileName) -> Any:
    """Start a pile of this form."""
    piles = Piles(database())
    return schemas.PileOut.of(piles.get(piles.add(template_id, given.name))), 201


@blueprint.get("/forms/piles/<pile_id>")
@blueprint.output(schemas.PileOut)
def get_pile(pile_id: str) -> Any:
    """Every page with its fields, and those that were set aside with the reason."""
    return schemas.PileOut.of(Piles(database()).get(pile_id))


@blueprint.patch("/forms/piles/<pile_id>")
@blueprint.input(schemas.PileName, arg_name="given")
@blueprint.output(EmptySchema, 204)
def rename_pile(pile_id: str, given: schemas.PileName) -> str:
    """Rename a pile."""
    Piles(database()).rename(pile_id, given.name)
    return ""


@blueprint.delete("/forms/piles/<pile_id>")
@blueprint.output(EmptySchema, 204)
def delete_pile(pile_id: str) -> str:
    """Delete a pile with its pages and corrections."""
    Piles(database()).delete(pile_id)
    return ""


@blueprint.post("/forms/piles/<pile_id>/pages")
@blueprint.input(schemas.PageFiles, location="files", arg_name="given")
@blueprint.output(schemas.PageList)
def add_pages(pile_id: str, given: schemas.PageFiles) -> Any:
    """Read and store pages. Each gets its own entry, and a bad one stops no other."""
    pages = []
    for file in given.pages:
        for added in Piles(database()).add_file(reader(), pile_id, file.filename or "page", file.read()):
            pages.append(added.to_dict())
            give_way()
    return {"pages": pages}


@blueprint.get("/forms/piles/<pile_id>/newest")
@blueprint.output(schemas.NewestPage)
def newest_page(pile_id: str) -> Any:
    """The page that was stored last, which tells how far a long file has come."""
    return schemas.NewestPage.model_validate(Piles(database()).newest_page(pile_id) or {})


@blueprint.get("/forms/piles/<pile_id>/table.xlsx")
@blueprint.output(FileSchema(), content_type=XLSX_TYPE)
def export_xlsx(pile_id: str) -> Response:
    """A row for each form, and a second sheet for what was set aside."""
    pile = Piles(database()).get(pile_id)
    return _download(
        table.workbook(pile.form.template, (each.to_dict() for each in pile.pages)), XLSX_TYPE, pile.title, ".xlsx"
    )


@blueprint.get("/forms/piles/<pile_id>/table.csv")
@blueprint.output(FileSchema(), content_type="text/csv")
def export_csv(pile_id: str) -> Response:
    """A row for each form."""
    pile = Piles(database()).get(pile_id)
    rows = [table.row_of(pile.form.template, each.to_dict()) for each in pile.pages if not each.row.error]
    return csv_download([table.headings(pile.form.template), *rows], _file_name(pile.title, ".csv"))


@blueprint.get("/forms/piles/<pile_id>/lines.zip")
@blueprint.output(FileSchema(), content_type="application/zip")
def export_lines(pile_id: str) -> Response:
    """The checked fields, as a folder for `inkread train --lines`."""
    return _download(lines.zipped(Piles(database()).checked_lines(pile_id)), "application/zip", "lines", ".zip")


@blueprint.post("/forms/piles/<pile_id>/learning")
@blueprint.output(schemas.Learning, 202)
def learn(pile_id: str) -> Any:
    """Start to learn from the checked fields. If that reads them better, the pile's pages become `stale`."""
    piles = Piles(database())
    learning.start(data_dir(), pile_id, piles.checked_lines(pile_id), lambda: piles.mark_stale(pile_id))
    return {"state": "running"}, 202


@blueprint.get("/forms/piles/<pile_id>/learning")
@blueprint.output(schemas.Learning)
def learning_status(pile_id: str) -> Any:
    """Whether it is learning from this pile, or how that ended."""
    return learning.status(data_dir(), pile_id)


@blueprint.put("/forms/pages/<page_id>/value")
@blueprint.input(schemas.Check, arg_name="given")
@blueprint.output(schemas.PageOut)
def check_value(page_id: str, given: schemas.Check) -> Any:
    """Confirm or correct one field. The rules are applied again."""
    return Piles(database()).check(page_id, given.field, given.text).to_dict()


@blueprint.post("/forms/pages/<page_id>/reading")
@blueprint.output(schemas.PageOut)
def read_again(page_id: str) -> Any:
    """Read a page again, with the template and the models as they are now. Checked fields stay."""
    return Piles(database()).read_again(reader(), page_id).to_dict()


@blueprint.get("/forms/pages/<page_id>/picture")
@blueprint.output(FileSchema(), content_type="image/jpeg")
def page_picture(page_id: str) -> Response:
    """The page upright, as its boxes refer to it."""
    return picture_response(Piles(database()).picture(page_id))


@blueprint.get("/forms/pages/<page_id>/crop")
@blueprint.input(schemas.FieldName, location="query", arg_name="given")
@blueprint.output(FileSchema(), content_type="image/jpeg")
def crop(page_id: str, given: schemas.FieldName) -> Response:
    """One field as the page shows it, level."""
    return picture_response(Piles(database()).crop(page_id, given.field))


@blueprint.delete("/forms/pages/<page_id>")
@blueprint.output(EmptySchema, 204)
def delete_page(page_id: str) -> str:
    """Delete a page with its pictures."""
    Piles(database()).delete_page(page_id)
    return ""


def _download(data: bytes, media_type: str, name: str, ending: str) -> Response:
    return send_file(io.BytesIO(data), media_type, as_attachment=True, download_name=_file_name(name, ending))


def _file_name(name: str, ending: str) -> str:
    return (re.sub(r"[^\w-]+", "-", name).strip("-")[:80] or "forms") + ending
