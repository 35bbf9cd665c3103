"""Saved feedback for use elsewhere: as lines, as a table, or as a folder of pictures."""

import json
from collections.abc import Iterable, Iterator
from pathlib import Path

from inkread.jobs.feedback.records import Mistake, Summary
from inkread.spreadsheet import csv_file, csv_row

COLUMNS = ("id", "time", "model", "mode", "answer", "truth")


def as_jsonl(mistakes: Iterable[Mistake]) -> Iterator[str]:
    return (json.dumps(mistake.to_dict()) + "\n" for mistake in mistakes)


def as_csv(mistakes: Iterable[Summary]) -> Iterator[str]:
    yield csv_row(COLUMNS)
    yield from (csv_row(_cells(mistake)) for mistake in mistakes)


def write_folder(mistakes: Iterable[Mistake], folder: Path) -> int:
    """images/, and feedback.csv, which names each picture. Returns their count."""
    (folder / "images").mkdir(parents=True, exist_ok=True)
    rows: list[list[str]] = []
    for number, mistake in enumerate(mistakes, 1):
        name = f"images/{number:05}.{mistake.picture_type}"
        (folder / name).write_bytes(mistake.picture_bytes())
        rows.append([name, *_cells(mistake)])
    (folder / "feedback.csv").write_bytes(csv_file([["file", *COLUMNS], *rows]))
    return len(rows)


def _cells(mistake: Summary) -> list[str]:
    return [getattr(mistake, column) or "" for column in COLUMNS]
