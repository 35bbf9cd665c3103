"""What a line's place in the photo says against its being the plate: it may be a date stamp or on a road sign."""

import re

import cv2
import numpy as np

from inkread.scenes.patches import straightened
from inkread.scenes.scene_text import Word

# Each is how much of its score a line keeps. They are set on drawn streets.
_AS_STAMP, _AS_SIGN_WORDING, _AS_HIGH_UP, _AS_ON_BOARD = 0.06, 0.1, 0.5, 0.6
# Of the photo's width. A wider line is what the photo was taken of.
_CLOSE_UP = 0.45
# Of the photo's height: the bands at the top and bottom in which cameras print, and the part above most cars.
_STAMP_BAND, _ABOVE_CARS = 0.13, 0.33
# Of 255: the saturation from which a ground is green, blue or brown rather than black.
_COLOURED = 110
_MONTH = "(0?[1-9]|1[0-2]|JAN|FEB|MAR|APR|MAY|JUN|JUL|AUG|SEP|OCT|NOV|DEC)"
_YEAR, _DAY = r"(19|20)?\d\d", r"(0?[1-9]|[12]\d|3[01])"
# Without its separators, which the reader drops at will, and with or without a time.
_STAMP = re.compile(rf"({_YEAR}{_MONTH}{_DAY}|{_DAY}{_MONTH}{_YEAR}|{_MONTH}{_DAY}{_YEAR})(\d{{4}}|\d{{6}})?([AP]M)?")
_SIGN_WORDING = re.compile(r"(EXIT|ROUTE|ZONE|LIMIT|SPEED)\d{1,3}[A-D]?|\d+(ST|ND|RD|TH)(ST|AVE?)|\d+(MPH|KMH|MILES?)")
_DISTANCE = re.compile(r"\d+ ?(k?m|ft|yds?|mi)\b")


def setting_of(rgb: np.ndarray, word: Word) -> float:
    """From 0 to 1, which is nothing against it."""
    height, width = rgb.shape[:2]
    if word.quad.width > _CLOSE_UP * width:
        return 1
    down = word.quad.centre[1] / height
    if min(down, 1 - down) < _STAMP_BAND and _STAMP.fullmatch(word.text):
        return _AS_STAMP
    if _SIGN_WORDING.fullmatch(word.text) or _DISTANCE.fullmatch(word.printed.strip()):
        return _AS_SIGN_WORDING
    if down > _ABOVE_CARS:
        return 1
    return _AS_HIGH_UP * (_AS_ON_BOARD if _is_on_coloured_board(rgb, word) else 1)


def _is_on_coloured_board(rgb: np.ndarray, word: Word) -> bool:
    """Light letters on a strong colour, as on direction signs and few plates."""
    strip = straightened(rgb, word.quad.corners, (64, 16))
    grey = cv2.cvtColor(strip, cv2.COLOR_RGB2GRAY)
    saturation = cv2.cvtColor(strip, cv2.COLOR_RGB2HSV)[..., 1]
    return bool(np.median(grey) < grey.mean() and np.median(saturation) > _COLOURED)
