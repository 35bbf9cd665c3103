"""The results of a batch as text, JSON lines or CSV, and resuming a file of them that was cut short."""

import csv
import json
from collections.abc import Iterator
from pathlib import Path

from inkread.errors import InvalidRequest
from inkread.jobs.batch.run import Result
from inkread.spreadsheet import as_text, csv_row

CSV_HEADER = csv_row(["file", "text", "confidence", "certain", "error"])


def as_record(result: Result, format: str) -> str:
    """With its line end. As text it is the file, a tab, and the lines joined by ` | `."""
    if format == "jsonl":
        return json.dumps(result) + "\n"
    error = result["error"]["message"] if "error" in result else ""
    if format == "csv":
        figures = ["", ""] if error else [result["confidence"], str(result["certain"]).lower()]
        return csv_row([result["file"], result.get("text", ""), *figures, error])
    note = f"\terror: {error}" if error else "" if result["certain"] else "\tdoubtful"
    return f"{_printable(result['file'])}\t{result.get('text', '').replace(chr(10), ' | ')}{note}\n"


def resume(output: Path, format: str, files: Iterator[str], first: str) -> tuple[int, int]:
    """Take from `files` those that `output` holds, and cut off a half-written record. Returns how many, and failures.

    Results are written in order, so the file must be a beginning of this very job, whose `first` file is given.
    """
    done = failed = end = 0
    with output.open("r+b") as file:
        records = _whole_records(file, format)
        if format == "csv" and (header := next(records, None)) is not None:
            if header != CSV_HEADER.encode():
                raise _another_job(output)
            end = len(header)
        for record in records:
            try:
                name, is_error = _parse(record.decode(errors="surrogateescape"), format)
            except (ValueError, LookupError, TypeError, csv.Error) as error:
                raise _another_job(output) from error
            if name != _as_written(next(files, None), format):
                raise _another_job(output)
            done, failed, end = done + 1, failed + is_error, end + len(record)
        file.seek(end)
        if not end and not _may_begin(file.read(200), format, first):
            raise _another_job(output)
        file.truncate(end)
    return done, failed


def _whole_records(lines: Iterator[bytes], format: str) -> Iterator[bytes]:
    record = b""
    for line in lines:
        record += line
        # A CSV cell may hold line breaks, inside quotes.
        if record.endswith(b"\n") and not (format == "csv" and record.count(b'"') % 2):
            yield record
            record = b""


def _parse(record: str, format: str) -> tuple[str, bool]:
    if format == "jsonl":
        result = json.loads(record)
        return result["file"], "error" in result
    if format == "csv":
        cells = next(csv.reader([record]))
        return cells[0], bool(cells[4])
    name, _ = record.split("\t", 1)
    return name, "\terror: " in record


def _as_written(name: str | None, format: str) -> object:
    return name if name is None or format == "jsonl" else as_text(name) if format == "csv" else _printable(name)


def _may_begin(start: bytes, format: str, first: str) -> bool:
    """Whether a file without one whole record can be ours, and not someone's note."""
    openings = {"jsonl": json.dumps({"file": first})[:-1], "csv": CSV_HEADER, "text": f"{_printable(first)}\t"}
    opening = openings[format].encode(errors="surrogateescape")
    return opening.startswith(start) or start.startswith(opening)


def _printable(name: str) -> str:
    return name if name.isprintable() else repr(name)


def _another_job(output: Path) -> InvalidRequest:
    return InvalidRequest(
        f"{output} holds something other than this job's results. Move it, or choose another --output."
    )
