"""The rows of a CSV or xlsx file, as the text that a teacher sees in each cell."""

import csv
import io
import re
import warnings
import zipfile
from decimal import Decimal
from itertools import islice
from typing import Any

from inkread.errors import InkreadError, InvalidRequest, TooLarge
from inkread.jobs.marking.text_files import clean

Rows = list[list[str]]

MAX_TABLE_BYTES = 2 * 1024 * 1024
MAX_UNPACKED_BYTES = 20 * 1024 * 1024
MAX_ROWS = 5_000
MAX_COLUMNS = 60
MAX_TABS = 10
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"


def is_workbook(data: bytes, what: str) -> bool:
    """Also refuses what is too large, or a kind of spreadsheet that we cannot open."""
    if len(data) > MAX_TABLE_BYTES:
        raise TooLarge(f"The {what} is too large: the limit is 2 MB.")
    if data.startswith(_OLD_EXCEL):
        raise InvalidRequest(f"The {what} is an old or password-protected Excel file. Save it as xlsx or CSV.")
    return data.startswith(b"PK\x03\x04")


def workbook_tabs(data: bytes, what: str) -> list[Rows]:
    """The rows of each visible tab, starting with the one that was open when the file was saved."""
    import openpyxl

    try:
        if sum(entry.file_size for entry in zipfile.ZipFile(io.BytesIO(data)).infolist()) > MAX_UNPACKED_BYTES:
            raise TooLarge(f"The {what} is too large: the limit is 20 MB unpacked.")
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
            tabs = [tab for tab in book.worksheets if tab.sheet_state == "visible"]
            return [_tab_rows(tab, what) for tab in sorted(tabs, key=lambda tab: tab is not book.active)[:MAX_TABS]]
    except InkreadError:
        raise
    except Exception as error:  # openpyxl raises nearly anything on a broken file.
        raise InvalidRequest(f"The {what} cannot be opened as a workbook. Save it as xlsx or CSV.") from error


def csv_rows(text: str, separator: str, what: str) -> Rows:
    reader = csv.reader(io.StringIO(text, newline=None), delimiter=separator, skipinitialspace=True)
    try:
        rows = [[clean(cell) for cell in row[:MAX_COLUMNS]] for row in islice(reader, MAX_ROWS)]
        if any(cell.strip() for row in reader for cell in row):
            raise _too_long(what)
    except csv.Error as error:
        raise InvalidRequest(f"Line {reader.line_num} of the {what} cannot be read: {error}.") from error
    return rows


def _tab_rows(tab: Any, what: str) -> Rows:
    # Some programs declare a wrong size, which would cut the table short.
    tab.reset_dimensions()
    rows = [list(map(_shown, row)) for row in islice(tab.iter_rows(max_col=MAX_COLUMNS), MAX_ROWS + 1)]
    if len(rows) > MAX_ROWS and any(rows.pop()):
        raise _too_long(what)
    return rows


def _shown(cell: Any) -> str:
    value = cell.value
    if isinstance(value, bool) or not isinstance(value, int | float):
        return "" if value is None else clean(str(value))
    # A spreadsheet shows 15 digits, which hides that 0.1 + 0.2 is not 0.3 in binary.
    text = str(value) if isinstance(value, int) else format(Decimal(f"{value:.15g}"), "f")
    padded = re.fullmatch("0{1,20}", cell.number_format or "") and text.isdigit()
    return text.zfill(len(cell.number_format)) if padded else text


def _too_long(what: str) -> TooLarge:
    return TooLarge(f"The {what} is too long: the limit is {MAX_ROWS:,} rows.")
