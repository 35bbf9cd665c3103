"""Chooses a mode from what the line network saw."""

import re
from collections.abc import Sequence
from itertools import pairwise

from inkread.handwriting.recognise.alphabet import LINE_CLASSES
from inkread.handwriting.recognise.candidates import Phrase

_SUM = re.compile(r"[\d)][+*x÷=<>][\d(-]|\d=|\([\d.,/-]+\)")
_PARTED = re.compile(r"\d[.,:/-]\d")
_WORD = re.compile(r"[A-Za-z]{2,}")
_LONGEST_LABEL = 20
_LETTERS = [index for index, label in enumerate(LINE_CLASSES) if label.isalpha()]


def choose_mode(rows: Sequence[Phrase]) -> str:
    """`text` has no signs, so it is chosen only where words outweigh the numbers that would lose theirs."""
    lines = [row.text for row in rows]
    whole = "\n".join(lines)
    digits = sum(map(str.isdigit, whole))
    in_words = sum(len(word) for word in _WORD.findall(whole))
    # A lone letter among digits is more often a badly written digit.
    letters = sum(
        float(candidate.chances[_LETTERS].sum()) > 0.8
        for row in rows
        for candidate in row.candidates
        if candidate.presence >= 0.5
    )
    sums = sum(len(_SUM.findall(line)) for line in lines) + sum(row.is_stacked for row in rows)
    if sums and in_words < 4 * digits:
        return "math"
    if _PARTED.search(whole) and in_words < 3 * digits:
        return "number"
    if digits >= 3 and 0 < in_words <= _LONGEST_LABEL and not any(map(_has_code, rows)):
        return "number"
    is_text = (
        (in_words and letters >= 0.3 * digits) or letters > digits or (not digits and any(map(str.isalpha, whole)))
    )
    return "text" if is_text else "number"


def _has_code(row: Phrase) -> bool:
    """Letters and digits in one word, as in AB123."""
    present = [candidate for candidate in row.candidates if candidate.presence >= 0.5 and candidate.label.isalnum()]
    return any(
        before.label.isdigit() != after.label.isdigit() and after.bounds[0] - before.bounds[2] < 0.45 * row.piece.height
        for before, after in pairwise(present)
    )
