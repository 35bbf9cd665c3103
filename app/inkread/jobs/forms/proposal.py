"""Proposes a form's fields from its picture: boxes, combs, cells, lines and tick boxes, named after their labels."""

import re
from collections import Counter
from contextlib import suppress
from functools import cache

import numpy as np

from inkread.errors import InkreadError
from inkread.jobs.forms.blanks import Blank, Rect, find_blanks, find_phrases
from inkread.jobs.forms.sheet import Sheet
from inkread.jobs.forms.template import MAX_FIELDS, TICK, Field
from inkread.reader import Reader
from inkread.scenes.scene_text import Quad, installed, scene_text

_DATE = re.compile(r"\bdate\b|\bborn\b|\bbirth|\bdd\W+mm\b|\bmm\W+dd\b|\bdatum\b|\bfecha\b", re.IGNORECASE)
_TEXT = re.compile(
    r"name\b|\bnom\b|\b(address|town|city|street|words|seller|by|signature|comments?|remarks?)\b", re.IGNORECASE
)
_LONGEST_NAME = 60


def propose_fields(sheet: Sheet, reader: Reader) -> list[Field]:
    phrases = find_phrases(sheet)
    blanks = find_blanks(sheet, phrases)[:MAX_FIELDS]
    labels = [phrase.rect for phrase in phrases if not any(blank.rect.holds(phrase.rect) for blank in blanks)]
    read = cache(lambda label: _read_label(sheet.pixels, label, reader) if label else "")
    fields, taken = [], Counter[str]()
    for blank in blanks:
        beside, over = _beside(blank, labels), _over(blank, blanks, labels)
        shares_label = beside and sum(_beside(other, labels) == beside for other in _in_row(blank, blanks)) > 1
        label = f"{read(beside)} {read(over)}" if shares_label else read(beside) or read(over)
        name = re.sub(r"^\W*\d+[.)]\s*(?=\w)|\s*\(.*", "", label).strip(" :.*_-")[:_LONGEST_NAME].strip() or "Field"
        while taken[unique := name if not taken[name] else f"{name} {taken[name] + 1}"]:
            taken[name] += 1
        taken.update({name, unique})
        fields.append(Field(unique, blank.rect.box, *_kind(blank, label)))
    return fields


def _kind(blank: Blank, label: str) -> tuple[str, str | None]:
    if blank.is_tick:
        return TICK, None
    if _TEXT.search(label):
        return "text", None
    if blank.places and not (blank.places in (6, 8) and _DATE.search(label)):
        return "number", "9" * blank.places
    if _DATE.search(label):
        is_month_first = re.search(r"mm\W*dd", label, re.IGNORECASE)
        order = ("MM", "DD") if is_month_first else ("DD", "MM")
        return "number", ",".join(sign.join([*order, year]) for year in ("YY", "YYYY") for sign in "/.-")
    return "number", None


def _in_row(blank: Blank, blanks: list[Blank]) -> list[Blank]:
    return [other for other in blanks if other.rect.top < blank.rect.y < other.rect.bottom]


def _beside(blank: Blank, labels: list[Rect]) -> Rect | None:
    """The nearest to its left; for a tick box, on either side."""
    rect = blank.rect
    in_row = [label for label in labels if rect.top < label.y < rect.bottom]
    gaps: dict[Rect, float] = {label: rect.left - label.right for label in in_row if label.right < rect.left + 10}
    if blank.is_tick:
        gaps |= {
            label: (label.left - rect.right) / 2 for label in in_row if 0 < label.left - rect.right < 2 * rect.height
        }
    return min(
        gaps, key=lambda label: gaps[label] + 200 * max(0, abs(label.y - rect.y) / rect.height - 0.3), default=None
    )


def _over(blank: Blank, blanks: list[Blank], labels: list[Rect]) -> Rect | None:
    """The heading of its column."""
    rect, top = blank.rect, blank.rect.top
    for other in sorted((other.rect for other in blanks), key=lambda other: -other.top):
        if other.left < rect.x < other.right and other.top < top < other.bottom + 1.2 * rect.height:
            top = other.top
    near = [
        label
        for label in labels
        if label.left < rect.right and label.right > rect.left and -8 < top - label.bottom < 70
    ]
    return max(near, key=lambda label: label.bottom - label.left / 20, default=None)


def _read_label(pixels: np.ndarray, label: Rect, reader: Reader) -> str:
    """RapidOCR, where it is installed, also knows punctuation and accents."""
    margin = max(4, label.height // 4)
    left, top, right, bottom = (
        max(0, label.left - margin),
        max(0, label.top - margin),
        label.right + margin,
        label.bottom + margin,
    )
    text = ""
    with suppress(InkreadError):
        if installed():
            quad = Quad(np.array([(left, top), (right, top), (right, bottom), (left, bottom)], np.float32))
            text = scene_text(reader.registry).read(pixels, quad).printed
        else:
            text = reader.read(pixels[top:bottom, left:right], "text").text.capitalize()
    return (
        " ".join("".join(filter(str.isprintable, text.replace("\n", " "))).split())
        if len(text) > 1 or text.isascii()
        else ""
    )
