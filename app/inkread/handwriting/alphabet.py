"""The line network's classes, and those among which each mode chooses."""

from string import ascii_letters, digits

JUNK = "?"
"""Ink that is no character of the mode."""
LINE_CLASSES = ["", *digits, *".,-+*=/()", *ascii_letters, JUNK]

CHARACTERS = {"digit": digits, "number": digits + ".,-", "math": digits + ".,-+*=/()", "text": digits + ascii_letters}
# In a number, a stroke like ( or / is a 1. But + * = look like no digit, and must not be forced into one.
CHOICES = {**CHARACTERS, "number": CHARACTERS["number"] + "+*="}
CLOSING_MARKS = ".,-="
"""After a number's last digit, as on a cheque, these are no part of it."""


def allowed(mode: str, classes: list[str]) -> list[bool]:
    return [label in ("", JUNK) or label in CHOICES[mode] for label in classes]
