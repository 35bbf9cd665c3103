"""A template's picture made level and square, with its ruled lines."""

from dataclasses import dataclass
from functools import cached_property

import cv2
import numpy as np

from inkread.jobs.forms.paper import above, block, corners, darkness, grey_of, grown, mapped, straight, tilt_degrees
from inkread.pictures.decode import Picture

# All work is done on the form turned level, at this size: A4 at 170 dots an inch.
SHEET_PX = 2000
_MOST_ENLARGED = 1.6
# Longer than the straight strokes of handwriting, across and down.
RULE_PX, WALL_PX = 61, 55
_MOST_SLOPE = 0.15
PRINT_LEVEL, _FAINTEST_LINE = 30, 22


@dataclass(frozen=True)
class Sheet:
    """The template's picture, level and at the working size."""

    pixels: np.ndarray
    from_picture: np.ndarray
    """3 x 3, from the coordinates of the template's boxes."""
    dark: np.ndarray
    """Its `darkness`, in RGB."""
    rules: np.ndarray
    walls: np.ndarray
    """Masks of the lines that run across, and down."""

    @classmethod
    def of(cls, picture: Picture) -> "Sheet":
        scale = min(SHEET_PX / max(picture.pixels.shape[:2]), _MOST_ENLARGED)
        size = [max(8, round(side * scale)) for side in picture.pixels.shape[1::-1]]
        pixels = cv2.resize(picture.rgb, size, interpolation=cv2.INTER_AREA if scale < 1 else cv2.INTER_LINEAR)
        from_picture = np.diag([size[0] / picture.size[0], size[1] / picture.size[1], 1])
        dark = darkness(grey_of(pixels))
        turn, turned_size = _fitted(
            np.vstack([cv2.getRotationMatrix2D((0, 0), tilt_degrees(dark), 1), [0, 0, 1]]), size
        )
        level = above(cv2.warpPerspective(dark, turn, turned_size), _FAINTEST_LINE)
        flat, size = _fitted(_squaring(_lines(level, RULE_PX, 1), _lines(level, 1, WALL_PX)) @ turn, size)
        pixels = cv2.warpPerspective(pixels, flat, size, borderMode=cv2.BORDER_REPLICATE)
        from_picture, dark = flat @ from_picture, darkness(pixels)
        ink = above(grey_of(dark), _FAINTEST_LINE)
        rules, walls = _lines(ink, RULE_PX, 1), _lines(ink, 1, WALL_PX)
        return cls(pixels, from_picture, dark, _held_by(rules, walls), _held_by(walls, rules))

    @cached_property
    def dotted(self) -> np.ndarray:
        """A mask of the dotted and dashed lines."""
        ink = above(grey_of(self.dark), PRINT_LEVEL)
        flat = ink & ~grown(cv2.morphologyEx(ink, cv2.MORPH_OPEN, block(1, 11)) | self.rules, 3)
        return straight(cv2.morphologyEx(flat, cv2.MORPH_CLOSE, block(15, 1)), 2 * RULE_PX, 1)

    def cells(self) -> tuple[np.ndarray, np.ndarray]:
        """The stretches of paper between the lines: a label for each pixel, and OpenCV's statistics."""
        lines = cv2.dilate(self.rules, block(9, 3)) | cv2.dilate(self.walls, block(3, 9))
        return cv2.connectedComponentsWithStats(~lines, connectivity=4)[1:3]


def _fitted(matrix: np.ndarray, size: list[int]) -> tuple[np.ndarray, list[int]]:
    """The matrix, moved so that it keeps all of a picture of this size, and the size that it then has."""
    outline = mapped(corners((0, 0, size[0], size[1])), matrix).round(3)
    left, top = outline.min(axis=0)
    return np.array([[1, 0, -left], [0, 1, -top], [0, 0, 1]]) @ matrix, np.ceil(np.ptp(outline, axis=0)).astype(
        int
    ).tolist()


def _squaring(rules: np.ndarray, walls: np.ndarray) -> np.ndarray:
    """Undoes the perspective of a photo, in which the rules fan out, and the walls too."""
    height, width = rules.shape
    top, bottom = np.clip(_slopes_at_edges(rules), -_MOST_SLOPE, _MOST_SLOPE) * width / 2
    left, right = np.clip(_slopes_at_edges(np.ascontiguousarray(walls.T)), -_MOST_SLOPE, _MOST_SLOPE) * height / 2
    shifts, frame = (
        np.array([(-left, -top), (-right, top), (right, bottom), (left, -bottom)]),
        corners((0, 0, width, height)),
    )
    if np.abs(shifts).max() < 3:
        return np.eye(3)
    return cv2.getPerspectiveTransform((frame + shifts).astype(np.float32), frame.astype(np.float32))


def _slopes_at_edges(lines: np.ndarray) -> np.ndarray:
    """Of level lines at the top and at the bottom, from a straight fit of slope against height."""
    found = []
    for outline in cv2.findContours(lines, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_NONE)[0]:
        if (length := np.ptp(outline[:, 0, 0])) > 2 * RULE_PX:
            across, down, _, y = cv2.fitLine(outline, cv2.DIST_HUBER, 0, 0.01, 0.01).ravel()
            found.append((y / len(lines) - 0.5, down / across, length / 1000))
    if len(found) < 3:
        return np.zeros(2)
    places, slopes, lengths = np.array(found).T
    terms, fit = np.column_stack([np.ones_like(places), places]), np.array([np.median(slopes), 0])
    for _ in range(4):  # The edges of a desk or of other sheets run at slopes of their own.
        weights = lengths / (1 + ((slopes - terms @ fit) / 0.01) ** 2)
        fit = np.linalg.solve((terms.T * weights) @ terms + 0.002 * np.eye(2), (terms.T * weights) @ slopes)
    return fit[0] + fit[1] * np.array([-0.5, 0.5])


def _lines(ink: np.ndarray, width: int, height: int) -> np.ndarray:
    """Thin and long. A row of small print, which blur may join into a bar, is too thick."""
    long = straight(ink, width, height)
    thick = cv2.morphologyEx(long, cv2.MORPH_OPEN, block(31, 11) if width > height else block(11, 31))
    return long & ~thick


def _held_by(lines: np.ndarray, crossing: np.ndarray) -> np.ndarray:
    """A short line that meets no other is a stroke of writing, or print like any letter."""
    _, labels, stats, _ = cv2.connectedComponentsWithStats(lines)
    is_kept = stats[:, 2:4].max(axis=1) > 2 * RULE_PX
    is_kept[labels[grown(crossing, 2) > 0]] = True
    return lines * is_kept[labels]
