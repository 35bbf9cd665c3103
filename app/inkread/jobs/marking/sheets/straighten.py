"""Finds our worksheet in a photo by its corner marks, flattens it, and cuts out what is written in each box."""

from dataclasses import dataclass

import cv2
import numpy as np

from inkread.errors import InvalidRequest
from inkread.jobs.marking.printing.worksheet import CODES_PER_CORNER, CORNERS_MM, FRAME_MM, MARK_MM, MAX_ID_BOXES, Area
from inkread.pictures.decode import Box, shrink

PX_PER_MM = 7
BORDER_MM = 6
# How far a box may lie from its place on paper that is not quite flat.
_DRIFT_PX = 2 * PX_PER_MM
# Half the width of a printed line once a camera has blurred it.
_LINE_PX = 4
# Children write over the edge of a box. The next box is 3 mm away or more.
_OVERHANG_PX = 14
_SEARCH_SIDE_PX = 1400


@dataclass(frozen=True)
class FlatSheet:
    pixels: np.ndarray
    id_digits: int
    key_check: int
    to_photo: np.ndarray


@dataclass(frozen=True)
class BoxContent:
    box: Box
    pixels: np.ndarray
    """Grey, with the printed outline taken away."""
    darkness: float
    """Of the strongest stroke inside the box, from 0 (bare paper) to 1."""
    outline: float
    """Likewise for the printed outline. Near 0, the box is hidden or lies elsewhere."""
    spill: float
    """Likewise at the left and right edge of `pixels`, where writing that runs on is cut off."""


def straighten(pixels: np.ndarray) -> FlatSheet | None:
    """None where the photo shows no worksheet of ours."""
    marks = _corner_marks(cv2.cvtColor(pixels, cv2.COLOR_RGB2GRAY))
    if len(marks) < 2:
        return None
    facts = [{code % CODES_PER_CORNER for code, _ in marks if code // CODES_PER_CORNER % 2 == odd} for odd in (0, 1)]
    corners = {code // CODES_PER_CORNER for code, _ in marks}
    if len(corners) < 3 or len(corners) < len(marks) or any(len(fact) != 1 for fact in facts):
        raise InvalidRequest("Photograph one worksheet at a time, with all four corner marks in view.")
    (id_digits,), (key_check,) = facts
    if not 1 <= id_digits <= MAX_ID_BOXES:
        raise InvalidRequest("This worksheet was printed by a newer inkread.")
    square = np.array([(0, 0), (1, 0), (1, 1), (0, 1)]) * MARK_MM + BORDER_MM
    flat = np.concatenate([(square + CORNERS_MM[code // CODES_PER_CORNER]) * PX_PER_MM - 0.5 for code, _ in marks])
    warp, _ = cv2.findHomography(np.concatenate([points for _, points in marks]), flat)
    size = [(side + 2 * BORDER_MM) * PX_PER_MM for side in FRAME_MM]
    return FlatSheet(
        cv2.warpPerspective(pixels, warp, size, borderMode=cv2.BORDER_REPLICATE),
        id_digits,
        key_check,
        np.linalg.inv(warp),
    )


def box_content(sheet: FlatSheet, area: Area) -> BoxContent:
    x, y = (round((side + BORDER_MM) * PX_PER_MM) for side in area[:2])
    width, height = (round(side * PX_PER_MM) for side in area[2:])
    reach = _DRIFT_PX + _OVERHANG_PX
    around = sheet.pixels[y - reach : y + height + reach, x - reach : x + width + reach]
    grey = cv2.cvtColor(around, cv2.COLOR_RGB2GRAY)
    dark = _darkness(grey)
    top, outline = _outline_at(np.median(dark[:, reach:-reach], axis=1), height)
    left, _ = _outline_at(np.median(dark[reach:-reach], axis=0), width)
    window = np.s_[top : top + height + 2 * _OVERHANG_PX, left : left + width + 2 * _OVERHANG_PX]
    content = grey[window].copy()
    for view, side in ((content, height), (content.T, width)):
        for line in (_OVERHANG_PX, _OVERHANG_PX + side):
            # A stroke that crosses the line is dark on both sides of it, and so it stays.
            view[line - _LINE_PX : line + _LINE_PX + 1] = np.maximum(
                view[line - _LINE_PX - 1], view[line + _LINE_PX + 1]
            )
    inset = _OVERHANG_PX + _LINE_PX + 2
    strongest = float(np.percentile(dark[window][inset:-inset, inset:-inset], 99.7))
    spill = float(dark[window][:, [0, -1]].max())
    box = x - reach + left, y - reach + top, content.shape[1], content.shape[0]
    return BoxContent(box, content, strongest, outline, spill)


def _corner_marks(grey: np.ndarray) -> list[tuple[int, np.ndarray]]:
    small = shrink(grey, _SEARCH_SIDE_PX)
    settings = cv2.aruco.DetectorParameters()
    settings.cornerRefinementMethod = cv2.aruco.CORNER_REFINE_SUBPIX
    detector = cv2.aruco.ArucoDetector(cv2.aruco.getPredefinedDictionary(cv2.aruco.DICT_5X5_1000), settings)
    if min(small.shape) < 100:
        return []
    outlines, codes, _ = detector.detectMarkers(small)
    scale = grey.shape[0] // small.shape[0]
    found = zip([] if codes is None else codes.ravel(), outlines, strict=True)
    return [(int(code), (points.reshape(4, 2) + 0.5) * scale - 0.5) for code, points in found]


def _darkness(grey: np.ndarray) -> np.ndarray:
    smooth = cv2.GaussianBlur(grey, (0, 0), 1).astype(np.float32)
    paper = cv2.morphologyEx(smooth, cv2.MORPH_CLOSE, np.ones((17, 17), np.uint8))
    return np.asarray(1 - smooth / np.maximum(paper, 1))


def _outline_at(profile: np.ndarray, side: int) -> tuple[int, float]:
    """Where two dark lines stand `side` apart, as an offset into the drift, and how dark the fainter one is."""
    near = profile[_OVERHANG_PX : _OVERHANG_PX + 2 * _DRIFT_PX + 1]
    far = profile[_OVERHANG_PX + side : _OVERHANG_PX + side + len(near)]
    offset = int(np.argmax(np.minimum(near, far)))
    return offset, float(min(near[offset], far[offset]))
