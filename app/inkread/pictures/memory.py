"""What decoding a picture takes, known from its header, and the share of memory that all threads decode within.

A file's length says nothing about it: 100 KB of WebP may take 800 MB.
"""

import math
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from PIL import Image

from inkread.pictures.aspect import square_size

# Room for four 12-megapixel photos of the usual formats.
DECODING_BUDGET_BYTES = 600_000_000
# A drawing or a phone's ordinary JPEG takes less, and never waits.
_SLIGHT_BYTES = 40_000_000
# Measured peaks for each pixel: the decoder's buffers, Pillow's picture and our copies of it.
PLAIN_PIXEL_BYTES = 11
_COSTLY_PIXEL_BYTES = 18
_COSTLY_FORMATS = ("WEBP", "AVIF")
_COEFFICIENT_BYTES = 2


class MemoryBudget:
    """First come, first served. Work that is larger than the whole budget runs alone."""

    def __init__(self, size: int) -> None:
        self._size = self._free = size
        self._next_in_line = threading.Lock()
        self._freed = threading.Condition()

    @contextmanager
    def taking(self, wanted: int) -> Iterator[None]:
        if wanted <= _SLIGHT_BYTES:
            yield
            return
        share = min(wanted, self._size)
        with self._next_in_line, self._freed:
            self._freed.wait_for(lambda: self._free >= share)
            self._free -= share
        try:
            yield
        finally:
            with self._freed:
                self._free += share
                self._freed.notify()


DECODING = MemoryBudget(DECODING_BUDGET_BYTES)


def decoding_bytes(image: Image.Image, full_size: tuple[int, int] | None = None) -> int:
    """For a picture that is open but not loaded. `full_size` is that of a JPEG which is set to decode smaller."""
    is_costly = image.format in _COSTLY_FORMATS or image.has_transparency_data or image.mode.startswith(("I", "F"))
    pixels = math.prod(square_size(image)) * (_COSTLY_PIXEL_BYTES if is_costly else PLAIN_PIXEL_BYTES)
    # A progressive JPEG keeps every coefficient until its last scan, however small it is to come out.
    width, height = full_size or image.size
    coefficients = width * height * len(image.getbands()) if image.info.get("progressive") else 0
    return pixels + coefficients * _COEFFICIENT_BYTES
