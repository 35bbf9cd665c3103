"""Mode `plate`: find the registration among a photo's text, straighten it, and read it several ways."""

from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from inkread.errors import EmptyImage, InvalidRequest, MissingExtra, TooLarge
from inkread.handwriting import read as handwriting
from inkread.networks.registry import Registry
from inkread.options import Options
from inkread.pictures.decode import Box, ImageSource
from inkread.reading import Reading
from inkread.scenes import scene_text
from inkread.scenes.lettering import STRIP_HEIGHT_PX, is_plain, strangers, without_border
from inkread.scenes.patches import straightened
from inkread.scenes.plate_choice import LIKELY, find_plates, lines_around, share_of_choice
from inkread.scenes.plate_format import Format
from inkread.scenes.scene_text import ALPHABET, Quad, SceneText
from inkread.scenes.view import Mark, View

# Each way to look at the line: what is added at both ends and above and below, in heights, and its stretch.
_LOOKS = ((0, 0, 1), (0.1, -0.1, 1.4), (0, 0, 1.2), (0.1, 0.04, 1.7), (0.05, -0.12, 1))
_BEYOND_DOUBT = 0.99
_SHORTEST, _LONGEST = 3, 12
_NOT_SURELY_PAPER = 0.8
_PART_OF_A_PLATE = 0.3
# RapidOCR is too shy of plates: its chance to this power is about the share that it reads right.
_CALIBRATION = 0.5


@dataclass(frozen=True)
class _Spelling:
    chances: np.ndarray
    boxes: list[Box]
    confidence: float

    @property
    def text(self) -> str:
        return "".join(ALPHABET[index] for index in self.chances.argmax(axis=1))


def read(source: ImageSource, registry: Registry, options: Options) -> Reading:
    plate_format = Format.parse(options.pattern, options.digits_only)
    if options.model:
        raise InvalidRequest("model cannot be chosen for the mode plate.")
    view = View.of(source, options)
    try:
        scene = scene_text.scene_text(registry)
    except MissingExtra:
        if plate_format.is_all_digits or is_plain(view.rgb):
            return _read_paper(view, registry, plate_format)
        # Paper on a table is not plain either. It may as well be a sticker on a car, so the answer stays doubtful.
        with suppress(EmptyImage, TooLarge):
            on_paper = _read_paper(view, registry, plate_format)
            if on_paper.certain and len(on_paper.text) >= _SHORTEST:
                doubted = round(on_paper.confidence * _NOT_SURELY_PAPER, 4)
                return replace(on_paper, confidence=doubted, certain=doubted >= options.threshold)
        raise
    in_street = _read_street(view, scene, plate_format)
    could_be_digits = plate_format.is_all_digits or set(in_street.text) <= set("0123456789OI")
    if in_street.certain or not could_be_digits or not is_plain(view.rgb):
        return in_street
    # RapidOCR knows print better than handwriting.
    with suppress(EmptyImage, TooLarge):
        on_paper = _read_paper(view, registry, plate_format)
        if len(on_paper.text) >= max(_SHORTEST, len(in_street.text)) and on_paper.confidence > max(
            0.5, in_street.confidence
        ):
            return on_paper
    return in_street


def _read_paper(view: View, registry: Registry, plate_format: Format) -> Reading:
    """The tallest line of digits, by the handwriting models."""
    page = handwriting.read(without_border(view.rgb), registry, Options("number", threshold=view.options.threshold))
    lines = [line for line in page.lines if 0 < sum(map(str.isdigit, line.text)) <= _LONGEST]
    if not lines:
        return view.reading([], 0.5, page.model, [])
    line = max(lines, key=lambda line: line.box[3])
    digits = [char for char in line.chars if char.text.isdigit()]
    marks = [
        Mark(char.text, char.confidence, char.box, {digit: char.probabilities.get(digit, 0) for digit in "0123456789"})
        for char in digits
    ]
    fits = not plate_format.patterns or any(len(one) == len(marks) and "A" not in one for one in plate_format.patterns)
    confidence = (page.confidence if len(page.lines) > 1 else line.confidence) * fits
    _, top, _, height = line.box
    # What was left out beside the digits may be the registration's letters.
    if any(top < one.box[1] + one.box[3] / 2 < top + height for one in page.skipped):
        confidence = min(confidence, _PART_OF_A_PLATE)
    return view.reading(marks, confidence, page.model, [])


