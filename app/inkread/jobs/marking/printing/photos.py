"""Puts each page's JPEG under what was drawn for it, without decoding it or holding more than one in memory.

ReportLab keeps three copies of every picture until the file is written, so PDFium joins the two.
"""

import ctypes
import io
from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass
from typing import IO, Any

import pypdfium2

from inkread.pictures.pages import PDFIUM_LOCK


@dataclass(frozen=True)
class Photo:
    start: int
    length: int
    """Its bytes in the file that holds all the photos end to end."""
    area: tuple[float, float, float, float]
    """Left, bottom, width and height on the page, in points."""


def write_over_photos(drawn: bytes, photos: Sequence[Photo], jpegs: IO[bytes], output: IO[bytes]) -> None:
    """`drawn` is a PDF with a page for each photo."""
    with (
        PDFIUM_LOCK,
        closing(pypdfium2.PdfDocument(drawn)) as marks,
        closing(pypdfium2.PdfDocument.new()) as document,
    ):
        for at, photo in enumerate(photos):
            page = document.new_page(*marks.get_page_size(at))
            left, bottom, width, height = photo.area
            image = pypdfium2.PdfImage.new(document)
            image.load_jpeg(_Part(jpegs, photo.start, photo.length), inline=False, autoclose=False)
            image.set_matrix(pypdfium2.PdfMatrix(width, 0, 0, height, left, bottom))
            page.insert_obj(image)
            with closing(marks.page_as_xobject(at, document)) as overlay:
                page.insert_obj(overlay.as_pageobject())
            page.gen_content()
            page.close()
        document.save(output)


class _Part(io.RawIOBase):
    """One photo of the file. A file for each would pass the limit of open files."""

    def __init__(self, file: IO[bytes], start: int, length: int) -> None:
        self._file, self._start, self._length, self._at = file, start, length, 0

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        self._at = offset + (0, self._at, self._length)[whence]
        return self._at

    def readinto(self, buffer: Any) -> int:
        self._file.seek(self._start + self._at)
        data = self._file.read(min(len(buffer), self._length - self._at))
        ctypes.memmove(buffer, data, len(data))
        self._at += len(data)
        return len(data)
