"""Parts a sheet's lines into its sums, by their gaps and their syntax. Whether a sum is true plays no part."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from statistics import median

from inkread.jobs.marking.sheets.entries import Entry

_NUMBER = r"(?:\d+(?:[.,]\d+)?|[.,]\d+)"
_OPERAND = rf"\(*-?{_NUMBER}\)*"
_SIDE = rf"{_OPERAND}(?:(?:[-+*/]|(?=\()){_OPERAND})*"
_WHOLE = re.compile(rf"{_SIDE}(?:[=<>]{_SIDE})+(?:r{_OPERAND})?")
_BLANK = re.compile(r"^(?:\(\))?(?=[+*/=<>])|(?<=[-+*/=<>r])(?:\(\))?(?=[+*/=<>r]|$)|(?<=[-+*/])(?:\(\))?(?=-)")
_OPERATION = re.compile(r"[\d)][-+*/]\(?\d")
_QUESTION_NUMBER = re.compile(r"\(?\d{1,2}\)[.,]?|\(?[1-9]\d?[.,]")
_DATE = re.compile(r"(?:\d{4}|[0-3]?\d)([-/.])[0-3]?\d\1\d{2,4}|\d{1,3}/\d{1,3}|\d{4}-\d{2,4}")
# Gaps are in heights of the writing.
_LEAST_CUT, _CLEAR_CUT = 0.3, 1.0
_WITHIN_NUMBER, _WITHIN_SUM = 0.7, 2.5
_LONGEST_SUM = 48
_LEGIBLE = 0.6


def is_sum(entry: Entry) -> bool:
    """Answered or not, and well read or not; but no date or score."""
    bare = _bare(entry)
    if median(char.probabilities[char.text] for char in entry.chars) < _LEGIBLE:
        return False
    if re.search(r"\d.*[=<>]|[=<>].*\d", bare):
        return bool(re.search(r"[-+*/]", bare)) or bool(_WHOLE.fullmatch(bare))
    return bool(_OPERATION.search(bare)) and not _DATE.fullmatch(bare)


def is_whole(entry: Entry) -> bool:
    return bool(_WHOLE.fullmatch(_bare(entry)))


def has_blank(bare: str) -> bool:
    filled, count = _BLANK.subn("1", bare)
    return 0 < count <= 1 + ("r" in bare) and bool(_WHOLE.fullmatch(filled))


def part_lines(lines: Sequence[Entry]) -> list[Entry]:
    """Sums, each with its question number, and whatever else stands on the lines."""
    first = [_parted(line, []) for line in lines]
    starts = [[part.box[0] for part in parts if is_whole(part) or _numbered(part)] for parts in first]
    # A second time, knowing where the sums of the other lines begin.
    return [
        part
        for at, line in enumerate(lines)
        for part in _parted(line, [x for own in starts[max(0, at - 4) : at] + starts[at + 1 : at + 5] for x in own])
    ]


def _parted(line: Entry, starts: Sequence[int]) -> list[Entry]:
    bare, gaps, count = _bare(line), line.gaps, len(line.chars)
    cuts = [0, *(at for at in range(1, count) if gaps[at] > _LEAST_CUT), count]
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
            cut = max(0, 0.3 + 3 * max(0, _CLEAR_CUT - gaps[stop]) - 1.2 * in_column)
        near = [start for start in best if stop - start <= _LONGEST_SUM or start == 0] + [max(best)]
        best[stop] = min(
            (best[start][0] + cut + _cost(line, bare, start, stop, strain), [*best[start][1], stop]) for start in near
        )
    places = best[count][1]
    return [line.part(start, stop) for start, stop in pairwise(places)]


def _cost(line: Entry, bare: str, start: int, stop: int, strain: list[float]) -> float:
    """Of taking these characters as one thing."""
    number = _QUESTION_NUMBER.match(bare, start, stop)
    if number and number.end() < stop and (")" in number[0] or line.gaps[number.end()] > _LEAST_CUT):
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


def _numbered(entry: Entry) -> re.Match[str] | None:
    """What could be a question number, with a sum after it."""
    bare = _bare(entry)
    number = _QUESTION_NUMBER.match(bare)
    rest = bare[number.end() :] if number else ""
    is_bracketed_answer = number and number[0][0] == "(" and rest[:1] in "+-*/=<>" and _WHOLE.fullmatch(bare)
    return number if re.search("[=<>]", rest) and not is_bracketed_answer else None


def without_question_numbers(sums: Sequence[Entry]) -> list[tuple[Entry, int | None]]:
    """Each sum with its number, if it has one. In 1.5+2, the other sums show whether the 1 counts the question."""
    found = [_numbered(entry) for entry in sums]
    numbers = [int(number[0].strip("().,")) for number in found if number]
    counted = len({number for number in numbers if number + 1 in numbers or number - 1 in numbers})
    are_numbered = counted >= max(2, 0.6 * len(sums))
    result: list[tuple[Entry, int | None]] = []
    for entry, number in zip(sums, found, strict=True):
        if number is None:
            result.append((_without_small_start(entry), None))
            continue
        end, rest = number.end(), entry.part(number.end())
        is_set_off = entry.gaps[end] > max(_LEAST_CUT, entry.gaps[end - 1] + 0.2)
        is_plain = is_set_off and (entry.gaps[end] > _CLEAR_CUT or _is_small(entry, end - 1))
        if ")" in number[0] or is_plain or (are_numbered and (is_set_off or counted > 3)):
            rivals = () if ")" in number[0] or are_numbered else (entry.spelling,)
            result.append((replace(rest, rivals=rivals), int(number[0].strip("().,"))))
        else:
            result.append((replace(entry, rivals=(rest.spelling,)), None))
    return result


def _without_small_start(entry: Entry) -> Entry:
    """A question number whose point or ring was lost is still smaller than the sum, and stands apart from it."""
    for end in (1, 2):
        bare = _bare(entry)
        if len(bare) > end + 3 and bare[: end + 1].isdigit() and entry.gaps[end] > _LEAST_CUT:
            if _is_small(entry, end):
                return replace(entry.part(end), rivals=(entry.spelling,))
            entry = replace(entry, rivals=(*entry.rivals, entry.part(end).spelling))
    return entry


def _is_small(entry: Entry, count: int) -> bool:
    heights = [
        [char.box[3] for char in chars if char.text.isdigit()] for chars in (entry.chars[:count], entry.chars[count:])
    ]
    return all(heights) and max(heights[0]) < 0.8 * median(heights[1][:3])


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
        if before and len(part.chars) > 1 and _bare(part).startswith("=") and _OPERATION.search(_bare(before)):
            joined[joined.index(before)] = before.followed_by(part.part(_bare(before).endswith("=")))
        else:
            joined.append(part)
    return joined


def _last_middle(entry: Entry) -> float:
    return entry.chars[-1].box[1] + entry.chars[-1].box[3] / 2


def _bare(entry: Entry) -> str:
    return "".join(char.text for char in entry.chars)
