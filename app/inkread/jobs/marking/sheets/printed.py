"""On a printed page, what looks like a sum and is none to mark: a worked example, or the child's working."""

import re
from collections.abc import Sequence
from statistics import median

import numpy as np

from inkread.jobs.marking.grading.verdicts import judge
from inkread.jobs.marking.sheets.entries import Entry, are_near
from inkread.jobs.marking.sheets.typeface import Typeface
from inkread.reading import Char

# Two printed copies of a digit are at least the first alike in a photo. A hand seldom comes up to the second.
_PRINT, _HAND = 0.93, 0.85
# Any straight stroke is much like a plain 1.
_PRINTED_ONE = 0.97
_FEWEST_PRINTED = 3
# Working stands within this many heights of its sum, and the next printed sum further off.
_WORKING_REACH = 1.3


def sums_to_mark(pixels: np.ndarray, sums: Sequence[Entry]) -> list[Entry]:
    typeface = Typeface(pixels, (char for entry in sums for char in _question(entry)))
    likeness = [median(_likenesses(typeface, _question(entry)) or [_HAND]) for entry in sums]
    printed = [entry for entry, alike in zip(sums, likeness, strict=True) if alike >= _PRINT]
    # A very regular hand repeats its digits too, but then the answers are as alike as the questions.
    answers = [median(_likenesses(typeface, entry.chars[len(_question(entry)) :]) or [0]) for entry in printed]
    if len(printed) < max(_FEWEST_PRINTED, len(sums) / 2) or median(answers) > _HAND:
        return list(sums)
    working = [e for e, alike in zip(sums, likeness, strict=True) if alike < _HAND and _is_beside(e, printed)]
    examples = [e for e in printed if _is_all_print(typeface, e) and judge(e.spelling, None).verdict == "right"]
    return [entry for entry in sums if entry not in working + examples]


def _question(entry: Entry) -> Sequence[Char]:
    return entry.chars[: len(entry.bare.partition("=")[0])]


def _likenesses(typeface: Typeface, chars: Sequence[Char]) -> list[float]:
    return [alike for char in chars if char.text.isdigit() and (alike := typeface.likeness(char)) is not None]


def _is_all_print(typeface: Typeface, entry: Entry) -> bool:
    """The child's part may be any of its numbers, or a sign."""
    bare = entry.bare
    if not re.fullmatch(r"[^<>]+=[^<>]*\d", bare):
        return False
    for part in re.finditer(r"\d+|[+*]", bare):
        known = [(c, alike) for c in entry.chars[slice(*part.span())] if (alike := typeface.likeness(c)) is not None]
        if any(alike < (_PRINTED_ONE if char.text == "1" else _PRINT) for char, alike in known):
            return False
        if not known and part[0].isdigit():
            return False
    return True


def _is_beside(entry: Entry, printed: Sequence[Entry]) -> bool:
    """Just above or below a printed sum. A printed one that is blurred still lines up with it, at the same size."""
    return any(
        are_near(entry.box, other.box, -other.height, _WORKING_REACH * other.height)
        and not (abs(entry.box[0] - other.box[0]) < 0.3 * other.height and 0.9 < entry.height / other.height < 1.1)
        for other in printed
    )
