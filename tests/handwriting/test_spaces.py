"""Which gaps of a row are spaces."""

import pytest

from inkread.handwriting.guess import Guess
from inkread.handwriting.recognise.spaces import set_spaces


def spaced(text, middles, mode="number"):
    """Characters one unit high, of which a 1, an I and a point have hardly any width."""
    halves = [0.05 if label in "1I.,:" else 0.35 for label in text]
    chars = [
        Guess({label: 1}, (x - half, 0, x + half, 1)) for label, x, half in zip(text, middles, halves, strict=True)
    ]
    set_spaces(chars, text, 1, mode)
    return "".join(" " * char.space_before + char.text for char in chars)


@pytest.mark.parametrize(("text", "mode"), [("8896311", "number"), ("9411983", "number"), ("LETICIIA", "text")])
@pytest.mark.parametrize("pitch", [0.9, 1.3, 1.6])
def test_a_narrow_character_in_an_even_row_makes_no_space(text, mode, pitch):
    assert spaced(text, [pitch * at for at in range(len(text))], mode) == text


@pytest.mark.parametrize("pitch", [1.7, 1.8, 1.9, 2.5])
def test_a_widely_spread_row_is_parted_everywhere_or_nowhere(pitch):
    middles = [pitch * at + slip for at, slip in enumerate([0, 0.1, -0.1, 0.1, 0])]
    assert spaced("86804", middles) in ("86804", "8 6 8 0 4")


@pytest.mark.parametrize(
    ("text", "middles", "mode"),
    [
        ("3 75", [0, 1.6, 2.4], "number"),
        ("42 305", [0, 0.9, 2.6, 3.5, 4.4], "number"),
        ("3 5 8", [0, 2.5, 5], "number"),
        ("LE ROUX", [0, 0.8, 2.4, 3.2, 4, 4.8], "text"),
        ("2 FEB 66", [0, 1.1, 2, 2.9, 4, 4.9], "text"),
        ("2 N0V 66", [0, 1.1, 2, 2.9, 4, 4.9], "text"),
        ("2FAB66", [0, 1.0, 1.9, 2.8, 3.8, 4.7], "text"),
        ("No 4072", [0, 0.9, 2.1, 3, 3.9, 4.8], "text"),
    ],
)
def test_numbers_words_and_the_parts_of_a_date_are_parted(text, middles, mode):
    assert spaced(text.replace(" ", ""), middles, mode) == text


@pytest.mark.parametrize(
    ("text", "middles"),
    [
        ("3.5 4.5", [0, 0.5, 1, 2.3, 2.8, 3.3]),
        ("9:45 9:50", [0, 0.5, 1, 1.8, 3.1, 3.6, 4.1, 4.9]),
        ("3.04.25", [0, 0.5, 1, 1.9, 2.4, 2.9, 3.7]),
        ("3, 5, 8", [0, 0.5, 1.4, 1.9, 2.8]),
        ("3,5,8", [0, 0.5, 1, 1.5, 2]),
        ("3,500,000", [0, 0.5, 1.4, 2.2, 3, 3.5, 4.4, 5.2, 6]),
        ("2. 45", [0, 0.5, 2, 2.8]),
        ("2.45", [0, 0.5, 1.5, 2.3]),
        ("2.45", [0, 1.4, 2.9, 3.7]),
        ("20 -35", [0, 0.8, 2.3, 3.1, 3.9]),
        ("20-35", [0, 0.8, 2.5, 4.2, 5]),
    ],
)
def test_the_numbers_of_a_list_are_parted_and_those_of_a_date_or_a_range_are_not(text, middles):
    assert spaced(text.replace(" ", ""), middles) == text
