"""Marks files on disk and stores nothing."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from inkread.errors import InkreadError, InvalidRequest
from inkread.jobs.marking.key import Key
from inkread.jobs.marking.marker import mark_file
from inkread.jobs.marking.matching import match, without_duplicates
from inkread.jobs.marking.results import Result
from inkread.jobs.marking.roster import Student
from inkread.pictures.decode import read_file
from inkread.pictures.folders import list_files
from inkread.reader import Reader


@dataclass(frozen=True)
class Failure:
    file: str
    page: int | None
    error: InkreadError


def mark_paths(
    reader: Reader, paths: Sequence[str], key: Key, students: Sequence[Student], advance: Callable[[int, str], None]
) -> list[Result | Failure]:
    """In the order given. Nothing is final before the last sheet, which may claim the same student as the first."""
    pile: list[Result | Failure] = []
    for file in (file for path in paths for file in _files(path)):
        for found in _mark(reader, file, key, students):
            pile.append(found)
            advance(len(pile), "")
    matches = iter(without_duplicates([found.match for found in pile if isinstance(found, Result)]))
    return [replace(found, match=next(matches)) if isinstance(found, Result) else found for found in pile]


def _files(path: str) -> list[str]:
    """An empty folder stands for itself, so that it is reported."""
    return [file if file == path else str(Path(file)) for file in list_files([path])] or [path]


def _mark(reader: Reader, file: str, key: Key, students: Sequence[Student]) -> Iterator[Result | Failure]:
    if Path(file).is_dir() and not any(list_files([file])):
        yield Failure(file, None, InvalidRequest(f"There are no pictures in {file}."))
        return
    try:
        data = read_file(Path(file))
    except InkreadError as error:
        yield Failure(file, None, error)
        return
    for page, sheet in mark_file(reader, data, key):
        if isinstance(sheet, InkreadError):
            yield Failure(file, page, sheet)
        else:
            yield Result(file, page, match(sheet.written_id, students), sheet.answers)
