"""The results of a batch as records of text, JSON lines or CSV, and those records read back."""

import csv
import json
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from inkread.jobs.batch.run import Result
from inkread.spreadsheet import as_text, csv_row

COLUMNS = ("file", "text", "confidence", "certain", "error", "page")
# A CSV without the column `page` is ours too.
_CSV_HEADERS = (csv_row(COLUMNS).encode(), csv_row(COLUMNS[:-1]).encode())


@dataclass(frozen=True)
class Record:
    name: str
    """The file's, as the format spells it."""
    page: int | None
    is_error: bool
    data: bytes


def header(format: str) -> bytes:
    return _CSV_HEADERS[0] if format == "csv" else b""


def as_record(result: Result, format: str) -> Record:
    data = _line(result, format).encode(errors="surrogateescape")
    return Record(spelt(result["file"], format), result.get("page"), "error" in result, data)


def spelt(name: str, format: str) -> str:
    return name if format == "jsonl" else str(as_text(name)) if format == "csv" else _printable(name)


def parse_records(lines: Iterable[bytes], format: str, first_file: str) -> Iterator[Record]:
    """The whole records, without a half-written last one. Raises ValueError if these are not results in `format`."""
    data, seen = b"", False
    for line in lines:
        data += line
        # A CSV cell may hold line breaks, inside quotes.
        if not data.endswith(b"\n") or (format == "csv" and data.count(b'"') % 2):
            continue
        if format != "csv" or seen:
            yield _parse(data, format)
        elif data not in _CSV_HEADERS:
            raise ValueError("The header is not ours.")
        data, seen = b"", True
    if not seen and not _may_begin(data, format, first_file):
        raise ValueError("It does not begin like the first result.")


def _line(result: Result, format: str) -> str:
    if format == "jsonl":
        return json.dumps(result) + "\n"
    error, page = result["error"]["message"] if "error" in result else "", result.get("page", "")
    if format == "csv":
        figures = ["", ""] if error else [result["confidence"], str(result["certain"]).lower()]
        return csv_row([result["file"], result.get("text", ""), *figures, error, page])
    note = f"error: {_printable(error)}" if error else "" if result["certain"] else "doubtful"
    remarks = [note, f"page {page}"] if page else [note] if note else []
    return "\t".join([_printable(result["file"]), result.get("text", "").replace("\n", " | "), *remarks]) + "\n"


def _parse(data: bytes, format: str) -> Record:
    text = data.decode(errors="surrogateescape")
    try:
        if format == "jsonl":
            result = json.loads(text)
            return Record(result["file"], result.get("page"), "error" in result, data)
        if format == "csv":
            name, _, _, _, error, *page = next(csv.reader([text]))
            return Record(name, int(page[0]) if any(page) else None, bool(error), data)
        name, _ = text.split("\t", 1)
        numbered = re.search(r"\t(doubtful|error: .*|)\tpage (\d+)$", text)
        return Record(name, int(numbered[2]) if numbered else None, "\terror: " in text, data)
    except (LookupError, TypeError, csv.Error) as error:
        raise ValueError("This is no record.") from error


def _may_begin(start: bytes, format: str, first_file: str) -> bool:
    """Whether a file without one whole line can be ours, and not someone's note."""
    text = json.dumps({"file": first_file})[:-1] if format == "jsonl" else f"{_printable(first_file)}\t"
    opening = header(format) or text.encode(errors="surrogateescape")
    return opening.startswith(start) or start.startswith(opening)


def _printable(name: str) -> str:
    return name if name.isprintable() else repr(name)
