"""Lays column sums out on one line, without their carries."""

import re
from collections.abc import Sequence
from dataclasses import replace

from inkread.handwriting.detect.pieces import level_piece
from inkread.handwriting.recognise.alphabet import RAISED
from inkread.handwriting.recognise.candidates import Candidate, Phrase, as_one, implied, in_rows
from inkread.handwriting.view import Bounds, around

_OPERATORS = "+-*·xX"
_NUMBER = r"[\d.,~?^]*\d[\d.,~?^]*"
_TERM = re.compile(rf"[{re.escape(_OPERATORS)}]*{_NUMBER}[{re.escape(_OPERATORS)}]?")
_QUESTION_NUMBER = re.compile(r"\(?\w{1,3}[.)](?=\d|$)")
# In heights of a character.
_PITCH, _SMALLEST = 3.2, 0.68
_MOST_TERMS = 6


def find_columns(
    phrases: Sequence[Phrase], bars: Sequence[Bounds], fraction_bars: Sequence[Bounds]
) -> tuple[list[Phrase], list[Phrase]]:
    """The column sums, each as one phrase, and the phrases that are in none. `bars` has printed rules too."""
    rest, sums = list(phrases), []
    for bar in sorted(bars, key=lambda bar: bar[1]):
        parted = [part for phrase in rest for part in _without_question_number(phrase, bar)]
        if found := _column(parted, bar, bars, fraction_bars):
            sums.append(found[0])
            rest = [phrase for phrase in parted if phrase not in found[1]]
    return sums, rest


def _without_question_number(phrase: Phrase, bar: Bounds) -> list[Phrase]:
    """In "3) 245" above a bar, the number and the first term. A decimal's point has its digits close on both sides."""
    label, piece = _QUESTION_NUMBER.match(phrase.text), phrase.piece
    is_above = 0 < bar[1] - piece.y < _MOST_TERMS * piece.height and piece.left < bar[0] < piece.right
    if not (label and label.end() < len(phrase.text) and is_above):
        return [phrase]
    last, first = phrase.present[label.end() - 1 : label.end() + 1]
    if last.label != ")" and first.bounds[0] - phrase.present[label.end() - 2].bounds[2] < 0.8 * piece.height:
        return [phrase]
    middle = (last.x + first.x) / 2
    before, after = ([each for each in phrase.candidates if (each.x > middle) == side] for side in (False, True))
    return [
        Phrase(piece.between(piece.left, max(last.bounds[2], piece.left + 1)), before),
        Phrase(piece.between(min(first.bounds[0], piece.right - 1), piece.right), after, phrase.inputs),
    ]


def _column(
    phrases: Sequence[Phrase], bar: Bounds, bars: Sequence[Bounds], fraction_bars: Sequence[Bounds]
) -> tuple[Phrase, list[Phrase]] | None:
    left, top, right, bottom = bar
    level = (top + bottom) / 2
    within = [
        phrase
        for phrase in phrases
        if abs(phrase.piece.y - level) < 14 * phrase.piece.height
        and _reaches(phrase, left, right)
        and 0.8 * phrase.piece.height < right - left < 12 * phrase.piece.height
    ]
    above = in_rows([phrase for phrase in within if phrase.piece.y < level])[::-1]
    if len(above) < 2:
        return None
    height = max(phrase.piece.height for row in above[:2] for phrase in row)
    others = [(each[1] + each[3]) / 2 for each in bars if each is not bar and each[0] < (left + right) / 2 < each[2]]
    terms, used = _stack(above, level, height, max((y for y in others if y < level - height), default=-1e9))
    operators = [candidate for term in terms[:2] for candidate in term.present if candidate.label in _OPERATORS]
    if len(terms) < 2 or not operators:
        return None
    # The lowest term may be a denominator. Its bar lies under the term above, or level with it, as in 1/2 + 3.
    highest = terms[1].piece.y - height / 2
    if any(
        highest < (each[1] + each[3]) / 2 < terms[0].piece.y - height / 4 and each[0] < terms[0].piece.x < each[2]
        for each in fraction_bars
    ):
        return None
    below = in_rows([phrase for phrase in within if phrase.piece.y > level])
    results, more = _stack(below, level, height, None)
    is_product = operators[0].label not in "+-"
    # A long multiplication has a second bar, under its partial products.
    second = min((y for y in others if y > level + 2 * height), default=None) if is_product else None
    after = [
        each for each in results if second and each.piece.y > second and results[-1] is not results[1 % len(results)]
    ]
    answer = (after or results)[:1]
    terms = terms[: _MOST_TERMS if operators[0].label == "+" else 2][::-1]
    if (
        len(terms) > 2
        and set(terms[0].text) == {"1"}
        and (len(terms[0].text) < len(terms[1].text) or terms[0].piece.height < 0.9 * height)
    ):
        terms = terms[1:]
    first, last = terms[0].piece.y - 1.6 * height, answer[0].piece.y + height / 2 if answer else level
    taken = [phrase for phrase in (*used, *more) if first < phrase.piece.y < last]
    return _on_one_line(terms, operators[0], bar, answer, height), taken


