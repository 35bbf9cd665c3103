"""Where in a street photo a sign might be: red rings, and pale discs or boards with something dark on them."""

from collections.abc import Iterator
from dataclasses import dataclass

import cv2
import numpy as np

from inkread.pictures.decode import shrink

_SEARCH_PX = 1280
_SMALLEST_PX = 11
_MOST_SPOTS = 120
_GREY_LEVELS = (18, 28, 40, 55, 72, 92, 115, 140, 168, 198, 228)
_RED_LEVELS = (134, 141, 152)  # Of the Cr channel, in which grey is 128.
# A window's side against the shape's: the network expects a little of the surroundings.
_AROUND_SIGN, _AROUND_DISC = 1.25, 1.62


@dataclass(frozen=True)
class Spot:
    """A window on the photo."""

    x: float
    y: float
    width: float
    height: float

    def scaled(self, factor: float) -> "Spot":
        return Spot(self.x, self.y, self.width * factor, self.height * factor)

    def is_near(self, other: "Spot", share: float) -> bool:
        return max(abs(self.x - other.x), abs(self.y - other.y)) < share * max(self.height, other.height)


def sign_spots(rgb: np.ndarray) -> list[Spot]:
    """The largest first."""
    small = shrink(rgb, _SEARCH_PX)
    scale = max(rgb.shape[:2]) / max(small.shape[:2])
    grey, red, _ = cv2.split(cv2.cvtColor(small, cv2.COLOR_RGB2YCrCb))
    found = [spot for level in _RED_LEVELS for spot in _rings(red > level)]
    found += [spot for level in _GREY_LEVELS for spot in _faces(grey > level)]
    spots: list[Spot] = []
    for spot in sorted(found, key=lambda spot: -spot.height):
        spot = Spot(spot.x * scale, spot.y * scale, spot.width * scale, spot.height * scale)
        if not any(spot.is_near(kept, 0.06) and spot.height > 0.88 * kept.height for kept in spots):
            spots.append(spot)
        if len(spots) == _MOST_SPOTS:
            break
    return spots


def has_red_ring(patch: np.ndarray) -> bool:
    """Whether a ring fills this window on a sign."""
    red = cv2.cvtColor(patch, cv2.COLOR_RGB2YCrCb)[..., 1]
    return any(ring.height > 0.6 * len(patch) for level in _RED_LEVELS for ring in _rings(red > level))


def _rings(mask: np.ndarray) -> Iterator[Spot]:
    for outline, is_hole, _ in _outlines(mask):
        if cv2.contourArea(cv2.convexHull(outline)) > 0.65 * np.prod(cv2.boundingRect(outline)[2:]):
            yield _around(outline, _AROUND_DISC if is_hole else _AROUND_SIGN)


def _faces(mask: np.ndarray) -> Iterator[Spot]:
    for outline, is_hole, has_holes in _outlines(mask):
        if not is_hole and has_holes:
            hull = cv2.contourArea(cv2.convexHull(outline))
            if cv2.contourArea(outline) > 0.75 * hull:
                is_board = hull > 0.86 * np.prod(cv2.minAreaRect(outline)[1])
                yield _around(outline, _AROUND_SIGN if is_board else _AROUND_DISC, 0.8 if is_board else 1)


def _outlines(mask: np.ndarray) -> Iterator[tuple[np.ndarray, bool, bool]]:
    """Those about as wide as high, with whether each is a hole and whether it has any."""
    outlines, family = cv2.findContours(mask.view(np.uint8), cv2.RETR_CCOMP, cv2.CHAIN_APPROX_SIMPLE)
    for index, outline in enumerate(outlines):
        if len(outline) >= 4:
            _, _, width, height = cv2.boundingRect(outline)
            if height >= _SMALLEST_PX and 0.45 < width / height < 1.35:
                yield outline, family[0, index, 3] >= 0, family[0, index, 2] >= 0


def _around(outline: np.ndarray, factor: float, aspect: float = 1) -> Spot:
    """A sign seen from the side gets a narrow window, which the network sees stretched back to a square."""
    x, y, width, height = cv2.boundingRect(outline)
    return Spot(x + width / 2, y + height / 2, factor * max(width / aspect, 0.7 * height), factor * height)
