"""Answers that are one letter from A to E. A page read for its numbers leaves them out, or takes B for 8."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from inkread.errors import EmptyImage
from inkread.jobs.marking.grading.question import LETTERS
from inkread.jobs.marking.sheets.entries import Entry
from inkread.reader import Reader
from inkread.reading import Char

# One character, after a question number or not. The letters mode drops the bracket of "3)", or takes it for a 1.
_ONE_CHARACTER = re.compile(r"(?:\w{1,3}[.)]? |\d{1,2}[.)]|\d{1,2}(?=\D))?\w")
# In heights of the letter.
_MARGIN = 0.4


def with_letters(reader: Reader, pixels: np.ndarray, lines: Sequence[Entry]) -> list[Entry]:
    """The page's lines from the top, of which each that may be one letter has the chance of each."""
    found = list(lines)
    for line in reader.read(pixels, "text").lines:
        char = line.chars[-1] if _ONE_CHARACTER.fullmatch(line.text) else None
        chances = char and _chances(reader, pixels, char)
        if not char or not chances:
            continue
        letter = Entry((char,), (False,), 1.0)
        level = next((each for each in found if abs(each.middle - letter.middle) < letter.height / 2), None)
        if level:
            found.remove(level)
            has_it = level.box[0] + level.box[2] > char.box[0] + char.box[2] / 2
            letter = level if has_it else replace(level.followed_by(letter), complete=1.0)
        found.append(replace(letter, letters=chances))
    return sorted(found, key=lambda entry: entry.middle)


def _chances(reader: Reader, pixels: np.ndarray, char: Char) -> dict[str, float] | None:
    x, y, width, height = char.box
    margin = round(_MARGIN * height)
    region = (max(0, x - margin), max(0, y - margin), width + 2 * margin, height + 2 * margin)
    try:
        reading = reader.read(pixels, "text", region=region, values=LETTERS)
    except EmptyImage:
        return None
    if reading.text not in LETTERS:
        return None
    # What the line's own reading makes of another letter withholds a cross.
    rivals = {letter: char.probabilities.get(letter, 0.0) for letter in LETTERS}
    return {letter: round(p, 5) for letter, p in (rivals | {reading.text: reading.confidence}).items() if p > 1e-4}
