"""Turns the networks' guesses into a Reading, in the original's coordinates."""

import math
from collections.abc import Sequence
from itertools import groupby

from inkread.handwriting.guess import PageGuess, RowGuess
from inkread.handwriting.recognise.alphabet import LEFT_OUT, MIXED
from inkread.handwriting.view import Bounds
from inkread.options import Options
from inkread.reading import Cell, Char, Line, Reading, Skipped, Stage, as_confidence, enclosing

_MOST_INPUTS_SHOWN = 24


def report(page: PageGuess, options: Options) -> Reading:
    confidence = as_confidence(page.confidence)
    stages: list[Stage] = []
    if options.stages:
        stages = [Stage(name, pixels) for name, pixels in page.stages().items()]
        stages += [Stage("input", pixels) for row in page.rows for pixels in row.inputs][:_MOST_INPUTS_SHOWN]
    of_table = groupby(page.cells.items(), lambda item: item[0][0])
    lines = [[row for _, (_, rows) in cells for row in rows] for _, cells in of_table] or [[row] for row in page.rows]
    skipped = [Skipped(page.view.box(*bounds)) for row in page.rows for bounds in row.skipped]
    return Reading(
        lines=tuple(_line(rows, page, options.threshold) for rows in lines if any(row.read for row in rows)),
        confidence=confidence,
        certain=confidence >= options.threshold,
        mode="text" if page.mode == MIXED else page.mode,
        model="+".join(page.models),
        width=page.view.size[0],
        height=page.view.size[1],
        rotation=page.rotation,
        cells=tuple(_cell(place, *held, page, options.threshold) for place, held in page.cells.items()),
        stages=tuple(stages),
        skipped=(*skipped, *(Skipped(page.view.box(*bounds), "table") for bounds in page.other_tables)),
    )


def text_of(row: RowGuess) -> str:
    return "".join(f" {char.text}" if char.space_before else char.text for char in row.read).lstrip()


def _cell(place: tuple[int, int], bounds: Bounds, rows: list[RowGuess], page: PageGuess, threshold: float) -> Cell:
    text = "\n".join(filter(None, map(text_of, rows)))
    # A cell whose writing was all left out is not surely blank.
    blank = min([1.0, *(0.0 if row.skipped else row.complete for row in rows)])
    confidence = as_confidence(page.trust * math.prod(row.confidence for row in rows) if text else blank)
    return Cell(*place, text, confidence, confidence >= threshold, page.view.box(*bounds))


def _line(rows: Sequence[RowGuess], page: PageGuess, threshold: float) -> Line:
    chars = [char for row in rows for char in _chars(row, page, threshold)]
    confidence = as_confidence(page.trust * math.prod(row.confidence for row in rows))
    text = " ".join(filter(None, map(text_of, rows)))
    return Line(text, confidence, enclosing(char.box for char in chars), tuple(chars))


def _chars(row: RowGuess, page: PageGuess, threshold: float) -> list[Char]:
    """The row's doubt is shared out among them, by how doubtful each is in itself."""
    guesses = row.read
    doubts = [1e-4 - math.log(max(guess.confidence, 1e-6)) for guess in guesses]
    whole, total, chars = page.trust * row.confidence, sum(doubts), []
    for guess, doubt in zip(guesses, doubts, strict=True):
        confidence = as_confidence(whole ** (doubt / total))
        chances = {label: chance * guess.presence for label, chance in guess.chances.items() if label not in LEFT_OUT}
        chars.append(Char(guess.text, confidence, confidence >= threshold, page.view.box(*guess.bounds), chances))
    return chars
