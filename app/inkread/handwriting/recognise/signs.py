"""Signs whose meaning depends on the mode, judged by the line network's own labels before those are folded."""

import re
from dataclasses import replace

import numpy as np

from inkread.handwriting.guess import UNACCOUNTED, Guess
from inkread.handwriting.recognise.alphabet import LINE_CLASSES, RAISED
from inkread.handwriting.recognise.candidates import Candidate, Phrase
from inkread.handwriting.view import Bounds


def ambiguous_signs(row: Phrase, mode: str, is_auto: bool) -> list[tuple[Bounds, float]]:
    """Outside a sum, a dot at half height may be a point, a times sign, a bullet or a slip of the pen.

    And a number that is left without the < or > before it is another value.
    """
    if mode in ("digit", "text") or (mode == "math" and (not is_auto or "=" in row.text)):
        return []
    signs = r"·\d" if mode == "math" else r"·\d|[<>][.,-]?\d"
    return [(row.present[found.start()].bounds, UNACCOUNTED) for found in re.finditer(signs, row.text)]


def signs_among_letters(row: Phrase, chars: list[Guess]) -> list[Bounds]:
    """Text leaves these out, but they are no mere punctuation: a grade of A+ or A- is no A."""
    signs = (chars[found.start()] for found in re.finditer("[+=<>]|(?<=^[A-Z])-$", row.text))
    return [sign.bounds for sign in signs if not sign.text.isalnum()]


def with_raised_digits(row: Phrase, mode: str) -> Phrase:
    """A slanted fraction follows a space, and outside sums, raised cents follow a point. What is left is a power."""
    if RAISED not in row.text:
        return row
    spelt: dict[int, Candidate | None] = {}
    for found in re.finditer(r"\^(?=(\d+/\d+(?![\d=]))|(\d\d(?!\d)))", row.text):
        sign, digit = row.present[found.start()], row.present[found.end()]
        if found[1]:
            spelt |= {id(sign): None, id(digit): replace(digit, space_before=True)}
        elif mode != "math" and not has_caret(row):
            spelt[id(sign)] = replace(sign.spelt_as("."), space_before=False)
    return replace(row, candidates=list(filter(None, (spelt.get(id(each), each) for each in row.candidates))))


def has_caret(row: Phrase) -> bool:
    """The digits after a written ^ are as high as the one before it, and stand on its line. Those are no cents."""
    for found in re.finditer(r"\d\^\d\d", row.text):
        (_, top, _, bottom), _, *digits = (each.bounds for each in row.present[found.start() : found.end()])
        if all(min(each[3] - each[1], each[3] - top) > 0.8 * (bottom - top) for each in digits):
            return True
    return False


def with_bracket_as_digit(row: Phrase) -> Phrase:
    """At either end of a number, a bracket without a partner is more likely a bowed 1, an open 6 or a round 7."""
    found = re.fullmatch(r"-?(\()\d[^)]*|[^(]*\d(\))", row.text)
    if not found:
        return row
    bracket = row.present[found.start(found.lastindex or 0)]
    chances = (bracket.chances + 1e-9) * np.char.isdigit(LINE_CLASSES)
    digit = replace(
        bracket, label=LINE_CLASSES[chances.argmax()], chances=chances / chances.sum(), presence=UNACCOUNTED
    )
    return replace(row, candidates=[digit if each is bracket else each for each in row.candidates])
