"""Which line answers which question, when a student may have skipped one or written something else between them."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from statistics import median_low

import numpy as np

from inkread.jobs.marking.grading.question import Value

Values = frozenset[Value]
"""What a line may be taken for, or what a question accepts."""

# Against 1 for an answer that differs from the key: a skip and a stray line together beat two wrong answers.
_SKIP_COST = 0.75
# How far a gap may be from a whole number of lines.
_GAP_TOLERANCE = 0.35


@dataclass(frozen=True)
class Placing:
    lines: list[int | None]
    """For each question, the index of its line."""
    firm: list[bool]
    """For each question, whether a verdict may rest on this place."""
    by_layout: bool
    """False where the page alone did not show the places, so that a person has to look."""


def place(
    values: Sequence[Values], middles: Sequence[float], numbers: Sequence[int] | None, key: Sequence[Values]
) -> Placing:
    """`values`, `middles` (height on the page) and `numbers` (the student's own numbering) are those of the lines."""
    guess, unique = _by_value(values, key)
    if numbers and numbers[0] >= 1 and numbers[-1] <= len(key):
        questions: list[int] | None = [number - 1 for number in numbers]
    else:
        questions = list(range(len(key))) if len(values) == len(key) else _by_gaps(middles, len(key))

    def agreeing(lines: list[int | None]) -> list[bool]:
        return [line is not None and bool(values[line] & value) for line, value in zip(lines, key, strict=True)]

    if questions is not None:
        lines = [questions.index(question) if question in questions else None for question in range(len(key))]
        # A skipped line and a stray one leave the count right, and every answer between them in the wrong place.
        if sum(agreeing(lines)) >= sum(agreeing(guess)):
            return Placing(lines, [True] * len(key), True)
    no_coincidence = sum(agreeing(guess)) >= max(2, len(values) / 2)
    return Placing(guess, [no_coincidence and a and b for a, b in zip(agreeing(guess), unique, strict=True)], False)


def _by_gaps(middles: Sequence[float], count: int) -> list[int] | None:
    """Where the empty lines between the answers make up exactly what is missing."""
    gaps = [below - above for above, below in pairwise(middles)]
    if len(gaps) < 2 or min(gaps) <= 0:
        return None
    steps = [gap / median_low(gaps) for gap in gaps]
    if any(abs(step - max(1, round(step))) > _GAP_TOLERANCE for step in steps):
        return None
    questions = list(accumulate(map(round, steps), initial=0))
    return questions if questions[-1] == count - 1 else None


def _by_value(values: Sequence[Values], key: Sequence[Values]) -> tuple[list[int | None], list[bool]]:
    """The cheapest alignment, and for each question whether all that are as cheap give it the same line."""
    differs = np.array([[not value & wanted for wanted in key] for value in values], float).reshape(
        len(values), len(key)
    )
    before, after = _costs(differs), _costs(differs[::-1, ::-1])[::-1, ::-1]
    best = before[-1, -1]
    paired = before[:-1, :-1] + differs + after[1:, 1:] == best
    skipped = (before[:, :-1] + _SKIP_COST + after[:, 1:] == best).any(axis=0)
    lines: list[int | None] = []
    line = 0
    for question in range(len(key)):
        # Pass over stray lines while that is the only cheapest way on.
        while line < len(values) and after[line, question] not in (
            differs[line, question] + after[line + 1, question + 1],
            _SKIP_COST + after[line, question + 1],
        ):
            line += 1
        takes = line < len(values) and after[line, question] == differs[line, question] + after[line + 1, question + 1]
        lines.append(line if takes else None)
        line += bool(takes)
    return lines, ((paired.sum(axis=0) == 1) & ~skipped).tolist()


def _costs(differs: np.ndarray) -> np.ndarray:
    """Edit distance between the first i lines and the first j questions."""
    rows, columns = differs.shape
    skips = np.arange(columns + 1) * _SKIP_COST
    costs = np.tile(skips, (rows + 1, 1))
    for row in range(rows):
        step = costs[row] + _SKIP_COST
        step[1:] = np.minimum(step[1:], costs[row, :-1] + differs[row])
        costs[row + 1] = np.minimum.accumulate(step - skips) + skips
    return costs
