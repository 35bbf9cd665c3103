"""The sheets in one file: a photo is one, and a scanner's PDF or TIFF is one a page."""

import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import Any

import numpy as np

from inkread.errors import InkreadError, InvalidImage, NotFound, TooLarge
from inkread.pictures.decode import MAX_FILE_BYTES, check_size, decode, open_image

MAX_PAGES = 200
# A4 at about 200 dots an inch. A larger photo comes out between half this and this.
SHEET_SIDE_PX = 2400
# PDFium must not be entered by two threads, even for different documents.
_PDFIUM = threading.Lock()
_PDF_IMAGE = 3  # FPDF_PAGEOBJ_IMAGE


def count_pages(data: bytes) -> int:
    if _is_pdf(data):
        with _pdf(data) as document:
            count = len(document)
    else:
        with _damage_as_error(), open_image(data) as image:
            count = _tiff_pages(image) if image.format == "TIFF" else 1
    if count > MAX_PAGES:
        raise TooLarge(f"The file has too many pages: the limit is {MAX_PAGES}.")
    return count


def read_page(data: bytes, page: int = 1) -> np.ndarray:
    """RGB pixels of a page, counted from 1."""
    if not 1 <= page <= count_pages(data):
        raise NotFound(f"The file has no page {page}.")
    if _is_pdf(data):
        with _pdf(data) as document, closing(document[page - 1]) as sheet:
            for image in sheet.get_objects([_PDF_IMAGE]):
                check_size(image.get_px_size(), jpeg="DCTDecode" in image.get_filters())
            bitmap = sheet.render(scale=SHEET_SIDE_PX / max(sheet.get_size()), rev_byteorder=True)
            with closing(bitmap):
                return np.array(bitmap.to_numpy()[..., :3])
    if page == 1:
        return decode(data, SHEET_SIDE_PX).rgb
    with _damage_as_error(), open_image(data) as image:
        image.seek(page - 1)
        check_size(image.size)
        return decode(image, SHEET_SIDE_PX).rgb


def _is_pdf(data: bytes) -> bool:
    return data[:1024].lstrip(b"\xef\xbb\xbf \r\n").startswith(b"%PDF-")


def _tiff_pages(image: Any) -> int:
    for count in range(1, MAX_PAGES + 1):
        try:
            image.seek(count)
        except EOFError:
            return count
    return MAX_PAGES + 1


@contextmanager
def _pdf(data: bytes) -> Iterator[Any]:
    import pypdfium2

    if len(data) > MAX_FILE_BYTES:
        raise TooLarge("The file is too large: the limit is 50 MB.")
    message = "The PDF is damaged or needs a password."
    with _PDFIUM, _damage_as_error(message), closing(pypdfium2.PdfDocument(data)) as document:
        yield document


@contextmanager
def _damage_as_error(message: str | None = None) -> Iterator[None]:
    try:
        yield
    except InkreadError:
        raise
    except Exception as error:  # Decoders raise nearly anything on a broken file.
        raise (InvalidImage(message) if message else InvalidImage()) from error
