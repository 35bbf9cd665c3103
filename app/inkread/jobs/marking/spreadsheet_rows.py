"""The rows of a CSV or xlsx file, as the text that a teacher sees in each cell."""

import csv
import io
import re
import warnings
import zipfile
from datetime import date, time, timedelta
from decimal import Decimal
from fractions import Fraction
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
TYPE_AGAIN = "Format the column as text, and type it again."


class Unreadable(str):
    """A cell that no longer holds what was typed into it. `reason` completes the sentence "Line 3 of the key …"."""

    reason = ""

    @classmethod
    def of(cls, shown: str, reason: str) -> "Unreadable":
        cell = cls(shown)
        cell.reason = reason
        return cell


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
            book, formulas = (
                openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=values, keep_links=False)
                for values in (True, False)
            )
            tabs = [tab for tab in book.worksheets if tab.sheet_state == "visible"]
            tabs.sort(key=lambda tab: tab is not book.active)
            return [_tab_rows(tab, formulas[tab.title], what) for tab in tabs[:MAX_TABS]]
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


def _tab_rows(values: Any, formulas: Any, what: str) -> Rows:
    # Some programs declare a wrong size, which would cut the table short.
    values.reset_dimensions()
    formulas.reset_dimensions()
    both = zip(values.iter_rows(max_col=MAX_COLUMNS), formulas.iter_rows(max_col=MAX_COLUMNS), strict=True)
    rows = [list(map(_shown, *pair)) for pair in islice(both, MAX_ROWS + 1)]
    if len(rows) > MAX_ROWS and any(rows.pop()):
        raise _too_long(what)
    return rows


def _shown(cell: Any, formula: Any) -> str:
    value = cell.value
    # A formula that gave empty text has the type "str"; one that was never worked out has none.
    if value is None and formula.data_type == "f" and cell.data_type != "str":
        text = clean(str(getattr(formula.value, "text", formula.value)))
        unsaved = "has a formula with no stored value. Open the file in a spreadsheet, and save it again."
        return text if re.fullmatch(r"=[-+*/^\d.() ]+", text) else Unreadable.of(text, unsaved)
    if cell.data_type == "e":
        return Unreadable.of(str(value), "has a formula that failed.")
    if isinstance(value, date | time | timedelta):
        shown = str(value).removesuffix(" 00:00:00")
        return Unreadable.of(shown, f"is a date or a time, which a spreadsheet may have made of a sum. {TYPE_AGAIN}")
    if isinstance(value, bool) or not isinstance(value, int | float):
        return "" if value is None else clean(str(value))
    return _number(value, cell.number_format or "")


def _number(value: int | float, number_format: str) -> str:
    is_percent = number_format.endswith("%")
    value *= 100 if is_percent else 1
    # A spreadsheet shows 15 digits, which hides that 0.1 + 0.2 is not 0.3 in binary.
    text = str(value) if isinstance(value, int) else format(Decimal(f"{value:.15g}"), "f")
    fraction = Fraction(text).limit_denominator(10_000)
    if "?/" in number_format and abs(fraction - Fraction(text)) < 1e-12:
        return str(fraction)
    fixed = re.fullmatch(r"(?:#,##)?0(?:\.(0+))?%?", number_format)
    if fixed and len(text.partition(".")[2]) > (places := len(fixed[1] or "")):
        return Unreadable.of(text, f"shows {value:.{places}f}, but holds {text}. Type the one that you mean.")
    padded = re.fullmatch("0{1,20}", number_format) and text.isdigit()
    return text.zfill(len(number_format)) if padded else text + "%" * is_percent


def _too_long(what: str) -> TooLarge:
    return TooLarge(f"The {what} is too long: the limit is {MAX_ROWS:,} rows.")
