"""A freehand sheet's lines against a key, for an upload and for a corrected key alike."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from inkread.jobs.marking.grading.arithmetic import value_of
from inkread.jobs.marking.grading.evidence import Evidence, Lines
from inkread.jobs.marking.grading.missing_number import question_in
from inkread.jobs.marking.grading.placing import Values, place
from inkread.jobs.marking.grading.question import Key, Question, answer_value
from inkread.jobs.marking.grading.verdicts import Answer, missing_number, question_of, verdict_on


def way_for(ways: Sequence[Lines], key: Key, later_page: bool = False) -> Lines:
    """The first that holds for this key, and for this place in a child's work."""
    values = [value for question in key for value in question.values]
    decimals = any(isinstance(value, Fraction) and value.denominator != 1 for value in values)
    own = [way for way in ways if way.later_page == later_page] or ways
    return next(
        way
        for way in own
        if way.decimals in (None, decimals) and (way.starts_with is None or value_of(way.starts_with) in values[:1])
    )


def answers_to(key: Key, way: Lines) -> tuple[Answer, ...]:
    """One for each question, or without a key one for each line."""
    lines = list(way.lines)
    if not key:
        return tuple(verdict_on(line, None) for line in lines)
    if way.whole_sums and _agreeing(lines, key) < _agreeing(_across(lines), key):
        lines = _across(lines)
    placing = place(values_of(lines), list(map(_middle, lines)), way.numbers, [frozenset(q.values) for q in key])
    answers = []
    for at, (question, line, firm) in enumerate(zip(key, placing.lines, placing.firm, strict=True)):
        found = _empty_place(lines, placing.lines, at) if line is None else _as_asked(lines[line], question)
        # One letter in five agrees by chance, which shows nothing about its place.
        is_placed = firm and (placing.by_layout or not question.is_letter)
        answers.append(verdict_on(found if is_placed else replace(found, no_verdict="unplaced"), question.expected))
    if not placing.by_layout and all(answer.verdict != "check" for answer in answers):
        # A line to spare may be a second try at the question above it, so the right one does not simply count.
        strays = set(range(len(lines))) - set(placing.lines)
        for at, line in enumerate(placing.lines):
            if line is not None and {line - 1, line + 1} & strays:
                found = replace(_as_asked(lines[line], key[at]), no_verdict="unplaced")
                answers[at] = verdict_on(found, key[at].expected)
    return tuple(answers)


def values_of(lines: Sequence[Evidence]) -> list[Values]:
    """The answers in a key by which each line can be recognised."""

    def values(line: Evidence) -> Values:
        found = {answer_value(question_of(line.text)), missing_number(line.text, question_in(line)), _letter(line)}
        if isinstance(with_remainder := answer_value(line.text.rpartition("=")[2]), str):
            found.add(with_remainder)
        return frozenset(value for value in found if value is not None)

    return list(map(values, lines))


def _letter(line: Evidence) -> str | None:
    return max(line.letters, key=line.letters.__getitem__) if line.letters else None


def _as_asked(line: Evidence, question: Question) -> Evidence:
    """B and 8 look alike. The key says which kind of answer is meant, and the ink alone which one it is."""
    if not (question.is_letter and line.letters and (letter := _letter(line))):
        return line
    return replace(line, text=letter, confidence=line.letters[letter], chars=(line.letters,), rivals=())


def _across(lines: list[Evidence]) -> list[Evidence]:
    """In the order of two columns that were filled in row by row."""
    half = -(-len(lines) // 2)
    return [lines[at] for at in sorted(range(len(lines)), key=lambda at: (at % half, at))]


def _agreeing(lines: list[Evidence], key: Key) -> int:
    return sum(bool(own & {*question.values}) for own, question in zip(values_of(lines), key, strict=False))


def _middle(line: Evidence) -> float:
    return line.box[1] + line.box[3] / 2 if line.box else 0.0


def _empty_place(lines: list[Evidence], placed: list[int | None], at: int) -> Evidence:
    """Where the missing answer would stand, going by the nearest two that are on one page."""
    known = sorted(
        ((q, lines[line]) for q, line in enumerate(placed) if line is not None), key=lambda x: abs(x[0] - at)
    )
    known = [(q, line) for q, line in known if line.page == known[0][1].page]
    if len(known) < 2 or not (box := known[0][1].box):
        return Evidence("")
    (near, line), (far, other) = known[:2]
    x, y, width, height = box
    top = max(0, round(y + (at - near) * (_middle(other) - _middle(line)) / (far - near)))
    return Evidence("", box=(x, top, width, height), page=line.page)
