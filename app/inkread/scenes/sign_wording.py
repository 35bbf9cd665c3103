"""What the text on a sign says about it, as a second opinion beside the sign network's."""

import re
from dataclasses import dataclass, replace
from difflib import get_close_matches

import numpy as np

from inkread.scenes.scene_text import Quad, SceneText, Word
from inkread.scenes.sign_shapes import Spot

# At the first size the detector can take a whole board for one character, so the second is tried next.
_ZOOMS_PX = (160, 256)
_LIMIT_WORDS = ("SPEED", "SPEEDLIMIT", "MAXIMUM", "MAXIMUMSPEED")
_HARMLESS_WORDS = ("LIMIT", "ZONE", "KMH", "MPH", "SCHOOL", "AREA")
_UNITS = (
    (("MPH",), "mph"),
    (("KMH",), "km/h"),
    (("SPEED", "SPEEDLIMIT", "LIMIT"), "mph"),
    (("MAXIMUM",), "km/h"),
)
_OTHER_SIGNS = re.compile(r"MINIMUM|WEIGHT|TONS?$|^END|HOUR|PARKING|YOUR|AHEAD")
_MEASURE = re.compile(r"\d[.,']\d|\d\s*(m|t|ft|%)$|^[$€£]", re.IGNORECASE)


@dataclass(frozen=True)
class Wording:
    number: Word | None
    """The tallest text that is a number alone."""
    verdict: bool | None
    """Whether the words make it a limit; None where they do not say."""
    unit: str | None = None


def number_in(word: Word) -> str:
    """The digits of a word that is nothing else."""
    digits = word.text.replace("O", "0").replace("I", "1")
    return digits if digits.isdigit() and len(digits) <= 3 and not _MEASURE.search(word.printed) else ""


def read_wording(scene: SceneText, rgb: np.ndarray, spot: Spot) -> Wording:
    corners = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]]) * (spot.width / 2, spot.height / 2) + (spot.x, spot.y)
    area = Quad(corners)
    for side in _ZOOMS_PX:
        near = scene.find_near(rgb, area, side)
        quads = [quad for quad in near if (abs(area.locate(quad.centre) - 0.5) < 0.36).all()]
        words = [scene.read(rgb, quad) for quad in quads[:5]] or [scene.read(rgb, area.part(0.22, 0.78, 0.29, 0.71))]
        wording = replace(_interpret(words), unit=_unit(words))
        if wording.number or wording.verdict is not None:
            break
    return wording


def _unit(words: list[Word]) -> str | None:
    """A unit that is spelt out, or else the one that goes with the heading: US boards say SPEED, Canada's MAXIMUM."""
    for names, unit in _UNITS:
        if any(get_close_matches(word.text, names, cutoff=0.75) for word in words):
            return unit
    return None


def _interpret(words: list[Word]) -> Wording:
    number = next(filter(number_in, words), None)
    legible = [word for word in words if word.confidence > 0.8 and word is not number]
    if any(_OTHER_SIGNS.search(word.text) for word in legible):
        return Wording(number, False)
    if any(get_close_matches(word.text, _LIMIT_WORDS, cutoff=0.75) for word in words):
        # Under such a heading, a point between digits is one of the bolts that hold the board.
        return Wording(next(filter(number_in, (replace(word, printed=word.text) for word in words)), None), True)
    if any(get_close_matches(word.text, _HARMLESS_WORDS) for word in words):
        return Wording(number, None)
    headed = any(len(word.text) >= 3 and word.text.isalpha() for word in legible)
    measure = number is None and any(_MEASURE.search(word.printed) for word in legible)
    return Wording(number, False if headed or measure else None)
