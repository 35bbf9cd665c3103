"""Reads handwritten digits, numbers, sums and block letters from a drawing or a photo."""

import os

# ONNX Runtime reads this as it is first imported. Without it, it keeps a device ID and reports its use to its maker.
os.environ["ORT_DISABLE_TELEMETRY"] = "1"

from inkread.errors import EmptyImage, InkreadError, InvalidImage, InvalidRequest, TooLarge
from inkread.reader import Reader
from inkread.reading import Char, Line, Reading, Skipped

__all__ = [
    "Char",
    "EmptyImage",
    "InkreadError",
    "InvalidImage",
    "InvalidRequest",
    "Line",
    "Reader",
    "Reading",
    "Skipped",
    "TooLarge",
]
