"""Parts a sheet's lines into its sums, by their gaps and their syntax. Whether a sum is true plays no part."""

import re
from collections.abc import Sequence
from itertools import pairwise
from statistics import median

from inkread.jobs.marking.sheets.entries import Entry

_NUMBER = r"(?:\d+(?:[.,]\d+)?|[.,]\d+)"
_OPERAND = rf"\(*-?{_NUMBER}\)*(?:\^-?\d+\)*)?"
_SIDE = rf"{_OPERAND}(?:(?:[-+*/]|(?=\()){_OPERAND})*"
_WHOLE = re.compile(rf"{_SIDE}(?:[=<>]{_SIDE})+(?:r{_OPERAND})?")
_BLANK = re.compile(r"^(?:\(\))?(?=[+*/=<>])|(?<=[-+*/=<>r])(?:\(\))?(?=[+*/=<>r]|$)|(?<=[-+*/])(?:\(\))?(?=-)")
_OPERATION = re.compile(r"[\d)][-+*/^]\(?\d")
# A letter is read as a digit or left out, so a. may be 0., b) may be ), and Q12. may be 012.
_QUESTION_NUMBER = re.compile(r"\(?\d{1,3}\)[.,]?|\(?\)[.,]?(?=\d)|\(?\d{1,3}[.,]")
_DATE = re.compile(r"(?:\d{4}|[0-3]?\d)([-/.])[0-3]?\d\1\d{2,4}|\d{1,3}/\d{1,3}|\d{4}-\d{2,4}")
# Gaps are in heights of the writing.
LEAST_CUT, CLEAR_CUT = 0.3, 1.0
_WITHIN_NUMBER, _WITHIN_SUM = 0.7, 2.5
_LONGEST_SUM = 48
_LEGIBLE = 0.6


def is_sum(entry: Entry) -> bool:
    """Answered or not, and well read or not; but no date or score."""
    bare = entry.bare
    if median(char.probabilities[char.text] for char in entry.chars) < _LEGIBLE:
        return False
    if re.search(r"\d.*[=<>]|[=<>].*\d", bare):
        return bool(re.search(r"[-+*/^]", bare)) or bool(_WHOLE.fullmatch(bare))
    return bool(_OPERATION.search(bare)) and not _DATE.fullmatch(bare)


def is_whole(entry: Entry) -> bool:
    return bool(_WHOLE.fullmatch(entry.bare))


def has_blank(bare: str) -> bool:
    filled, count = _BLANK.subn("1", bare)
    return 0 < count <= 1 + ("r" in bare) and bool(_WHOLE.fullmatch(filled))


def part_lines(lines: Sequence[Entry]) -> list[Entry]:
    """Sums, each with its question number, and whatever else stands on the lines."""
    first = [_parted(line, []) for line in lines]
    starts = [[part.box[0] for part in parts if is_whole(part) or question_label(part)] for parts in first]
    # A second time, knowing where the sums of the other lines begin.
    return [
        part
        for at, line in enumerate(lines)
        for part in _parted(line, [x for own in starts[max(0, at - 4) : at] + starts[at + 1 : at + 5] for x in own])
    ]


def _parted(line: Entry, starts: Sequence[int]) -> list[Entry]:
    bare, gaps, count = line.bare, line.gaps, len(line.chars)
    cuts = [0, *(at for at in range(1, count) if gaps[at] > LEAST_CUT), count]
    strain = [0.0]
    for at in range(1, count):
        if bare[at - 1].isdigit() and bare[at].isdigit():
            strain.append(strain[-1] + 3 * max(0, gaps[at] - _WITHIN_NUMBER))
        else:  # The box for an answer may stand well off.
            strain.append(strain[-1] + (0.4 if bare[at - 1] == "=" else 1.3) * max(0, gaps[at] - _WITHIN_SUM))
    best: dict[int, tuple[float, list[int]]] = {0: (0.0, [0])}
    for stop in cuts[1:]:
        cut = 0.0
        if stop < count:
            in_column = sum(abs(x - line.chars[stop].box[0]) < line.height for x in starts) >= 2
            cut = max(0, 0.3 + 3 * max(0, CLEAR_CUT - gaps[stop]) - 1.2 * in_column)
        near = [start for start in best if stop - start <= _LONGEST_SUM or start == 0] + [max(best)]
        best[stop] = min(
            (best[start][0] + cut + _cost(line, bare, start, stop, strain), [*best[start][1], stop]) for start in near
        )
    places = best[count][1]
    return [line.part(start, stop) for start, stop in pairwise(places)]


def _cost(line: Entry, bare: str, start: int, stop: int, strain: list[float]) -> float:
    """Of taking these characters as one thing."""
    number = _QUESTION_NUMBER.match(bare, start, stop)
    if number and number.end() < stop and (")" in number[0] or line.gaps[number.end()] > LEAST_CUT):
        as_numbered = _oddness(bare[number.end() : stop]) + strain[stop - 1] - strain[number.end()]
        return min(as_numbered, _oddness(bare[start:stop]) + strain[stop - 1] - strain[start])
    return _oddness(bare[start:stop]) + strain[stop - 1] - strain[start]


def _oddness(text: str) -> float:
    relations = len(re.findall("[=<>]", text))
    if _WHOLE.fullmatch(text):
        return 1.3 * (relations - 1) + (0 if _OPERATION.search(text) or "=" not in text else 1.5)
    if relations == 1 and has_blank(text):
        return 1.0 if text[-1] in "=)r" else 1.6
    return 2.5 * relations if relations else 2.0 if _OPERATION.search(text) else 0.7


def question_label(entry: Entry) -> re.Match[str] | None:
    """What could be a question number, with a sum after it."""
    bare = entry.bare
    number = _QUESTION_NUMBER.match(bare)
    rest = bare[number.end() :] if number else ""
    is_bracketed_answer = number and number[0][0] == "(" and rest[:1] in "+-*/=<>" and _WHOLE.fullmatch(bare)
    return number if (re.search("[=<>]", rest) or _OPERATION.search(rest)) and not is_bracketed_answer else None


def with_working(parts: Sequence[Entry]) -> list[Entry]:
    """A line that begins with = continues the one above it."""
    joined: list[Entry] = []
    for part in sorted(parts, key=lambda part: part.middle):
        left, _, width, _ = part.box
        above = [
            other
            for other in joined
            if 0.5 * part.height < part.middle - _last_middle(other) < 3.5 * part.height
            and left < other.box[0] + other.box[2]
            and other.box[0] < left + width + part.height
        ]
        before = max(above, key=_last_middle, default=None)
        if before and len(part.chars) > 1 and part.bare.startswith("=") and _OPERATION.search(before.bare):
            joined[joined.index(before)] = before.followed_by(part.part(before.bare.endswith("=")))
        else:
            joined.append(part)
    return joined


def _last_middle(entry: Entry) -> float:
    return entry.chars[-1].box[1] + entry.chars[-1].box[3] / 2
