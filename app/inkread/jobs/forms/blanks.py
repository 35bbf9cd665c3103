"""Finds the places on a form that are meant to be written in, and its lettering."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import cv2
import numpy as np

from inkread.jobs.forms.paper import above, block, grey_of, grown
from inkread.jobs.forms.sheet import PRINT_LEVEL, Sheet
from inkread.pictures.decode import Box

# Sizes on the sheet, where a millimetre is about 7 px.
_SMALLEST_PX, _LARGEST_TICK_PX, _LARGEST_PLACE_PX, _HIGHEST_PX = 17, 72, 130, 320
_SHORTEST_LINE_PX, _ABOVE_LINE_PX = 110, 85
_WORD_GAP_PX = 27
_MOST_SHAPES = 1500


class Rect(NamedTuple):
    left: int
    top: int
    right: int
    bottom: int

    @classmethod
    def of(cls, x: int, y: int, width: int, height: int) -> "Rect":
        return cls(x, y, x + width, y + height)

    @property
    def width(self) -> int:
        return self.right - self.left

    @property
    def height(self) -> int:
        return self.bottom - self.top

    @property
    def x(self) -> float:
        return (self.left + self.right) / 2

    @property
    def y(self) -> float:
        return (self.top + self.bottom) / 2

    @property
    def box(self) -> Box:
        return self.left, self.top, self.width, self.height

    def holds(self, other: "Rect") -> bool:
        """The other's middle."""
        return self.left < other.x < self.right and self.top < other.y < self.bottom


@dataclass(frozen=True)
class Phrase:
    rect: Rect
    looks_written: bool


@dataclass(frozen=True)
class Blank:
    rect: Rect
    is_tick: bool = False
    places: int = 0
    """Of a comb."""


