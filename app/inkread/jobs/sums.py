"""What a line of arithmetic comes to: a sum's value, or whether an equation is true."""

import operator
import re
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

from inkread.jobs.marking.grading.arithmetic import MAX_LENGTH, NotArithmetic, evaluate, spell, tidy

_RELATIONS = {"=": operator.eq, "<": operator.lt, ">": operator.gt, "<=": operator.le, ">=": operator.ge}
_RELATION = re.compile(r"([<>]?=|[<>])")
_OPERATION = re.compile(r"[\d).,] ?[-+*/(^]")
_WITH_REMAINDER = re.compile(r"(\d+) ?/ ?(\d+) ?= ?(\d+) ?[rR] ?(\d+)")
_THOUSANDS = re.compile(r"(?<![\d.,])[1-9]\d{0,2}(,\d{3})+(?![\d,])")


@dataclass(frozen=True)
class Outcome:
    """Neither is set for a line that is no arithmetic."""

    value: str | None = None
    true: bool | None = None


def work_out(line: str) -> Outcome:
    """1,250 may be a thousand and more or one and a quarter, so such a line is worked out both ways."""
    if len(line) > MAX_LENGTH:
        return Outcome()
    text = tidy(line.replace("≤", "<=").replace("≥", ">=")).rstrip("=?_ ")
    spellings = (_THOUSANDS.sub(lambda number: number[0].replace(",", ""), text), text)
    outcomes = [_outcome(spelling) for spelling in dict.fromkeys(spellings)]
    if truths := [outcome.true for outcome in outcomes if outcome.true is not None]:
        return Outcome(true=any(truths))
    return Outcome(" or ".join(dict.fromkeys(outcome.value for outcome in outcomes if outcome.value)) or None)


def _outcome(text: str) -> Outcome:
    if division := _WITH_REMAINDER.fullmatch(text):
        dividend, divisor, quotient, remainder = map(int, division.groups())
        return Outcome(true=divisor > 0 and divmod(dividend, divisor) == (quotient, remainder))
    parts = _RELATION.split(text)
    try:
        values = [evaluate(side) for side in parts[::2]]
    except NotArithmetic:
        return Outcome()
    except ZeroDivisionError:
        return Outcome("undefined")
    if signs := parts[1::2]:
        return Outcome(true=all(_RELATIONS[sign](*pair) for sign, pair in zip(signs, pairwise(values), strict=True)))
    return Outcome(_spelt(values[0]) if _OPERATION.search(text) else None)


def _spelt(value: Fraction) -> str:
    exact = spell(value)
    return f"{exact} ≈ {float(value):.6g}" if "/" in exact else exact
