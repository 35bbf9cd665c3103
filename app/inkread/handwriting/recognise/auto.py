"""Chooses a mode from what the line network saw."""

import re
from collections.abc import Sequence
from itertools import pairwise

from inkread.handwriting.recognise.alphabet import LINE_CLASSES, MIXED
from inkread.handwriting.recognise.candidates import Phrase
from inkread.handwriting.recognise.signs import has_caret

MONTH = re.compile("(?i)(jan|feb|mar(?!k)|apr|may|jun|jul|aug|sep|[o0]ct|n[o0]v|dec)[a-z]*")
_SUM = re.compile(r"[\d)][+*x÷=<>][\d(!-]|[\d!]=|\([\d.,/-]+\)|\d\^-?\d(?![\d/])")
# A dot at half height is a decimal point, except between single digits or beside another sign.
_PRODUCT = re.compile(r"(?<![\d.,])[1-9]·\d(?!\d)|\d·\d+[·:/-]\d|\d[-.,]\d+·\d")
_PARTED = re.compile(r"\d[.·,:/^-]\d")
_WORD = re.compile(r"[A-Za-z]{2,}")
_AMONG_DIGITS = re.compile(r"\d[.,]?[A-Za-z]{2,}[.,]?\d")
_SHORT_CODE = re.compile(r"[A-Z\d]{2,4}")
_LONGEST_LABEL = 20
_LETTERS = [index for index, label in enumerate(LINE_CLASSES) if label.isalpha()]


def choose_mode(rows: Sequence[Phrase]) -> str:
    """A label before a number, or a unit after it, is left out. A word among the digits never is."""
    whole = "\n".join(row.text for row in rows)
    digits = sum(map(str.isdigit, whole))
    in_words = sum(len(word) for word in _WORD.findall(whole))
    # A lone letter among digits is more often a badly written digit.
    letters = sum(float(candidate.chances[_LETTERS].sum()) > 0.8 for row in rows for candidate in row.present)
    has_sum = _SUM.search(whole) or _PRODUCT.search(whole) or any(row.is_stacked or has_caret(row) for row in rows)
    text = MIXED if _PARTED.search(whole) else "text"
    if has_sum and in_words < 4 * digits:
        return "math"
    if letters and _SHORT_CODE.fullmatch(whole):
        return "text"
    if digits and (MONTH.search(whole) or _AMONG_DIGITS.search(whole)) and letters > 1:
        return text
    if text == MIXED and in_words < 3 * digits:
        return "number"
    if digits >= 3 and 0 < in_words <= _LONGEST_LABEL and not any(map(_has_code, rows)):
        return "number"
    is_text = (
        (in_words and letters >= 0.3 * digits) or letters > digits or (not digits and re.search("[A-Za-z]", whole))
    )
    return text if is_text else "number"


def _has_code(row: Phrase) -> bool:
    """Letters and digits in one word, as in AB123."""
    return any(
        before.label.isdigit() != after.label.isdigit() and after.bounds[0] - before.bounds[2] < 0.45 * row.piece.height
        for before, after in pairwise(candidate for candidate in row.present if candidate.label.isalnum())
    )