def _read_street(view: View, scene: SceneText, plate_format: Format) -> Reading:
    ranked = find_plates(scene, view.rgb)
    if not ranked:
        return view.reading([], 0.5, scene_text.NAME, [])
    best = ranked[0]
    found = [row.quad for row in best.rows]
    closer = [_look_closer(scene, view.rgb, quad) for quad in found]
    looks = zip((found, found, closer, closer, closer), _LOOKS, strict=True)
    marks, agreement = _vote([_spell(scene, view.rgb, rows, look, plate_format) for rows, look in looks])
    # A word on a car may be its make. In a close-up, there is nothing else for it to be.
    plausible = best.likeness >= LIKELY or found[0].width > 0.5 * view.rgb.shape[1]
    confidence = agreement**_CALIBRATION * share_of_choice(ranked) * (1 if plausible else 0.6)
    confidence *= plate_format.trust_in("".join(mark.text for mark in marks))
    marks = [replace(mark, confidence=max(mark.confidence, confidence)) for mark in marks]
    return view.reading(marks, confidence, scene_text.NAME, [_strip(view.rgb, quad) for quad in closer])


def _look_closer(scene: SceneText, rgb: np.ndarray, quad: Quad) -> Quad:
    """The line as the detector outlines it at the size that suits it best, with its true tilt."""
    for found in lines_around(scene, rgb, quad, 0.8):
        across, down = quad.locate(found.centre)
        if 0.3 < across < 0.7 and 0.2 < down < 0.8 and 0.75 < found.width / quad.width < 1.5:
            return found
    return quad


def _spell(
    scene: SceneText, rgb: np.ndarray, rows: list[Quad], look: tuple[float, float, float], plate_format: Format
) -> _Spelling:
    ends, edges, stretch = look
    chances, boxes, complete = [], [], 1.0
    for row in rows:
        reach = ends * row.height / row.width
        quad = row.part(-reach, 1 + reach, -edges, 1 + edges)
        word = scene.read(rgb, quad, stretch)
        odd = strangers(_strip(rgb, row.part(-reach, 1 + reach)), word.places)
        # Between other characters, the reader is never this sure of an emblem.
        odd[1:-1] &= word.chances.max(axis=1)[1:-1] < _BEYOND_DOUBT
        half = 0.45 / max(1, len(word.places))
        chances.append(word.chances[~odd])
        boxes += [quad.part(place - half, place + half).box for place in word.places[~odd]]
        complete *= word.complete
    fitting, fitted, fits = plate_format.fit(np.concatenate(chances))
    confidence = complete * fits * float(fitted.max(axis=1).prod()) if fitting else 0
    return _Spelling(fitted, [boxes[index] for index in fitting], confidence)


def _vote(spellings: list[_Spelling]) -> tuple[list[Mark], float]:
    """The text with the most support, and its chance: that of a middling look, less the weight of any dissent."""
    votes = defaultdict(list)
    for spelling in spellings:
        votes[spelling.text].append(spelling)
    text, agreeing = max(votes.items(), key=lambda vote: sum(one.confidence + 0.1 for one in vote[1]) * bool(vote[0]))
    chances = np.mean([one.chances for one in spellings if len(one.text) == len(text)], axis=0)
    marks = [
        Mark(char, row[ALPHABET.index(char)], box, dict(zip(ALPHABET, row.tolist(), strict=True)))
        for char, row, box in zip(text, chances, agreeing[0].boxes, strict=True)
    ]
    support = sum(one.confidence for one in agreeing) / (sum(one.confidence for one in spellings) + 1e-6)
    return marks, support * float(np.median([one.confidence for one in agreeing]))


def _strip(rgb: np.ndarray, quad: Quad) -> np.ndarray:
    return straightened(rgb, quad.corners, (max(8, round(STRIP_HEIGHT_PX * quad.width / quad.height)), STRIP_HEIGHT_PX))