def _reaches(phrase: Phrase, left: float, right: float) -> bool:
    """An operator may stand beside the bar's end; a number stands over it."""
    piece = phrase.piece
    if _QUESTION_NUMBER.fullmatch(phrase.text) and piece.left < left:
        return False
    slack = piece.height * (2.5 if phrase.text in _OPERATORS else 0.3)
    return (
        bool(phrase.text)
        and left - slack < piece.x < right + slack
        and piece.width < 1.6 * (right - left) + 2 * piece.height
    )


def _stack(
    rows: list[list[Phrase]], level: float, height: float, limit: float | None
) -> tuple[list[Phrase], list[Phrase]]:
    """The numbers that follow one another from the bar, and all that stands among them, carries included."""
    numbers: list[Phrase] = []
    used: list[Phrase] = []
    loose: list[Phrase] = []
    for row in rows:
        large = [phrase for phrase in row if phrase.text in _OPERATORS or not _is_carry(phrase, height)]
        y = row[-1].piece.y
        step = abs(numbers[-1].piece.y - numbers[-2].piece.y) if len(numbers) > 1 and limit is not None else 1e9
        if abs(y - level) > min(_PITCH * height, 1.35 * step) or (limit is not None and y < limit):
            break
        if large and all(phrase.text in _OPERATORS for phrase in large):
            loose += large  # Written between two rows.
        elif large:
            if not _TERM.fullmatch("".join(phrase.text for phrase in large)):
                break
            numbers.append(replace(as_one(loose + large), piece=as_one(large).piece))
            level, loose = y, []
        used += row
    return numbers, used


def _is_carry(phrase: Phrase, height: float) -> bool:
    return phrase.bounds[3] - phrase.bounds[1] < _SMALLEST * height or not any(map(str.isalnum, phrase.text))


def _on_one_line(terms: list[Phrase], operator: Candidate, bar: Bounds, answer: list[Phrase], height: float) -> Phrase:
    def digits(phrase: Phrase) -> list[Candidate]:
        """Without the sign, and the small 1s that are carried or borrowed."""
        tallest = max(candidate.bounds[3] - candidate.bounds[1] for candidate in phrase.candidates)
        kept = [candidate for candidate in phrase.candidates if candidate.label not in _OPERATORS + RAISED]
        return [
            candidate
            for candidate in kept
            if candidate.label != "1" or candidate.bounds[3] - candidate.bounds[1] > _SMALLEST * tallest
        ]

    candidates = [candidate for term in terms for candidate in (operator, *digits(term))][1:]
    candidates += [implied("=", bar), *(candidate for phrase in answer for candidate in digits(phrase))]
    left, _, right, _ = around([candidate.bounds for candidate in candidates])
    inputs = [pixels for phrase in (*terms, *answer) for pixels in phrase.inputs]
    closed_up = [replace(candidate, space_before=False) for candidate in candidates]
    return Phrase(level_piece(left, right, terms[0].piece.y, height), closed_up, inputs, True)
