"""Whole patches of pages, for the finder: fields, paragraphs and tables, with their maps."""

from collections.abc import Callable
from dataclasses import replace

import cv2
import numpy as np

from inkread.handwriting.detect.maps import LEVEL, UPRIGHT
from inkread_training.synthesis import sparse
from inkread_training.synthesis.fields import pick
from inkread_training.synthesis.lines import HEIGHT_PX, WrittenLine
from inkread_training.synthesis.overprints import stamp
from inkread_training.synthesis.paper import Backgrounds, as_drawing, binarised, photograph, rule_columns, rule_paper
from inkread_training.synthesis.patch import Patch
from inkread_training.synthesis.photos import cloud
from inkread_training.synthesis.sheet import Sheet, shaky
from inkread_training.synthesis.stacked import (
    column_sums,
    fractions,
    mixed_numbers,
    printed_columns,
    printed_fractions,
)
from inkread_training.synthesis.writers import Writer

_FIELD_SHARES = {
    **{"digits": 6, "short": 6, "number": 8, "parted": 4, "unit": 3, "words": 9, "sum": 8, "turned": 1},
    **{"labelled": 8, "comb": 10, "cells": 8, "ringed": 4, "corrected": 3, "worksheet": 16, "homework": 4},
    **{"out of scope": 3, "spread out": 7, "one apart": 5, "display": 0.3, "real": 14},
    **{"raised": 9, "named date": 2, "tick": 1.5, "pad": 7, "loose sum": 3, "dotted": 2},
}
# The least and the greatest height of the characters, and how often. The finder reads at the first, and uses the
# others only to learn which scale that is.
_HEIGHTS = ((11, 34, 0.73), (4, 11, 0.1), (34, 80, 0.12), (80, 260, 0.05))
_TURNABLE, _TURNED_SHARE = ("field", "rows", "scattered", "spaced", "table", "column sums"), 0.2