def find_phrases(sheet: Sheet) -> list[Phrase]:
    """Runs of words. Handwriting is taller or bluer than most of them."""
    lines = grown(sheet.rules | sheet.walls | sheet.dotted, 2)
    letters = above(sheet.dark.min(axis=2) | sheet.dark[..., 0] // 2, 1.5 * PRINT_LEVEL) & ~lines
    for box in _small_boxes(sheet):
        if box.height > 1.6 * _SMALLEST_PX:
            letters[max(0, box.top - 6) : box.bottom + 6, max(0, box.left - 6) : box.right + 6] = 0
    for ring in _rings(sheet):
        letters[ring.top : ring.bottom, ring.left : ring.right] = 0
    joined = cv2.morphologyEx(letters, cv2.MORPH_CLOSE, block(_WORD_GAP_PX, 1)) & ~sheet.walls
    stats = cv2.connectedComponentsWithStats(joined)[2][1:].tolist()
    rects = [Rect.of(*each[:4]) for each in stats if 9 < each[3] < 110 and each[4] > 40][:_MOST_SHAPES]
    if not rects:
        return []

    def blueness(rect: Rect) -> float:
        window = np.s_[rect.top : rect.bottom, rect.left : rect.right]
        red, _, blue, _ = cv2.mean(sheet.dark[window], letters[window])
        return float((red + 1) / (blue + 1))

    blues = np.array([blueness(rect) for rect in rects])
    usual_height = float(np.quantile([rect.height for rect in rects if rect.width > 2 * rect.height] or [25], 0.35))
    return [
        Phrase(rect, bool(blue > 1.2 * np.quantile(blues, 0.3) or rect.height > 1.45 * usual_height))
        for rect, blue in zip(rects, blues, strict=True)
    ]


def find_blanks(sheet: Sheet, phrases: list[Phrase]) -> list[Blank]:
    """In reading order."""
    cells = _enclosed(cv2.dilate(sheet.rules, block(9, 3)) | cv2.dilate(sheet.walls, block(3, 9)), 0.72)
    cells = [cell for cell in cells if cell.height < _HIGHEST_PX]
    small = [*_small_boxes(sheet), *(cell for cell in cells if cell.width < min(1.25 * cell.height, _LARGEST_PLACE_PX))]
    small = [box for at, box in enumerate(small) if not any(other.holds(box) for other in small[:at])]
    printed = [phrase.rect for phrase in phrases if not phrase.looks_written]
    loops = [
        box for box in small for phrase in phrases if phrase.rect.holds(box) and phrase.rect.height > 1.2 * box.height
    ]
    blanks = _combs_and_ticks([box for box in small if box not in loops and not any(map(box.holds, printed))], cells)
    blanks += [Blank(ring, is_tick=True) for ring in _rings(sheet) if not any(each.rect.holds(ring) for each in blanks)]
    others = [cell for cell in cells if not any(cell.holds(each.rect) or each.rect.holds(cell) for each in blanks)]
    blanks += [Blank(room) for cell in others if (room := _room_in(cell, others, phrases))]
    blanks += _above_lines(sheet, [*cells, *small], printed)
    greys = [
        float(np.median(sheet.pixels[round(each.rect.y), max(0, each.rect.left) : each.rect.right])) for each in blanks
    ]
    # What is much darker than the others lies on the desk.
    blanks = [each for each, grey in zip(blanks, greys, strict=True) if grey > 0.55 * np.median(greys)]
    height, width = sheet.rules.shape
    rects = [Rect(*np.clip(each.rect, 0, (width, height) * 2).tolist()) for each in blanks]
    blanks = [replace(each, rect=rect) for rect, each in zip(rects, blanks, strict=True)]

    def row_top(rect: Rect) -> int:
        return min(
            other.top for other in rects if other.top < rect.y < other.bottom and rect.top < other.y < rect.bottom
        )

    return sorted(blanks, key=lambda blank: (row_top(blank.rect), blank.rect.left))


def _enclosed(lines: np.ndarray, least_fill: float) -> list[Rect]:
    """The upright boxes that these lines make, out to the lines' middle."""
    height, width = lines.shape
    return [
        Rect(x - 2, y - 2, x + across + 2, y + down + 2)
        for x, y, across, down, area in cv2.connectedComponentsWithStats(~lines, connectivity=4)[2][1:].tolist()
        if min(across, down) >= _SMALLEST_PX and area > least_fill * across * down
        if x > 0 and y > 0 and x + across < width and y + down < height
    ][:_MOST_SHAPES]


def _small_boxes(sheet: Sheet) -> list[Rect]:
    """Their sides are too short to be the sheet's rules and walls."""
    ink = above(grey_of(sheet.dark), PRINT_LEVEL)
    opened = (
        cv2.morphologyEx(ink, cv2.MORPH_OPEN, block(*shape)) for shape in ((_SMALLEST_PX + 4, 1), (1, _SMALLEST_PX + 4))
    )
    sides, near_ink = grown(cv2.bitwise_or(*opened), 1), grown(above(grey_of(sheet.dark), 2 * PRINT_LEVEL), 1)

    def is_outlined(box: Rect) -> bool:
        """A 0 or a D has no corners."""
        part = near_ink[max(0, box.top) : box.bottom, max(0, box.left) : box.right]
        return bool(
            part[[0, 0, -1, -1], [0, -1, 0, -1]].all() and min(part[[0, -1]].mean(), part[:, [0, -1]].mean()) > 230
        )

    boxes = [
        box for box in _enclosed(sides, 0.5) if box.height < _LARGEST_PLACE_PX and 0.5 < box.width / box.height < 1.3
    ]
    return list(filter(is_outlined, boxes))


def _combs_and_ticks(boxes: list[Rect], cells: list[Rect]) -> list[Blank]:
    runs: list[list[Rect]] = []
    for box in sorted(boxes):
        for run in runs:
            last = run[-1]
            is_alike = (
                max(abs(box.y - last.y), abs(box.width - last.width), abs(box.height - last.height)) < 0.25 * box.height
            )
            if is_alike and box.left - last.right < 0.4 * box.width:
                run.append(box)
                break
        else:
            runs.append([box])
    blanks = []
    for first, *rest in runs:
        if rest:
            tops, bottoms = zip(*((box.top, box.bottom) for box in (first, *rest)), strict=True)
            blanks.append(Blank(Rect(first.left, min(tops), rest[-1].right, max(bottoms)), places=1 + len(rest)))
        # Strokes of writing between two close rules make a box too, as high as their cell.
        elif not any(
            cell.holds(first) and cell.width > 1.5 * first.width and cell.height < first.height + 20 for cell in cells
        ):
            is_square = 0.8 < first.width / first.height < 1.25
            if is_square or first.height > 2 * _SMALLEST_PX:
                blanks.append(Blank(first, is_tick=is_square and first.height < _LARGEST_TICK_PX))
    return blanks


def _rings(sheet: Sheet) -> list[Rect]:
    """Thin circles that stand clear of any letter."""
    ink = above(grey_of(sheet.dark), 1.5 * PRINT_LEVEL)
    found = []
    for outline in cv2.findContours(ink, cv2.RETR_LIST, cv2.CHAIN_APPROX_SIMPLE)[0]:
        rect = Rect.of(*cv2.boundingRect(outline))
        if not 24 < rect.height < _LARGEST_TICK_PX or abs(rect.width - rect.height) > 0.08 * rect.height:
            continue
        is_round = cv2.contourArea(outline) > 0.9 * np.pi * cv2.minEnclosingCircle(outline)[1] ** 2
        gap = rect.height // 3
        inside = cv2.countNonZero(ink[rect.top : rect.bottom, rect.left : rect.right])
        around = cv2.countNonZero(ink[rect.top : rect.bottom, max(0, rect.left - gap) : rect.right + gap])
        if is_round and around == inside < 0.36 * rect.width * rect.height:
            found.append(rect)
    return found


def _room_in(cell: Rect, cells: list[Rect], phrases: list[Phrase]) -> Rect | None:
    """All of a cell without print; or what a label or a sign in it leaves free."""
    own = [phrase.rect for phrase in phrases if cell.holds(phrase.rect) and not phrase.looks_written]
    if not own:
        return cell
    column = [
        other
        for other in cells
        if other.left < cell.x < other.right and abs(other.width - cell.width) < 0.15 * cell.width
    ]
    empty = [other for other in column if not any(other.holds(phrase.rect) for phrase in phrases)]
    is_heading = not any(
        0 < cell.top - other.top < 1.6 * other.height and other.height > 0.8 * cell.height for other in column
    )
    if len(empty) > 0.4 * len(column) and any(other.top < cell.top for other in empty):
        return cell  # Among empty cells, this is small writing.
    right, bottom = max(rect.right for rect in own), max(rect.bottom for rect in own)
    if right < cell.left + min(0.25 * cell.width, 60) and cell.width > 150:
        return cell  # A currency sign.
    has_next = any(other.top < cell.y < other.bottom and abs(other.left - cell.right) < 20 for other in cells)
    is_labelled = any(
        cell.top < each.rect.y < cell.bottom and each.rect.right < cell.left + 10 and each.rect.width > 120
        for each in phrases
    )
    if (
        is_labelled
        and not has_next
        and not (empty and is_heading)
        and sum(rect.width for rect in own) < 0.3 * cell.width
    ):
        return cell  # A few characters after a label are its answer.
    if empty and is_heading:
        return None
    if cell.bottom - bottom > max(0.5 * cell.height, 40):
        return Rect(cell.left, bottom + 2, cell.right, cell.bottom)
    if not has_next and cell.right - right > 0.5 * cell.width > 100:
        return Rect(right + 6, cell.top, cell.right, cell.bottom)
    return None


def _above_lines(sheet: Sheet, cells: list[Rect], printed: list[Rect]) -> list[Blank]:
    """Ruled or dotted lines that are no side of a box, and have a label."""
    stats = cv2.connectedComponentsWithStats(cv2.dilate(sheet.rules | sheet.dotted, block(9, 3)))[2][1:].tolist()
    lines = [Rect.of(*each[:4]) for each in stats if each[2] > _SHORTEST_LINE_PX and each[3] < 8 + each[2] / 25]
    blanks = []
    for line in lines[:_MOST_SHAPES]:
        over = [
            each for each in (*printed, *lines, *cells) if each.left < line.right - 10 and each.right > line.left + 10
        ]
        if any(
            line.left - 20 < cell.x < line.right + 20
            and min(abs(cell.top - line.y), abs(cell.bottom - line.y)) < 8 + line.height
            for cell in cells
        ):
            continue
        ceiling = max((each.bottom for each in over if each is not line and each.y < line.top), default=0)
        room = Rect(line.left + 4, max(ceiling + 2, line.top - _ABOVE_LINE_PX), line.right - 4, round(line.y) + 4)
        is_labelled = any(
            room.top - 50 < label.y < room.bottom + 40 and room.left - 450 < label.right and label.left < room.right
            for label in printed
        )
        if room.height > 30 and is_labelled and not _is_edge_of_paper(sheet, line):
            blanks.append(Blank(room))
    return blanks


def _is_edge_of_paper(sheet: Sheet, line: Rect) -> bool:
    over, under = (
        sheet.pixels[max(0, top) : max(1, top + 10), line.left : line.right] for top in (line.top - 14, line.bottom + 4)
    )
    return not under.size or bool(abs(np.median(over) - np.median(under)) > 0.2 * np.median(over))
