"""Lays stacked fractions out on one line."""

from collections.abc import Sequence
from dataclasses import replace

from inkread.handwriting.marks import Mark, Phrase, as_one, implied, in_rows
from inkread.handwriting.pieces import level_piece
from inkread.handwriting.view import Bounds, around

_SIGNS = "+-*/=x÷:"


def with_fractions(phrases: Sequence[Phrase], bars: Sequence[Bounds]) -> list[Phrase]:
    """Each fraction becomes one phrase at the level of its bar. The shortest bars are the innermost."""
    rest = list(phrases)
    for bar in sorted(bars, key=lambda bar: bar[2] - bar[0]):
        above, below = _half(rest, bar, -1), _half(rest, bar, 1)
        if above and below:
            rest = [_without_bar(phrase, bar) for phrase in rest if phrase not in above and phrase not in below]
            rest.append(_fraction(as_line(above), bar, as_line(below)))
    return rest


def _half(phrases: Sequence[Phrase], bar: Bounds, side: int) -> list[Phrase]:
    """The row that stands over the bar, for a `side` of -1, or under it."""
    left, top, right, bottom = bar
    level, near = (top + bottom) / 2, []
    for phrase in phrases:
        piece = phrase.piece
        slack = 0.25 * piece.height
        if not left - slack < piece.x < right + slack or side * (piece.y - level) < slack or not phrase.text:
            continue
        gap = phrase.bounds[1] - bottom if side > 0 else top - phrase.bounds[3]
        # The longer the bar, the further off people write. But a row that goes far beyond it merely passes a minus.
        if (
            gap < min(2 * piece.height, 0.6 * piece.height + 0.25 * (right - left))
            and piece.width < 1.4 * (right - left) + 3 * slack
        ):
            near.append(phrase)
    row = in_rows(near)[-1 if side < 0 else 0] if near else []
    return row if any(each.isalnum() for phrase in row for each in phrase.text) else []


def _without_bar(phrase: Phrase, bar: Bounds) -> Phrase:
    """The end of a fraction passes for a sign in the phrase beside it."""
    left, top, right, bottom = bar
    if phrase.is_stacked or abs(phrase.piece.y - (top + bottom) / 2) > 0.5 * phrase.piece.height:
        return phrase
    return replace(phrase, marks=[mark for mark in phrase.marks if not left < mark.x < right])


def _fraction(above: Phrase, bar: Bounds, below: Phrase) -> Phrase:
    height = max(above.piece.height, below.piece.height)
    marks = [*_bracketed(above), implied("/", bar), *_bracketed(below)]
    return Phrase(level_piece(bar[0], bar[2], (bar[1] + bar[3]) / 2, height), marks, above.inputs + below.inputs, True)


def _bracketed(phrase: Phrase, always: bool = False) -> list[Mark]:
    """Brackets go only around a compound part."""
    depth, compound = 0, always
    for index, label in enumerate(phrase.text):
        depth += (label == "(") - (label == ")")
        compound |= depth == 0 and index > 0 and label in _SIGNS
    marks = [replace(mark, space_before=mark.space_before or False) for mark in phrase.marks]
    if not compound:
        return marks
    left, top, right, bottom = around([mark.bounds for mark in marks])
    return [implied("(", (left - 1, top, left, bottom)), *marks, implied(")", (right, top, right + 1, bottom))]


def as_line(row: Sequence[Phrase]) -> Phrase:
    """After a whole number a fraction makes a mixed number, and after a division sign it needs brackets."""
    parts, last = [], " "
    for phrase in row:
        marks = phrase.marks
        if phrase.is_stacked and last in "/÷:":
            marks = _bracketed(phrase, always=True)
        elif phrase.is_stacked:
            marks = [replace(marks[0], space_before=last.isdigit() and phrase.text[0].isdigit()), *marks[1:]]
        parts.append(replace(phrase, marks=marks))
        last = phrase.text[-1:] or last
    return as_one(parts)
