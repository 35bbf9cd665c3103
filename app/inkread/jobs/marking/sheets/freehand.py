"""Marks any sheet but our own worksheet: printed or copied sums, or bare answers one below the other."""

import math
import re
from dataclasses import replace

import numpy as np

from inkread.jobs.marking.grading.against_key import answers_to, way_for
from inkread.jobs.marking.grading.evidence import Lines
from inkread.jobs.marking.grading.key import Key
from inkread.jobs.marking.sheets.entries import Entry, in_columns, without_numbering, without_strokes_aside
from inkread.jobs.marking.sheets.head import read_id
from inkread.jobs.marking.sheets.letters import with_letters
from inkread.jobs.marking.sheets.marked_sheet import MarkedSheet
from inkread.jobs.marking.sheets.other_work import are_near, crops_to_judge
from inkread.jobs.marking.sheets.rereading import looked_at_closely, with_second_opinion
from inkread.jobs.marking.sheets.sums import is_sum, part_lines, with_working, without_question_numbers
from inkread.reader import Reader
from inkread.reading import Reading

# A first line this short may as well be an answer as an ID.
_SHORT_ID = 2


def mark_freehand(reader: Reader, pixels: np.ndarray, key: Key) -> MarkedSheet:
    reading = reader.read(pixels, "math")
    to_file = np.eye(3)
    for _ in range(reading.rotation // 90):
        to_file = to_file @ [[0, 1, 0], [-1, 0, len(pixels)], [0, 0, 1]]
        pixels = np.ascontiguousarray(np.rot90(pixels, -1))
    if reading.rotation:
        reading = reader.read(pixels, "math")
    lines = without_strokes_aside([Entry.of(line) for line in reading.lines if line.chars])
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
    head = [part for part in head if not (is_sum(part) and _stands_like_a_sum(part, plain))]
    found = [part for part in parts if part not in head and (is_sum(part) or _stands_like_a_sum(part, plain))]
    others = [part for part in parts if part not in found and part not in head]
    numbered = without_question_numbers(in_columns(found))
    numbers = [number for _, number in numbered if number is not None]
    is_counted = len(set(numbers)) == len(numbered) > 1
    sums = [entry for entry, _ in (sorted(numbered, key=lambda each: each[1] or 0) if is_counted else numbered)]
    skipped = [each.box for each in reading.skipped]
    evidence = []
    for entry in sums:
        # What stands beside a sum and is no part of it may be a second try, or the rest of the answer.
        beside = (*(other.box for other in others if other.box[0] > entry.box[0]), *skipped)
        if any(
            are_near(entry.box, box, 1.5 * entry.height, -0.3 * entry.height) and box[0] > entry.box[0]
            for box in beside
        ):
            entry = replace(entry, no_cross="doubtful")
        evidence.append(with_second_opinion(reader, pixels, looked_at_closely(reader, pixels, entry, True)))
    crops = crops_to_judge(others, skipped, sums)
    way = Lines((*evidence, *crops), tuple(sorted(numbers)) if is_counted and not crops else None, whole_sums=True)
    sheet = MarkedSheet(pixels, reading.model, answers_to(key, way), ways=(way,))
    head = [part for part in head if re.search(r"\d", part.text)]
    if not head:
        return sheet
    id_line = max(head, key=lambda part: (part.spelling.isdigit(), sum(map(str.isdigit, part.text))))
    written, id_box = read_id(reader, pixels, looked_at_closely(reader, pixels, id_line, False))
    return replace(sheet, written_id=written, id_box=id_box)


def _is_in_head(part: Entry, sums: list[Entry]) -> bool:
    """On a tilted sheet, the head may lie lower than the far column's first sum."""
    first = min(each.middle for each in sums)
    near = [each.middle for each in sums if are_near(part.box, each.box, part.height, math.inf)]
    return part.middle < min(min(near, default=first) - 0.7 * part.height, first + 2 * part.height)


def _stands_like_a_sum(part: Entry, sums: list[Entry]) -> bool:
    """However badly it was read, it must not vanish."""
    return len(part.chars) > 4 and any(
        abs(each.box[0] - part.box[0]) < 1.5 * each.height
        and 0.7 < part.height / each.height < 1.4
        and abs(each.middle - part.middle) < 3.5 * each.height
        for each in sums
    )


def _bare_answers(reader: Reader, pixels: np.ndarray, reading: Reading, lines: list[Entry], key: Key) -> MarkedSheet:
    """The first line is the ID, unless the key shows that it is the first answer."""
    entries = [looked_at_closely(reader, pixels, line, False) for line in lines]
    if any(question.is_letter for question in key):
        entries = with_letters(reader, pixels, entries)
    has_id = (len(entries) > 1 or (len(entries) == 1 and len(key) != 1)) and not entries[0].letters
    ways = _ways(entries[has_id:])
    if has_id and len(entries) <= len(key):
        ways = (*(replace(way, starts_with=entries[0].spelling) for way in _ways(entries)), *ways)
    if has_id:
        ways = (*ways, *(replace(way, later_page=True) for way in _ways(entries)))
    way = way_for(ways, key)
    answers = answers_to(key, way)
    if not has_id or way.starts_with:
        return MarkedSheet(pixels, reading.model, answers, ways=ways)
    written, id_box = read_id(reader, pixels, entries[0])
    if len(entries) == len(key) and not answers[0].text and len(written.places) <= _SHORT_ID:
        written = replace(written, starts=tuple(start / 100 for start in written.starts))
    return MarkedSheet(pixels, reading.model, answers, written, id_box, ways)


def _ways(entries: list[Entry]) -> tuple[Lines, ...]:
    """Two, if it depends on the key whether the lines are numbered."""

    def taken(decimals: bool) -> Lines:
        bare, numbers = without_numbering(entries, decimals)
        return Lines(tuple(entry.evidence for entry in bare), tuple(numbers) if numbers else None)

    with_decimals, without = taken(True), taken(False)
    return (without,) if without == with_decimals else (replace(with_decimals, decimals=True), without)
