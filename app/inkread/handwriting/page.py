"""The writing in a picture: its ink in connected pieces, and the way back to the original's coordinates."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import cv2
import numpy as np

from inkread.errors import EmptyImage, InvalidRequest
from inkread.handwriting.blobs import Blob, bounds, find_blobs, threshold
from inkread.handwriting.ink import Ink, extract_ink, square
from inkread.handwriting.rules import mesh_strength, remove_rules
from inkread.handwriting.sheet import find_sheet, straightening
from inkread.pictures.decode import Box, Picture

# Enough for some forty lines of writing. A page of smaller writing is decoded again, larger.
WORK_PX = 1280
_MARGIN_PX = 8


@dataclass(frozen=True)
class Page:
    ink: Ink
    strength: np.ndarray
    """The ink without rules and surroundings, straightened."""
    labels: np.ndarray
    blobs: list[Blob]
    to_original: np.ndarray
    """3 x 3 homography."""
    size: tuple[int, int]
    """Of the upright original."""
    ink_to_original: np.ndarray = field(default_factory=lambda: np.eye(3))

    @property
    def is_photo(self) -> bool:
        return self.ink.paper is not None

    def cut(self, blobs: Sequence[Blob], margin: int = 0) -> np.ndarray:
        """These blobs alone, with their soft edges, bright on black: their bounding box and `margin` around it."""
        left, top, right, bottom = bounds(blobs)
        height, width = self.labels.shape
        window = np.s_[max(0, top - margin) : bottom + margin, max(0, left - margin) : right + margin]
        labels = self.labels[window]
        own = _has_label(labels, [blob.label for blob in blobs])
        near = cv2.dilate(own.view(np.uint8), square(2 * min(6, 1 + (bottom - top) // 24) + 1)).view(bool)
        ink = self.strength[window] * (own | (near & (labels == 0)))
        missing = (margin - top, bottom + margin - height, margin - left, right + margin - width)
        return cv2.copyMakeBorder(ink, *(max(0, side) for side in missing), cv2.BORDER_CONSTANT, value=0)

    def box(self, left: float, top: float, right: float, bottom: float) -> Box:
        """The upright box in the original that holds this one."""
        (a, b, c), (d, e, f), (g, h, i) = self.to_original.tolist()
        corners = [(x, y, g * x + h * y + i) for x in (left, right) for y in (top, bottom)]
        xs = [min(max((a * x + b * y + c) / w, 0), self.size[0]) for x, y, w in corners]
        ys = [min(max((d * x + e * y + f) / w, 0), self.size[1]) for x, y, w in corners]
        x, y = min(round(min(xs)), self.size[0] - 1), min(round(min(ys)), self.size[1] - 1)
        return x, y, max(1, round(max(xs)) - x), max(1, round(max(ys)) - y)

    def with_blobs(self) -> "Page":
        mask = threshold(self.strength, self.ink.noise, self.is_photo)
        labels, blobs = find_blobs(self.strength, mask, self.ink.noise, self.is_photo)
        return replace(self, labels=labels, blobs=blobs)

    def inked(self, blobs: Sequence[Blob], paper: float, ink: float) -> tuple["Page", int, int]:
        """These blobs alone at another ink threshold, with the x and y at which that page begins in this one.

        Up to the share `paper` of their strongest ink becomes paper, and from the share `ink` it is full ink.
        """
        left, top, _, _ = bounds(blobs)
        strength = self.cut(blobs, _MARGIN_PX)
        strength = cv2.convertScaleAbs(cv2.subtract(strength, paper * int(strength.max())), alpha=1 / (ink - paper))
        strength = cv2.min(strength, int(strength.max() * (ink - paper) / (1 - paper)))
        x, y = left - _MARGIN_PX, top - _MARGIN_PX
        return replace(self, strength=strength, to_original=self.to_original @ shift(x, y)).with_blobs(), x, y

    def turned(self, degrees: float) -> "Page":
        """Turned clockwise, with only the ink that was kept."""
        left, top, _, _ = bounds(self.blobs)
        ink = self.cut(self.blobs, _MARGIN_PX)
        size = np.array(ink.shape[::-1])
        matrix = np.vstack([cv2.getRotationMatrix2D((0, 0), -degrees, 1), [0, 0, 1]])
        turned_size = np.rint(np.abs(matrix[:2, :2]) @ size).astype(int)
        matrix[:2, 2] = (turned_size - 1) / 2 - matrix[:2, :2] @ ((size - 1) / 2)
        strength = cv2.warpAffine(ink, matrix[:2], turned_size.tolist())
        back = self.to_original @ shift(left - _MARGIN_PX + 0.5, top - _MARGIN_PX + 0.5) @ np.linalg.inv(matrix)
        return replace(self, strength=strength, to_original=back @ shift(-0.5, -0.5)).with_blobs()


def find_writing(
    picture: Picture, region: Box | None = None, *, straighten: bool = True, other_polarity: bool = False
) -> Page:
    """Raises EmptyImage where there is no ink."""
    pixels = picture.pixels
    to_original = np.diag([picture.size[0] / pixels.shape[1], picture.size[1] / pixels.shape[0], 1])
    if region:
        if region[0] >= picture.size[0] or region[1] >= picture.size[1]:
            raise InvalidRequest(f"region must begin inside the picture, which is {picture.size[0]}x{picture.size[1]}.")
        x, y, width, height = (min(value, max(picture.size)) for value in region)
        left, top = int(x / to_original[0, 0]), int(y / to_original[1, 1])
        right, bottom = int(np.ceil((x + width) / to_original[0, 0])), int(np.ceil((y + height) / to_original[1, 1]))
        pixels = np.ascontiguousarray(pixels[top:bottom, left:right])
        to_original = to_original @ shift(left, top)
    if min(pixels.shape[:2]) < 4:  # No room for a stroke with paper beside it.
        raise EmptyImage
    ink = extract_ink(pixels, other_polarity)
    strength, ink_to_original = ink.strength, to_original
    if sheet := find_sheet(ink):
        strength = cv2.bitwise_and(strength, sheet.mask)
        if straighten and sheet.corners is not None:
            homography, size = straightening(sheet.corners)
            strength = cv2.warpPerspective(strength, homography, size)
            to_original = to_original @ np.linalg.inv(homography)
    if ink.paper is not None or _is_covered(strength):
        strength = remove_rules(strength, ink.noise)
    page = Page(ink, strength, strength, [], to_original, picture.size, ink_to_original).with_blobs()
    if page.blobs and (level := mesh_strength(strength, page.labels, page.blobs)):
        page = replace(page, strength=cv2.subtract(strength, level)).with_blobs()
    if not page.blobs:
        raise EmptyImage
    return page


def _has_label(labels: np.ndarray, wanted: list[int]) -> np.ndarray:
    """As np.isin, whose set-up costs more than the whole work on a character."""
    if len(wanted) == 1:
        return np.asarray(labels == wanted[0])
    table = np.zeros(max(wanted) + 2, bool)
    table[wanted] = True
    return table.take(labels, mode="clip")


def _is_covered(strength: np.ndarray) -> bool:
    """Whether a clean picture has ink nearly from side to side, as a scan of ruled paper does."""
    _, _, width, height = cv2.boundingRect(cv2.compare(strength, 20, cv2.CMP_GT))
    return bool(width > 0.75 * strength.shape[1] and height > 0.6 * strength.shape[0])


def shift(x: float, y: float) -> np.ndarray:
    return np.array([[1, 0, x], [0, 1, y], [0, 0, 1]], float)
