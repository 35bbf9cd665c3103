"""Each step that repairs an earlier one has a case here that fails without it."""

from types import SimpleNamespace

import numpy as np
import pytest
from PIL import Image

from inkread.handwriting.detect.pieces import level_piece
from inkread.handwriting.guess import Guess
from inkread.handwriting.recognise.alphabet import CHARACTERS, LEFT_OUT, LINE_CLASSES
from inkread.handwriting.recognise.context import settle
from inkread.handwriting.recognise.phrases import read_phrases
from inkread.handwriting.view import View
from inkread_training.synthesis.pages import photograph_page
from scripts import ink_of, strokes_of


def test_a_doubtful_phrase_is_settled_by_reading_it_at_other_heights():
    opinions = iter([{"1": 5.2, "7": 5}, {"1": 2, "7": 9}])

    def run(batch):
        logits = np.full((batch.shape[-1] // 4, len(LINE_CLASSES)), -9, np.float32)
        logits[:, 0] = 0
        for label, logit in next(opinions).items():
            logits[:, LINE_CLASSES.index(label)] = logit
        return logits[None]

    network = SimpleNamespace(card={"input": {"cut": "tall"}}, classes=LINE_CLASSES, temperature=1, run=run)
    view = View(255 - ink_of("7", height=21), False, np.eye(3), (40, 48))
    (phrase,) = read_phrases(view, [level_piece(13, 27, 24, 21)], None, network, "number")
    assert phrase.text == "7"


@pytest.mark.parametrize(
    ("mode", "seen", "text"),
    [
        ("text", [{"B": 1}, {"0": 0.6, "O": 0.4}, {"X": 1}], "BOX"),
        ("math", [{"(": 1}, {"2": 1}, {"+": 1}, {"3": 1}, {"1": 0.6, ")": 0.4}], "(2+3)"),
        ("number", [{"4": 1}, {"/": 0.6, "1": 0.4}], "41"),
    ],
)
def test_neighbours_settle_a_look_alike(mode, seen, text):
    chars = [Guess(dict.fromkeys(CHARACTERS[mode] + LEFT_OUT, 0.0) | own, (0, 0, 1, 1)) for own in seen]
    settle(chars, mode)
    assert "".join(char.text for char in chars) == text


def photo(ink, condition="plain"):
    return photograph_page(ink, condition, np.random.default_rng(0))


@pytest.mark.parametrize("digit", "279")
def test_one_large_digit_in_a_fine_pencil_is_read(reader, digit):
    assert reader.read(photo(ink_of(digit, height=420, pen=2.5, margin=0.3), "pencil")).text == digit


@pytest.mark.parametrize("degrees", [25, 33])
def test_a_steep_page_is_levelled(reader, degrees):
    ink = Image.fromarray(ink_of("20457\n386\n9134", height=40, margin=1)).rotate(degrees, Image.BICUBIC, expand=True)
    assert reader.read(photo(np.asarray(ink))).text == "20457\n386\n9134"


def test_a_large_digit_that_falls_apart_from_close_by_is_read_from_further_off(reader):
    assert reader.read(photo(ink_of("3", height=420, pen=2.5, margin=0.3), "squared")).text == "3"


def test_bold_light_digits_that_fill_their_crop_are_read_in_the_other_polarity(reader):
    ink = ink_of(strokes_of("25", gap=0.12), height=44, pen=9, margin=0)
    reading = reader.read((50 + 0.6 * ink + np.random.default_rng(0).normal(0, 4, ink.shape)).astype(np.uint8))
    assert (reading.text, reading.certain) == ("25", False)
