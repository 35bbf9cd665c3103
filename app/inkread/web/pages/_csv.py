"""CSV downloads in the form that the caller's Excel opens into columns."""

from collections.abc import Iterable, Sequence

from flask import Response, request

from inkread.errors import InvalidRequest
from inkread.spreadsheet import COMMAS, SEMICOLONS, CsvStyle, csv_chunks, csv_style_for
from inkread.web.pages._records import download

_CHOSEN = {"comma": COMMAS, "semicolon": SEMICOLONS}


def csv_download(rows: Iterable[Sequence[object]], name: str) -> Response:
    """Give numbers as numbers or as `Written`, so that they get the right decimal mark. `rows` may be a generator."""
    return download(csv_chunks(rows, callers_csv_style()), "text/csv", name)


def callers_csv_style() -> CsvStyle:
    """By `?separator=`, else by the browser's first language. A script names no language, and gets commas."""
    if chosen := request.args.get("separator"):
        if chosen not in _CHOSEN:
            raise InvalidRequest("separator must be comma or semicolon.")
        return _CHOSEN[chosen]
    return csv_style_for(request.accept_languages.best or "")
