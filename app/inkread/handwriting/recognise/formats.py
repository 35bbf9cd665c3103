"""Reads a row again under a `pattern` or `values`."""

import math
from dataclasses import replace
from string import digits

from inkread.formats import Place
from inkread.handwriting.guess import Guess, RowGuess
from inkread.handwriting.recognise.alphabet import LEFT_OUT, LINE_CLASSES
from inkread.handwriting.recognise.candidates import Phrase
from inkread.handwriting.view import Bounds
from inkread.options import Options


def places_of(phrase: Phrase, chars: list[Guess], row: RowGuess, mode: str) -> list[tuple[Place, Bounds]]:
    """`chars` are the phrase's candidates that are probably there, and `row` is what the free reading kept of them."""
    present, kept, places = iter(chars), set(map(id, row.read)), []
    for candidate in phrase.candidates:
        chances = dict(zip(LINE_CLASSES[1:], (candidate.chances[1:] * candidate.presence).tolist(), strict=True))
        char = next(present) if candidate.is_there else None
        as_digit = sum(chances[digit] for digit in digits)
        if char and (total := sum(char.chances[digit] for digit in digits)) > 0:
            chances.update({digit: as_digit * char.chances[digit] / total for digit in digits})
        if id(char) in kept:
            empty = 1 - candidate.presence
        else:
            as_text = sum(chance for label, chance in chances.items() if label.isalnum())
            as_point = sum(chances[point] for point in ".·,")
            empty = 1 - (as_text if mode == "text" else as_digit if char else as_digit + as_point)
        places.append((Place(chances, max(0.0, empty)), candidate.bounds))
    return places


def steered(row: RowGuess, options: Options) -> RowGuess:
    """A row that does not fit keeps its free reading, with no confidence."""
    if options.format is None:
        return row
    places = row.places or [(_place_of(char), char.bounds) for char in row.read]
    fit = options.format.fit([place for place, _ in places])
    if fit is None:
        return replace(row, complete=0.0) if row.read else row
    free = {char.bounds: char for char in row.read}
    keeps_spaces = options.mode == "text" and not options.values and not {"+", " "}.isdisjoint(options.pattern or "")
    chars = []
    for fitted in fit.chars:
        char = Guess(dict(fitted.chances), places[fitted.place][1], space_before=fitted.space_before)
        if was := free.get(char.bounds):
            char.found, char.contrast = was.found, was.contrast
        if was and not options.values:
            char.space_before = keeps_spaces and was.space_before
            if was.text.upper() == fitted.text:
                char.chances = {was.text if label == fitted.text else label: p for label, p in char.chances.items()}
        chars.append(char)
    skipped = [box for box in row.skipped if not any(box == char.bounds for char in chars)]
    chance = fit.confidence * (row.risk if skipped else 1) * (1 if row.places else row.complete)
    return RowGuess(chars, min(1, chance / math.prod(char.confidence for char in chars)), row.inputs, skipped)


def _place_of(char: Guess) -> Place:
    chances = {label: chance * char.presence for label, chance in char.chances.items() if label not in LEFT_OUT}
    return Place(chances, 1 - char.presence)
