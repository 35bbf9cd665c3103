"""Tells a plate's characters from its border, and from the emblems, stickers and small print between them."""

import cv2
import numpy as np

from inkread.pictures.decode import shrink
from inkread.scenes.patches import resized

STRIP_HEIGHT_PX = 64
# Shares of the characters' common height.
_LEVEL, _SHORT = 0.1, 0.78
_BORDER_SEARCH_PX, _SMALLEST_FACE_PX = 800, 30
_MOST_FACES = 8


def is_plain(rgb: np.ndarray) -> bool:
    """Whether the middle of a picture is mostly one pale shade, as a sheet of paper is."""
    middle = cv2.cvtColor(resized(rgb, (96, 96)), cv2.COLOR_RGB2GRAY)[16:-16, 8:-8]
    shade = np.median(middle)
    return bool(shade > 100 and np.mean(abs(middle - shade) < 0.12 * shade) > 0.62)


def without_border(rgb: np.ndarray) -> np.ndarray:
    """If a border encloses a row of tall marks, the picture with only what is inside it. Its sides would read as 1s."""
    small = shrink(rgb, _BORDER_SEARCH_PX)
    pale = cv2.threshold(cv2.cvtColor(small, cv2.COLOR_RGB2GRAY), 0, 255, cv2.THRESH_OTSU)[1]
    for ground in (pale, 255 - pale):
        if (face := _face(ground)) is not None:
            inside = cv2.fillConvexPoly(np.zeros_like(ground), cv2.convexHull(face), 255)
            inside = cv2.erode(inside, np.ones((7, 7), np.uint8))
            paper = np.median(small[inside > 0], axis=0).astype(np.uint8)
            return np.where(resized(inside, (rgb.shape[1], rgb.shape[0]))[..., None] > 127, rgb, paper)
    return rgb


def _face(ground: np.ndarray) -> np.ndarray | None:
    """The outline of the largest wide rectangle of ground with three or more tall holes, short of the picture."""
    outlines, family = cv2.findContours(ground, cv2.RETR_CCOMP, cv2.CHAIN_APPROX_SIMPLE)
    areas = np.array([cv2.contourArea(outline) for outline in outlines])
    for index in np.argsort(-areas)[:_MOST_FACES]:
        _, _, width, height = cv2.boundingRect(outlines[index])
        oblong = width > 1.3 * height > _SMALLEST_FACE_PX and (height, width) != ground.shape
        if oblong and areas[index] > 0.85 * np.prod(cv2.minAreaRect(outlines[index])[1]):
            holes = np.flatnonzero(family[0, :, 3] == index)
            if sum(cv2.boundingRect(outlines[hole])[3] > 0.2 * height for hole in holes) >= 3:
                return np.asarray(outlines[index])
    return None


def strangers(strip: np.ndarray, places: np.ndarray) -> np.ndarray:
    """For each character read at `places` (shares of the RGB strip's width), whether it is unlike the rest.

    Where the strip does not come apart into characters of one height, none is.
    """
    grey = cv2.cvtColor(strip, cv2.COLOR_RGB2GRAY)
    columns = places * strip.shape[1]
    level = cv2.threshold(grey[STRIP_HEIGHT_PX // 4 : -STRIP_HEIGHT_PX // 4], 0, 255, cv2.THRESH_OTSU)[0]
    # Either polarity; and nearer to the ink's own shade, which parts it from a picture behind it.
    dark, light = np.percentile(grey, (5, 95))
    inks = (grey <= level, grey > level, grey <= (2 * level + dark) / 3, grey > (2 * level + light) / 3)
    verdicts = [_judge(strip, ink, columns) for ink in inks]
    regular, odd = max(verdicts, key=lambda verdict: verdict[0])
    return odd if regular >= max(3, len(places) - 3) else np.zeros(len(places), bool)


def _judge(strip: np.ndarray, ink: np.ndarray, columns: np.ndarray) -> tuple[int, np.ndarray]:
    """How many characters stand level with each other, and which are surely strangers."""
    _, labels, stats, _ = cv2.connectedComponentsWithStats(ink.astype(np.uint8), connectivity=4)
    left, top, width, height = stats[:, :4].T
    tall = (height > 0.35 * STRIP_HEIGHT_PX) & (height < STRIP_HEIGHT_PX) & (width < 1.3 * height)
    tall[0] = False
    if tall.sum() < 3:
        return 0, np.zeros(len(columns), bool)
    size = np.median(height[tall])
    middle, across = top + height / 2, left + width / 2
    line = np.polyval(_median_line(across[tall], middle[tall]), across)
    level = np.flatnonzero(tall & (abs(height - size) < 1.5 * _LEVEL * size) & (abs(middle - line) < _LEVEL * size))
    if len(level) < 3:
        return 0, np.zeros(len(columns), bool)
    distances = abs(columns[:, None] - across[level])
    nearest = distances.argmin(axis=1)
    reach = np.maximum(width[level][nearest] / 2, 0.15 * size) + 0.1 * size
    # Each blob vouches for one character, the nearest, unless it is wide enough to be two that touch.
    own = (distances.argmin(axis=0)[nearest] == np.arange(len(columns))) | (width[level][nearest] > 0.85 * size)
    regular = own & (distances.min(axis=1) < reach)
    colours = np.array([np.median(strip[labels == label], axis=0) for label in level])
    pen, ground = np.median(colours, axis=0), np.median(strip[~ink], axis=0)
    inked = np.linalg.norm(strip - pen, axis=2) < 0.5 * np.linalg.norm(pen - ground)
    inked[np.isin(labels, level[nearest[regular]])] = False
    odd = np.zeros(len(columns), bool)
    for index in np.flatnonzero(~regular):
        row = np.interp(columns[index], np.sort(across), line[np.argsort(across)])
        rows = slice(max(0, round(row - size / 2)), round(row + size / 2))
        near = inked[rows, max(0, round(columns[index] - 0.35 * size)) : round(columns[index] + 0.35 * size)]
        odd[index] = _longest_run(near.any(axis=1)) < _SHORT * size
    return int(regular.sum()), odd


def _median_line(x: np.ndarray, y: np.ndarray) -> tuple[float, float]:
    """Slope and intercept that a few outliers do not move."""
    run, rise = x[:, None] - x, y[:, None] - y
    slope = float(np.median(rise[run > 1] / run[run > 1])) if (run > 1).any() else 0.0
    return slope, float(np.median(y - slope * x))


def _longest_run(flags: np.ndarray) -> int:
    return int(np.diff(np.flatnonzero(np.concatenate([[True], ~flags, [True]]))).max()) - 1
