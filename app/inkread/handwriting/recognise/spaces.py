"""Which gaps of a row are spaces. Lengths are in heights of its characters."""

import re
from collections.abc import Iterator
from itertools import pairwise
from statistics import mean, median

from inkread.handwriting.guess import Guess
from inkread.handwriting.recognise.alphabet import LETTER, MIXED
from inkread.handwriting.recognise.auto import MONTH

# A row with few characters is taken to be spaced like most people's.
_USUAL_GAP, _USUAL_PITCH = 0.3, 0.95
# A space is this much wider than one and a half of its row's gaps, or as wide as the last in any row.
_WIDER, _WIDER_IN_WORDS, _WIDEST = 0.6, 0.7, 2.2
_WIDER_WHERE_DUE = 0.25  # Where the characters themselves speak for one, as between a word and a number.
# A 1 or an I leaves room beside it in an even row, so the distance between the characters' middles counts too.
_PITCH_WEIGHT = 0.7
# With gaps like these all along a row, each character stands alone. Letters may be further apart, in a form's boxes.
_LONE_DIGITS, _LONE_LETTERS = 1.1, 1.6
# Text leaves out a word's hyphen, slash or stop, so a space takes their place: No. 12 and J. BROWN, but not U.S.A.
_PARTING_MARKS = re.compile(r"(?i)(?<=[a-z])([-/]+(?=[a-z])|[.,:]+(?=\d|[a-z]{2}))")
# Two decimals or times that have run together, as in 3.54.5, unless they are a date.
_BETWEEN_MARKS = re.compile(r"(?<=\d([.,:]))\d{2,}(?=\1\d)")
_LIST = re.compile(r"\d+(,\d+)+,\d{1,2}")


def set_spaces(chars: list[Guess], seen: str, height: float, mode: str) -> None:
    """`seen` is what the line network took these characters for, whatever the mode."""
    if len(chars) < 2:
        return
    text = "".join(char.text for char in chars)
    pairs, places = list(map("".join, pairwise(text))), list(pairwise(char.bounds for char in chars))
    gaps = [(after[0] - before[2]) / height for before, after in places]
    pitches = [(after[0] + after[2] - before[0] - before[2]) / 2 / height for before, after in places]
    usual_gap, usual_pitch = (
        max(0.0, median([usual, *(own for own, pair in zip(lengths, pairs, strict=True) if pair.isalnum())]))
        for lengths, usual in ((gaps, _USUAL_GAP), (pitches, _USUAL_PITCH))
    )
    around_month, spread = _around_month(text), median(gaps)
    for at, (char, pair, gap, pitch) in enumerate(zip(chars[1:], pairs, gaps, pitches, strict=True), 1):
        if LETTER in pair:
            char.space_before = gap > 0.4
        elif gap > _WIDEST or pair[0] in ".,-/:" or pair[1] in ".,/:" or (mode == "math" and not pair.isdigit()):
            char.space_before = gap > _WIDEST  # People leave room around a sign or a point.
        elif pair[1] == "-" and at < len(gaps):
            char.space_before = gap - max(gaps[at], 1.5 * usual_gap) > _WIDER_WHERE_DUE  # A minus, or a dash.
        elif at in around_month and (pair[0].isdigit() or pair[1].isdigit()):
            char.space_before = gap > usual_gap / 2
        elif spread > (_LONE_LETTERS if pair.isalpha() else _LONE_DIGITS):
            char.space_before = gap > _WIDER
        else:
            wider = gap - 1.5 * usual_gap + _PITCH_WEIGHT * (pitch - usual_pitch)
            is_mixed = pair.isalnum() and pair[0].isdigit() != pair[1].isdigit()
            least = _WIDER_IN_WORDS if pair.isalpha() else _WIDER_WHERE_DUE if is_mixed else _WIDER
            char.space_before = wider > least
    for at in _between_numbers(text, gaps) if mode != "math" else ():
        chars[at].space_before = True
    for marks in _PARTING_MARKS.finditer(seen) if mode in ("text", MIXED) else ():
        chars[marks.end()].space_before |= not text[marks.start()].isalnum()


def _between_numbers(text: str, gaps: list[float]) -> Iterator[int]:
    """Where a number begins in a list of decimals or times, or after a comma or point that clings to the last."""
    for found in _BETWEEN_MARKS.finditer(text):
        widest = max(range(found.start(), found.end() - 1), key=gaps.__getitem__)
        if gaps[widest] - median(gaps[:widest] + gaps[widest + 1 :]) > _WIDER_WHERE_DUE:
            yield widest + 1
    stops = [found.start() for found in re.finditer(r"(?<=\d)[.,](?=\d)", text)]
    is_list = _LIST.fullmatch(text) and mean(gaps[at] - gaps[at - 1] for at in stops) > _WIDER_WHERE_DUE
    yield from (at + 1 for at in stops if is_list or gaps[at] - max(gaps[at - 1], _USUAL_GAP) > _WIDER)


def _around_month(text: str) -> tuple[int, ...]:
    """Where its name begins and ends. In a date, people leave little room there."""
    found = MONTH.search(text)
    return found.span() if found else ()
