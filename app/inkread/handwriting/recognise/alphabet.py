"""The line network's classes, and what each of them is in each mode."""

from functools import cache
from string import ascii_letters, digits

import numpy as np

JUNK = "?"
"""A scribble, cursive, or another script."""
STRUCK = "~"
UNIT = "%"
"""Any sign of a unit or a currency."""
DOTS = "…"
RAISED = "^"
"""Stands before digits that are small and raised: a power, cents, or the top of a slanted fraction."""
DITTO, TICK = '"', "✓"
MIDDLE_DOT = "·"
"""A decimal point in Britain, and a times sign in Germany."""
OTHER = "!"
"""A clear sign or doodle that we do not read, such as ? or √. It is left out like JUNK, but its row reads well."""
# A new class goes last, so that an older network's are the first of these.
LINE_CLASSES = ["", *digits, *".,-+*=/()", *ascii_letters, JUNK, *":÷<>", DOTS, UNIT, STRUCK, RAISED, DITTO, TICK]
LINE_CLASSES += [MIDDLE_DOT, OTHER]

MIXED = "mixed"
"""As `text`, with the signs within numbers. `auto` reads `3 MAY 9:45` so, and calls it `text`."""
CHARACTERS = {
    "digit": digits,
    "number": digits + ".,-/:",
    "math": digits + ".,-+*=/()<>r^",
    "text": digits + ascii_letters,
    MIXED: digits + ascii_letters + ".,-/:",
}
LETTER, SIGN = "_", "#"
"""Any letter, and any sign, that is no character of the mode."""
LEFT_OUT = LETTER + SIGN + UNIT + STRUCK + JUNK
CLOSING_MARKS = ".·,-="
"""After a number's last digit, as on a cheque, these are no part of it."""

_SPELLINGS = {
    "number": {MIDDLE_DOT: "."},
    "math": dict(zip("xX·÷:R" + DOTS, "***//rr", strict=True)),
    "text": {"*": "X"},
    MIXED: {"*": "X", MIDDLE_DOT: "."},
}
# A caller who names a mode says what to expect: there a stroke like ( is more likely a 1, and an O is a 0.
_UNLIKELY = {
    "digit": dict.fromkeys(ascii_letters + "()/" + JUNK, 0.03),
    "number": dict.fromkeys("()", 0.15),
    "text": dict.fromkeys("()/*+<>" + UNIT, 0.15),
    MIXED: dict.fromkeys("()*+<>" + UNIT, 0.15),
}
_FIRST_CHOICES = {
    "digit": digits,
    "number": digits + ".,-+*=",
    "math": digits + ".,-+*=/()",
    "text": CHARACTERS["text"],
}


@cache
def folding(mode: str) -> np.ndarray:
    """LINE_CLASSES x (the mode's characters, then LEFT_OUT): how much each class counts for each."""
    labels = CHARACTERS[mode] + LEFT_OUT
    weights = np.zeros((len(LINE_CLASSES), len(labels)), np.float32)
    for index, own in enumerate(LINE_CLASSES[1:], 1):
        label = {OTHER: JUNK, **_SPELLINGS.get(mode, {})}.get(own, own)
        label = label if label in labels else LETTER if own.isalpha() else SIGN
        weights[index, labels.index(label)] = _UNLIKELY.get(mode, {}).get(own, 1)
    return weights


def first_choices(mode: str, classes: list[str]) -> list[bool]:
    """A network that takes the ink alone was only ever asked to choose among these."""
    return [label in ("", JUNK) or label in _FIRST_CHOICES.get(mode, label) for label in classes]
