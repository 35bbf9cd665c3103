"""The way in: a file's pages to marked sheets."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from inkread.errors import InkreadError, InvalidImage, InvalidRequest
from inkread.jobs.marking.grading.key import Key, parse_key
from inkread.jobs.marking.grading.verdicts import Answer
from inkread.jobs.marking.printing.worksheet import Layout
from inkread.jobs.marking.sheets.boxed import mark_boxed
from inkread.jobs.marking.sheets.freehand import mark_freehand
from inkread.jobs.marking.sheets.head import name_on_line
from inkread.jobs.marking.sheets.marked_sheet import MarkedSheet
from inkread.jobs.marking.sheets.straighten import straighten
from inkread.pictures.decode import decode
from inkread.pictures.pages import SHEET_SIDE_PX, count_pages, page_source, read_page
from inkread.reader import Reader


def mark_page(reader: Reader, pixels: np.ndarray, key: Key = ()) -> MarkedSheet:
    worksheet = straighten(pixels)
    if not worksheet:
        return mark_freehand(reader, pixels, key)
    sheet = replace(mark_boxed(reader, worksheet, key), to_file=worksheet.to_photo)
    if area := Layout(len(key), worksheet.id_digits).name_line:
        return replace(sheet, written_id=name_on_line(reader, worksheet, area, sheet.written_id))
    return sheet


def mark_file(reader: Reader, data: bytes, key: Key = ()) -> Iterator[tuple[int | None, MarkedSheet | InkreadError]]:
    """Each page's number (None in a file of one) with its sheet, or with what is wrong: a bad page stops no other."""
    pages = pages_in(data)
    if isinstance(pages, InkreadError):
        yield None, pages
    else:
        yield from ((page, mark_page_of(reader, data, page, key)) for page in pages)


def pages_in(data: bytes) -> Sequence[int | None] | InkreadError:
    try:
        count = count_pages(data)
    except InkreadError as error:
        return error if data else InvalidImage()
    return range(1, count + 1) if count > 1 else [None]


def mark_page_of(reader: Reader, data: bytes, page: int | None, key: Key) -> MarkedSheet | InkreadError:
    try:
        picture = decode(page_source(data, page or 1), SHEET_SIDE_PX)
        sheet = mark_page(reader, picture.rgb, key)
        return replace(sheet, to_file=np.diag([picture.scale, picture.scale, 1]) @ sheet.to_file)
    except InkreadError as error:
        if error.status >= 500:
            raise
        return error


def mark_one(reader: Reader, data: bytes, expected: str) -> Answer:
    """The quick case: one picture against one number."""
    key = parse_key(expected)
    if len(key) > 1:
        raise InvalidRequest("expected must be one number or sum.")
    return mark_page(reader, read_page(data), key).answers[0]
