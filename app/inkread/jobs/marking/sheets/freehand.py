"""Marks any sheet but our own worksheet: printed or copied sums, or bare answers one below the other."""

import math
import re
from dataclasses import replace
from itertools import pairwise
from statistics import median

import numpy as np

from inkread.jobs.marking.grading.against_key import answers_to, way_for
from inkread.jobs.marking.grading.evidence import Lines
from inkread.jobs.marking.grading.key import Key
from inkread.jobs.marking.grading.verdicts import SURE_OF_RIGHT, judge
from inkread.jobs.marking.sheets.entries import Entry, are_near
from inkread.jobs.marking.sheets.head import Head, head_above, part_answer_sheet
from inkread.jobs.marking.sheets.letters import with_letters
from inkread.jobs.marking.sheets.marked_sheet import MarkedSheet
from inkread.jobs.marking.sheets.numbering import in_marking_order, number_left_of, without_numbering
from inkread.jobs.marking.sheets.other_work import crops_to_judge
from inkread.jobs.marking.sheets.printed import sums_to_mark
from inkread.jobs.marking.sheets.rereading import looked_at_closely, with_second_opinion
from inkread.jobs.marking.sheets.sums import is_sum, part_lines, with_working
from inkread.jobs.marking.students.written_id import looks_like_an_id
from inkread.reader import Reader
from inkread.reading import Reading


