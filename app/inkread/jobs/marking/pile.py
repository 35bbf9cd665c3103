"""Marks files on disk and stores nothing."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from uuid import uuid4

import cv2
import numpy as np

from inkread.errors import EmptyImage, InkreadError, InvalidRequest
from inkread.jobs.marking.blank_backs import is_blank
from inkread.jobs.marking.grading.against_key import answers_to
from inkread.jobs.marking.grading.class_consensus import settle_by_class
from inkread.jobs.marking.grading.question import Key
from inkread.jobs.marking.grading.verdicts import Answer
from inkread.jobs.marking.results import Result, with_usual_count
from inkread.jobs.marking.several_pages import Page, begins_with_an_answer, continues, joined
from inkread.jobs.marking.sheets.marker import mark_file
from inkread.jobs.marking.students.matching import Match, match, without_duplicates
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
class FilePage:
    file: str
    page: int | None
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


@dataclass(frozen=True)
class FileResult(Result):
    parts: tuple[FilePage, ...]


@dataclass(frozen=True)
class Pile:
    found: list[FileResult | Failure]
    """In the order given."""
    blank: list[Failure]
    """The pages that were passed over."""


@dataclass(frozen=True)
class _Marked:
    source: FilePage
    page: Page
    match: Match
    answers: tuple[Answer, ...]


def mark_paths(
    reader: Reader,
    paths: Sequence[str],
    key: Key,
    students: Sequence[Student],
    advance: Callable[[int, str], None],
    keep_in: Path | None = None,
    pages: int | None = None,
) -> Pile:
    """Nothing is final before the last sheet, which may claim the same student as the first.

    If it is told how many `pages` each child hands in, a blank one is no failure.
    """
    works: list[list[_Marked]] = []
    in_order: list[list[_Marked] | Failure] = []
    blank = []
    files = (file for path in paths for file in _files(path))
    marked = (each for file in files for each in _mark(reader, file, key, students, keep_in, bool(pages)))
    for count, found in enumerate(marked, 1):
        if isinstance(found, Failure) and pages and isinstance(found.error, EmptyImage):
            blank.append(found)
            if works:
                works[-1][-1] = replace(works[-1][-1], page=replace(works[-1][-1].page, blank_after=True))
        elif isinstance(found, Failure):
            in_order.append(found)
        elif works and continues([each.page for each in works[-1]], found.page, key, pages or 1, works[0][0].page):
            works[-1].append(found)
        else:
            works.append([found])
            in_order.append(works[-1])
        advance(count, "")
    results = [_result(work, key, pages or 1) for work in works]
    matches = without_duplicates([result.match for result in results])
    results = [replace(result, match=own) for result, own in zip(results, matches, strict=True)]
    final = iter(results if key else with_usual_count(settle_by_class(results)))
    return Pile([each if isinstance(each, Failure) else next(final) for each in in_order], blank)


def _result(work: Sequence[_Marked], key: Key, pages: int) -> FileResult:
    first, own = work[0], [each.page for each in work]
    lacks_first = pages > 1 and first.page.is_later(key) and not first.page.is_named
    later = [lacks_first, *(begins_with_an_answer(own[:at], own[at], key) for at in range(1, len(own)))]
    ways = [page.lines(key, is_later) for page, is_later in zip(own, later, strict=True)]
    return FileResult(
        first.source.file,
        first.source.page,
        Match(None, reason="no_first_page") if lacks_first else first.match,
        answers_to(key, joined(ways)) if len(work) > 1 or lacks_first else first.answers,
        tuple(each.source for each in work),
        key=key,
        pages_missing=pages - len(work),
        blank_after=own[-1].blank_after,
    )


def _files(path: str) -> list[str]:
    """An empty folder stands for itself, so that it is reported."""
    return [file if file == path else str(Path(file)) for file in list_files([path])] or [path]


def _mark(
    reader: Reader, file: str, key: Key, students: Sequence[Student], keep_in: Path | None, has_backs: bool
) -> Iterator[_Marked | Failure]:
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
        elif has_backs and is_blank(sheet):
            yield Failure(file, page, EmptyImage())
        else:
            picture = keep_in / f"{uuid4()}.jpg" if keep_in else None
            if picture:
                picture.write_bytes(encode(sheet.pixels, "JPEG"))
            source, found = FilePage(file, page, sheet.to_file, picture), match(sheet.written_id, students)
            yield _Marked(source, Page.of(sheet.ways, sheet.written_id, found.student), found, sheet.answers)
