"""From a field's writing to what it says: a reading, nothing, or a tick."""

import math
import re
from dataclasses import dataclass, replace

import cv2
import numpy as np

from inkread.errors import EmptyImage, TooLarge
from inkread.formats import plain
from inkread.jobs.forms.paper import above, grown
from inkread.jobs.forms.print_removal import Ink
from inkread.jobs.forms.sheet import PRINT_LEVEL
from inkread.jobs.forms.template import Field
from inkread.jobs.forms.values import NO, YES, date_of, date_orders
from inkread.jobs.forms.writing import TALL, Writing
from inkread.reader import Reader
from inkread.reading import Reading

SURE, DOUBTFUL = 0.995, 0.5
_NIL = ("NIL", "NILL", "NONE", "N/A", "NA")
# As shares of the page's usual pen: below the first, ink is a stain or shows through; below the second, it may be.
_NO_PEN, _FAINT_PEN = 0.33, 0.5
# A straight stroke that lies flatter than this is a dash, and no 1.
_DASH_DEGREES = 40
# Two looks that agree are as sure as the surer, if the other is at least this sure.
_SECONDED = 0.7
_LONGEST_COUNT, _MOST_SIGNS = 20, 3


@dataclass(frozen=True)
class Answer:
    text: str
    confidence: float
    left_ink_out: bool = False

    def doubted(self, most: float = DOUBTFUL) -> "Answer":
        return Answer(self.text, min(self.confidence, most))


def read_field(field: Field, writing: Writing, ink: Ink, pen: float, reader: Reader) -> Answer:
    """`pen` is the darkness of the page's usual strokes."""
    if writing.strength < _NO_PEN * pen or not has_characters(writing, ink):
        return Answer("", DOUBTFUL if writing.is_disputed and writing.strength > _FAINT_PEN * pen else SURE)
    clean, lined = pictures_of(field, writing, ink)
    answer = _read(clean, field, reader)
    if lined is not None:
        answer = _combined(answer, _read(lined, field, reader))
    if answer.confidence < 0.9 and date_orders(field.pattern):
        answer = _as_bare_date(clean, field, answer, reader) or answer
    if answer.confidence < 0.9 or answer.text.upper() in _NIL:
        answer = _as_nil(clean, field, reader) or answer
    if writing.strength < _FAINT_PEN * pen:
        return answer.doubted() if answer.confidence > 0.6 else Answer("", DOUBTFUL)
    if answer.text and date_orders(field.pattern) and not date_of(answer.text, field.pattern):
        return answer.doubted()
    return answer.doubted() if writing.is_disputed else answer


def has_characters(writing: Writing, ink: Ink) -> bool:
    """Specks, dashes and a line drawn through the field are none."""
    _, labels, stats, _ = cv2.connectedComponentsWithStats(writing.own)
    tall = np.flatnonzero(stats[1:, cv2.CC_STAT_HEIGHT] > TALL * writing.size) + 1
    return not all(_is_dash((labels == label) & (ink.lines == 0), writing.size) for label in tall.tolist())


def _is_dash(piece: np.ndarray, size: float) -> bool:
    moments = cv2.moments(piece.view(np.uint8), binaryImage=True)
    spread = np.array([[moments["mu20"], moments["mu11"]], [moments["mu11"], moments["mu02"]]]) / max(1, moments["m00"])
    variances, axes = np.linalg.eigh(spread)
    thickness, length = np.sqrt(12 * np.abs(variances))
    is_flat = abs(axes[1, 1]) < math.sin(math.radians(_DASH_DEGREES))
    return bool(is_flat and length > max(0.5 * size, 5 * thickness) and thickness < max(0.15 * size, 0.08 * length))


