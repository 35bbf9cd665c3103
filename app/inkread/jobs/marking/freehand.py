"""Marks a sheet of the student's own making: an ID, then answers or whole sums."""

import re
from contextlib import suppress
from dataclasses import replace

import cv2
import numpy as np

from inkread.errors import EmptyImage
from inkread.handwriting.page import WORK_PX
from inkread.jobs.marking.entries import Entry, in_columns, without_numbering, without_strokes_aside
from inkread.jobs.marking.evidence import Lines
from inkread.jobs.marking.id_line import read_id
from inkread.jobs.marking.key import Key
from inkread.jobs.marking.keyed import answers_to, way_for
from inkread.jobs.marking.looks import Paper
from inkread.jobs.marking.sheet import MarkedSheet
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
    has_id = bool(entries) and _may_start_with_id(entries, len(key))
    ways = _ways(reader, paper, entries[has_id:])
    if has_id and len(entries) <= len(key):
        ways = (*(replace(way, starts_with=entries[0].spelling) for way in _ways(reader, paper, entries)), *ways)
    way = way_for(ways, key)
    answers = answers_to(key, way)
    if not has_id or way.starts_with:
        return MarkedSheet(pixels, reading.model, answers, ways=ways)
    id_line = paper.reread(reader, entries[0]) if paper else entries[0]
    written, id_box = read_id(reader, paper.evenly_lit if paper else pixels, id_line)
    if len(entries) == len(key) and not answers[0].text and len(written.places) <= _SHORT_ID:
        written = replace(written, starts=tuple(start / 100 for start in written.starts))
    return MarkedSheet(pixels, reading.model, answers, written, id_box, ways)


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


def _may_start_with_id(entries: list[Entry], questions: int) -> bool:
    first = entries[0]
    if re.search(r"\d[-+*/]\d.*=.*\d", first.spelling) and first.confidence > 0.5:
        return False
    return len(entries) > 1 or questions != 1


def _ways(reader: Reader, paper: Paper | None, entries: list[Entry]) -> tuple[Lines, ...]:
    """Two, if it depends on the key whether the lines are numbered."""
    whole_sums = sum(bool(re.search(r"\d.*=", entry.text)) for entry in entries) > len(entries) / 2
    entries = in_columns(entries) if whole_sums else entries
    entries = [paper.reread(reader, entry) for entry in entries] if paper else entries

    def taken(decimals: bool) -> Lines:
        bare, numbers = without_numbering(entries, decimals)
        return Lines(tuple(entry.evidence for entry in bare), tuple(numbers) if numbers else None, whole_sums)

    with_decimals, without = taken(True), taken(whole_sums)
    return (without,) if without == with_decimals else (replace(with_decimals, decimals=True), without)
