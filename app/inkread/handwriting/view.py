"""A picture as the networks look at it: grey, with the ink dark, and the way back to the original's coordinates."""

from dataclasses import dataclass, replace

import cv2
import numpy as np

from inkread.errors import EmptyImage, InvalidRequest
from inkread.handwriting.glyph.ink import as_grey
from inkread.pictures.decode import Box, Picture

Bounds = tuple[float, float, float, float]
"""Left, top, right and bottom."""


@dataclass(frozen=True)
class View:
    grey: np.ndarray
    is_photo: bool
    """False for a drawing or a clean scan, whose ground is one exact colour."""
    to_original: np.ndarray
    """3 x 3."""
    size: tuple[int, int]
    """Of the upright original."""

    def box(self, left: float, top: float, right: float, bottom: float) -> Box:
        """The upright box in the original that holds this one."""
        (a, b, c), (d, e, f), _ = self.to_original.tolist()
        corners = [(x, y) for x in (left, right) for y in (top, bottom)]
        xs = [min(max(a * x + b * y + c, 0), self.size[0]) for x, y in corners]
        ys = [min(max(d * x + e * y + f, 0), self.size[1]) for x, y in corners]
        x, y = min(round(min(xs)), self.size[0] - 1), min(round(min(ys)), self.size[1] - 1)
        return x, y, max(1, round(max(xs)) - x), max(1, round(max(ys)) - y)

    def turned(self, degrees: float) -> "View":
        """Clockwise, and large enough to lose nothing."""
        size = np.array(self.grey.shape[::-1])
        matrix = np.vstack([cv2.getRotationMatrix2D((0, 0), -degrees, 1), [0, 0, 1]])
        turned_size = np.rint(np.abs(matrix[:2, :2]) @ size).astype(int)
        matrix[:2, 2] = (turned_size - 1) / 2 - matrix[:2, :2] @ ((size - 1) / 2)
        paper = float(np.median(self.grey[::8, ::8]))
        grey = cv2.warpAffine(self.grey, matrix[:2], turned_size.tolist(), borderValue=(paper,))
        back = self.to_original @ shift(0.5, 0.5) @ np.linalg.inv(matrix) @ shift(-0.5, -0.5)
        return replace(self, grey=grey, to_original=back)

    def inverted(self) -> "View":
        return replace(self, grey=cv2.bitwise_not(self.grey))


def view_of(picture: Picture, region: Box | None = None) -> View:
    """Raises EmptyImage where there is no room for a stroke with paper beside it."""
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
    if min(pixels.shape[:2]) < 4:
        raise EmptyImage
    return View(*as_grey(pixels), to_original, picture.size)


def shift(x: float, y: float) -> np.ndarray:
    return np.array([[1, 0, x], [0, 1, y], [0, 0, 1]], float)


def around(bounds: list[Bounds]) -> Bounds:
    lefts, tops, rights, bottoms = zip(*bounds, strict=True)
    return min(lefts), min(tops), max(rights), max(bottoms)


def runs(flags: np.ndarray) -> list[tuple[int, int]]:
    """Where each stretch of true flags begins, and the place after its end."""
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False)).tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))


def resampled(grey: np.ndarray, width: int, height: int) -> np.ndarray:
    """To any size without losing a thin stroke. Halving first is several times quicker than averaging at once."""
    while grey.shape[1] >= 2.4 * width and grey.shape[0] >= 2.4 * height:
        even = cv2.copyMakeBorder(grey, 0, len(grey) % 2, 0, grey.shape[1] % 2, cv2.BORDER_REPLICATE)
        grey = cv2.resize(even, None, fx=0.5, fy=0.5, interpolation=cv2.INTER_AREA)
    is_smaller = grey.shape[0] > 1.3 * height and grey.shape[1] >= width
    return cv2.resize(grey, (width, height), interpolation=cv2.INTER_AREA if is_smaller else cv2.INTER_LINEAR)
