"""Where each field lies on the template's sheet, and what is printed in it."""

from dataclasses import dataclass

import cv2
import numpy as np

from inkread.jobs.forms.paper import above, corners, grey_of, grown, mapped, straight
from inkread.jobs.forms.sheet import PRINT_LEVEL, Sheet
from inkread.jobs.forms.template import TICK, Field
from inkread.pictures.decode import Box

# A colour whose channels differ by this much is a tint, such as a watermark's.
_TINT = 22


@dataclass(frozen=True)
class Area:
    """Where a field lies in the sheet."""

    field: Field
    outline: np.ndarray
    """A convex polygon."""
    box: Box
    height: float


class Layout:
    def __init__(self, sheet: Sheet, fields: tuple[Field, ...]) -> None:
        self.sheet = sheet
        self.cells, stats = sheet.cells()
        self.is_closed = stats[:, cv2.CC_STAT_AREA] < 0.05 * self.cells.size
        """For each cell, whether lines enclose it, as against the open paper."""
        self.areas = [self._area(field, stats) for field in fields]
        self.owners = np.full(self.cells.shape, -1, np.int16)
        """The index of the field at each pixel. Where two overlap, the smaller has it."""
        for at in sorted(range(len(fields)), key=lambda at: -cv2.contourArea(self.areas[at].outline)):
            cv2.fillConvexPoly(self.owners, self.areas[at].outline, at)
        self.tint, self.clear_channel = self._tint()
        self.ticks = [at for at, field in enumerate(fields) if field.mode == TICK]
        self.tick_frames, self.tick_sides = self._tick_frames()

    def has_lettering(self, points: np.ndarray) -> np.ndarray:
        """Whether print other than lines lies around each point, clear of the fields."""
        sheet = self.sheet
        letters = above(grey_of(sheet.dark), 2 * PRINT_LEVEL) & ~grown(sheet.rules | sheet.walls, 3)
        at = points[:, 1].astype(int), points[:, 0].astype(int)
        return (cv2.blur(letters, (81, 81))[at] > 8) & (grown((self.owners >= 0).view(np.uint8), 30)[at] == 0)

    def _tick_frames(self) -> tuple[np.ndarray, np.ndarray]:
        """The printed boxes and rings, as against a tick in their middle; and the straight part of them."""
        frames, sides = np.zeros((2, *self.cells.shape), np.uint8)
        ink = above(grey_of(self.sheet.dark), PRINT_LEVEL)
        for x, y, width, height in (self.areas[at].box for at in self.ticks):
            left, top, side = max(0, x - 6), max(0, y - 6), max(11, round(0.45 * min(width, height)))
            window = np.s_[top : y + height + 6, left : x + width + 6]
            middle = np.zeros_like(ink[window])
            cv2.ellipse(middle, ((x - left + width / 2, y - top + height / 2), (0.6 * width, 0.6 * height), 0), 255, -1)
            sides[window] |= straight(ink[window], side, 1) | straight(ink[window], 1, side)
            frames[window] |= ink[window] & ~middle | sides[window]
        return frames, sides

    def _area(self, field: Field, stats: np.ndarray) -> Area:
        """A box is drawn roughly, and upright on a tilted photo. Where it stands for cells, their own lines count."""
        outline = np.rint(mapped(corners(field.box), self.sheet.from_picture)).astype(np.int32)
        x, y, width, height = cv2.boundingRect(outline)
        x, y = max(0, x), max(0, y)
        cells = self.cells[y : y + height, x : x + width]
        inside = cv2.fillConvexPoly(np.zeros(cells.shape, np.uint8), outline - (x, y), 1).view(bool)
        shared = np.bincount(cells[inside], minlength=len(stats))
        own = [at for at in np.flatnonzero(shared > 0.55 * stats[:, cv2.CC_STAT_AREA]).tolist() if at]
        if shared[own].sum() > 0.5 * inside.sum():
            points = [
                cv2.findNonZero((self.cells[top : top + down, left : left + across] == at).view(np.uint8)).reshape(
                    -1, 2
                )
                + np.array([left, top])
                for at, (left, top, across, down, _) in zip(own, stats[own].tolist(), strict=True)
            ]
            hull = cv2.convexHull(np.vstack(points).astype(np.int32)).reshape(-1, 2)
            # Out to the middle of the lines.
            outline = cv2.convexHull(np.vstack([hull + step for step in corners((-3, -3, 6, 6))]).astype(np.int32))
            outline = outline.reshape(-1, 2)
        box = cv2.boundingRect(outline)
        return Area(field, outline, box, cv2.contourArea(outline) / box[2])

    def _tint(self) -> tuple[np.ndarray, int]:
        """Where there is pale coloured print, and the channel in which it shows least."""
        red, green, blue = cv2.split(cv2.blur(self.sheet.dark, (3, 3)))
        least, most = cv2.min(cv2.min(red, green), blue), cv2.max(cv2.max(red, green), blue)
        tinted = above(cv2.subtract(most, least), _TINT) & ~grown(above(least, PRINT_LEVEL), 2)
        tinted = cv2.morphologyEx(tinted, cv2.MORPH_OPEN, np.ones((2, 2), np.uint8))
        in_fields = tinted & (self.owners >= 0).view(np.uint8)
        return grown(tinted, 8), int(np.argmin(cv2.mean(self.sheet.dark, in_fields)[:3]))
