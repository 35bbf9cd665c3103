"""Tells the blank back of a sheet, which may have punched holes, a dark edge, or the front showing through."""

import cv2
import numpy as np

from inkread.jobs.marking.sheets.marked_sheet import MarkedSheet

# Of each side: holes, staples and the scanner's edge lie within it.
_MARGIN = 0.08
# Of the paper's brightness. The front shows through fainter than this, and pencil is darker.
_FAINTEST_WRITING = 0.17
# Of the page: less ink than one small digit has.
_LEAST_INK = 0.00005
# Of the longer side: longer than a stroke, and shorter than a ruled line.
_STROKE = 1 / 15
_LEGIBLE = 0.9


def is_blank(sheet: MarkedSheet) -> bool:
    """Nothing on it is as dark as pencil, and nothing could be read clearly."""
    lines = [line for way in sheet.ways for line in way.lines]
    if not sheet.ways or any(len(line.text) > 1 and line.confidence >= _LEGIBLE for line in lines):
        return False
    return darkest_writing(sheet.pixels) < _FAINTEST_WRITING


def darkest_writing(pixels: np.ndarray) -> float:
    grey = cv2.blur(pixels.min(axis=2), (3, 3))
    length = max(3, round(_STROKE * max(grey.shape)))
    across, down = (cv2.morphologyEx(grey, cv2.MORPH_CLOSE, np.ones(shape)) for shape in ((1, length), (length, 1)))
    paper = np.minimum(across, down).astype(np.float32) + 1
    top, left = (round(_MARGIN * side) for side in grey.shape)
    darkness = (1 - (grey + 1.0) / paper)[top : len(grey) - top, left : grey.shape[1] - left]
    return float(np.quantile(darkness, 1 - _LEAST_INK))
