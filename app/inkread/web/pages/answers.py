"""What is done with an answer, as read or as corrected: working out its sums, and making it a spreadsheet."""

from typing import Literal

from apiflask import APIBlueprint
from flask import Response
from pydantic import BaseModel, Field

from inkread.errors import TooLarge
from inkread.jobs.sums import work_out
from inkread.spreadsheet import XLSX_TYPE, table_of, xlsx_file
from inkread.web.access import open_to_visitors
from inkread.web.pages._csv import csv_download
from inkread.web.pages._records import Query, download, file_reply
from inkread.web.parsing import takes_large_json

blueprint = APIBlueprint("answers", __name__)

# A full page of characters, with a space or a line break after each.
MAX_TEXT = 10_000
# Blank ones included. It keeps a request to about a second.
MAX_CELLS = 20_000
MAX_CELL_TEXT = 1000


class SumsRequest(BaseModel):
    text: str = Field(max_length=MAX_TEXT)


class Sum(BaseModel):
    value: str | None = Field(description="Of a sum")
    true: bool | None = Field(description="Of an equation or a comparison")


class Sums(BaseModel):
    lines: list[Sum]


class SpreadsheetCell(BaseModel):
    row: int = Field(ge=0)
    column: int = Field(ge=0)
    text: str = Field(max_length=MAX_CELL_TEXT)
    certain: bool = True


class SpreadsheetRequest(BaseModel):
    cells: list[SpreadsheetCell] = Field(min_length=1, max_length=MAX_CELLS)


class SpreadsheetQuery(Query):
    format: Literal["xlsx", "csv"] = "xlsx"
    pad: bool = Field(True, description="Whether short rows are filled up with blank cells")


@blueprint.post("/sums")
@blueprint.input(SumsRequest, arg_name="given")
@blueprint.output(Sums)
@open_to_visitors
def sums(given: SumsRequest) -> Sums:
    """Work out each line of a text."""
    return Sums(lines=[Sum(**vars(work_out(line))) for line in given.text.split("\n")])


@blueprint.post("/spreadsheet")
@blueprint.input(SpreadsheetRequest, arg_name="given")
@blueprint.input(SpreadsheetQuery, location="query", arg_name="query")
@blueprint.doc(responses=file_reply(XLSX_TYPE, "text/csv"))
@open_to_visitors
@takes_large_json
def spreadsheet(given: SpreadsheetRequest, query: SpreadsheetQuery) -> Response:
    """Make a spreadsheet of a reply's cells. Nothing is stored."""
    if (1 + max(cell.row for cell in given.cells)) * (1 + max(cell.column for cell in given.cells)) > MAX_CELLS:
        raise TooLarge(f"The table is too large: the limit is {MAX_CELLS:,} cells, blank ones included.")
    rows = table_of(given.model_dump())
    if not query.pad:
        given_places = {(cell.row, cell.column) for cell in given.cells}
        for number, row in enumerate(rows):
            while row and (number, len(row) - 1) not in given_places:
                row.pop()
    if query.format == "csv":
        return csv_download(rows, "inkread.csv")
    return download(iter([xlsx_file([("Table", rows)])]), XLSX_TYPE, "inkread.xlsx")
