"""Puts a power that was found by itself into its row, whose strip may have shown all of it, a part or none."""

import re
from dataclasses import replace

import numpy as np

from inkread.handwriting.recognise.alphabet import RAISED
from inkread.handwriting.recognise.candidates import Candidate, Phrase, implied
from inkread.handwriting.view import Bounds

# In heights of the row: how large a power may be, how far from its base it may begin, and how far it may be raised.
_LARGEST, _AFTER, _LOWEST, _HIGHEST = 0.85, 0.6, 0.35, 1.25


def with_powers(phrases: list[Phrase], bars: list[Bounds]) -> list[Phrase]:
    if len(phrases) < 2:
        return phrases
    kept = dict(enumerate(phrases))
    lefts, rights, ys = np.array([(each.piece.left, each.piece.right, each.piece.y) for each in phrases]).T
    reach = 2 * np.array([each.piece.height for each in phrases])
    for at, small in enumerate(phrases):
        if not re.fullmatch(r"-?\d\d?", kept[at].text):
            continue
        x, y = small.piece.x, small.piece.y
        is_near = (lefts < x) & (x < rights + reach) & (y < ys) & (ys < y + reach)
        for other in np.flatnonzero(is_near).tolist():
            if other in kept and (whole := _holding(kept[other], small, bars)):
                kept[other] = whole
                del kept[at]
                break
    return list(kept.values())


def _holding(row: Phrase, small: Phrase, bars: list[Bounds]) -> Phrase | None:
    """None unless `small` stands at the shoulder of one of the row's numbers."""
    (left, top, right, bottom), height, x = small.bounds, row.piece.height, small.piece.x
    if not _LOWEST < (row.piece.y_at(x) - small.piece.y) / height < _HIGHEST:
        return None
    before: list[Candidate] = []
    seen_twice: list[Candidate] = []
    after: list[Candidate] = []
    for each in row.candidates:
        (seen_twice if _is_same_ink(each, small, row) else before if each.x < x else after).append(each)
    base = next((each for each in reversed(before) if each.is_there), None)
    if not base or base.label not in "0123456789)" or x < base.bounds[2] or left > base.bounds[2] + _AFTER * height:
        return None
    is_carry = any(each.is_there and each.label.isalnum() and each.bounds[0] < right + height / 2 for each in after)
    is_numerator = any(start < x < end and 0 < y - small.piece.y < height for start, y, end, _ in bars)
    is_read_as_raised = any(each.label == RAISED and each.is_there for each in seen_twice)
    is_large = min(bottom - top, small.piece.height) > _LARGEST * height
    if not is_read_as_raised and (is_carry or is_numerator or is_large):
        return None
    power = [replace(each, space_before=False) for each in small.candidates]
    sign = implied(RAISED, (left, top, left, bottom))
    return Phrase(row.piece, [*before, sign, *power, *after], row.inputs + small.inputs)


def _is_same_ink(candidate: Candidate, small: Phrase, row: Phrase) -> bool:
    """What the row's own strip made of the power. Where that showed too little of it, it was given no strokes."""
    (left, _, right, _), height = small.bounds, row.piece.height
    if not small.text.startswith("-"):  # Its strip may take in a corner of the base.
        left = max(left, small.piece.left)
    if candidate.label == RAISED:
        return left - _AFTER * height < candidate.x < right
    is_high = candidate.bounds[3] < row.piece.y_at(left) + 0.25 * height
    is_within = left - 0.1 * height < candidate.x < right + 0.15 * height
    return is_within and candidate.label not in "=+*/" and (is_high or candidate.ink is None)
