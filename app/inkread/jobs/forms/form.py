"""Reads one page by its template: align it, take the print away, share out the writing, read each field."""

import hashlib
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import cv2
import numpy as np

from inkread.errors import InvalidRequest
from inkread.jobs.forms.alignment import Aligner, Alignment, Placement
from inkread.jobs.forms.copies import Fingerprint
from inkread.jobs.forms.fields import Answer, has_characters, pictures_of, read_field, read_tick
from inkread.jobs.forms.layout import Area, Layout
from inkread.jobs.forms.paper import corners, grey_of
from inkread.jobs.forms.print_removal import Ink, PrintRemover
from inkread.jobs.forms.sheet import Sheet
from inkread.jobs.forms.template import TICK, Template, open_picture
from inkread.jobs.forms.values import NO, Value
from inkread.jobs.forms.writing import Writing, find_writing, window_of
from inkread.pictures.decode import Box, Picture, encode
from inkread.reader import Reader
from inkread.reading import as_confidence, enclosing

# A page is of this form if this share of the template's lettering is alike in it. Serial numbers and stamps differ.
_LEAST_SHARED, _ALIKE = 0.55, 0.55
# A field is seen if this share of the print around it is.
_LEAST_SEEN = 0.6
# The darkness of a pale pen, for a page with nothing darker to go by.
_PALEST_PEN = 75
_FEWEST_PATCHES = 6


class OtherForm(InvalidRequest):
    code = "other_form"


@dataclass(frozen=True)
class FilledForm:
    values: dict[str, Value]
    """Before the rules."""
    fingerprint: Fingerprint
    rotation: int
    """Degrees clockwise that bring the page about upright."""
    crops: dict[str, bytes]
    """If asked for, a JPEG of each field as the page shows it, level."""
    writing: dict[str, bytes]
    """Likewise, a PNG of each field's writing alone, where there is any."""


class _Seen(NamedTuple):
    answer: Answer
    writing: Writing
    ink: Ink


class FormReader:
    """Make one for a pile: what depends on the template alone is worked out once. Threads can share it."""

    def __init__(self, template: Template) -> None:
        sheet = Sheet.of(open_picture(template.picture))
        self._layout = Layout(sheet, template.fields)
        self._aligner = Aligner(grey_of(sheet.dark))
        if len(self._aligner.patch_centres) < _FEWEST_PATCHES:
            raise InvalidRequest("The template's picture shows too little print to find the form by.")
        self._is_lettering = self._layout.has_lettering(self._aligner.patch_centres)
        self._windows = [window_of(area, sheet.dark.shape) for area in self._layout.areas]
        self._box = enclosing(self._windows)
        self._remover = PrintRemover(self._layout, self._box)

    def read(self, page: Picture, reader: Reader, threshold: float, *, with_crops: bool = False) -> FilledForm:
        """Raises OtherForm for a page that does not show this form."""
        pixels = page.rgb
        placement = self._checked(self._aligner.align(pixels)).placement
        laid = placement.cut(pixels, self._box)
        ink, as_same_sheet = self._remover.remove(laid)
        seen = self._read_fields(ink, laid, reader)
        if as_same_sheet and not any(answer.confidence > 0.9 for answer in _filled_in(seen)):
            other = self._read_fields(as_same_sheet, laid, reader)
            seen = (
                other if sum(answer.confidence > 0.9 for answer in _filled_in(other)) > len(_filled_in(seen)) else seen
            )
        values, crops, alone = {}, {}, {}
        for area, (answer, writing, own_ink) in zip(self._layout.areas, seen, strict=True):
            if not _is_in_picture(area, placement, pixels.shape) or own_ink.share_of_print_seen() < _LEAST_SEEN:
                answer = answer.doubted(0)
            name, box = area.field.name, _with_writing(area, writing, bool(answer.text))
            confidence = as_confidence(answer.confidence)
            values[name] = Value(answer.text, confidence, confidence >= threshold, _in_page(box, placement, page))
            if with_crops:
                crops[name] = encode(placement.cut(pixels, _crop_box(box, writing)), "JPEG")
                if area.field.mode != TICK and has_characters(writing, own_ink):
                    alone[name] = encode(pictures_of(area.field, writing, own_ink)[0])
        outline = placement.in_page(corners(self._box))
        across = outline[1] - outline[0]
        rotation = -round(np.degrees(np.arctan2(across[1], across[0])) / 90) * 90 % 360
        return FilledForm(values, _fingerprint(pixels, outline, seen), rotation, crops, alone)

    def _read_fields(self, ink: Ink, laid: np.ndarray, reader: Reader) -> list[_Seen]:
        inks = [ink.within(self._in_laid(window)) for window in self._windows]
        writings = [find_writing(own, self._layout, at, self._windows[at]) for at, own in enumerate(inks)]
        pen, seen = _usual_pen(writings), []
        for at, (area, writing, own) in enumerate(zip(self._layout.areas, writings, inks, strict=True)):
            is_tick = area.field.mode == TICK
            answer = (
                self._tick(at, writing, own, laid, pen)
                if is_tick
                else read_field(area.field, writing, own, pen, reader)
            )
            seen.append(_Seen(answer, writing, own))
        return seen

    def _checked(self, alignment: Alignment | None) -> Alignment:
        if alignment is None:
            raise OtherForm("This page is not of this form, or is too blurred: the template's print was not found.")
        likeness = alignment.likeness
        shown = ~np.isnan(likeness)
        for patches in (shown, shown & self._is_lettering):
            if patches.sum() >= _FEWEST_PATCHES and (share := np.mean(likeness[patches] > _ALIKE)) < _LEAST_SHARED:
                raise OtherForm(f"This page seems to be of another form: {share:.0%} of the template's print is on it.")
        if shown.mean() < 0.3:
            raise OtherForm("This page shows too little of the form.")
        return alignment

    def _in_laid(self, box: Box) -> Box:
        return box[0] - self._box[0], box[1] - self._box[1], box[2], box[3]

    def _tick(self, index: int, writing: Writing, ink: Ink, laid: np.ndarray, pen: float) -> Answer:
        owners = _part(self._layout.owners, writing.box)
        inside = owners == index

        def dark_share(pixels: np.ndarray) -> float:
            """Solid ink is too broad for `darkness`, which takes it for shade."""
            grey = grey_of(pixels)
            return float(np.mean(grey[inside] < 0.65 * np.median(grey))) if inside.any() else 0.0

        here, blank = (
            dark_share(_part(laid, self._in_laid(writing.box))),
            dark_share(_part(self._layout.sheet.pixels, writing.box)),
        )
        return read_tick(writing, ink, inside, owners < 0, here if here > min(blank + 0.3, 0.7) else 0.0, pen)


