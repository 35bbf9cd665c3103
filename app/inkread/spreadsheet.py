"""Tables that people open in a spreadsheet, where a cell's text must never run as a formula."""

import codecs
import csv
import io
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any

from inkread.errors import TooLarge

XLSX_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
DOUBTFUL_COLOUR = "FFFFE2A8"

_FORMULA_START = ("=", "+", "-", "@", "\t", "\r", "\n")
_PLAIN_NEGATIVE = re.compile(r"-\d+([.,]\d+)?")
# Excel's limits. It would round a number of more digits.
_MOST_DIGITS, _MOST_ROWS, _MOST_COLUMNS, _LONGEST_TITLE = 15, 2**20, 2**14, 31
_WIDEST_COLUMN = 40
# Switzerland and Liechtenstein write a decimal point, and still separate with semicolons.
_SEMICOLON_AND_POINT = ("CH", "LI")
_NOT_IN_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
# By decimal mark. A leading zero makes no number: it is a code, and stays text.
_NUMBER = {
    mark: re.compile(rf"-?(0|[1-9]\d*|[1-9]\d?\d?(\{group}\d{{3}})+|(?=\{mark}\d))(\{mark}(?P<places>\d*))?", re.ASCII)
    for mark, group in (".,", ",.")
}


@dataclass(frozen=True)
class Written:
    """What was read in one cell. In xlsx it is a number if it spells one, and coloured if it is doubtful."""

    text: str
    certain: bool = True


@dataclass(frozen=True)
class Typed(Written):
    """What was read in a field whose kind is known, with the number, date or text that it stands for."""

    value: Decimal | date | str = ""


@dataclass(frozen=True)
class CsvStyle:
    """Excel splits a CSV file at its region's list separator. With a decimal comma, it takes 12.5 for 12 May."""

    separator: str
    decimal_mark: str


COMMAS, SEMICOLONS = CsvStyle(",", "."), CsvStyle(";", ",")


def csv_style_for(language: str) -> CsvStyle:
    """What Excel expects where this language is set, such as `de` or `es-MX`. An unknown one gets commas."""
    from babel import Locale, UnknownLocaleError
    from babel.numbers import get_decimal_symbol

    parts = language.replace("_", "-").split("-")
    for tag in ("_".join(parts), parts[0]):
        try:
            locale = Locale.parse(tag)
        except (UnknownLocaleError, ValueError):
            continue
        if locale.territory in _SEMICOLON_AND_POINT:
            return CsvStyle(";", ".")
        return SEMICOLONS if get_decimal_symbol(locale) == "," else COMMAS
    return COMMAS


def table_of(reply: Mapping[str, Any]) -> list[list[Written]]:
    """The `cells` of `Reading.to_dict()`; without any, a row for each line and, of numbers, a column for each."""
    if not (cells := reply.get("cells")):
        return [_row_of(line, reply) for line in reply.get("lines", ())]
    height, width = (1 + max(cell[side] for cell in cells) for side in ("row", "column"))
    rows = [[Written("")] * width for _ in range(height)]
    for cell in cells:
        rows[cell["row"]][cell["column"]] = Written(cell["text"], cell["certain"])
    return rows


def _row_of(line: Mapping[str, Any], reply: Mapping[str, Any]) -> list[Written]:
    """Where the reading is doubtful and none of its characters is, the doubt lies on every cell."""
    placed = reply["certain"] or any(not char["certain"] for each in reply["lines"] for char in each["chars"])
    row, start = [], 0
    for text in line["text"].split(" ") if reply["mode"] == "number" else [line["text"]]:
        end = start + len(text.replace(" ", ""))
        row.append(Written(text, placed and all(char["certain"] for char in line["chars"][start:end])))
        start = end
    return row


def as_text(cell: object) -> object:
    """Put an apostrophe before text that a spreadsheet would take for a formula."""
    if isinstance(cell, Typed) and not (isinstance(cell.value, Decimal) and cell.text.isdigit()):
        cell = str(cell.value)
    cell = cell.text if isinstance(cell, Written) else cell
    if isinstance(cell, str) and cell.lstrip(" ").startswith(_FORMULA_START) and not _PLAIN_NEGATIVE.fullmatch(cell):
        return f"'{cell}"
    return cell


def csv_row(cells: Iterable[object], separator: str = ",") -> str:
    buffer = io.StringIO()
    csv.writer(buffer, delimiter=separator).writerow(map(as_text, cells))
    return buffer.getvalue()


def csv_chunks(rows: Iterable[Sequence[object]], style: CsvStyle = COMMAS) -> Iterator[bytes]:
    """With a byte-order mark, without which Excel garbles accented names."""
    yield codecs.BOM_UTF8
    usual_mark = _decimal_mark(rows) if isinstance(rows, Sequence) else None
    for row in rows:
        cells = row if style == COMMAS else [_with_mark(cell, style.decimal_mark, usual_mark) for cell in row]
        yield csv_row(cells, style.separator).encode()


def csv_file(rows: Iterable[Sequence[object]], style: CsvStyle = COMMAS) -> bytes:
    return b"".join(csv_chunks(rows, style))


