"""Plain geometry: pieces of writing to phrases, and to rows in reading order."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from inkread.handwriting.detect.pieces import MARGIN, Piece, joined, usual_height
from inkread.handwriting.view import Bounds

PHRASE_GAP = 1.2
"""In heights of a character. Pieces that stand closer are read as one stretch of the picture."""
_MOST_NEIGHBOURS = 200


def find_rows(pieces: Sequence[Piece], slope: float = 0.0) -> list[list[Piece]]:
    """From top to bottom, each from left to right. A row follows its pieces, so it may bend."""
    rows: list[list[Piece]] = []
    ends: list[Piece] = []
    for piece in sorted(pieces, key=lambda piece: piece.left):
        strays = [_stray(end, piece, slope) for end in ends]
        at = min(range(len(ends)), key=strays.__getitem__, default=0)
        if not ends or strays[at] > 1:
            rows.append([piece])
            ends.append(piece)
            continue
        rows[at].append(piece)
        ends[at] = max(ends[at], piece, key=lambda each: each.right)
    return sorted(rows, key=lambda row: sum(piece.y - slope * piece.x for piece in row) / len(row))


def _stray(end: Piece, piece: Piece, slope: float) -> float:
    """How far a piece lies off the row that `end` ends; up to 1, it continues it."""
    small, large = sorted((end.height, piece.height))
    height, gap = min(large, 1.8 * small), piece.left - end.right
    if large > 3.5 * small:
        return 2
    if gap < -0.3 * height:
        return abs(end.y_at(piece.x) - piece.y) / (0.5 * height)
    off = piece.ys[0] - end.ys[-1] - slope * (piece.xs[0] - end.xs[-1])
    return float(abs(off) / (0.62 * height + min(0.04 * max(gap, 0), 0.25 * height)))


def phrases_of(row: Sequence[Piece], bars: Sequence[Bounds] = (), rules: Sequence[Bounds] = ()) -> list[Piece]:
    """What stands over or under one of the `bars` is not joined to what does not."""
    groups = [[row[0]]]
    for piece in row[1:]:
        before = max(groups[-1], key=lambda each: each.right)
        small, large = sorted((before.height, piece.height))
        is_near = piece.left - before.right < (PHRASE_GAP * large if large < 2 * small else 0.6 * large)
        if is_near and not any(_parts(bar, before, piece) for bar in bars):
            groups[-1].append(piece)
        else:
            groups.append([piece])
    phrases = [joined(group) for group in groups]
    # A sign or a ditto mark by itself has no size to go by.
    usual = usual_height(phrases) if len(phrases) > 1 else 0
    for at, each in enumerate(phrases):
        if 0.3 * usual < each.height < 0.9 * usual and each.width < 1.3 * usual:
            phrases[at] = replace(each, height=0.9 * usual)
    limits = [-np.inf, *((before.right + after.left) / 2 for before, after in pairwise(phrases)), np.inf]
    return [_within(each, *ends, bars, rules) for each, ends in zip(phrases, pairwise(limits), strict=True)]


def _within(phrase: Piece, left: float, right: float, bars: Sequence[Bounds], rules: Sequence[Bounds]) -> Piece:
    """With no more room than keeps it clear of its neighbours, and of a fraction beside it."""
    for bar in bars:
        if abs((bar[1] + bar[3]) / 2 - phrase.y) < 0.4 * phrase.height:
            left, right = (
                max(left, bar[2]) if bar[2] < phrase.x else left,
                min(right, bar[0]) if bar[0] > phrase.x else right,
            )
        elif _is_half_of(bar, phrase):
            left, right = max(left, bar[0]), min(right, bar[2])
    before, after = (min(max(gap / phrase.height, 0.1), MARGIN) for gap in (phrase.left - left, right - phrase.right))
    for start, top, end, _ in rules:
        # The small sign of a column sum stands at the start of its rule, where the finder may have missed it.
        if (
            start < phrase.left < end < start + 7 * phrase.height
            and 0 < top - phrase.y < phrase.height
            and left < start
        ):
            before = max(before, min((phrase.left - start) / phrase.height + 0.2, 2.5))
    return phrase if before == after == MARGIN else replace(phrase, room=(before, after))


def _is_half_of(bar: Bounds, phrase: Piece) -> bool:
    """A numerator or a denominator. Beyond the ends of its bar lies the whole number, or a sign."""
    left, top, right, bottom = bar
    is_near = abs((top + bottom) / 2 - phrase.y) < 1.2 * phrase.height
    return is_near and left < phrase.x < right and phrase.width - phrase.height / 2 < right - left < 2 * phrase.height


def _parts(bar: Bounds, before: Piece, after: Piece) -> bool:
    left, top, right, bottom = bar
    is_near = abs((top + bottom) / 2 - after.y) < 1.5 * after.height
    return is_near and (before.x < left < after.x or before.x < right < after.x)


def find_slope(pieces: Sequence[Piece]) -> float:
    """The usual way from a character to the next on its right; 0 where they do not agree on one."""
    xs, ys = np.concatenate([piece.xs for piece in pieces]), np.concatenate([piece.ys for piece in pieces])
    if len(xs) < 3:
        return 0.0
    if len(pieces) == 1:
        return float((ys[-1] - ys[0]) / (xs[-1] - xs[0]))
    step = -(-len(xs) // _MOST_NEIGHBOURS)
    across, down = xs - xs[::step, None], ys - ys[::step, None]
    distance = np.where(np.abs(down) < 0.85 * across, across**2 + down**2, np.inf)
    starts = np.flatnonzero(np.isfinite(distance.min(axis=1)))
    ends = distance[starts].argmin(axis=1)
    slopes = down[starts, ends] / across[starts, ends]
    if len(slopes) < 2:
        return 0.0
    usual = float(np.median(slopes))
    agreeing = slopes[np.abs(slopes - usual) < 0.08 + 0.3 * abs(usual)]
    return float(agreeing.mean()) if len(agreeing) >= max(2, 0.6 * len(slopes)) else 0.0
