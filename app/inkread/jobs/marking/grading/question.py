"""One question of a key, and the answers that it accepts."""

import re
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache

from inkread.jobs.marking.grading.arithmetic import value_of

LETTERS = ("A", "B", "C", "D", "E")
OR = " or "
REMAINDER = r"(\d{1,20}) ?(?:r|rem|rest|reste|remainder)\.? ?(\d{1,20})"

Value = Fraction | str
"""A number; or a letter such as `B`, or a quotient with its remainder such as `3r2`."""


@dataclass(frozen=True)
class Question:
    expected: str
    """An answer, or several with ` or ` between them."""
    sum: str | None = None
    points: int | float = 1
    unit: str | None = None
    """Shown to the teacher. Only the number is marked."""

    @property
    def values(self) -> tuple[Value, ...]:
        return accepted_by(self.expected)

    @property
    def value(self) -> Value:
        return self.values[0]

    @property
    def is_letter(self) -> bool:
        return self.value in LETTERS

    def __str__(self) -> str:
        answer = f"{self.sum} = {self.expected}" if self.sum else self.expected
        points = f"({self.points:g} points)" if self.points != 1 else None
        return " ".join(filter(None, (answer, self.unit, points)))


Key = tuple[Question, ...]


def answer_value(text: str) -> Value | None:
    if (letter := text.strip("(). ").upper()) in LETTERS:
        return letter
    if division := re.fullmatch(REMAINDER, text.strip(), re.I):
        quotient, remainder = map(int, division.groups())
        return f"{quotient}r{remainder}" if remainder else Fraction(quotient)
    return value_of(text)


@lru_cache(maxsize=1024)
def accepted_by(expected: str) -> tuple[Value, ...]:
    return tuple(value for value in map(answer_value, expected.split(OR)) if value is not None)
