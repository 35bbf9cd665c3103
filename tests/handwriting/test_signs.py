"""Signs and powers that people write higher, longer or smaller than a schoolbook does."""

import numpy as np
import pytest

from inkread_training.synthesis.pages import photograph_page
from scripts import drawing, ink_of, small, strokes_of


def row(*parts):
    """Each part is a text, or strokes that begin at x = 0."""
    strokes, x = [], 0
    for part in parts:
        own = strokes_of(part) if isinstance(part, str) else part
        strokes += [np.add(stroke, (x, 0)) for stroke in own]
        x = max(stroke[:, 0].max() for stroke in strokes) + 0.2
    return strokes


HIGH_MINUS = [[(0, 0.1), (0.4, 0.1)]]
CARET = [[(0, 0.35), (0.22, -0.05), (0.45, 0.35)]]
RING = [[(0.11 + 0.11 * np.cos(turn), 0.9 + 0.11 * np.sin(turn)) for turn in np.linspace(0, 6.3, 12)]]
ROWS = {
    "a raised minus": (row(HIGH_MINUS, "86"), "-86"),
    "a negative answer": (row("2-9=", HIGH_MINUS, "7"), "2-9=-7"),
    "a minus after a plus": (row("9+", HIGH_MINUS, "8="), "9+-8="),
    "a long minus": (row([[(0, 0.5), (1.5, 0.5)]], "79"), "-79"),
    "a long equals sign": (row("7+3", [[(0, 0.35), (1.5, 0.35)], [(0, 0.65), (1.5, 0.65)]], "10"), "7+3=10"),
    "a point after a minus": (row("-.6"), "-.6"),
    "a ring for a point": (row("24", RING, "9"), "24.9"),
    "a tall colon": (row("4", [[(0, 0.03), (0.02, 0.04)], [(0, 0.97), (0.02, 0.98)]], "32"), "4:32"),
    "a caret": (row("4", CARET, "3=64"), "4^3=64"),
    "a caret before two digits": (row("2", CARET, "10"), "2^10"),
    "a high power": (row("6", small("3", 0, -0.65), "=216"), "6^3=216"),
    "a high power alone": (row("83", small("2", 0, -0.7)), "83^2"),
    "a fifth power": (row("2", small("5", 0, -0.35), "=32"), "2^5=32"),
    "a negative power": (row("10", small("-4", 0, -0.35)), "10^-4"),
}


@pytest.mark.parametrize(("strokes", "text"), ROWS.values(), ids=ROWS)
def test_it_is_read_on_the_pad(reader, strokes, text):
    assert reader.read(drawing(strokes, height=100, pen=8), "auto").text == text


@pytest.mark.parametrize(("strokes", "text"), ROWS.values(), ids=ROWS)
def test_it_is_read_in_a_photo(reader, strokes, text):
    photo = photograph_page(ink_of(strokes, height=50, pen=3.5), "plain", np.random.default_rng(0))
    assert reader.read(photo, "auto").text == text


def test_the_digits_after_a_caret_are_no_cents(reader):
    reading = reader.read(drawing(row("2", CARET, "10"), height=100, pen=8), "number")
    assert (reading.text, reading.certain) == ("2 10", False)
