"""Takes the form's own print out of a page that lies over its template, which leaves what was written."""

from dataclasses import dataclass
from functools import reduce

import cv2
import numpy as np

from inkread.jobs.forms.layout import Layout
from inkread.jobs.forms.paper import SLACK_PX, above, block, darkness, grown
from inkread.jobs.forms.sheet import PRINT_LEVEL
from inkread.pictures.decode import Box

# A pen is blue or black far more often than red, and watermarks are often warm, so the red channel counts most.
_PEN = np.array([[0.7, 0.3, 0]], np.float32)
# A piece of the template's ink is print if the page has this much of it too.
_REPEATED = 0.9
# Within a field of a filled-in template, it must also correlate with the page this well.
_SAME = 0.85
_FAINTEST_PRINT = 12
# An area too small to tell its colour or its height by.
_SPECK_PX = 25
_ALONG_LINE_PX, _WIDEST_SIGN_PX = 45, 40
# The widest gap in a stroke that is closed again where it crosses a line or a letter.
_WIDEST_GAP_PX = 13


@dataclass(frozen=True)
class Ink:
    """A part of the page, as darkness from 0 to 255."""

    written: np.ndarray
    ruled: np.ndarray
    """The same with the form's lines left in, and so with every stroke that runs along one."""
    lines: np.ndarray
    """A mask of where those lines may be."""
    signs: np.ndarray
    """What is printed within the fields and may part a number, such as the slashes of a date."""
    expected: np.ndarray
    seen: np.ndarray
    """Masks of the form's print, and of that part of it which the page shows."""

    def within(self, box: Box) -> "Ink":
        x, y, width, height = box
        return Ink(*(each[y : y + height, x : x + width] for each in vars(self).values()))

    def share_of_print_seen(self) -> float:
        """Low where a thumb, a glare or a fold hides the place, or where the page differs from the template."""
        expected = cv2.countNonZero(self.expected)
        return cv2.countNonZero(self.seen) / expected if expected > 100 else 1.0