@lru_cache(maxsize=2)
def form_reader(template: Template) -> FormReader:
    return FormReader(template)


def _part(image: np.ndarray, box: Box) -> np.ndarray:
    return image[box[1] : box[1] + box[3], box[0] : box[0] + box[2]]


def _filled_in(seen: list[_Seen]) -> list[Answer]:
    return [each.answer for each in seen if each.answer.text not in ("", NO)]


def _usual_pen(writings: list[Writing]) -> float:
    strengths = np.array([writing.strength for writing in writings])
    return max(_PALEST_PEN, float(np.median(strengths[strengths >= 0.45 * strengths.max()])))


def _is_in_picture(area: Area, placement: Placement, shape: tuple[int, ...]) -> bool:
    there = placement.in_page(area.outline.astype(float))
    return bool((there > -4).all() and (there < np.add(shape[1::-1], 4)).all())


def _with_writing(area: Area, writing: Writing, is_read: bool) -> Box:
    x, y, width, height = cv2.boundingRect(writing.own)
    written = writing.box[0] + x, writing.box[1] + y, width, height
    return enclosing([area.box, written]) if width and is_read and area.field.mode != TICK else area.box


def _crop_box(box: Box, writing: Writing) -> Box:
    """With a margin. Of a long field with little in it, only the part around its writing."""
    x, y, width, height = box
    left, _, across, _ = cv2.boundingRect(writing.own)
    if across and width > (wanted := max(5 * height, across + 2 * height)):
        x, width = min(max(x, writing.box[0] + left + (across - wanted) // 2), x + width - wanted), wanted
    margin = max(12, round(0.3 * writing.size))
    return x - margin, y - margin, width + 2 * margin, height + 2 * margin


def _in_page(box: Box, placement: Placement, page: Picture) -> Box:
    there = placement.in_page(corners(box)) * page.scale
    left, top = np.clip(there.min(axis=0), 0, np.subtract(page.size, 1)).astype(int).tolist()
    right, bottom = np.clip(there.max(axis=0), 0, page.size).astype(int).tolist()
    return left, top, max(1, right - left), max(1, bottom - top)


def _fingerprint(pixels: np.ndarray, outline: np.ndarray, seen: list[_Seen]) -> Fingerprint:
    middles = []
    for answer, writing, _ in seen:
        moments = cv2.moments(writing.own, binaryImage=True)
        is_written = answer.text not in ("", NO) and moments["m00"] > 0
        middles.append((moments["m10"] / moments["m00"], moments["m01"] / moments["m00"]) if is_written else None)
    return Fingerprint.of(
        hashlib.blake2b(np.ascontiguousarray(pixels).data).hexdigest(), outline / max(pixels.shape), middles
    )
