"""Marks a sheet of the student's own making: an ID, then answers or whole sums."""

import re
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

import cv2
import numpy as np

from inkread.errors import EmptyImage
from inkread.handwriting.page import WORK_PX
from inkread.jobs.marking.arithmetic import value_of
from inkread.jobs.marking.entries import Entry, in_columns, without_numbering, without_strokes_aside
from inkread.jobs.marking.id_line import read_id
from inkread.jobs.marking.key import Key
from inkread.jobs.marking.looks import Paper
from inkread.jobs.marking.placing import place
from inkread.jobs.marking.sheet import MarkedSheet
from inkread.jobs.marking.verdicts import Answer, mark_entry, question_of
from inkread.pictures.decode import Box
from inkread.reader import Reader
from inkread.reading import Reading

# A first line this short may as well be an answer as an ID.
_SHORT_ID = 2
_LINES_OF_A_SHEET = 3
# The mean confidence of a character, in a line that is writing.
_LEGIBLE = 0.8


def mark_freehand(reader: Reader, pixels: np.ndarray, key: Key) -> MarkedSheet:
    reading, paper = _read_page(reader, pixels)
    if reading.rotation:
        pixels = np.ascontiguousarray(np.rot90(pixels, -round(reading.rotation / 90)))
        reading, paper = _read_page(reader, pixels)
    scale = max(pixels.shape) / max(reading.width, reading.height)
    entries = without_strokes_aside([Entry.of(line).moved(scale=scale) for line in reading.lines if line.chars])
    entries = [entry for entry in entries if len(entry.chars) > 2 or re.search(r"\d", entry.spelling)]
    if not entries or not _starts_with_id(entries, key):
        return MarkedSheet(pixels, reading.model, _answers(reader, paper, entries, key))
    answers = _answers(reader, paper, entries[1:], key)
    id_line = paper.reread(reader, entries[0]) if paper else entries[0]
    written, id_box = read_id(reader, paper.evenly_lit if paper else pixels, id_line)
    if len(entries) == len(key) and not answers[0].text and len(written.places) <= _SHORT_ID:
        written = replace(written, starts=tuple(start / 100 for start in written.starts))
    return MarkedSheet(pixels, reading.model, answers, written, id_box)


def _read_page(reader: Reader, pixels: np.ndarray) -> tuple[Reading, Paper | None]:
    """As a whole sheet, unless it reads better as it is: a close-up, a drawing, or chalk on a slate."""
    paper = Paper(pixels)
    # The Reader would shrink it by a whole factor, and lose up to half of the size that it can use.
    share = min(1, WORK_PX / max(pixels.shape))
    size = [max(1, int(side * share)) for side in paper.evenly_lit.shape[::-1]]
    try:
        as_sheet = reader.read(cv2.resize(paper.evenly_lit, size, interpolation=cv2.INTER_AREA), "math")
    except EmptyImage:
        return reader.read(pixels, "math"), None
    if _legible_lines(as_sheet) < _LINES_OF_A_SHEET:
        with suppress(EmptyImage):
            as_it_is = reader.read(pixels, "math")
            if _legible_lines(as_it_is) >= _legible_lines(as_sheet):
                return as_it_is, None
    return as_sheet, paper


def _legible_lines(reading: Reading) -> int:
    return sum(line.confidence > _LEGIBLE ** len(line.chars) for line in reading.lines)


def _starts_with_id(entries: list[Entry], key: Key) -> bool:
    first = entries[0]
    if re.search(r"\d[-+*/]\d.*=.*\d", first.spelling) and first.confidence > 0.5:
        return False
    if not key or len(entries) > len(key):
        return True
    return len(key) > 1 and value_of(first.spelling) != key[0].value


def _answers(reader: Reader, paper: Paper | None, entries: list[Entry], key: Key) -> tuple[Answer, ...]:
    whole_sums = sum(bool(re.search(r"\d.*=", entry.text)) for entry in entries) > len(entries) / 2
    decimals = whole_sums or any(question.value.denominator != 1 for question in key)
    entries = in_columns(entries) if whole_sums else entries
    entries, numbers = without_numbering([paper.reread(reader, e) for e in entries] if paper else entries, decimals)
    if not key:
        return tuple(mark_entry(entry, None) for entry in entries)
    values = [value_of(question_of(entry.spelling)) for entry in entries]
    if whole_sums and _agreeing(values, key) < _agreeing([values[at] for at in _across(entries)], key):
        entries, values = [entries[at] for at in _across(entries)], [values[at] for at in _across(entries)]
    placing = place(values, [entry.middle for entry in entries], numbers, [question.value for question in key])
    answers = []
    for at, (question, line, firm) in enumerate(zip(key, placing.lines, placing.firm, strict=True)):
        if line is None:
            # Faint pencil looks like a skipped line, so a person confirms it.
            box = _empty_place(entries, placing.lines, at)
            answers.append(Answer("", question.expected, "check", box=box, reason="blank" if firm else "unplaced"))
            continue
        answer = mark_entry(entries[line], question.expected)
        answers.append(answer if firm else replace(answer, verdict="check", reason="unplaced"))
    if not placing.by_layout and all(answer.verdict != "check" for answer in answers):
        return _doubt_beside_strays(answers, placing.lines, len(entries))
    return tuple(answers)


def _across(entries: list[Entry]) -> list[int]:
    """The order of two columns that were filled in row by row."""
    half = -(-len(entries) // 2)
    return sorted(range(len(entries)), key=lambda at: (at % half, at))


def _agreeing(values: list[Fraction | None], key: Key) -> int:
    return sum(value == question.value for value, question in zip(values, key, strict=False))


def _doubt_beside_strays(answers: list[Answer], lines: list[int | None], count: int) -> tuple[Answer, ...]:
    """A line to spare may be a second try at the question above it, so the right one does not simply count."""
    strays = set(range(count)) - set(lines)
    return tuple(
        replace(answer, verdict="check", reason="unplaced") if {line - 1, line + 1} & strays else answer
        for answer, line in zip(answers, (line or 0 for line in lines), strict=True)
    )


def _empty_place(entries: list[Entry], lines: list[int | None], at: int) -> Box | None:
    """Where the missing answer would stand, going by the nearest two that are there."""
    known = sorted(
        ((q, entries[line]) for q, line in enumerate(lines) if line is not None), key=lambda x: abs(x[0] - at)
    )
    if len(known) < 2:
        return None
    (near, entry), (far, other) = known[:2]
    x, y, width, height = entry.box
    return x, max(0, round(y + (at - near) * (other.middle - entry.middle) / (far - near))), width, height
