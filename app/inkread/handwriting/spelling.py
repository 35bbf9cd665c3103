"""How what was read is written down: spaces, stray marks and the brackets of fractions."""

from itertools import pairwise
from statistics import median

from inkread.handwriting.alphabet import CHARACTERS, CLOSING_MARKS, JUNK
from inkread.handwriting.blobs import Blob
from inkread.handwriting.guess import Guess

_SIGNS = "+-*/="


def tidy(chars: list[Guess], height: float, mode: str) -> list[Guess]:
    if mode == "number":
        chars = _without_closing_marks(chars, height)
    gaps = [after.bounds[0] - before.bounds[2] for before, after in pairwise(chars)]
    usual = max(0.0, median(gaps)) if len(gaps) > 1 else 0.3 * height
    wide = min(1.1 * height, max(2 * usual, (0.45 if mode == "text" else 0.6) * height))
    for (before, after), gap in zip(pairwise(chars), gaps, strict=True):
        # People leave room around a sign or a point; that is no space.
        joins = (
            before.text in ".,-" or after.text in ".," or (mode == "math" and not (before.text + after.text).isdigit())
        )
        after.space_before |= bool(gap > (2.2 * height if joins else wide))
    return chars


def _without_closing_marks(chars: list[Guess], height: float) -> list[Guess]:
    end = len(chars)
    while end:
        char = chars[end - 1]
        is_flat = char.bounds[3] - char.bounds[1] < max(char.bounds[2] - char.bounds[0], 0.6 * height)
        if char.text not in CLOSING_MARKS and not (char.text == JUNK and is_flat and end > 1):
            break
        end -= 1
    kept = chars[:end]
    for char in chars[end:] if kept else []:
        kept[-1].presence *= 1 - char.presence * sum(char.chances[digit] for digit in CHARACTERS["digit"])
    return kept


def write_fraction(before: Guess | None, above: list[Guess], bar: Blob, below: list[Guess]) -> list[Guess]:
    """On one line, with brackets only around a compound part. After a whole number, it makes a mixed number."""
    slash = certainly("/", (bar.left, bar.top, bar.right, bar.bottom))
    chars = [*_bracketed(above), slash, *_bracketed(below)]
    if before and before.text == "/":
        return _bracketed(chars)
    chars[0].space_before = bool(before and before.text.isdigit() and chars[0].text.isdigit())
    return chars


def _bracketed(chars: list[Guess]) -> list[Guess]:
    depth, compound = 0, False
    for index, char in enumerate(chars):
        depth += (char.text == "(") - (char.text == ")")
        compound |= depth == 0 and index > 0 and char.text in _SIGNS
    if not compound:
        return chars
    left, top, right, bottom = zip(*(char.bounds for char in chars), strict=True)
    opening = certainly("(", (min(left) - 1, min(top), min(left), max(bottom)))
    return [opening, *chars, certainly(")", (max(right), min(top), max(right) + 1, max(bottom)))]


def certainly(text: str, bounds: tuple[float, float, float, float]) -> Guess:
    return Guess({label: float(label == text) for label in CHARACTERS["math"]}, bounds)
