"""Composed rows as the line network will meet them: photographed, found a little wrongly, and cut as served."""

from dataclasses import dataclass, replace
from enum import IntEnum
from itertools import groupby

import cv2
import numpy as np

from inkread.handwriting.detect.pieces import MARGIN, Piece, joined
from inkread.handwriting.glyph.ink import square
from inkread.handwriting.layout.rows import phrases_of
from inkread.handwriting.recognise.alphabet import CLOSING_MARKS, DOTS, JUNK, LINE_CLASSES, OTHER, RAISED, STRUCK, UNIT
from inkread.handwriting.recognise.strip import STRETCH, cut_strip
from inkread_training.synthesis.drawings import drawn_row
from inkread_training.synthesis.field import Field
from inkread_training.synthesis.fields import FIELDS
from inkread_training.synthesis.lines import HEIGHT_PX
from inkread_training.synthesis.overprints import dust, stamp, stray_touch, teachers_mark
from inkread_training.synthesis.paper import (
    Backgrounds,
    as_drawing,
    binarised,
    blurred,
    photograph,
    rule_columns,
    rule_paper,
)
from inkread_training.synthesis.sheet import Run, Sheet
from inkread_training.synthesis.writers import Writer

_UNITS, _OTHERS = "$€£¥₹¢#°'→←↑↓", "√π±≠≤≥@&∼≈♥★☺"
_SPELLING = str.maketrans("×|[]∧" + _UNITS + _OTHERS, "*1()^" + len(_UNITS) * UNIT + len(_OTHERS) * OTHER)
_ROW_HEIGHTS, _LONGEST_HEIGHTS = 3.4, 24
# These stand for a stretch of ink of any length.
_STRETCHES = JUNK + STRUCK + DOTS
_BLURRED = ("worksheet", "tight row", "corrected", "working", "missing number")


class Labelling(IntEnum):
    """What a set's labels do not tell apart. The network is free to write either."""

    EXACT, NO_MARKS, NO_CASE, POINT_OR_COMMA = range(4)

    def merged(self, text: str) -> str:
        if self is not Labelling.EXACT:
            text = text.replace("÷", "/")
        if self is Labelling.NO_MARKS:
            return "".join(each for each in text if each not in CLOSING_MARKS + UNIT + JUNK + OTHER + RAISED)
        if self is Labelling.NO_CASE:
            return text.upper().replace("-", "")
        return text.replace(",", ".").replace("·", ".") if self is Labelling.POINT_OR_COMMA else text

    def spelt(self, label: str) -> str:
        return self.merged(spelt(label.replace("'", "")))


@dataclass(frozen=True)
class Example:
    strip: np.ndarray
    text: str
    anchors: list[tuple[float, str]]
    """The x of each character in the strip, where that is known."""
    labelling: Labelling = Labelling.EXACT


def composed_strip(
    kind: str, writer: Writer, neighbours: Writer, backgrounds: Backgrounds, rng: np.random.Generator
) -> Example:
    if kind == "drawing":
        return _cut(*drawn_row(writer.bank, rng), rng)
    small, least = (0.42, 12) if kind in ("worksheet", "working") else (0.1, 13)
    height = rng.uniform(least, 19) if rng.random() < small else rng.uniform(19, 32)
    while True:
        sheet = Sheet(round(_ROW_HEIGHTS * height), round(_LONGEST_HEIGHTS * height), with_maps=False)
        field = Field(sheet, writer, 1.2 * height, sheet.shape[0] / 2, height, rng)
        FIELDS[kind](field)
        if field.x < sheet.shape[1] - height:
            break
    runs = list(sheet.runs)
    if rng.random() < (0.22 if kind == "worksheet" else 0.07) and field.x < sheet.shape[1] - 5 * height:
        runs[-1] = replace(runs[-1], right=max(runs[-1].right, _shown_through(field, neighbours)), slope=0)
    sheet.shape = sheet.shape[0], min(sheet.shape[1], round(field.x + 1.2 * height))
    sheet.cover = np.ascontiguousarray(sheet.cover[:, : sheet.shape[1]])
    is_drawing = rng.random() < (0.03 if kind == "worksheet" else 0.12)
    for side in (-1, 1):
        if rng.random() < 0.15:
            y = field.y + side * height * rng.uniform(1.2, 1.65)
            sheet.write(neighbours.hand("number", rng), rng.uniform(0, field.x), y, height, field.ink)
    if kind in ("worksheet", "homework", "sum") and rng.random() < 0.12:
        teachers_mark(sheet, field.x + height * rng.uniform(-1, 0.4), field.y, height, rng)
    if is_stamped := rng.random() < (0.16 if kind in ("number", "short") else 0.015):
        stamp(sheet, rng.uniform(0.3, 1.15) * field.x, field.y, height, rng, field.pencil)
    if rng.random() < 0.05:
        dust(sheet, height, rng)
    elif kind in ("digits", "short", "number") and not is_drawing and rng.random() < 0.06:
        stray_touch(sheet, runs[0], field.ink * rng.uniform(0.5, 1), rng)
    if rng.random() < (0.03 if is_drawing else 0.22):
        rule_paper(sheet, height, rng)
    elif not is_drawing and rng.random() < (0.25 if kind == "one apart" else 0.02):
        rule_columns(sheet, height, rng)
    desk = None
    if rng.random() < (0.5 if kind == "nothing" else 0.04):  # The sheet ends beside the writing, or before it begins.
        down, x = np.ogrid[: sheet.shape[0], : sheet.shape[1]]
        edge = rng.uniform(0, field.x) if kind == "nothing" else field.x + height * rng.uniform(0.2, 0.7)
        desk = np.clip(x - edge + rng.normal(0, 0.1) * (down - field.y), 0, 1).astype(np.float32)
    grey = as_drawing(sheet.cover) if is_drawing else photograph(sheet.cover, height, backgrounds, rng, desk)
    if not is_drawing and rng.random() < (0.28 if kind in _BLURRED else 0.04):
        grey = blurred(grey, height * rng.uniform(0.03, 0.085), rng)
    elif height > 19 and not is_stamped and rng.random() < 0.13:  # A scan would make the stamp as black as the ink.
        scan = binarised(as_drawing(sheet.cover), height, rng)
        # Where a faint stroke drops out, the strip no longer shows its label.
        is_lost = (sheet.cover > 40) & (cv2.erode(scan, square(3)) > 0)
        grey = scan if is_lost.sum() < 0.06 * (sheet.cover > 40).sum() else grey
    return _cut(grey, runs, rng)


