"""Tables that people open in a spreadsheet, where a cell's text must never run as a formula."""

import csv
import io
import re
from collections.abc import Iterable, Sequence

_FORMULA_START = ("=", "+", "-", "@", "\t", "\r", "\n")
_PLAIN_NEGATIVE = re.compile(r"-\d+([.,]\d+)?")


def as_text(cell: object) -> object:
    """Put an apostrophe before text that a spreadsheet would take for a formula."""
    if isinstance(cell, str) and cell.lstrip(" ").startswith(_FORMULA_START) and not _PLAIN_NEGATIVE.fullmatch(cell):
        return f"'{cell}"
    return cell


def csv_row(cells: Sequence[object]) -> str:
    buffer = io.StringIO()
    csv.writer(buffer).writerow(map(as_text, cells))
    return buffer.getvalue()


def csv_file(rows: Iterable[Sequence[object]]) -> bytes:
    """With a byte-order mark, without which Excel garbles accented names."""
    return "".join(map(csv_row, rows)).encode("utf-8-sig")
