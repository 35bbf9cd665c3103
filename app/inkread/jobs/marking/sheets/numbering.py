"""Takes the question's number or letter off an answer or a sum."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from statistics import median

from inkread.jobs.marking.sheets.entries import Entry, are_near, in_columns
from inkread.jobs.marking.sheets.sums import CLEAR_CUT, LEAST_CUT, question_label
from inkread.pictures.decode import Box

# In heights, from the character before a point to the one after it. A decimal point takes less room than the first,
# except in the full-width type of some books, where it takes less than the second.
_LABEL_ROOM, _LABEL_ROOM_AMONG_DECIMALS = 0.75, 0.95
_LABEL_REACH = 4
# The share of a page's sums that must show a label for the rest to have one too.
_MOST = 0.6


def without_numbering(entries: Sequence[Entry], decimals: bool) -> tuple[list[Entry], list[int] | None]:
    """Take "1)" or "1." off lines that count upward, and give those numbers if every line has one.

    Where the answers may be `decimals`, 1.5 above 2.5 is no numbering unless a gap follows the point.
    """
    pattern = r"\(?(\d{1,2}) ?(?:\) ?|[.,] |[.,](?=.*[.,=]))" if decimals else r"\(?(\d{1,2})(?: ?[).,] ?| (?=\d))"
    found = [re.match(pattern + r"(?=\S)", entry.text) for entry in entries]
    # a) 19 is read as )19 or 0)19, and no answer begins like that.
    lettered = [re.match(r"\(?\d?\) ?(?=\S)", entry.text) for entry in entries]
    numbers = [int(match[1]) for match in found if match]
    steps = sum(after - before == 1 for before, after in pairwise(numbers))
    counted = len(numbers) == len(entries) and numbers == sorted(set(numbers))
    is_bracketed = counted and len(numbers) > 1 and numbers[0] > 0 and all(lettered)
    if not is_bracketed and (not steps or steps < (len(entries) - 1) / 2):
        pairs = zip(entries, lettered, strict=True)
        return [_after(entry, label[0], label.re.pattern) if label else entry for entry, label in pairs], None
    bare = [
        _after(entry, match[0], pattern) if match else _doubted(entry)
        for entry, match in zip(entries, found, strict=True)
    ]
    return bare, numbers if counted else None


def without_question_numbers(sums: Sequence[Entry], skipped: Sequence[Box] = ()) -> list[tuple[Entry, int | None]]:
    """Each sum with its number, if it has one. In 1.5+2, the other sums show whether the 1 is a label."""
    found = [question_label(entry) for entry in sums]
    numbers = [number for label in found if label and (number := _number_in(label[0])) is not None]
    counted = len({number for number in numbers if number + 1 in numbers or number - 1 in numbers})
    are_numbered = counted >= max(2, _MOST * len(sums))
    least_room = _room_of_labels(sums, skipped)
    result: list[tuple[Entry, int | None]] = []
    for entry, label in zip(sums, found, strict=True):
        if label is None:
            result.append((entry, None))
            continue
        end, rest = label.end(), entry.part(label.end())
        is_set_off = entry.gaps[end] > max(LEAST_CUT, entry.gaps[end - 1] + 0.2)
        is_plain = is_set_off and (entry.gaps[end] > CLEAR_CUT or _is_small(entry, end - 1))
        is_counted = ")" in label[0] or (are_numbered and (is_set_off or counted > 3))
        if is_counted or is_plain or _room_around(entry, end - 1) >= least_room:
            rivals = () if ")" in label[0] or are_numbered else (entry.spelling,)
            result.append((replace(rest, rivals=rivals), _number_in(label[0])))
        else:
            result.append((replace(entry, rivals=(rest.spelling,)), None))
    return result


def number_left_of(entry: Entry, parts: Sequence[Entry]) -> Entry | None:
    """A question number that stands by itself, as it does beside the top of a column sum."""
    left, top, _, height = entry.box
    near = [
        part
        for part in parts
        if re.fullmatch(r"\(?\d{1,3}[.)]?", part.bare)
        and top < part.middle < top + height
        and -entry.height < left - part.box[0] - part.box[2] < _LABEL_REACH * entry.height
    ]
    return max(near, key=lambda part: part.box[0], default=None)


def in_marking_order(
    sums: Sequence[Entry], parts: Sequence[Entry], skipped: Sequence[Box]
) -> tuple[list[Entry], list[int] | None]:
    """Without their labels, and by their numbers if each has its own; otherwise down each column in turn."""
    numbered = []
    for entry, number in without_question_numbers(in_columns(sums), skipped):
        label = number_left_of(entry, parts) if number is None else None
        numbered.append((entry, _number_in(label.bare) if label else number))
    numbers = sorted({number for _, number in numbered if number is not None})
    if len(numbers) == len(numbered) > 1 and numbers[-1] - numbers[0] < 2 * len(numbers):
        return [entry for entry, _ in sorted(numbered, key=lambda each: each[1] or 0)], numbers
    return [entry for entry, _ in numbered], None


def _number_in(label: str) -> int | None:
    return int(digits) if (digits := label.strip("().,")) else None


def _room_of_labels(sums: Sequence[Entry], skipped: Sequence[Box]) -> float:
    """From which room a first point ends a label, on a page where most sums have one; letters do not count upward."""
    first: list[float] = []
    inner: list[float] = []
    lettered = 0
    for entry in sums:
        rooms = {
            point.start(): _room_around(entry, point.start()) for point in re.finditer(r"(?<=.)[.,](?=\d)", entry.bare)
        }
        label = question_label(entry)
        if label and label.end() - 1 in rooms:
            first.append(rooms.pop(label.end() - 1))
        else:
            start = entry.chars[0].box
            lettered += any(box[0] < start[0] and are_near(box, start, 2 * entry.height, 0) for box in skipped)
        inner += rooms.values()
    least = max(_LABEL_ROOM_AMONG_DECIMALS, 1.25 * median(inner)) if 4 * len(inner) > len(sums) else _LABEL_ROOM
    is_labelled = lettered + sum(room >= least for room in first) >= max(2, _MOST * len(sums))
    return 0.85 * least if is_labelled else float("inf")


def _room_around(entry: Entry, at: int) -> float:
    """A point's own box is too small to go by."""
    before, after = entry.chars[max(0, at - 1)].box, entry.chars[at + 1].box
    return (after[0] - before[0] - before[2]) / entry.height


def _is_small(entry: Entry, count: int) -> bool:
    heights = [
        [char.box[3] for char in chars if char.text.isdigit()] for chars in (entry.chars[:count], entry.chars[count:])
    ]
    return all(heights) and max(heights[0]) < 0.8 * median(heights[1][:3])


def _after(entry: Entry, number: str, pattern: str) -> Entry:
    rivals = tuple(re.sub(f"^{pattern}", "", rival) for rival in entry.rivals)
    return replace(entry.part(len(number.replace(" ", ""))), rivals=rivals)


def _doubted(entry: Entry) -> Entry:
    """Its neighbours are numbered, so part of it is probably a misread number."""
    return replace(entry, complete=0.0)
