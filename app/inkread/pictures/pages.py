"""The pages of one file: a photo is one, and a scanner's PDF or TIFF may hold many."""

import math
import os
import sys
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image

from inkread.errors import InkreadError, InvalidImage, NotFound, TooLarge
from inkread.pictures.aspect import square_size
from inkread.pictures.decode import ImageSource, check_file_size, check_size, decode, open_image, read_file
from inkread.pictures.memory import DECODING, PLAIN_PIXEL_BYTES
from inkread.pictures.tiff import count_tiff_pages, seek_page

MAX_PAGES = 200
# A4 at about 200 dots an inch. A larger photo comes out between half this and this.
SHEET_SIDE_PX = 2400
# PDFium must not be entered by two threads, even for different documents.
PDFIUM_LOCK = threading.Lock()
_PDF_IMAGE = 3  # FPDF_PAGEOBJ_IMAGE


def count_pages(data: bytes) -> int:
    if _is_pdf(data):
        with _pdf(data) as document:
            count = len(document)
    else:
        with _damage_as_error(), open_image(data) as image:
            count = count_tiff_pages(image, MAX_PAGES + 1) if image.format == "TIFF" else 1
    if count > MAX_PAGES:
        raise TooLarge(f"The file has too many pages: the limit is {MAX_PAGES}.")
    return count


def page_numbers(data: bytes) -> list[int | None]:
    """Counted from 1, but None for a file of one page. Only a PDF or TIFF is opened."""
    count = count_pages(data) if _is_pdf(data) or data.startswith((b"II", b"MM")) else 1
    return [None] if count == 1 else [*range(1, count + 1)]


def each_page(source: ImageSource) -> Iterator[ImageSource]:
    """One at a time, as the reader takes them."""
    if isinstance(source, str | os.PathLike):
        source = read_file(Path(source))
    if isinstance(source, bytes | bytearray | memoryview):
        data = bytes(source)
        yield from (page_source(data, page or 1) for page in page_numbers(data))
    elif isinstance(source, Image.Image) and source.format == "TIFF":
        for page in range(1, count_tiff_pages(source, sys.maxsize) + 1):
            seek_page(source, page)
            yield source
    else:
        yield source


def read_page(data: bytes, page: int = 1) -> np.ndarray:
    """RGB pixels of a page, counted from 1, no larger than a sheet needs."""
    return decode(page_source(data, page), SHEET_SIDE_PX).rgb


def page_source(data: bytes, page: int = 1) -> ImageSource:
    """A page, counted from 1, as the reader takes it. A picture keeps its own size."""
    if page == 1 and not _is_pdf(data):
        return data
    if not 1 <= page <= count_pages(data):
        raise NotFound(f"The file has no page {page}.")
    if _is_pdf(data):
        return _render(data, page)
    with _damage_as_error():
        image = open_image(data)
        seek_page(image, page)
        check_size(square_size(image))
        return image


def _render(data: bytes, page: int) -> np.ndarray:
    with _pdf(data) as document, closing(document[page - 1]) as sheet:
        largest = 0
        for image in sheet.get_objects([_PDF_IMAGE]):
            check_size(image.get_px_size(), jpeg="DCTDecode" in image.get_filters())
            largest = max(largest, math.prod(image.get_px_size()))
        # PDFium rounds the size up, and one pixel too many would have the page halved.
        scale = (SHEET_SIDE_PX - 1e-6) / max(sheet.get_size())
        with (
            DECODING.taking(largest * PLAIN_PIXEL_BYTES),
            closing(sheet.render(scale=scale, rev_byteorder=True)) as bitmap,
        ):
            return np.array(bitmap.to_numpy()[..., :3])


def _is_pdf(data: bytes) -> bool:
    return data[:1024].lstrip(b"\xef\xbb\xbf \r\n").startswith(b"%PDF-")


@contextmanager
def _pdf(data: bytes) -> Iterator[Any]:
    import pypdfium2

    check_file_size(len(data))
    message = "The PDF is damaged or needs a password."
    with PDFIUM_LOCK, _damage_as_error(message), closing(pypdfium2.PdfDocument(data)) as document:
        document.init_forms()  # Or what was typed into its fields is not drawn.
        yield document


@contextmanager
def _damage_as_error(message: str | None = None) -> Iterator[None]:
    try:
        yield
    except InkreadError:
        raise
    except Exception as error:  # Decoders raise nearly anything on a broken file.
        raise (InvalidImage(message) if message else InvalidImage()) from error