def _shown_through(field: Field, writer: Writer) -> float:
    """Writes from the back of the sheet at the row's end, and gives the x up to which the finder believes it."""
    rng = field.rng
    line = writer.either(str(rng.choice(["short", "question"])), 0.5, rng)
    ink = cv2.GaussianBlur(line.ink[:, : 3 * HEIGHT_PX][:, ::-1], (0, 0), rng.uniform(0.9, 2.6))
    field.space(-0.7, 0.8)
    return field.write(replace(line, ink=ink), 1, field.ink * rng.uniform(0.1, 0.36), rng.normal(0, 0.25)).right


def misjudged(piece: Piece, rng: np.random.Generator) -> Piece:
    """By about as much as the finder errs."""
    off = rng.normal(0, 0.06) + rng.normal(0, 0.035, len(piece.ys))
    return replace(piece, ys=piece.ys + off * piece.height, height=piece.height * float(np.exp(rng.normal(0, 0.1))))


def spelt(text: str) -> str:
    """In the network's classes."""
    text = text.replace(" ", "").replace("/-", 2 * UNIT).translate(_SPELLING)  # 500/- is an amount.
    return "".join(each if each in LINE_CLASSES else JUNK for each in text)


def _cut(grey: np.ndarray, runs: list[Run], rng: np.random.Generator) -> Example:
    pieces = [_piece(run, rng) for run in runs]
    characters = [(x, each) for run in runs for x, each in zip(run.centres.tolist(), spelt(run.text), strict=True)]
    phrases = [joined(pieces)] if rng.random() < 0.3 else phrases_of(pieces)
    if len(phrases) == 1 and rng.random() < 0.5:  # The finder gave it one core, and so its mean height.
        phrases = [
            replace(
                phrases[0],
                height=np.average([run.height for run in runs], weights=[run.right - run.left + 1 for run in runs]),
            )
        ]
    parts, anchors, start, stretch = [], [], 0, STRETCH * float(np.exp(rng.normal(0, 0.07)))
    for phrase in phrases:
        widest = MARGIN if len(phrases) > 1 else 0.9
        strip = cut_strip(grey, misjudged(phrase, rng), (rng.uniform(0.35, widest), rng.uniform(0.35, widest)), stretch)
        anchors += [
            (start + (x - strip.left) / strip.across, each)
            for x, each in characters
            if phrase.left <= x <= phrase.right
        ]
        parts.append(strip.pixels)
        start += strip.pixels.shape[1]
    groups = groupby(each for _, each in anchors)
    text = "".join(each if each in _STRETCHES else "".join(group) for each, group in groups)
    return Example(np.hstack(parts), text, anchors)


def _piece(run: Run, rng: np.random.Generator) -> Piece:
    count = max(1, round((run.right - run.left) / (1.5 * run.height)))
    xs = run.left + (np.arange(count) + 0.5) * (run.right - run.left) / count
    ys = np.array([run.y(x) for x in xs])
    if RAISED in run.text:  # The finder's centre line is drawn towards raised digits.
        near = np.exp(-(((xs - run.centres[run.text.index(RAISED) + 1]) / run.height) ** 2))
        ys -= near * run.height * rng.uniform(0, 0.2)
    return Piece(run.left, run.right, xs, ys, run.height)
