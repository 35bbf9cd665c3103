"""Marks our own worksheet, box by box."""

from dataclasses import replace

from inkread.errors import EmptyImage, InvalidRequest
from inkread.jobs.marking.grading.evidence import Evidence
from inkread.jobs.marking.grading.key import Key
from inkread.jobs.marking.grading.verdicts import verdict_on
from inkread.jobs.marking.printing.worksheet import MAX_QUESTIONS, Layout, key_check
from inkread.jobs.marking.sheets.entries import Entry
from inkread.jobs.marking.sheets.marked_sheet import MarkedSheet
from inkread.jobs.marking.sheets.rereading import vote
from inkread.jobs.marking.sheets.straighten import BoxContent, FlatSheet, box_content
from inkread.jobs.marking.students.written_id import WrittenId, place_chances
from inkread.reader import Reader
from inkread.reading import Reading, enclosing

# Shares of the paper's brightness. Grain stays under the first; the faintest pencil and a printed line lie above it.
_BARE_PAPER = 0.05
_VISIBLE_OUTLINE = 0.06


def mark_boxed(reader: Reader, sheet: FlatSheet, key: Key) -> MarkedSheet:
    if not key:
        raise InvalidRequest("This is a printed worksheet, so it needs its key.")
    if len(key) > MAX_QUESTIONS or key_check(key) != sheet.key_check:
        raise InvalidRequest("This worksheet was printed for another key.")
    layout = Layout(len(key), sheet.id_digits)
    boxes = [box_content(sheet, area) for area in layout.answer_boxes]
    readings = [_read(reader, box, "math") for box in boxes]
    seen = [_evidence(reader, box, reading) for box, reading in zip(boxes, readings, strict=True)]
    answers = tuple(map(verdict_on, seen, (question.expected for question in key)))
    id_boxes = [box_content(sheet, area) for area in layout.id_boxes]
    model = next((reading.model for reading in readings if reading), "")
    return MarkedSheet(sheet.pixels, model, answers, _read_id(reader, id_boxes), enclosing(b.box for b in id_boxes))


def _read(reader: Reader, box: BoxContent, mode: str, model: str | None = None) -> Reading | None:
    try:
        return reader.read(box.pixels, mode, model=model) if box.darkness >= _BARE_PAPER else None
    except EmptyImage:
        return None


def _evidence(reader: Reader, box: BoxContent, reading: Reading | None) -> Evidence:
    lines = reading.lines if reading else ()
    # Named, the digit network has the last word on every digit that stands free.
    readings = (reading, _read(reader, box, "math", "digit"))
    looks = [Entry.of(max(each.lines, key=lambda line: line.box[3])) for each in readings if each and each.lines]
    if not looks:
        empty = max(box.darkness, box.spill / 2) < _BARE_PAPER and box.outline >= _VISIBLE_OUTLINE
        return Evidence("", box=box.box, plainly_blank=empty, no_verdict=None if empty else "unreadable")
    entry = replace(vote(looks), no_cross="doubtful" if reading and reading.skipped else None)
    if len(lines) != 1 or box.outline < _VISIBLE_OUTLINE or box.spill > box.darkness / 2:
        return replace(entry.evidence, confidence=0.0, box=box.box)
    return entry.moved(*box.box[:2]).evidence


def _read_id(reader: Reader, boxes: list[BoxContent]) -> WrittenId:
    readings = [reading for box in boxes if (reading := _read(reader, box, "digit"))]
    # Ink that is no digit leaves a place at which nothing fits.
    places = tuple(place_chances(reading.chars[0].probabilities) if reading.chars else {} for reading in readings)
    return WrittenId(places, tuple(float(at == 0) for at in range(len(places))))
