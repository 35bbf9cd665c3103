"""Finds the sheet of paper in a photo that also shows what it lies on."""

from dataclasses import dataclass

import cv2
import numpy as np

from inkread.handwriting.ink import CROP_PX, Ink, reduced, square


@dataclass(frozen=True)
class Sheet:
    mask: np.ndarray
    """255 on the sheet, at the size of the picture."""
    corners: np.ndarray | None
    """Clockwise from the top left, if all four are in view."""


def find_sheet(ink: Ink) -> Sheet | None:
    """A bright convex region with a sharp edge. A shadow's edge is soft, so a shadow never cuts a sheet."""
    if ink.paper is None or min(ink.paper.shape) < 64 or min(ink.strength.shape) < CROP_PX:
        return None
    small = reduced(ink.smoothed, max(ink.paper.shape) + 1)
    ground = cv2.morphologyEx(small, cv2.MORPH_CLOSE, square(7))
    _, bright = cv2.threshold(ground, 0, 255, cv2.THRESH_BINARY | cv2.THRESH_OTSU)
    bright = cv2.morphologyEx(bright, cv2.MORPH_OPEN, square(7))
    outlines = cv2.findContours(bright, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)[0]
    if not outlines:
        return None
    outline = max(outlines, key=cv2.contourArea)
    hull = cv2.convexHull(outline)
    area = cv2.contourArea(hull)
    if not 0.1 * small.size < area < 0.95 * small.size or cv2.contourArea(outline) < 0.75 * area:
        return None
    inside = cv2.fillConvexPoly(np.zeros_like(small), hull, 255)
    if not _has_sharp_edge(ground, inside) or _is_written_beyond(ink, inside, ground):
        return None
    height, width = ink.strength.shape
    mask = cv2.resize(cv2.erode(inside, square(5)), (width, height), interpolation=cv2.INTER_NEAREST)
    corners = _corners(hull, small.shape)
    return Sheet(mask, None if corners is None else corners * np.float32(width / small.shape[1]))


def straightening(corners: np.ndarray) -> tuple[np.ndarray, tuple[int, int]]:
    """The homography that shows the sheet from straight above, and its size there."""
    top, right, bottom, left = np.linalg.norm(corners - np.roll(corners, -1, axis=0), axis=1)
    width, height = round(float(max(top, bottom))), round(float(max(left, right)))
    target = np.array([[0, 0], [width, 0], [width, height], [0, height]], np.float32)
    return cv2.getPerspectiveTransform(corners, target), (width, height)


def _has_sharp_edge(ground: np.ndarray, inside: np.ndarray) -> bool:
    rim = cv2.morphologyEx(inside, cv2.MORPH_GRADIENT, square(3)) > 0
    if not rim.any():
        return False
    near, far = (cv2.morphologyEx(ground, cv2.MORPH_GRADIENT, square(side))[rim] for side in (5, 17))
    return bool(np.mean((near > 0.65 * far) & (near > 25)) > 0.6)


def _is_written_beyond(ink: Ink, inside: np.ndarray, ground: np.ndarray) -> bool:
    """The sun casts a shadow as sharp as an edge. Beyond it lies the same smooth paper, with at least as strong ink."""
    strongest = cv2.bitwise_not(reduced(cv2.bitwise_not(ink.strength), max(inside.shape) + 1, darkest=True))
    beyond = cv2.dilate(inside, square(9)) == 0
    if not beyond.any():
        return False
    within = float(np.quantile(strongest[cv2.erode(inside, square(7)) > 0], 0.998))
    usual, peak = np.quantile(strongest[beyond], [0.7, 0.999])
    lit = np.median(ground[beyond]) > 0.3 * np.median(ground[inside > 0])
    return bool(lit and usual < 0.2 * (within if peak < 3 * within else peak) and peak > 0.7 * within)


def _corners(hull: np.ndarray, shape: tuple[int, ...]) -> np.ndarray | None:
    points = cv2.approxPolyDP(hull, 0.025 * cv2.arcLength(hull, True), True).reshape(-1, 2).astype(np.float32)
    if len(points) != 4 or (points < 2).any() or (points > (shape[1] - 3, shape[0] - 3)).any():
        return None
    if cv2.contourArea(points) < 0.92 * cv2.contourArea(hull):
        return None
    x, y = (points - points.mean(axis=0)).T
    points = points[np.argsort(np.arctan2(y, x))]
    sides = np.roll(points, -1, axis=0) - points
    return np.roll(points, -int((sides[:, 0] / np.linalg.norm(sides, axis=1)).argmax()), axis=0) + np.float32(0.5)