def pictures_of(field: Field, writing: Writing, ink: Ink) -> tuple[np.ndarray, np.ndarray | None]:
    """The writing alone on white; and with the form's lines, if it touches one, since a stroke may run along it."""
    x, y, width, height = cv2.boundingRect(writing.own)
    near, margin, paper = grown(writing.own, 2), max(8, height // 2), 0.6 * writing.noise
    window = np.s_[max(0, y - margin) : y + height + margin, max(0, x - margin) : x + width + margin]

    may_have_signs = (
        re.search("[./:-]", field.pattern) if field.pattern else field.mode == "number" and not field.values
    )
    signs = _signs_within(writing, ink) if may_have_signs else 0

    def shown(dark: np.ndarray) -> np.ndarray:
        dark = cv2.subtract((dark | signs)[window], paper)
        return ~cv2.convertScaleAbs(dark, alpha=235 / max(writing.strength - paper, 20))

    clean = shown(ink.written & near)
    return clean, shown(ink.ruled & (near | ink.lines)) if (writing.own & ink.lines).any() else None


def _signs_within(writing: Writing, ink: Ink) -> np.ndarray:
    """A printed point or slash that stands between the written digits is part of the number."""
    x, y, width, height = cv2.boundingRect(writing.own)
    _, labels, _, middles = cv2.connectedComponentsWithStats(above(ink.signs, PRINT_LEVEL))
    is_within = (np.abs(middles - (x + width / 2, y + height / 2)) < (width / 2, 0.8 * height)).all(axis=1)
    is_within[0] = False
    # More are a hint such as DD MM YY, which was written over.
    return ink.signs * is_within[labels] if is_within.sum() <= _MOST_SIGNS else np.zeros_like(ink.signs)


def _read(picture: np.ndarray, field: Field, reader: Reader) -> Answer:
    try:
        reading = reader.read(picture, field.mode, pattern=field.pattern, values=field.values)
    except (EmptyImage, TooLarge):
        return Answer("", 0.0)
    if reading.rotation or not reading.lines:  # We know which way is up.
        return Answer("", 0.0)
    if field.mode == "text" and not field.values:
        answer = _in_one_case(reading)
    else:
        text = max((line.text for line in reading.lines), key=len)
        answer = Answer(re.sub(r"(?<=\d) (?=\d)", "", text) if not field.values else text, reading.confidence)
        answer = answer.doubted() if len(reading.lines) > 1 else answer
    # The print is gone, so what the reader left out was written here, and may be a digit that looks like $ or +.
    if not reading.skipped:
        return answer
    answer = Answer(answer.text, answer.confidence * DOUBTFUL, left_ink_out=True)
    if field.pattern == "9+" and not field.values and answer.text.isdigit() and len(answer.text) < _LONGEST_COUNT:
        longer = reader.read(picture, pattern="9" * len(answer.text) + "9+")
        if longer.confidence > answer.confidence and longer.text.isdigit() and not longer.rotation:
            return Answer(longer.text, longer.confidence).doubted()
    return answer


def _in_one_case(reading: Reading) -> Answer:
    """Block capitals come out as capitals, so whether a c is large or small is no doubt."""
    text = " ".join(line.text for line in reading.lines)
    if sum(map(str.islower, text)) >= sum(map(str.isupper, text)):
        return Answer(text, reading.confidence)
    gain = math.prod(
        1 + char.probabilities.get(char.text.swapcase(), 0) / char.probabilities[char.text]
        for char in reading.chars
        if char.text.isalpha()
    )
    return Answer(text.upper(), min(max(SURE, reading.confidence), reading.confidence * gain))


def _combined(clean: Answer, lined: Answer) -> Answer:
    worse, better = sorted((clean, lined), key=lambda answer: answer.confidence)
    if better.text == worse.text:
        # The reader doubts any ink that it leaves out, but what only the lined look leaves out is the lines.
        is_seconded = worse.confidence > _SECONDED or (lined.left_ink_out and not clean.left_ink_out)
        return better if is_seconded else better.doubted(0.85)
    return Answer(better.text, better.confidence * (1 - worse.confidence / 2)).doubted(0.85)


def _as_bare_date(picture: np.ndarray, field: Field, first: Answer, reader: Reader) -> Answer | None:
    """In a comb, a date is six or eight digits with nothing between them."""
    bare = _read(picture, replace(field, pattern="999999,99999999"), reader)
    for order in date_orders(field.pattern) if bare.confidence > first.confidence else ():
        if len(re.findall("[DMY]", order)) == len(bare.text):
            digits = iter(bare.text)
            text = "".join(next(digits) if symbol in "DMY" else symbol for symbol in order)
            if (day := date_of(text, order)) and 1900 < day.year < 2100:
                # If it also reads with its signs, then a 1 may be a slash.
                return Answer(text, bare.confidence).doubted(DOUBTFUL if first.confidence else 1)
    return None


def _as_nil(picture: np.ndarray, field: Field, reader: Reader) -> Answer | None:
    words = [
        word for word in _NIL if word not in map(plain, field.values or ()) and (field.mode != "text" or word != "NA")
    ]
    try:
        reading = reader.read(picture, "text", values=words) if words else None
    except (EmptyImage, TooLarge):
        return None
    return Answer("", reading.confidence) if reading and reading.text in words and reading.confidence > 0.3 else None


def read_tick(writing: Writing, ink: Ink, inside: np.ndarray, free: np.ndarray, filled: float, pen: float) -> Answer:
    """`free` masks what belongs to no field. `filled` is the share of the box that is much darker than on the form."""
    if filled > 0.45:
        return Answer(YES, SURE if filled < 0.92 else DOUBTFUL)  # A box that is blacked out may be a cancelled tick.
    marked = cv2.GaussianBlur(ink.written, (3, 3), 0.8) > max(1.5 * writing.noise, _NO_PEN * pen)
    side = math.sqrt(inside.sum())
    _, _, width, height = cv2.boundingRect((marked & inside).view(np.uint8))
    # A stroke through the box is about as long as the box is wide, and two pixels thick or more.
    length = (marked & inside & (ink.lines == 0)).sum() / (2 * side)
    if length > 0.6 and min(width, height) > 0.3 * side:
        return Answer(YES, SURE if writing.strength > _FAINT_PEN * pen else DOUBTFUL)
    if length > 0.2:
        return Answer(YES if length > 0.45 else NO, DOUBTFUL)
    around = grown(inside.view(np.uint8), round(0.5 * side)).view(bool) & free & (ink.lines == 0)
    return Answer(NO, DOUBTFUL if (marked & around).sum() > 2 * side else SURE)
