"""Several looks at the same writing, and their vote. None of them knows the key."""

from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import cv2
import numpy as np

from inkread.errors import EmptyImage
from inkread.handwriting.rules import remove_rules
from inkread.jobs.marking.entries import Entry
from inkread.reader import Reader

# Short of white, so that the paper keeps its grain and is judged as paper.
_PAPER = 235
# No pen on a whole sheet is broader than this share of its longer side.
_BROADEST_PEN = 1 / 60
# Leaves a desk dark enough to show where the sheet ends, and a shadow too faint to pass for ink.
_LIGHT_KEPT = 0.25
_GRAIN = 12
# In heights of the writing: room for a sign or a stroke that the first look missed, but not for the next line.
_BESIDE, _ABOVE = 0.7, 0.3


class Paper:
    """A whole sheet with dark ink, which is more than the Reader may assume about a picture."""

    def __init__(self, pixels: np.ndarray) -> None:
        grey = cv2.cvtColor(pixels, cv2.COLOR_RGB2GRAY)
        self._ink, ground = ink_and_ground(grey, round(max(grey.shape) * _BROADEST_PEN))
        light = cv2.LUT(
            ground, (_PAPER * (np.arange(256) / max(1, ground.max())).clip(0, 1) ** _LIGHT_KEPT).astype(np.uint8)
        )
        # On one exact colour the Reader would see a drawing, in which even the desk's grain is ink.
        fading = np.linspace(1, 0.87, len(grey), dtype=np.float32)[:, None]
        self.evenly_lit = (cv2.multiply(255 - self._ink, light, scale=1 / 255) * fading).astype(np.uint8)
        self._unruled = remove_rules(self._ink, _GRAIN)

    def reread(self, reader: Reader, entry: Entry) -> Entry:
        """By itself and at the photo's full size, where no neighbour's doubt falls on it."""
        x, y, width, height = entry.box
        beside, above = round(_BESIDE * entry.height), round(_ABOVE * entry.height)
        left, top = max(0, x - beside), max(0, y - above)
        window = np.s_[top : y + height + above, left : x + width + beside]
        looks = _look(reader, self._ink[window]), bold_look(reader, self._unruled[window], entry.height)
        return vote([entry, *(look.moved(left, top) for look in looks if look)])


def ink_and_ground(grey: np.ndarray, pen_px: int) -> tuple[np.ndarray, np.ndarray]:
    """How much each pixel darkens its ground, and the ground with strokes of up to `pen_px` painted over."""
    side = max(3, pen_px | 1)
    # Repeating the border keeps a sliver of desk in the ground.
    padded = np.pad(cv2.GaussianBlur(grey, (0, 0), 1.4), side, mode="edge")
    ground = cv2.morphologyEx(padded, cv2.MORPH_CLOSE, np.ones((side, side), np.uint8))[side:-side, side:-side]
    # Against a dark desk, grain would be a large share.
    return cv2.divide(cv2.subtract(ground, grey), np.maximum(ground, 1 + ground.max() // 2), scale=255), ground


def bold_look(reader: Reader, ink: np.ndarray, height: float) -> Entry | None:
    """With faint strokes made as dark as the others, and the digit network's word on every digit that stands free."""
    if not ink.any():
        return None
    ink = cv2.GaussianBlur(ink.astype(np.float32), (0, 0), 0.7)
    ink -= np.median(ink)
    reach = round(height / 6) | 1
    near = cv2.GaussianBlur(cv2.dilate(ink, np.ones((reach, reach), np.uint8)), (0, 0), reach / 4)
    strongest = max(_GRAIN, float(np.quantile(ink, 0.995)))
    return _look(reader, 170 * np.clip(ink / np.maximum(near, 0.45 * strongest), 0, 1), "digit")


def vote(looks: Sequence[Entry]) -> Entry:
    """The surest look at the spelling with the most confidence behind it, doubted by what the others have."""
    alike = defaultdict(list)
    for look in looks:
        alike[look.spelling.replace(",", ".")].append(look)
    winners, *losers = sorted(alike.values(), key=_support, reverse=True)
    best = max(winners, key=lambda look: look.confidence)
    # The looks see the same ink, so agreeing makes them no surer; cubed, a lone weak dissent counts for little.
    lead = _support(winners) ** 3 / max(1e-12, sum(_support(group) ** 3 for group in alike.values()))
    return replace(best, complete=best.complete * lead, rivals=tuple(group[0].spelling for group in losers))


def _support(looks: list[Entry]) -> float:
    return sum(look.confidence for look in looks)


def _look(reader: Reader, ink: np.ndarray, model: str | None = None) -> Entry | None:
    if (ink > _GRAIN).any():
        with suppress(EmptyImage):
            reading = reader.read((_PAPER - 0.9 * ink).astype(np.uint8), "math", model=model)
            if reading.lines and not reading.rotation:
                return Entry.of(max(reading.lines, key=lambda line: line.box[2] * line.box[3]))
    return None
