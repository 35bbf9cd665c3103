"""A sheet without its light: how much darker than the paper around it each pixel is, and which ink is ruled lines."""

import math

import cv2
import numpy as np

# Paper is estimated at a quarter of the size, by painting over whatever is narrower than this many of those pixels.
_SHRINK, _WIDEST_STROKE = 4, 7
# Half the thickness that a rule may gain from blur and from a small error of alignment.
SLACK_PX = 2


def darkness(pixels: np.ndarray) -> np.ndarray:
    """uint8, for each channel: 0 for paper in light or shade, and 255 for black."""
    height, width = pixels.shape[:2]
    small = cv2.resize(pixels, (max(1, width // _SHRINK), max(1, height // _SHRINK)), interpolation=cv2.INTER_AREA)
    paper = cv2.blur(cv2.morphologyEx(small, cv2.MORPH_CLOSE, block(_WIDEST_STROKE)), (3, 3))
    paper = cv2.resize(np.maximum(paper, 30), (width, height))
    return cv2.divide(cv2.subtract(paper, pixels), paper, scale=255)


def grey_of(pixels: np.ndarray) -> np.ndarray:
    return cv2.cvtColor(pixels, cv2.COLOR_RGB2GRAY)


def block(width: int, height: int | None = None) -> np.ndarray:
    """A kernel with odd sides, which shifts nothing."""
    return np.ones(((width if height is None else height) | 1, width | 1), np.uint8)


def grown(mask: np.ndarray, px: int) -> np.ndarray:
    return cv2.dilate(mask, block(2 * px + 1))


def above(image: np.ndarray, level: float) -> np.ndarray:
    """A mask of 0 and 255."""
    return cv2.threshold(image, level, 255, cv2.THRESH_BINARY)[1]


def straight(dark: np.ndarray, width: int, height: int) -> np.ndarray:
    """The part of the ink that runs straight for this far, across or down, give or take a pixel."""
    thickened = cv2.dilate(dark, block(1, 3) if width > height else block(3, 1))
    return cv2.min(dark, cv2.morphologyEx(thickened, cv2.MORPH_OPEN, block(width, height)))


def tilt_degrees(dark: np.ndarray) -> float:
    """How far the sheet's long level lines, of rules or of print, are turned clockwise."""
    factor = min(1.0, 900 / max(dark.shape))
    ys, xs = np.nonzero(cv2.resize(dark, None, fx=factor, fy=factor, interpolation=cv2.INTER_AREA) > 40)
    if len(xs) < 50:
        return 0.0
    step = 1 + len(xs) // 30_000
    xs, ys = xs[::step], ys[::step]

    def sharpness(degrees: float) -> float:
        levels = ys * math.cos(math.radians(degrees)) - xs * math.sin(math.radians(degrees))
        return float(np.square(np.bincount(np.rint(levels - levels.min()).astype(int)), dtype=float).sum())

    return float(max(sorted(np.arange(-60, 61) / 4, key=abs), key=sharpness))


def mapped(points: np.ndarray, matrix: np.ndarray) -> np.ndarray:
    """N x 2 points through a 3 x 3 matrix."""
    return cv2.perspectiveTransform(np.asarray(points, np.float64).reshape(-1, 1, 2), matrix).reshape(-1, 2)


def corners(box: tuple[float, float, float, float]) -> np.ndarray:
    x, y, width, height = box
    return np.array([(x, y), (x + width, y), (x + width, y + height), (x, y + height)], float)
