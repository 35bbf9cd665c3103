"""Texts with a mark that is no character of ours, but could pass for one: a question mark is no 7, an arrow no 1."""

import calendar

import numpy as np

from inkread_training.synthesis.texts import one_of, short_number, whole_number, word

# Forms are parted by a bar. One that is given twice is drawn twice as often.
_ASIDES = "→{}|→ {}|{}←|{} ←|{}→{}|{} → {}|{}↑|{}↑|{}↓|{}↓|∼{}|∼{}|∼{}|≈{}|{}≈{}"
_ASKED = "{a}{sign}{b}=?|" * 4 + "{a}{sign}?={b}|?{sign}{a}={b}|{a}?|{a}?|{a}!|{a}!|{a}!={b}|{word}?|{word}!|?|!"
_OTHERS = "√{}|√{}|√{}|{}+√{}|{}π|±{}|{}±{}|{}≠{}|{}≤{}|{}≥{}|{}@{}|[{}]|[{}+{}]|10^-{2}|{}♥|{}☺|{} ☺|★{}|{}★|♥|☺"


def with_aside(rng: np.random.Generator) -> str:
    """A number with an ordinal's ending, a prime, an arrow or a tilde."""
    kind = rng.random()
    if kind < 0.3:
        day = int(rng.integers(1, rng.choice([5, 32])))
        ending = {1: "st", 2: "nd", 3: "rd"}.get(day % 10 * (day // 10 != 1), "th")
        return f"{day}{ending}" + f" {calendar.month_abbr[int(rng.integers(1, 13))]}" * (rng.random() < 0.4)
    if kind < 0.48:
        return f"{rng.integers(1, 100)}'{whole_number(int(rng.choice([3, 3, 3, 2])), rng)}"
    return _form(_ASIDES, rng).format(short_number(rng), short_number(rng))


def asked(rng: np.random.Generator) -> str:
    """With a question mark or an exclamation mark."""
    letters = word(rng, int(rng.integers(2, 6)), rng.random())
    return _form(_ASKED, rng).format(a=_small(rng), b=_small(rng), sign=one_of("++-×÷", rng), word=letters)


def other_sign(rng: np.random.Generator) -> str:
    """With a sign of higher mathematics, or a doodle."""
    return _form(_OTHERS, rng).format(_small(rng), _small(rng), rng.integers(1, 10))


def _form(forms: str, rng: np.random.Generator) -> str:
    return str(rng.choice(forms.split("|")))


def _small(rng: np.random.Generator) -> int:
    return int(rng.integers(rng.choice([10, 100])))
