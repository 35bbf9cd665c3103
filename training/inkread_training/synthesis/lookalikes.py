"""Texts with a mark or a letter that could pass for another character: a question mark is no 7, an arrow no 1."""

import calendar
from string import digits

import numpy as np

from inkread_training.synthesis.texts import one_of, short_number, whole_number, word

# Forms are parted by a bar. One that is given twice is drawn twice as often.
_ASIDES = "→{}|→ {}|{}←|{} ←|{}→{}|{} → {}|{}↑|{}↑|{}↓|{}↓|∼{}|∼{}|∼{}|≈{}|{}≈{}"
_ASKED = "{a}{sign}{b}=?|" * 4 + "{a}{sign}?={b}|?{sign}{a}={b}|{a}?|{a}?|{a}!|{a}!|{a}!={b}|{word}?|{word}!|?|!"
_OTHERS = "√{}|√{}|√{}|{}+√{}|{}π|±{}|{}±{}|{}≠{}|{}≤{}|{}≥{}|{}@{}|[{}]|[{}+{}]|10^-{2}|{}♥|{}☺|{} ☺|★{}|{}★|♥|☺"
_SIGNED = (
    "-{n}|-{n}|-{n}|-{a}|-.{a}|-.{c}|{a}-{b}=-{n}|{a}-{b}=-{c}|=-{n}|{a}+-{b}=|{a}--{b}=|{a}×-{b}=-{n}|-{a}+{b}=-{c}|"
    "(-{a})+(-{b})=|10^-{c}|{c}^-{c}=|{c}×10^-{c}|{a}∧{c}|{a}∧{c}={n}|{a}∧{c}={n}|{c}∧{a}=|{a}∧{c}+{b}="
)
# A stands for a capital, a for a small letter and 9 for a digit.
_CODES = "A9|A9|A9|A99|A99|A999|9A|9A|9A|99A|99A|9a|99a|9A9|A9A|AA9|AA99|A9-A9|A-99|AA9A 9AA|AA99 AAA|9 to 9|9 of 99"
# Beside a digit, nobody could tell the others from one.
_STANDS_FOR = {"A": "AABBBCDDDEFGHJKLMNPQRTUVWXY", "a": "aabcdefhkkmnp", "9": digits}
_SLASHED = "YES/NO|Yes/No|yes/no|Y/N|N/A|n/a|M/F|c/o|km/h|m/s|ON/OFF|and/or|T/F"
_AMONG_LETTERS = (
    "{one}/{two}|{one}/{two}|{one}/{two}|{one} & {two}|{one} & {two}|{A}&{B}|({one})|({one})|{one} ({two})|"
    "{A}+|{A}+|{A}-|{A}+{B}|{one}+{two}|{A}={B}|{A}={n}|{x}={n}|{x}={n}|{n}+{x}|{one}={n}|"
    "Q{small}. {n}|Q{small} {n}|{short}. {n}|{short}. {n}|{short}.{n}"
)


def code(rng: np.random.Generator) -> str:
    """A seat, a size or a postcode, in which a letter must not pass for a digit: 3D is no 30."""
    return "".join(one_of(_STANDS_FOR.get(each, each), rng) for each in _form(_CODES, rng))


def sign_among_letters(rng: np.random.Generator) -> str:
    """The slash of YES/NO is no I, and the plus of A+ no t."""
    if rng.random() < 0.1:
        return _form(_SLASHED, rng)
    case = rng.random() ** 1.5
    one, two = (word(rng, int(rng.integers(2, 6)), case) for _ in range(2))
    letters = {"A": one_of("AAABBCDEFXY", rng), "B": one_of("ABBCDY", rng), "x": one_of("xxyyabn", rng)}
    numbers = {"n": short_number(rng), "small": _small(rng)}
    short = _form("No|No|Nr|Rs|Rs|p|Fr|Tel", rng)
    return _form(_AMONG_LETTERS, rng).format(one=one, two=two, short=short, **letters, **numbers)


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


def signed(rng: np.random.Generator) -> str:
    """With a minus that must not be lost, or a power's caret, which is no 1."""
    return _form(_SIGNED, rng).format(a=_small(rng), b=_small(rng), c=rng.integers(1, 10), n=short_number(rng))


def _form(forms: str, rng: np.random.Generator) -> str:
    return str(rng.choice(forms.split("|")))


def _small(rng: np.random.Generator) -> int:
    return int(rng.integers(rng.choice([10, 100])))
