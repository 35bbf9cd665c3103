"""Reads handwritten digits, numbers, sums and block letters from a drawing or a photo."""

from inkread.errors import EmptyImage, InkreadError, InvalidImage, InvalidRequest, TooLarge
from inkread.reader import Reader
from inkread.reading import Char, Line, Reading

__all__ = [
    "Char",
    "EmptyImage",
    "InkreadError",
    "InvalidImage",
    "InvalidRequest",
    "Line",
    "Reader",
    "Reading",
    "TooLarge",
]
