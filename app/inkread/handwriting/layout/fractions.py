"""Lays stacked fractions out on one line."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

from inkread.handwriting.detect.pieces import level_piece
from inkread.handwriting.recognise.candidates import Candidate, Phrase, as_one, implied, in_rows
from inkread.handwriting.view import Bounds, around

_SIGNS = "+-*·/=x÷:"
# A word over a line is underlined, and no numerator; nor is a whole sum over the rule of a table.
_HALF = re.compile(r"(?!.*[A-Za-z]{3})(?!.*\d=).*[\dA-Za-z].*")


def with_fractions(phrases: Sequence[Phrase], bars: Sequence[Bounds]) -> list[Phrase]:
    """Each fraction becomes one phrase at the level of its bar. The shortest bars are the innermost."""
    rest, spare = list(phrases), []
    for bar in sorted(bars, key=lambda bar: bar[2] - bar[0]):
        parted = rest
        if _half(rest, bar, -1) or _half(rest, bar, 1):
            parted = [part for phrase in rest for part in _parted_at(phrase, bar)]
        above, below = _half(parted, bar, -1), _half(parted, bar, 1)
        if above and below:
            rest = [_without_bar(phrase, bar) for phrase in parted if phrase not in above and phrase not in below]
            rest.append(_fraction(as_line(above), bar, as_line(below)))
        else:
            spare.append(bar)
    return rest + [minus for bar in spare if (minus := _as_minus(bar, rest))]


def _as_minus(bar: Bounds, phrases: Sequence[Phrase]) -> Phrase | None:
    """Beside a fraction, the finder takes a minus for another bar."""
    x, y = (bar[0] + bar[2]) / 2, (bar[1] + bar[3]) / 2
    level = [phrase for phrase in phrases if abs(phrase.piece.y - y) < 0.4 * phrase.piece.height]
    near = [
        each.piece
        for each in level
        if each.is_stacked and abs(each.piece.x - x) < each.piece.width / 2 + 2 * each.piece.height
    ]
    if not near or any(
        candidate.bounds[0] < x < candidate.bounds[2] for phrase in level for candidate in phrase.present
    ):
        return None
    return Phrase(level_piece(bar[0], bar[2], y, near[0].height), [replace(implied("-", bar), presence=0.97)])


def _half(phrases: Sequence[Phrase], bar: Bounds, side: int) -> list[Phrase]:
    """The row that stands over the bar, for a `side` of -1, or under it."""
    left, top, right, bottom = bar
    beyond = [
        phrase
        for phrase in phrases
        if phrase.text and side * (phrase.piece.y - (top + bottom) / 2) > phrase.piece.height / 4
    ]
    # A row that goes far beyond the bar merely passes a minus. But people overshoot a long one.
    beyond = [phrase for phrase in beyond if phrase.piece.width < 1.4 * (right - left) + 0.75 * phrase.piece.height]
    over = [
        phrase
        for phrase in beyond
        if abs(phrase.piece.x - (left + right) / 2) < (right - left) / 2 + phrase.piece.height / 4
    ]
    if not over:
        return []
    row = in_rows(over)[-1 if side < 0 else 0]
    height = as_one(row).piece.height
    gap = min(phrase.bounds[1] - bottom if side > 0 else top - phrase.bounds[3] for phrase in row)
    # The longer the bar, the further off people write.
    if gap > min(2.2 * height, 0.6 * height + 0.25 * (right - left)) or not _HALF.fullmatch(as_one(row).text):
        return []
    if right - left > 3 * height:
        whole = next(each for each in in_rows(beyond) if row[0] in each)
        row = [phrase for phrase in whole if phrase in row or left - 2 * height < phrase.piece.x < right + 2 * height]
    return row


def _parted_at(phrase: Phrase, bar: Bounds) -> list[Phrase]:
    """A numerator or a denominator may run on into the signs beside its fraction."""
    left, top, right, bottom = bar
    piece = phrase.piece
    if phrase.is_stacked or abs(piece.y_at((left + right) / 2) - (top + bottom) / 2) > piece.height:
        return [phrase]
    groups = [
        list(candidates)
        for _, candidates in groupby(phrase.candidates, lambda candidate: (candidate.x > left) + (candidate.x > right))
    ]
    beyond = [candidate.label for candidate in phrase.present if not left < candidate.x < right]
    if len(groups) < 2 or not set(beyond) & set(_SIGNS) or right - left > 3 * piece.height:
        return [phrase]
    parts = [
        replace(phrase, candidates=candidates, inputs=[] if at else phrase.inputs)
        for at, candidates in enumerate(groups)
    ]
    return [
        replace(part, piece=level_piece(*part.bounds[::2], sum(part.bounds[1::2]) / 2, piece.height)) for part in parts
    ]


def _without_bar(phrase: Phrase, bar: Bounds) -> Phrase:
    """The end of a fraction passes for a sign in the phrase beside it."""
    left, top, right, bottom = bar
    if phrase.is_stacked or abs(phrase.piece.y - (top + bottom) / 2) > 0.5 * phrase.piece.height:
        return phrase
    return replace(phrase, candidates=[candidate for candidate in phrase.candidates if not left < candidate.x < right])


def _fraction(above: Phrase, bar: Bounds, below: Phrase) -> Phrase:
    height = max(above.piece.height, below.piece.height)
    candidates = [*_bracketed(above), implied("/", bar), *_bracketed(below)]
    return Phrase(
        level_piece(bar[0], bar[2], (bar[1] + bar[3]) / 2, height), candidates, above.inputs + below.inputs, True
    )


def _bracketed(phrase: Phrase, always: bool = False) -> list[Candidate]:
    """Brackets go only around a compound part."""
    depth, compound = 0, always
    for index, label in enumerate(phrase.text):
        depth += (label == "(") - (label == ")")
        compound |= depth == 0 and index > 0 and label in _SIGNS
    candidates = [replace(candidate, space_before=candidate.space_before or False) for candidate in phrase.candidates]
    if not compound:
        return candidates
    left, top, right, bottom = around([candidate.bounds for candidate in candidates])
    return [implied("(", (left - 1, top, left, bottom)), *candidates, implied(")", (right, top, right + 1, bottom))]


def as_line(row: Sequence[Phrase]) -> Phrase:
    """After a whole number a fraction makes a mixed number, and after a division sign it needs brackets."""
    parts, last = [], " "
    for phrase in row:
        candidates = phrase.candidates
        if phrase.is_stacked and last in "/÷:":
            candidates = _bracketed(phrase, always=True)
        elif phrase.is_stacked:
            first = next(candidate for candidate in candidates if candidate.is_there)
            is_mixed = last.isdigit() and first.label.isdigit()
            candidates = [
                replace(candidate, space_before=is_mixed) if candidate is first else candidate
                for candidate in candidates
            ]
        parts.append(replace(phrase, candidates=candidates))
        last = phrase.text[-1:] or last
    return as_one(parts)
