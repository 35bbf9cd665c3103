"""Rules between a form's fields, such as `total = a + b`. They change what is certain, and never what was read."""

import math
import operator
import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from inkread.errors import InvalidRequest
from inkread.jobs.forms.values import Value, number_of
from inkread.reading import as_confidence

_COMPARISONS = {"<=": operator.le, ">=": operator.ge, "=": operator.eq, "<": operator.lt, ">": operator.gt}
# The chance that a sum holds all the same: with one field misread, so that the writer must have slipped too; with
# several; and with several that say the same, since one hand is misread in one way.
_BY_SLIP, _BY_CHANCE, _BY_SAME_HAND = 0.003, 0.05, 0.6
_MOST_IN_BROKEN_RULE = 0.5

Term = tuple[int, str | Decimal]
"""1 or -1, and a field's name or a number."""


@dataclass(frozen=True)
class Rule:
    text: str
    terms: tuple[Term, ...]
    """All moved to the left side, to be compared with 0."""
    comparison: str

    @property
    def names(self) -> list[str]:
        return list(dict.fromkeys(term for _, term in self.terms if isinstance(term, str)))

    def holds(self, texts: Mapping[str, str]) -> bool | None:
        """An empty field counts as 0. None where all are empty, or one is no number."""
        if not any(texts[name] for name in self.names):
            return None
        total = Decimal(0)
        for sign, term in self.terms:
            number = number_of(texts[term] or "0") if isinstance(term, str) else term
            if number is None:
                return None
            total += sign * number
        return bool(_COMPARISONS[self.comparison](total, 0))


def parse_rule(text: str, names: Collection[str]) -> Rule:
    """Names may hold spaces and signs, so at each place the longest one that fits is taken."""
    known = "".join(f"{re.escape(name)}|" for name in sorted(names, key=len, reverse=True))
    term = re.compile(rf"\s*({known}[0-9]{{1,15}}(?:\.[0-9]{{1,6}})?)\s*(<=|>=|[-+=<>]|$)")
    terms: list[Term] = []
    comparisons: list[str] = []
    at, after = 0, "+"
    while after:
        if not (found := term.match(text, at)):
            unknown = re.split("[-+=<>]", text[at:])[0].strip()
            reason = f"names {unknown!r}, which is no field of numbers" if unknown else "lacks a field beside a sign"
            raise InvalidRequest(f"The rule {text!r} {reason}.")
        sign = (-1 if after == "-" else 1) * (-1 if comparisons else 1)
        terms.append((sign, found[1] if found[1] in names else Decimal(found[1])))
        at, after = found.end(), found[2]
        comparisons += [after] * (after in _COMPARISONS)
    if len(comparisons) != 1:
        raise InvalidRequest(f"The rule {text!r} needs one of = <= >= < >, as in total = a + b.")
    return Rule(text, tuple(terms), comparisons[0])


def apply_rules(
    rules: Sequence[Rule], values: Mapping[str, Value], threshold: float
) -> tuple[dict[str, Value], list[str]]:
    """The values with their confidence after the rules, and the rules that fail. A checked value stays certain."""
    texts = {name: value.text for name, value in values.items()}
    verdicts = [(rule, rule.holds(texts)) for rule in rules]
    result = dict(values)
    for rule, holds in verdicts:
        if holds and rule.comparison == "=":
            chance = as_confidence(_chance_that_all_are_right([values[name] for name in rule.names]))
            for name in rule.names:
                if chance > result[name].confidence:
                    result[name] = replace(result[name], confidence=chance, certain=chance >= threshold)
    broken = [rule for rule, holds in verdicts if holds is False]
    for name in {name for rule in broken for name in rule.names if not values[name].checked}:
        result[name] = replace(
            values[name], confidence=min(values[name].confidence, _MOST_IN_BROKEN_RULE), certain=False
        )
    return result, [rule.text for rule in broken]


def _chance_that_all_are_right(values: list[Value]) -> float:
    chances = [value.confidence for value in values]
    right = math.prod(chances)
    if right == 0:
        return 0.0
    one_wrong = sum(right / chance * (1 - chance) for chance in chances)
    written = [value.text for value in values if value.text]
    by_chance = _BY_SAME_HAND if len(set(written)) < len(written) else _BY_CHANCE
    return right / (right + _BY_SLIP * one_wrong + by_chance * max(0.0, 1 - right - one_wrong))