def compose(
    shape: tuple[int, int], writer: Writer, real: list[WrittenLine], backgrounds: Backgrounds, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    """A grey picture and its maps."""
    least, most, _ = _HEIGHTS[rng.choice(len(_HEIGHTS), p=[share for _, _, share in _HEIGHTS])]
    height = float(np.exp(rng.uniform(np.log(least), np.log(most))))
    is_crop = shape[0] < 70
    height = min(height, shape[0] * rng.uniform(0.6, 0.97)) if is_crop else height
    shares = _CROP_SHARES if is_crop else _CLOSE_SHARES if height > 60 else _PAGE_SHARES
    layout = pick(shares, rng)
    is_turned = layout in _TURNABLE and rng.random() < _TURNED_SHARE
    quarters = (2 if is_crop else int(rng.choice([1, 2, 2, 3]))) * is_turned
    if layout.startswith("printed"):  # From afar, a whole one must not pass for a character.
        height = float(np.exp(rng.uniform(np.log(5), np.log(26))))
    sheet = Sheet(shape[1], shape[0]) if quarters % 2 else Sheet(*shape)
    _LAYOUTS[layout](Patch(sheet, writer, real, height, rng))
    sheet = sheet.turned(quarters) if quarters else sheet
    if layout == "from afar":
        height = 4
    elif sheet.runs and height < 45 and rng.random() < 0.06:
        run = sheet.runs[rng.integers(len(sheet.runs))]
        stamp(sheet, rng.uniform(run.left, run.right + height), run.middle, height, rng)
    is_drawing = rng.random() < 0.15
    if rng.random() < (0.05 if is_drawing else 0.27):
        rule_paper(sheet, min(height, 60), rng)
    elif not is_drawing and rng.random() < (0.45 if layout == "spaced" else 0.04):
        rule_columns(sheet, min(height, 60), rng)
    if rng.random() < 0.2:
        _clutter(sheet, min(height, 40), rng)
    assert sheet.maps is not None
    cover, maps = sheet.cover, sheet.maps
    if rng.random() < 0.6:
        cover, maps = _tilted(cover, maps, 0.25 if is_crop else 1, rng)
    if is_drawing:
        grey = as_drawing(cover)
        return binarised(grey, height, rng) if 12 < height < 40 and rng.random() < 0.2 else grey, maps
    desk = _desk(shape, is_crop, rng) if rng.random() < (0.6 if layout == "blank" else 0.16) else None
    if desk is not None:
        maps[:, desk > 0.5] = 0
    return photograph(cover, min(height, 45), backgrounds, rng, desk), maps


def _one_field(patch: Patch) -> None:
    """Cropped, at times with parts of its neighbours."""
    rng, height, rows = patch.rng, patch.height, patch.sheet.shape[0]
    y = rows / 2 + rng.uniform(-0.5, 0.5) * max(0, rows - 1.1 * height)
    kind = pick(_FIELD_SHARES, rng)
    patch.field(kind, height * rng.uniform(0, 1.2) ** 2, y, height)
    for beyond in (-height * rng.uniform(0, 0.4), rows + height * rng.uniform(0, 0.4)):
        if abs(beyond - y) > 1.1 * height and rng.random() < 0.3:
            patch.field(kind, height * rng.uniform(-1, 1), beyond, height)


def _rows(patch: Patch) -> None:
    rng, (rows, columns) = patch.rng, patch.sheet.shape
    kind, is_mixed, is_full = pick(_FIELD_SHARES, rng), rng.random() < 0.4, rng.random() < 0.6
    pitch = rng.uniform(1.25, 3) + 0.7 * (is_mixed or kind in ("comb", "cells", "ringed", "worksheet"))
    y = patch.height * rng.uniform(0, 2) + (not is_full) * rng.uniform(0, rows / 2)
    for _ in range(10 if is_full else rng.integers(1, 4)):
        height = patch.height * float(np.exp(rng.normal(0, 0.25 if is_mixed else 0.05)))
        x = patch.height * rng.uniform(-1.5 if is_full else 0, 2)
        for _ in range(3):
            if x < columns - height and y < rows + height / 2:
                kind = pick(_FIELD_SHARES, rng) if is_mixed else kind
                x = patch.field(kind, x, y, height).x + height * rng.uniform(1, 5)
        y += max(height, patch.height) * pitch


def _sideways_beside_level(patch: Patch) -> None:
    """As along the side of a sketch."""
    _rows(patch)
    rng, height, (rows, columns) = patch.rng, patch.height, patch.sheet.shape
    aside = replace(patch, sheet=Sheet(min(columns, round(2.2 * height)), rows))
    kind = str(rng.choice(["short", "count", "number", "words", "real"]))
    aside.field(kind, rng.uniform(0, rows / 3), aside.sheet.shape[0] / 2, height)
    x = int(rng.integers(columns - aside.sheet.shape[0] + 1))
    patch.sheet.cover_with(aside.sheet.turned(int(rng.choice([1, 1, 3]))), x, 0)


def _from_afar(patch: Patch) -> None:
    """A block of fine rows, which must not pass for one row of larger writing."""
    rng, (rows, columns) = patch.rng, patch.sheet.shape
    near = replace(patch, sheet=Sheet(int(rng.integers(50, 150)), 260), height=rng.uniform(9, 15))
    for y in np.arange(near.height, near.sheet.shape[0] - near.height / 2, near.height * rng.uniform(1.3, 2.6)):
        x, gap = 0.0, rng.uniform(0.3, 3)
        while x < 230:
            x = near.field(str(rng.choice(["number", "words", "sum"])), x, y, near.height).x + gap * near.height
    block = near.sheet.shrunk(int(rng.integers(3, 6)))
    left, top = rng.integers(0, (columns // 2, rows // 2)).tolist()
    for down, across in np.ndindex(*rng.integers(1, (5, 3))):
        patch.sheet.cover_with(block, left + across * block.shape[1], top + down * block.shape[0])


def _table(patch: Patch) -> None:
    rng, height, sheet = patch.rng, patch.height, patch.sheet
    widths = height * (np.full(8, rng.uniform(1.2, 2)) if rng.random() < 0.3 else rng.uniform(1.5, 5, 8))
    xs = height * rng.uniform(-1, 1.5) + np.cumsum([0, *widths[: rng.integers(2, 9)]])
    ys = height * (rng.uniform(-1, 1.5) + rng.uniform(1.15, 2.4) * np.arange(rng.integers(2, 10)))
    pen, strength = height * rng.uniform(0.03, 0.12), rng.uniform(0.3, 1)
    stray, printed_share, filled = 0.008 * (rng.random() < 0.25), rng.choice([0, 0, 0.3, 1]), rng.uniform(0.3, 1.1)
    for y in ys:
        sheet.stroke(shaky((xs[0], y), (xs[-1], y), stray, rng), pen * rng.choice([1, 1, 1, 2]), strength, LEVEL)
    for x in xs:
        sheet.stroke(shaky((x, ys[0]), (x, ys[-1]), stray, rng), pen * rng.choice([1, 1, 1, 2.5]), strength, UPRIGHT)
    ink = rng.uniform(0.35, 1)
    for y in (ys[:-1] + ys[1:]) / 2:
        for x, width in zip(xs[:-1], widths, strict=False):
            if x < sheet.shape[1] and y < sheet.shape[0] + height and rng.random() < filled:
                kind = "digit" if width < 2 * height else str(rng.choice(["short"] * 4 + ["digit", "digit", "label"]))
                line = patch.writer.either(kind, printed_share, rng)
                size = min(height, 1.02 * width * HEIGHT_PX / line.ink.shape[1])
                room = width - line.width_at(size)
                if size > 0.5 * height:
                    sheet.write(line, x + room * rng.uniform(0.05, 0.95), y + rng.normal(0, 0.07 * height), size, ink)


def _clutter(sheet: Sheet, height: float, rng: np.random.Generator) -> None:
    """A smudge, a dark corner, a fold, a margin, or the holes and rings of a binder."""
    rows, columns = sheet.shape
    if rng.random() < 0.55:
        blots = np.zeros(sheet.shape, np.uint8)
        for _ in range(rng.integers(1, 6)):
            corners = rng.uniform(0, 1, 2) * (columns, rows) + rng.normal(
                0, height * rng.uniform(0.2, 1.5), (rng.integers(3, 6), 2)
            )
            cv2.fillConvexPoly(
                blots, cv2.convexHull(corners.astype(np.int32)), rng.uniform(20, 110) if rng.random() < 0.7 else 230
            )
        blots = cv2.GaussianBlur(blots, (0, 0), height * rng.uniform(0.03, 0.2))
        is_free = cv2.blur(sheet.cover, (int(height) | 1,) * 2) < 8
        sheet.cover = np.maximum(sheet.cover, (blots * cv2.blur(is_free.astype(np.float32), (5, 5))).astype(np.uint8))
        return
    x = columns * (rng.uniform(0, 0.08) if rng.random() < 0.5 else rng.uniform(0.92, 1))
    if rng.random() < 0.5:
        sheet.stroke(shaky((x, -5), (x, rows + 5), 0.02, rng), height * rng.uniform(0.04, 0.3), rng.uniform(0.2, 1))
        return
    size, length = height * rng.uniform(0.25, 0.7), height * rng.uniform(0, 1)
    for y in np.arange(rng.uniform(0, height), rows, max(4, height * rng.uniform(0.9, 3))):
        sheet.stroke([(x - length, y), (x, y)], size, 0.9)


def _tilted(
    cover: np.ndarray, maps: np.ndarray, share: float, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    size = cover.shape[::-1]
    degrees = share * (rng.normal(0, 3) if rng.random() < 0.85 else rng.uniform(-35, 35))
    warp = cv2.getRotationMatrix2D((size[0] / 2, size[1] / 2), degrees, 1)
    shear = rng.normal(0, 0.05)
    warp[0] += (0, shear, -shear * size[1] / 2)
    turned = [cv2.warpAffine(plane, warp, size, flags=cv2.INTER_NEAREST) for plane in maps]
    return cv2.warpAffine(cover, warp, size), np.stack(turned)


def _desk(shape: tuple[int, int], is_crop: bool, rng: np.random.Generator) -> np.ndarray:
    y, x = np.ogrid[: shape[0], : shape[1]]
    beyond = np.zeros(shape, np.float32)
    for side in rng.permutation(4)[: rng.integers(1, 4)]:
        angle = side * np.pi / 2 + rng.normal(0, 0.1)
        reach = shape[1 - side % 2] * rng.uniform(0.42 if is_crop else 0.1, 0.5)
        past = (x - shape[1] / 2) * np.cos(angle) + (y - shape[0] / 2) * np.sin(angle) - reach
        beyond = np.maximum(beyond, past.astype(np.float32))
    if not is_crop and rng.random() < 0.25:  # A finger, or a torn edge.
        beyond = np.maximum(beyond, 40 * (cloud(shape, 60, rng) - 0.8))
    return np.asarray(np.clip(beyond, 0, 1))


_LAYOUTS: dict[str, Callable[[Patch], None]] = {
    "field": _one_field,
    "rows": _rows,
    "sideways": _sideways_beside_level,
    "from afar": _from_afar,
    "scattered": sparse.scattered,
    "spaced": sparse.spaced,
    "lone": sparse.lone,
    "ringed": sparse.ringed,
    "two sizes": sparse.two_sizes,
    "table": _table,
    "column sums": column_sums,
    "printed columns": printed_columns,
    "fractions": fractions,
    "mixed numbers": mixed_numbers,
    "printed fractions": printed_fractions,
    "blank": lambda patch: None,
}
_PAGE_SHARES: dict[str, float] = {
    "field": 8,
    "rows": 44,
    "sideways": 8,
    "from afar": 4,
    "scattered": 12,
    "spaced": 12,
    "lone": 7,
    "ringed": 4,
    "two sizes": 5,
    "table": 14,
    "column sums": 10,
    "printed columns": 8,
    "fractions": 16,
    "mixed numbers": 14,
    "printed fractions": 11,
    "blank": 6,
}
_CROP_SHARES: dict[str, float] = {"field": 80, "lone": 24, "ringed": 5, "spaced": 6, "table": 4, "blank": 3}
_CLOSE_SHARES: dict[str, float] = {"field": 20, "lone": 70, "rows": 10}
