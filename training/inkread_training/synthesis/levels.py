"""Which characters of a line are small, or stand above or below the others."""

import re

import numpy as np

from inkread.handwriting.recognise.alphabet import RAISED

Places = list[tuple[float, float] | None]
"""For each such character its height and the y of its middle, where a digit reaches from 0 to 1."""


def raised(text: str, rng: np.random.Generator) -> Places:
    """Powers, cents, slanted fractions and the endings of ordinals."""
    places: Places = [None] * len(text)
    for found in re.finditer(r"\^(-?\d+)(/\d+$)?", text):
        size = rng.uniform(0.42, 0.7)
        is_cents = found.end() == len(text) and len(found[1].lstrip("-")) > 1
        up = rng.uniform(0.02, 0.25) if found[2] else rng.uniform(-0.2, 0.28) if is_cents else rng.uniform(-0.42, 0.16)
        places[found.start(1) : found.end(1)] = [(size, up)] * len(found[1])
        if found[2]:
            below = size, rng.uniform(0.68, 0.92)
            places[found.start(2) :] = [(rng.uniform(0.85, 1.35), 0.5), *[below] * (len(found[2]) - 1)]
    for found in re.finditer(r"(?<=\d)(st|nd|rd|th)\b", text) if rng.random() < 0.75 else ():
        size, foot = rng.uniform(0.4, 0.65), rng.uniform(0.15, 0.5)
        sizes = [size * (0.7 if letter in "snr" else 1) for letter in found[0]]
        places[found.start() : found.end()] = [(own, foot - own / 2) for own in sizes]
    return places


def run_on_zeros(text: str, places: Places, rng: np.random.Generator) -> range:
    """A quick hand ends a round number in a chain of little loops. Gives them `places`, and says which they are."""
    found = re.search(r"(?<=\d)00+\b", text)
    if not found or RAISED in text or rng.random() > 0.3:
        return range(0)
    places[found.start() : found.end()] = [(rng.uniform(0.42, 0.75), rng.uniform(0.38, 0.62))] * len(found[0])
    return range(*found.span())


def strayed(text: str, places: Places, pen: float, rng: np.random.Generator) -> None:
    """Adds a negative number's raised minus, a tiny plus, last digits that shrink, and a digit out of line."""
    if any(places):
        return
    for found in re.finditer(r"(?:^|(?<=[=(+×÷-]))-(?=\.?\d)", text) if rng.random() < 0.45 else ():
        places[found.start()] = 0.16, rng.uniform(-0.05, 0.5)
    for found in re.finditer(r"\+", text) if rng.random() < 0.15 else ():
        places[found.start()] = max(rng.uniform(0.25, 0.42), 3.5 * pen), rng.uniform(0.3, 0.75)
    if (last := re.search(r"(?<=[\d.,])\d\d$", text)) and rng.random() < 0.05:
        size = rng.uniform(0.5, 0.72)
        places[last.start() :] = [(size, 1 - size / 2)] * 2
    elif len(text) > 1 and text.isdigit() and rng.random() < 0.07:  # At its full size, it is no power.
        places[rng.choice([0, -1, -1])] = rng.uniform(0.95, 1.15), 0.5 + rng.choice([-1, 1]) * rng.uniform(0.25, 0.55)
