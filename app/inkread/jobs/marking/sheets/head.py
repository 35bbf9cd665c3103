"""Who wrote a sheet: the head of a freehand one, or the line for the name on our worksheet."""

from collections.abc import Sequence
from dataclasses import replace
from functools import reduce
from string import digits

import numpy as np

from inkread.errors import EmptyImage
from inkread.handwriting.glyph.classify import blend
from inkread.jobs.marking.printing.worksheet import Area
from inkread.jobs.marking.sheets.entries import Entry
from inkread.jobs.marking.sheets.marked_sheet import MarkedSheet
from inkread.jobs.marking.sheets.straighten import BORDER_MM, PX_PER_MM, FlatSheet
from inkread.jobs.marking.students.matching import WrittenId
from inkread.options import DEFAULT_THRESHOLD
from inkread.pictures.decode import Box
from inkread.reader import Reader
from inkread.reading import Char

# Which digit it is, the networks know better when no letters compete.
_WEIGHT_OF_DIGITS = 0.7
# Names stray above their room and below their line.
_NAME_SLACK_MM = 4
_LEAST_HEAD_PX = 24
_HEAD_LINES = 6
# A number this short may come from a title, such as "Year 3".
_SHORT_NUMBER = 2


def read_id(reader: Reader, pixels: np.ndarray, as_digits: Entry) -> tuple[WrittenId, Box]:
    """The line is read again among letters, which tells a label or a prefix from the digits after it."""
    entry = _as_text(reader, pixels, as_digits)
    plainly_digits = as_digits.spelling.isdigit() and as_digits.confidence >= DEFAULT_THRESHOLD
    if entry is None or (plainly_digits and _adds_nothing(entry, as_digits)):
        return WrittenId.of(as_digits), as_digits.box
    entry = replace(entry, chars=tuple(_with_digit_of(as_digits.chars, char) for char in entry.chars))
    return WrittenId.of(entry), entry.box


def name_on_line(reader: Reader, sheet: FlatSheet, area: Area, written: WrittenId) -> WrittenId:
    x, y, width, height = (round(side * PX_PER_MM) for side in area)
    border, slack = BORDER_MM * PX_PER_MM, _NAME_SLACK_MM * PX_PER_MM
    lines = _words_in(reader, sheet.pixels, (x + border, y + border - slack, width, height + 2 * slack))
    return reduce(WrittenId.followed_by, map(WrittenId.of, lines), written)


def name_in_head(reader: Reader, sheet: MarkedSheet) -> WrittenId:
    """A line of words alone is passed over when a page is read for its sums, so the head is read again as text."""
    number, chance = sheet.written_id.digits()
    tops = [answer.box[1] for answer in sheet.answers if answer.box and answer.text]
    if not tops or min(tops) < _LEAST_HEAD_PX or (len(number) > _SHORT_NUMBER and chance >= DEFAULT_THRESHOLD):
        return sheet.written_id
    _, top, _, height = sheet.id_box or (0, 0, 0, 0)
    lines = _words_in(reader, sheet.pixels, (0, 0, sheet.pixels.shape[1], min(tops)))
    others = [line for line in lines if not top <= line.middle < top + height]
    return reduce(WrittenId.followed_by, map(WrittenId.of, others[:_HEAD_LINES]), sheet.written_id)


def _words_in(reader: Reader, pixels: np.ndarray, region: Box) -> list[Entry]:
    try:
        return [Entry.of(line) for line in reader.read(pixels, "text", region=region).lines if len(line.chars) > 1]
    except EmptyImage:
        return []


def _as_text(reader: Reader, pixels: np.ndarray, line: Entry) -> Entry | None:
    x, y, width, height = line.box
    margin = round(2 * line.height)
    top = max(0, y - margin)
    try:
        lines = reader.read(pixels, "text", region=(0, top, pixels.shape[1], y + height + margin - top)).lines
    except EmptyImage:
        return None
    found = [Entry.of(each) for each in lines if each.chars]
    level = [entry for entry in found if y <= entry.middle <= y + height and entry.box[0] < x + width]
    return max(level, key=lambda entry: len(entry.chars), default=None)


def _adds_nothing(as_text: Entry, as_digits: Entry) -> bool:
    more = len(as_text.chars) - len(as_digits.chars)
    return more < 0 or (more == 0 and as_text.spelling.isdigit())


def _with_digit_of(others: Sequence[Char], char: Char) -> Char:
    for other in others:
        (left, _, width, _), (other_left, _, other_width, _) = char.box, other.box
        shared = min(left + width, other_left + other_width) - max(left, other_left)
        if other.text.isdigit() and shared > 0.7 * max(width, other_width):
            opinion = {digit: other.probabilities.get(digit, 0.0) for digit in digits}
            return replace(char, probabilities=blend(dict(char.probabilities), opinion, _WEIGHT_OF_DIGITS))
    return char