def _with_mark(cell: object, wanted: str, usual_mark: str | None) -> object:
    """A number with the decimal mark that is wanted, and no thousands marks. Text, and an unclear 1.250, stay."""
    if isinstance(cell, Typed):
        return (
            _with_mark(cell.value, wanted, None)
            if isinstance(cell.value, Decimal) and not cell.text.isdigit()
            else cell
        )
    if isinstance(cell, float | Decimal):
        return f"{Decimal(str(cell)):f}".replace(".", wanted)
    if isinstance(cell, Written):
        marks = _marks_that_fit(cell.text)
        mark = marks[0] if len(marks) == 1 else usual_mark
        if mark in marks:
            return "".join(wanted if sign == mark else sign.strip(".,") for sign in cell.text)
    return cell


def xlsx_file(sheets: Iterable[tuple[str, Sequence[Sequence[object]]]], *, headed: bool = False) -> bytes:
    """A sheet for each title and its rows, in which a `str` stays text. With `headed`, first rows are headings."""
    # Slow to import, and most runs write no workbook.
    from openpyxl import Workbook
    from openpyxl.styles import Font, PatternFill
    from openpyxl.utils import get_column_letter

    book, taken = Workbook(write_only=True), {"history"}  # Excel keeps that title for itself.
    bold, doubtful = Font(bold=True), PatternFill("solid", fgColor=DOUBTFUL_COLOUR)
    for title, rows in _that_fit(sheets) or [("Sheet", [])]:
        sheet = book.create_sheet(_free_title(title, taken))
        sheet.freeze_panes = "A2" if headed else None
        for column, width in _widths(rows).items():
            sheet.column_dimensions[get_column_letter(column)].width = width
        mark = _decimal_mark(rows)
        for number, row in enumerate(rows):
            cells = [_cell(sheet, value, mark) for value in row]
            for cell, value in zip(cells, row, strict=True):
                if headed and number == 0:
                    cell.font = bold
                if isinstance(value, Written) and not value.certain:
                    cell.fill = doubtful
            sheet.append(cells)
        sheet.close()  # Each holds a temporary file open until then.
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def _that_fit(sheets: Iterable[tuple[str, Sequence[Sequence[object]]]]) -> list[tuple[str, Sequence[Sequence[object]]]]:
    sheets = list(sheets)
    if any(len(rows) > _MOST_ROWS or any(len(row) > _MOST_COLUMNS for row in rows) for _, rows in sheets):
        raise TooLarge(f"An xlsx sheet holds at most {_MOST_ROWS:,} rows and {_MOST_COLUMNS:,} columns. Use CSV.")
    return sheets


def _free_title(wanted: str, taken: set[str]) -> str:
    wanted = re.sub(r"[][*?:/\\\s]", " ", _NOT_IN_XML.sub("\ufffd", wanted))[:_LONGEST_TITLE].strip(" '") or "Sheet"
    title, count = wanted, 1
    while title.lower() in taken:
        count += 1
        title = f"{wanted[: _LONGEST_TITLE - len(f' ({count})')]} ({count})"
    taken.add(title.lower())
    return title


def _widths(rows: Sequence[Sequence[object]]) -> dict[int, int]:
    widths: dict[int, int] = {}
    for row in rows:
        for column, value in enumerate(row, 1):
            widths[column] = max(widths.get(column, 0), min(_WIDEST_COLUMN, 4 + len(str(as_text(value) or ""))))
    return widths


def _decimal_mark(rows: Sequence[Sequence[object]]) -> str | None:
    """The one mark that the sheet's unambiguous numbers use, which settles whether 1,250 is more than a thousand."""
    fits = (_marks_that_fit(value.text) for row in rows for value in row if isinstance(value, Written))
    used = {marks[0] for marks in fits if len(marks) == 1}
    return used.pop() if len(used) == 1 else None


def _marks_that_fit(text: str) -> list[str]:
    return [mark for mark, pattern in _NUMBER.items() if pattern.fullmatch(text)]


def _number(text: str, usual_mark: str | None) -> tuple[int | float, str] | None:
    """Its value, and the format that shows as many decimals as were written."""
    marks = _marks_that_fit(text)
    mark = marks[0] if len(marks) == 1 else usual_mark or (None if "," in text else ".")
    found = _NUMBER[mark].fullmatch(text) if mark else None
    digits = re.sub(r"\D", "", text)
    if not found or len(digits) > _MOST_DIGITS:
        return None
    whole, places = int(digits) * (-1 if text.startswith("-") else 1), len(found["places"] or "")
    return (whole / 10**places, f"0.{'0' * places}") if places else (whole, "0" if len(digits) > 10 else "General")


def _format_of(value: Decimal | date, text: str) -> str:
    """A number shows the zeros that were written before and after it."""
    if isinstance(value, date):
        return "yyyy-mm-dd"
    places = len(f"{value:f}".partition(".")[2])
    return f"0.{'0' * places}" if places else "0" * (len(text) if text.startswith("0") else 1)


def _cell(sheet: Any, value: object, mark: str | None) -> Any:
    from openpyxl.cell import WriteOnlyCell

    cell = WriteOnlyCell(sheet)
    if isinstance(value, Typed):
        if not isinstance(value.value, str):
            cell.value, cell.number_format = value.value, _format_of(value.value, value.text)
            return cell
        value = value.text or None
    elif isinstance(value, Written):
        if number := _number(value.text, mark):
            cell.value, cell.number_format = number
            return cell
        value = value.text or None
    if isinstance(value, str):
        cell.value = _NOT_IN_XML.sub("\ufffd", value)
        # Or openpyxl stores "=..." as a formula; the prefix keeps it, and 007, text when the cell is edited.
        cell.data_type = "s"
        cell.quotePrefix = value.startswith(_FORMULA_START) or value[:1].isdigit()
    else:
        cell.value = value
    return cell
