"""Marks files on disk and stores nothing."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from uuid import uuid4

import cv2
import numpy as np

from inkread.errors import InkreadError, InvalidRequest
from inkread.jobs.marking.grading.key import Key
from inkread.jobs.marking.results import Result
from inkread.jobs.marking.sheets.marker import mark_file
from inkread.jobs.marking.students.matching import match, without_duplicates
from inkread.jobs.marking.students.roster import Student
from inkread.pictures.decode import Box, encode, read_file
from inkread.pictures.folders import list_files
from inkread.reader import Reader


@dataclass(frozen=True)
class Failure:
    file: str
    page: int | None
    error: InkreadError


@dataclass(frozen=True)
class FileResult(Result):
    to_file: np.ndarray = field(repr=False, compare=False)
    picture: Path | None = None
    """The JPEG to which the answers' boxes refer, if it was kept."""

    def in_file(self, box: Box) -> Box:
        """From the upright, flattened sheet to the picture as it was handed in."""
        x, y, width, height = box
        corners = np.array([[(x, y), (x + width, y), (x, y + height), (x + width, y + height)]], float)
        points = np.rint(cv2.perspectiveTransform(corners, self.to_file)[0]).clip(0).astype(int)
        (left, top), (right, bottom) = points.min(axis=0).tolist(), points.max(axis=0).tolist()
        return left, top, right - left, bottom - top


def mark_paths(
    reader: Reader,
    paths: Sequence[str],
    key: Key,
    students: Sequence[Student],
    advance: Callable[[int, str], None],
    keep_in: Path | None = None,
) -> list[FileResult | Failure]:
    """In the order given. Nothing is final before the last sheet, which may claim the same student as the first."""
    pile: list[FileResult | Failure] = []
    for file in (file for path in paths for file in _files(path)):
        for found in _mark(reader, file, key, students, keep_in):
            pile.append(found)
            advance(len(pile), "")
    matches = iter(without_duplicates([found.match for found in pile if isinstance(found, Result)]))
    return [replace(found, match=next(matches)) if isinstance(found, Result) else found for found in pile]


def _files(path: str) -> list[str]:
    """An empty folder stands for itself, so that it is reported."""
    return [file if file == path else str(Path(file)) for file in list_files([path])] or [path]


def _mark(
    reader: Reader, file: str, key: Key, students: Sequence[Student], keep_in: Path | None
) -> Iterator[FileResult | Failure]:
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
            picture = keep_in / f"{uuid4()}.jpg" if keep_in else None
            if picture:
                picture.write_bytes(encode(sheet.pixels, "JPEG"))
            yield FileResult(file, page, match(sheet.written_id, students), sheet.answers, sheet.to_file, picture)
