"""A sheet that is being written on, which remembers what is writing, what is a rule, and where the rows run."""

from dataclasses import dataclass

import cv2
import numpy as np

from inkread.handwriting.detect.maps import BAR, CORE, CORE_SHARE, HEIGHT, INK, LEVEL, MAPS, UPRIGHT
from inkread.handwriting.glyph.normalise import rescale
from inkread_training.synthesis.lines import HEIGHT_PX, WrittenLine

Point = tuple[float, float]
OTHER = -1
"""A stroke that is neither writing nor a rule, such as a circle or a tick."""
# Heights are kept in a byte, in these steps of their log.
HEIGHT_STEPS = 40
TURN = len(MAPS)
"""One more plane: by how many quarters, clockwise, the ink must be turned to stand upright."""
_BITS = 3


@dataclass(frozen=True)
class Run:
    """Writing of one size and style, as it lies on the sheet."""

    text: str
    centres: np.ndarray
    left: float
    right: float
    middle: float
    height: float
    slope: float

    def y(self, x: float) -> float:
        return self.middle + self.slope * (x - (self.left + self.right) / 2)


class Sheet:
    def __init__(self, rows: int, columns: int, with_maps: bool = True) -> None:
        self.shape = rows, columns
        self.cover = np.zeros(self.shape, np.uint8)
        """How much the ink darkens the paper."""
        self.maps = np.zeros((len(MAPS) + 1, *self.shape), np.uint8) if with_maps else None
        self.runs: list[Run] = []

    def write(self, line: WrittenLine, x: float, y: float, height: float, strength: float = 1.0) -> Run:
        """From `x` on, about the centre line `y`."""
        scale = height / HEIGHT_PX
        ink = rescale(line.ink, scale) if scale != 1 else line.ink
        if scale > 1.5:  # Enlarged, a stroke would be blurred, and broader than any pen.
            ink = cv2.convertScaleAbs(cv2.subtract(ink, min(150, 30 * scale)), alpha=min(scale, 3.5))
        run = Run(line.text, x + line.centres * scale, x, x + ink.shape[1], y, height, line.slope)
        return self._lay(ink, run, y - line.middle * scale, strength, True)

    def paste(self, ink: np.ndarray, x: float, y: float, height: float, strength: float, is_row: bool = True) -> Run:
        """A character that was drawn at its own size. What is no row, such as a carry, is ink alone."""
        run = Run("", np.zeros(0), x, x + ink.shape[1], y, height, 0)
        return self._lay(ink, run, y - len(ink) / 2, strength, is_row)

    def _lay(self, ink: np.ndarray, run: Run, upper_edge: float, strength: float, is_row: bool) -> Run:
        left, top = round(run.left), round(upper_edge)
        ink = ink[max(0, -top) : max(0, self.shape[0] - top), max(0, -left) : max(0, self.shape[1] - left)]
        window = np.s_[max(0, top) : max(0, top) + ink.shape[0], max(0, left) : max(0, left) + ink.shape[1]]
        if ink.size:
            np.maximum(self.cover[window], cv2.convertScaleAbs(ink, alpha=strength), out=self.cover[window])
            if self.maps is not None:
                own = ink > 0.25 * max(int(ink.max()), 1)
                self.maps[INK][window][own] = 255
                self.maps[HEIGHT][window][own] = _height_byte(run.height) * is_row
        if is_row:
            self.add_row(run)
        return run

    def add_row(self, run: Run) -> None:
        self.runs.append(run)
        # A row that the picture's edge cuts in half belongs to a neighbour of what was photographed.
        if self.maps is None or not 0.15 * run.height < run.middle < self.shape[0] - 0.15 * run.height:
            return
        half, spare = max(1.0, CORE_SHARE * run.height / 2), max(0, 0.65 * run.height - (run.right - run.left)) / 2
        left, right = run.left - spare, run.right + spare
        corners = [(left, run.y(left) - half), (right, run.y(right) - half), (right, run.y(right) + half)]
        band = _fixed([*corners, (left, run.y(left) + half)]) - 2 ** (_BITS - 1)
        cv2.fillConvexPoly(self.maps[CORE], band, 255, cv2.LINE_8, _BITS)
        cv2.fillConvexPoly(self.maps[HEIGHT], band, _height_byte(run.height), cv2.LINE_8, _BITS)

    def turned(self, quarters: int) -> "Sheet":
        """Anticlockwise, so that turning it clockwise by as much sets it right."""
        assert self.maps is not None
        cover = np.rot90(self.cover, quarters)
        other = Sheet(*cover.shape)
        other.cover, other.maps = cover.copy(), np.rot90(self.maps, quarters, (1, 2)).copy()
        other.maps[TURN] = quarters
        if quarters % 2:
            other.maps[[LEVEL, UPRIGHT]] = other.maps[[UPRIGHT, LEVEL]]
            other.maps[BAR] = 0
        return other

    def shrunk(self, factor: int) -> "Sheet":
        """As seen from so far off that rows cannot be told apart, and only the writing's place and size are wanted."""
        assert self.maps is not None
        other = Sheet(self.shape[0] // factor, self.shape[1] // factor)
        other.cover = cv2.resize(self.cover, other.shape[::-1], interpolation=cv2.INTER_AREA)
        blocks = self.maps[:, : other.shape[0] * factor, : other.shape[1] * factor]
        other.maps = blocks.reshape(-1, other.shape[0], factor, other.shape[1], factor).max(axis=(2, 4))
        other.maps[HEIGHT] = cv2.subtract(other.maps[HEIGHT], round(HEIGHT_STEPS * np.log(factor)))
        other.maps[[CORE, BAR]] = 0
        return other

    def cover_with(self, other: "Sheet", x: int, y: int) -> None:
        assert self.maps is not None and other.maps is not None
        rows, columns = self.cover[y : y + other.shape[0], x : x + other.shape[1]].shape
        self.cover[y : y + rows, x : x + columns] = other.cover[:rows, :columns]
        self.maps[:, y : y + rows, x : x + columns] = other.maps[:, :rows, :columns]

    def stroke(self, points: list[Point] | np.ndarray, pen: float, strength: float, kind: int = OTHER) -> None:
        """`kind` is BAR, LEVEL, UPRIGHT, INK or OTHER."""
        path = _fixed(points)
        margin = int(pen) + 3
        left, top = np.maximum((path.min(axis=0) >> _BITS) - margin, 0).tolist()
        right, bottom = np.maximum((path.max(axis=0) >> _BITS) + margin, 0).tolist()
        place = self.cover[top:bottom, left:right]
        if place.size == 0:
            return
        drawn, width = np.zeros_like(place), max(1, round(pen - 0.4))
        shade = 255 * strength * min(1, pen / 1.3)
        cv2.polylines(drawn, [path - (left << _BITS, top << _BITS)], False, shade, width, cv2.LINE_AA, _BITS)
        np.maximum(place, drawn, out=place)
        if self.maps is not None and kind != OTHER:
            cv2.polylines(self.maps[kind], [path], False, 255, max(2, width), cv2.LINE_8, _BITS)

    def box(self, left: float, top: float, right: float, bottom: float, pen: float, strength: float) -> None:
        for y in (top, bottom):
            self.stroke([(left, y), (right, y)], pen, strength, LEVEL)
        for x in (left, right):
            self.stroke([(x, top), (x, bottom)], pen, strength, UPRIGHT)

    def bar(self, left: float, right: float, y: float, pen: float, strength: float, rng: np.random.Generator) -> None:
        self.stroke(shaky((left, y), (right, y), rng.uniform(0, 0.02), rng), pen, strength, BAR)


def shaky(start: Point, end: Point, by: float, rng: np.random.Generator) -> np.ndarray:
    """A line drawn without a ruler, which strays by this share of its length."""
    along = np.linspace(0, 1, 9)[:, None]
    bends = rng.normal(0, by * np.hypot(end[0] - start[0], end[1] - start[1]), (3, 2))
    line = np.add(start, along * np.subtract(end, start))
    return np.asarray(
        line + (along - 0.5) * bends[0] + np.sin(np.pi * along) * bends[1] + np.sin(7 * along) * bends[2] / 4
    )


def _fixed(points: list[Point] | np.ndarray) -> np.ndarray:
    return np.rint(np.asarray(points) * 2**_BITS).astype(np.int32)


def _height_byte(height: float) -> int:
    return min(255, round(HEIGHT_STEPS * np.log(max(height, 1.1))))
