"""Turns the networks' guesses into a Reading: calibrated, and in the original's coordinates."""

import math
from dataclasses import replace

from inkread.handwriting.guess import PageGuess, RowGuess
from inkread.handwriting.recognise.alphabet import LEFT_OUT
from inkread.handwriting.recognise.formats import steered
from inkread.handwriting.view import View
from inkread.options import Options
from inkread.reading import Char, Line, Reading, Skipped, Stage, as_confidence, enclosing

_MOST_INPUTS_SHOWN = 24


def report(guess: PageGuess, options: Options) -> Reading:
    if not options.grid:
        guess = replace(guess, rows=[steered(row, options) for row in guess.rows])
    confidence = as_confidence(guess.confidence)
    stages: list[Stage] = []
    if options.stages:
        stages = [Stage(name, pixels) for name, pixels in guess.stages().items()]
        stages += [Stage("input", pixels) for row in guess.rows for pixels in row.inputs][:_MOST_INPUTS_SHOWN]
    rows = [replace(row, complete=row.complete * guess.trust) for row in guess.rows if row.read]
    return Reading(
        lines=tuple(_line(row, guess.view, options.threshold) for row in rows),
        confidence=confidence,
        certain=confidence >= options.threshold,
        mode=guess.mode,
        model="+".join(guess.models),
        width=guess.view.size[0],
        height=guess.view.size[1],
        rotation=guess.rotation,
        stages=tuple(stages),
        skipped=tuple(Skipped(guess.view.box(*bounds)) for row in guess.rows for bounds in row.skipped),
    )


def text_of(row: RowGuess) -> str:
    return "".join(f" {char.text}" if char.space_before else char.text for char in row.read).lstrip()


def _line(row: RowGuess, view: View, threshold: float) -> Line:
    chars, read = [], row.read
    # What doubt there is about the row as a whole falls on its characters alike.
    share = math.pow(row.complete, 1 / len(read))
    for guess in read:
        confidence = as_confidence(guess.confidence * share)
        chances = {label: chance * guess.presence for label, chance in guess.chances.items() if label not in LEFT_OUT}
        chars.append(Char(guess.text, confidence, confidence >= threshold, view.box(*guess.bounds), chances))
    return Line(text_of(row), as_confidence(row.confidence), enclosing(char.box for char in chars), tuple(chars))