class PrintRemover:
    """The template may be a filled-in copy. What it shares with the page is print, and the rest is its own writing."""

    def __init__(self, layout: Layout, box: Box) -> None:
        x, y, width, height = box
        window, sheet = np.s_[y : y + height, x : x + width], layout.sheet
        self._tint, self._clear_channel = layout.tint[window], layout.clear_channel
        self._rules, self._walls = (grown(each[window], SLACK_PX + 1) for each in (sheet.rules, sheet.walls))
        self._dark = self._pen_darkness(sheet.dark[window])
        self._bridges = _bridges(sheet.rules[window])
        self._dotted = grown(sheet.dotted[window], SLACK_PX + 3)
        self._frames = layout.tick_frames[window]
        self._sure_print = sheet.rules[window] | sheet.walls[window]
        rest = above(self._dark, PRINT_LEVEL) & ~grown(self._sure_print, 1) & ~self._frames
        self._sure_print = self._sure_print & above(self._dark, 2 * PRINT_LEVEL) | layout.tick_sides[window]
        _, labels, stats, _ = cv2.connectedComponentsWithStats(rest)
        self._pixels = np.flatnonzero(rest)
        self._labels, self._sizes = labels.ravel()[self._pixels], stats[:, cv2.CC_STAT_AREA]
        around = grown(labels.astype(np.float32), 5).astype(int).ravel()
        self._around = np.flatnonzero(around)
        self._around_labels = around[self._around]
        self._in_field = np.bincount(self._labels, layout.owners[window].ravel()[self._pixels] >= 0, len(stats))
        self._in_field = self._in_field > 0.5 * self._sizes
        is_tall, is_blue = _unlike_print(sheet.dark[window], stats, self._pixels, self._labels, self._in_field)
        self._looks_written = self._in_field & (is_tall | is_blue)
        # Where the pen is blue, a small black sign in a field, such as a pound, is print.
        is_pen_blue = self._sizes[self._in_field & is_blue].sum() > 0.9 * self._sizes[self._looks_written].sum()
        self._is_surely_print = ~self._in_field | (is_pen_blue & ~self._looks_written & (self._sizes > _SPECK_PX))
        widths, heights = stats[:, cv2.CC_STAT_WIDTH], stats[:, cv2.CC_STAT_HEIGHT]
        is_tooth = (heights > 2.2 * widths) & (self._sizes > 0.6 * widths * heights)  # Of a comb.
        on_dotted = np.bincount(self._labels, self._dotted.ravel()[self._pixels], len(stats)) > 0
        self._may_be_sign = self._in_field & (self._sizes > 8) & (widths < _WIDEST_SIGN_PX) & ~is_tooth & ~on_dotted
        in_tick = np.isin(layout.owners[window].ravel()[self._pixels], layout.ticks)
        self._looks_written |= np.bincount(self._labels, in_tick, len(stats)) > 25

    def remove(self, laid: np.ndarray) -> tuple[Ink, Ink | None]:
        """`laid` is the page in RGB. The second is for a page that may be the very sheet of a filled-in template."""
        dark = self._pen_darkness(darkness(laid))
        there = grown(dark, SLACK_PX).ravel()[self._pixels] > np.maximum(
            _FAINTEST_PRINT, 0.2 * self._dark.ravel()[self._pixels]
        )
        is_print = np.bincount(self._labels, there, len(self._sizes)) > _REPEATED * self._sizes
        if any(
            self._sizes[some & ~is_print].sum() > 0.3 * self._sizes[some].sum()
            for some in (self._in_field, self._looks_written)
        ):
            # The template is filled in, and the page may have a digit or a tick just where it has one.
            is_same = ~self._looks_written & (self._likeness(dark) > _SAME)
            return self._without(dark, is_print & (is_same | ~self._in_field)), None
        same_sheet = self._without(dark, self._is_surely_print) if self._looks_written.any() else None
        return self._without(dark, is_print | self._in_field), same_sheet

    def _likeness(self, dark: np.ndarray) -> np.ndarray:
        """The correlation of the page with the template, in and around each piece."""
        ours, theirs = (cv2.blur(each, (3, 3)).ravel()[self._around].astype(float) for each in (self._dark, dark))

        def mean(values: np.ndarray) -> np.ndarray:
            return np.bincount(self._around_labels, values, len(self._sizes)) / np.maximum(counts, 1)

        counts = np.bincount(self._around_labels, minlength=len(self._sizes))
        ours, theirs = (each - mean(each)[self._around_labels] for each in (ours, theirs))
        return mean(ours * theirs) / np.sqrt(mean(ours**2) * mean(theirs**2) + 1)

    def _pen_darkness(self, dark: np.ndarray) -> np.ndarray:
        return cv2.copyTo(cv2.extractChannel(dark, self._clear_channel), self._tint, cv2.transform(dark, _PEN))

    def _without(self, dark: np.ndarray, is_print: np.ndarray) -> Ink:
        printed = self._frames.copy()
        printed.ravel()[self._pixels[is_print[self._labels]]] = 255
        # Pale print is taken away by its own darkness, so a stroke across it stays.
        expected = grown(self._dark & printed, SLACK_PX + 1)
        ruled = dark & cv2.compare(dark, cv2.convertScaleAbs(expected, alpha=2.2), cv2.CMP_GT)
        written, lines, covered = ruled, self._rules | self._walls, []
        for mask, along, across in (
            (self._rules, (_ALONG_LINE_PX, 1), (1, 3)),
            (self._walls, (1, _ALONG_LINE_PX), (3, 1)),
        ):
            line = cv2.morphologyEx(cv2.dilate(dark, block(*across)), cv2.MORPH_OPEN, block(*along))
            line = cv2.convertScaleAbs(line, alpha=1.25, beta=4) & mask
            # Ink on a line darkens it further, by the share that it would darken the paper.
            written = cv2.min(written, cv2.divide(cv2.subtract(dark, line), cv2.max(~line, 60), scale=255))
            covered.append(above(line, PRINT_LEVEL))
        crossings = reduce(
            cv2.max,
            [
                cv2.morphologyEx(written, cv2.MORPH_CLOSE, block(7)) & grown(printed, SLACK_PX + 1),
                *(cv2.morphologyEx(written, cv2.MORPH_CLOSE, way) & covered[0] for way in self._bridges),
                cv2.morphologyEx(written, cv2.MORPH_CLOSE, self._bridges[0].T) & covered[1],
            ],
        )
        seen = self._sure_print & above(grown(dark, SLACK_PX + 1), _FAINTEST_PRINT)
        signs = np.zeros_like(dark)
        signs.ravel()[self._pixels[(is_print & self._may_be_sign)[self._labels]]] = 255
        written, ruled = cv2.max(written, cv2.min(crossings, dark)), ruled | dark & self._dotted
        return Ink(written, ruled, lines | self._dotted, dark & grown(signs, SLACK_PX), self._sure_print, seen)


def _bridges(rules: np.ndarray) -> list[np.ndarray]:
    """Strokes that just span a rule: upright, and leaning each way."""
    thickness = cv2.countNonZero(rules) / max(1, cv2.countNonZero(rules[1:] & ~rules[:-1]))
    half = min(_WIDEST_GAP_PX, round(thickness) + 5) // 2
    empty = np.zeros((2 * half + 1,) * 2, np.uint8)
    return [cv2.line(empty.copy(), (half - lean, 0), (half + lean, 2 * half), 1) for lean in (0, half - 1, 1 - half)]


def _unlike_print(
    dark: np.ndarray, stats: np.ndarray, pixels: np.ndarray, labels: np.ndarray, in_field: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """For each piece of ink, whether it is taller, and whether it is bluer, than the letters outside the fields."""
    heights, sizes = stats[:, cv2.CC_STAT_HEIGHT], stats[:, cv2.CC_STAT_AREA]
    red, _, blue = (np.bincount(labels, channel, len(stats)) + 1 for channel in dark.reshape(-1, 3)[pixels].T)
    is_letter = ~in_field & (heights > 7) & (np.arange(len(stats)) > 0)
    usual_height = np.quantile(heights[is_letter], 0.85) if is_letter.any() else 18
    usual_blue = np.median((red / blue)[is_letter]) if is_letter.any() else 1
    return (sizes > _SPECK_PX) & (heights > 1.25 * usual_height), (sizes > _SPECK_PX) & (red / blue > 1.25 * usual_blue)