def mark_freehand(reader: Reader, pixels: np.ndarray, key: Key) -> MarkedSheet:
    reading = reader.read(pixels, "math")
    to_file = np.eye(3)
    for _ in range(reading.rotation // 90):
        to_file = to_file @ [[0, 1, 0], [-1, 0, len(pixels)], [0, 0, 1]]
        pixels = np.ascontiguousarray(np.rot90(pixels, -1))
    if reading.rotation:
        reading = reader.read(pixels, "math")
    lines = [Entry.of(line) for line in reading.lines if line.chars]
    parts = with_working(part_lines(lines))
    equations = sum(is_sum(part) and bool(re.search("[=<>]", part.text)) for part in parts)
    numbers = [line for line in lines if len(line.chars) > 2 or re.search(r"\d", line.spelling)]
    if equations and (not key or 2 * equations >= min(len(numbers) - 1, len(key))):
        return replace(_whole_sums(reader, pixels, reading, parts, key), to_file=to_file)
    return replace(_bare_answers(reader, pixels, reading, numbers, key), to_file=to_file)


def _whole_sums(reader: Reader, pixels: np.ndarray, reading: Reading, parts: list[Entry], key: Key) -> MarkedSheet:
    plain = [part for part in parts if is_sum(part) and re.search("[=<>]", part.text)]
    # In a title or a date, numbers stand around a dash or a slash too.
    head = [part for part in parts if part not in plain and _is_in_head(part, plain)]
    head = [part for part in head if not ((is_sum(part) or part.is_stacked) and _stands_like_a_sum(part, plain))]
    found = [part for part in parts if part not in head and (is_sum(part) or _stands_like_a_sum(part, plain))]
    others = [part for part in parts if part not in found and part not in head]
    skipped = [each.box for each in reading.skipped]
    sums, numbers = in_marking_order(sums_to_mark(pixels, found), [*head, *others], skipped)
    evidence = []
    for entry in sums:
        # What stands beside a sum and is no part of it may be a second try, or the rest of the answer.
        beside = (*(other.box for other in others if other.box[0] > entry.box[0]), *skipped)
        if any(
            are_near(entry.box, box, 1.5 * entry.height, -0.3 * entry.height) and box[0] > entry.box[0]
            for box in beside
        ):
            entry = replace(entry, no_cross="doubtful")
        if entry.confidence < SURE_OF_RIGHT:
            entry = looked_at_closely(reader, pixels, entry)
        evidence.append(with_second_opinion(reader, pixels, entry))
    crops = crops_to_judge(others, skipped, sums)
    way = Lines((*evidence, *crops), tuple(numbers) if numbers and not crops else None, whole_sums=True)
    labels = [number_left_of(entry, head) for entry in found]
    head = [part for part in head if re.search(r"\d", part.text) and part not in labels]
    top = head_above(reader, pixels, head, skipped, found)
    return MarkedSheet(pixels, reading.model, answers_to(key, way), top.written_id(found), top.box, (way,))


def _is_in_head(part: Entry, sums: list[Entry]) -> bool:
    """On a tilted sheet, the head may lie lower than the far column's first sum."""
    first = min(each.middle for each in sums)
    near = [each.middle for each in sums if are_near(part.box, each.box, part.height, math.inf)]
    return part.middle < min(min(near, default=first) - 0.7 * part.height, first + 2 * part.height)


def _stands_like_a_sum(part: Entry, sums: list[Entry]) -> bool:
    """However badly it was read, it must not vanish. A column sum that lost its sign is read as a fraction."""
    if re.fullmatch(r"(\(?\d{1,3}[.)])+", part.bare):  # Question numbers.
        return False
    if part.is_stacked and 2 * sum(each.is_stacked for each in sums) > len(sums):
        return True
    column = [each for each in sums if abs(each.box[0] - part.box[0]) < 1.5 * each.height]
    middles = sorted(each.middle for each in column)
    pitch = median(below - above for above, below in pairwise(middles)) if len(column) > 1 and is_sum(part) else 0
    return len(part.chars) > 4 and any(
        0.7 < part.height / each.height < 1.4 and abs(each.middle - part.middle) < max(3.5 * each.height, 1.2 * pitch)
        for each in column
    )


def _bare_answers(reader: Reader, pixels: np.ndarray, reading: Reading, lines: list[Entry], key: Key) -> MarkedSheet:
    parted = part_answer_sheet(reader, pixels, lines, [each.box for each in reading.skipped])
    head, lines = parted.head, parted.answers
    if len(key) == 1 and not lines and head.numbers:  # "Total 19", in the quick case.
        head, lines = Head(), [head.numbers[-1]]
    entries = [looked_at_closely(reader, pixels, line) for line in lines]
    if any(question.is_letter for question in key):
        below = max((line.middle + line.height / 2 for line in (*head.words, *head.numbers)), default=0)
        entries = [entry for entry in with_letters(reader, pixels, entries) if entry.middle > below]
    ways, written = _ways(entries), head.written_id(entries)
    if parted.unclear and _may_be_an_id(entries, parted.is_under_words, len(key)):
        as_answer = tuple(replace(way, starts_with=entries[0].spelling) for way in ways if len(entries) <= len(key))
        ways = (*as_answer, *_ways(entries[1:]), *(replace(way, later_page=True) for way in ways))
        if not way_for(ways, key).starts_with:
            head, written = parted.unclear, parted.unclear.written_id(entries[1:])
            written = written.doubted() if _may_be_the_first_answer(entries[0], way_for(ways, key), key) else written
    return MarkedSheet(pixels, reading.model, answers_to(key, way_for(ways, key)), written, head.box, ways)


def _may_be_an_id(entries: list[Entry], is_under_words: bool, questions: int) -> bool:
    """The first line, if it is a bare number. Under a name, it has to be a line too many or much the longest."""
    first, *others = entries
    if first.letters or (not others and questions == 1):
        return False
    is_long = all(len(first.chars) >= len(other.chars) + 2 for other in others) and looks_like_an_id(first.spelling)
    return not is_under_words or is_long or len(entries) > questions


def _may_be_the_first_answer(line: Entry, others: Lines, key: Key) -> bool:
    """Then it must not give the sheet to the student of that number. Here the key can only add doubt."""
    if not key or (looks_like_an_id(line.spelling) and len(line.spelling) > len(key[0].expected)):
        return False
    first = answers_to(key, others)[0]
    return not first.text or first.reason == "unplaced" or judge(line.spelling, key[0].expected).verdict == "right"


def _ways(entries: list[Entry]) -> tuple[Lines, ...]:
    """Two, if it depends on the key whether the lines are numbered."""

    def taken(decimals: bool) -> Lines:
        bare, numbers = without_numbering(entries, decimals)
        return Lines(tuple(entry.evidence for entry in bare), tuple(numbers) if numbers else None)

    with_decimals, without = taken(True), taken(False)
    return (without,) if without == with_decimals else (replace(with_decimals, decimals=True), without)
