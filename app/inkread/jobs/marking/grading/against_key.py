"""A freehand sheet's lines against a key, for an upload and for a corrected key alike."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from inkread.jobs.marking.grading.arithmetic import value_of
from inkread.jobs.marking.grading.evidence import Evidence, Lines
from inkread.jobs.marking.grading.key import Key
from inkread.jobs.marking.grading.placing import place
from inkread.jobs.marking.grading.verdicts import Answer, question_of, verdict_on
from inkread.pictures.decode import Box


def way_for(ways: Sequence[Lines], key: Key) -> Lines:
    """The first that holds for this key."""
    decimals = any(question.value.denominator != 1 for question in key)
    return next(
        way
        for way in ways
        if way.decimals in (None, decimals) and (way.starts_with is None or value_of(way.starts_with) == key[0].value)
    )


def answers_to(key: Key, way: Lines) -> tuple[Answer, ...]:
    """One for each question, or without a key one for each line."""
    lines = list(way.lines)
    if not key:
        return tuple(verdict_on(line, None) for line in lines)
    if way.whole_sums and _agreeing(lines, key) < _agreeing(_across(lines), key):
        lines = _across(lines)
    placing = place(_values(lines), list(map(_middle, lines)), way.numbers, [question.value for question in key])
    answers = []
    for at, (question, line, firm) in enumerate(zip(key, placing.lines, placing.firm, strict=True)):
        found = Evidence("", box=_empty_place(lines, placing.lines, at)) if line is None else lines[line]
        answers.append(verdict_on(found if firm else replace(found, no_verdict="unplaced"), question.expected))
    if not placing.by_layout and all(answer.verdict != "check" for answer in answers):
        # A line to spare may be a second try at the question above it, so the right one does not simply count.
        strays = set(range(len(lines))) - set(placing.lines)
        for at, line in enumerate(placing.lines):
            if line is not None and {line - 1, line + 1} & strays:
                answers[at] = verdict_on(replace(lines[line], no_verdict="unplaced"), key[at].expected)
    return tuple(answers)


def _values(lines: list[Evidence]) -> list[Fraction | None]:
    return [value_of(question_of(line.text)) for line in lines]


def _across(lines: list[Evidence]) -> list[Evidence]:
    """In the order of two columns that were filled in row by row."""
    half = -(-len(lines) // 2)
    return [lines[at] for at in sorted(range(len(lines)), key=lambda at: (at % half, at))]


def _agreeing(lines: list[Evidence], key: Key) -> int:
    return sum(value == question.value for value, question in zip(_values(lines), key, strict=False))


def _middle(line: Evidence) -> float:
    return line.box[1] + line.box[3] / 2 if line.box else 0.0


def _empty_place(lines: list[Evidence], placed: list[int | None], at: int) -> Box | None:
    """Where the missing answer would stand, going by the nearest two that are there."""
    known = sorted(
        ((q, lines[line]) for q, line in enumerate(placed) if line is not None), key=lambda x: abs(x[0] - at)
    )
    if len(known) < 2 or not (box := known[0][1].box):
        return None
    (near, line), (far, other) = known[:2]
    x, y, width, height = box
    return x, max(0, round(y + (at - near) * (_middle(other) - _middle(line)) / (far - near))), width, height
