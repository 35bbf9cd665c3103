"""Turns the networks' guesses into a Reading: calibrated, and in the original's coordinates."""

import math
from dataclasses import replace

from inkread.handwriting.alphabet import JUNK
from inkread.handwriting.guess import PageGuess, RowGuess
from inkread.handwriting.page import Page
from inkread.handwriting.stages import stage_pictures
from inkread.options import Options
from inkread.reading import Char, Line, Reading, Stage, as_confidence, enclosing

_MOST_INPUTS_SHOWN = 24


def report(guess: PageGuess, options: Options) -> Reading:
    confidence = as_confidence(guess.confidence)
    stages: list[Stage] = []
    if options.stages:
        stages = [Stage(name, pixels) for name, pixels in stage_pictures(guess.page).items()]
        stages += [Stage("input", pixels) for row in guess.rows for pixels in row.inputs][:_MOST_INPUTS_SHOWN]
    rows = [replace(row, complete=row.complete * guess.trust) for row in guess.rows if row.read]
    return Reading(
        lines=tuple(_line(row, guess.page, options.threshold) for row in rows),
        confidence=confidence,
        certain=confidence >= options.threshold,
        mode=options.mode,
        model="+".join(guess.models),
        width=guess.page.size[0],
        height=guess.page.size[1],
        rotation=guess.rotation,
        stages=tuple(stages),
    )


def _line(row: RowGuess, page: Page, threshold: float) -> Line:
    chars, text, space = [], "", False
    # What doubt there is about the row as a whole falls on its characters alike.
    share = math.pow(row.complete, 1 / len(row.read))
    for guess in row.chars:
        space |= guess.space_before
        if guess.text == JUNK:
            continue
        text += " " * (space and bool(text)) + guess.text
        space = False
        confidence = as_confidence(guess.confidence * share)
        chances = {label: chance * guess.presence for label, chance in guess.chances.items() if label != JUNK}
        chars.append(Char(guess.text, confidence, confidence >= threshold, page.box(*guess.bounds), chances))
    return Line(text, as_confidence(row.confidence), enclosing(char.box for char in chars), tuple(chars))
