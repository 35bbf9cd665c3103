"""Each step that repairs an earlier one has a case here that fails without it."""

import re
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from PIL import Image

from inkread.handwriting import second_look
from inkread.handwriting.detect.maps import CELL_PX, CORE, HEIGHT, INK, USUAL_HEIGHT_PX
from inkread.handwriting.detect.pieces import level_piece
from inkread.handwriting.detect.scale import look
from inkread.handwriting.guess import Guess
from inkread.handwriting.recognise.alphabet import CHARACTERS, LEFT_OUT, LINE_CLASSES, SIGN
from inkread.handwriting.recognise.candidates import Candidate, Phrase
from inkread.handwriting.recognise.characters import LineReader
from inkread.handwriting.recognise.context import settle
from inkread.handwriting.recognise.months import with_month
from inkread.handwriting.recognise.phrases import read_phrases
from inkread.handwriting.recognise.spelling import spelt
from inkread.handwriting.report import text_of
from inkread.handwriting.transcript import Transcript
from inkread.handwriting.view import View
from inkread.options import Options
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


@pytest.mark.parametrize(("frames", "count"), [("Ii", 1), (".,", 1), ("I I", 2), ("Il", 2)])
def test_a_character_that_the_network_names_in_two_ways_is_read_once(monkeypatch, frames, count):
    monkeypatch.setattr("inkread.handwriting.recognise.phrases._SECOND_LOOK_BELOW", 0)

    def run(batch):
        labels = [*frames.center(batch.shape[-1] // 4)]
        return 20.0 * np.equal.outer([label.strip() for label in labels], LINE_CLASSES)[None]

    network = SimpleNamespace(card={"input": {"cut": "tall"}}, classes=LINE_CLASSES, temperature=1, run=run)
    view = View(255 - ink_of("1", height=21), False, np.eye(3), (40, 48))
    (phrase,) = read_phrases(view, [level_piece(13, 27, 24, 21)], None, network, "text")
    assert len(phrase.text) == count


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


def phrase_of(*seen):
    candidates = [
        Candidate(max(own, key=own.get), np.array([own.get(label, 1e-6) for label in LINE_CLASSES]), 1, (0, 0, 1, 1))
        for own in ({each: 1} if isinstance(each, str) else each for each in seen)
    ]
    return Phrase(level_piece(0, 1, 0, 1), candidates)


@pytest.mark.parametrize(
    ("seen", "text"),
    [
        ([*"20J", {"O": 0.9, "U": 0.1}, *"L65"], "20JUL65"),
        ([*"9De", {"e": 0.8, "c": 0.2}], "9Dec"),
        ([{"0": 0.7, "O": 0.3}, *"CT30"], "OCT30"),
        ([*"MA", {"X": 0.999, "Y": 0.001}, *"50"], "MAX50"),
        ([*"5MA", {"V": 0.6, "Y": 0.4}, *"OR"], "5MAVOR"),
    ],
)
def test_a_month_is_spelt_from_the_chances_but_never_for_certain(seen, text):
    read, month = phrase_of(*seen), with_month(phrase_of(*seen))
    assert month.text == text
    assert read.text == text or min(each.chances.max() for each in month.present) < 0.8


def test_a_sign_that_is_left_out_may_have_been_a_minus():
    seen = [{SIGN: 0.6, "-": 0.4}, {"9": 1}]
    row = spelt([Guess(dict.fromkeys(CHARACTERS["number"], 0.0) | own, (0, 0, 1, 1)) for own in seen], "number")
    assert (row.text, row.chance) == ("9", pytest.approx(0.6))


def surely_seen(written, mode):
    chars = [
        Guess(
            dict.fromkeys(CHARACTERS["text"] + CHARACTERS[mode], 0.0) | {label: 1}, (0, 0, 1, 1), space_before=bool(gap)
        )
        for gap, label in re.findall(r"( ?)(\S)", written)
    ]
    return spelt(chars, mode)


@pytest.mark.parametrize(
    ("written", "chance"),
    [("5+5)-5", 0.5), ("(1+5))/2", 0.5), ("2*(3+41", 0.5), ("3+2=2)", 0.5), ("(5+5)-5", 1), ("1) 3+4= 2) (5+6)=", 1)],
)
def test_a_bracket_without_its_partner_leaves_a_sum_doubtful(written, chance):
    assert surely_seen(written, "math").chance == chance


def test_a_power_without_its_digit_leaves_a_sum_doubtful():
    assert [surely_seen(written, "math").chance for written in ("13^", "7^=49", "7^2=49")] == [0.5, 0.5, 1]


@pytest.mark.parametrize(
    ("seen", "text", "is_doubted"),
    [
        ([*"466", {")": 0.99, "1": 0.01}], "4661", True),
        (["-", {"(": 0.99, "6": 0.01}, *"3,38"], "-63,38", True),
        ([*"5,,2"], "5,,2", True),
        ([*"<0.5"], "0.5", True),
        ([*"86+*=31"], "8631", True),
        ([*"(943)"], "943", False),
        ([*"871="], "871", False),
    ],
)
def test_a_stray_mark_in_a_number_leaves_it_doubtful(reader, seen, text, is_doubted):
    row = LineReader(reader.registry, Options()).read(phrase_of(*seen), "number")
    assert (row.text, row.chance <= 0.5) == (text, is_doubted)


@pytest.mark.parametrize(
    ("seen", "text"),
    [
        ("ANN-MARIE", "ANN MARIE"),
        ("ANN--MARIE", "ANN MARIE"),
        ("No.7648", "No 7648"),
        ("J.BROWN", "J BROWN"),
        ("U.S.A", "USA"),
        ("AN.N", "ANN"),
    ],
)
def test_a_hyphen_or_a_stop_parts_two_words(reader, seen, text):
    assert text_of(LineReader(reader.registry, Options("text")).read(phrase_of(*seen), "text")) == text


def test_a_likely_digit_stays_one_among_the_letters_of_a_code(reader):
    assert (
        text_of(LineReader(reader.registry, Options("text")).read(phrase_of("H", {"6": 0.85, "G": 0.15}, "P"), "text"))
        == "H6P"
    )


def test_a_speck_far_before_a_number_is_no_point():
    assert [surely_seen(written, "number").text for written in (". 854", ".854")] == ["854", ".854"]


def test_a_look_from_further_off_may_not_leave_out_what_was_hard_to_read(monkeypatch):
    def transcript(height, *seen):
        row = phrase_of(*seen)
        placed = [replace(each, bounds=(50 * at, 0, 50 * at + 20, height)) for at, each in enumerate(row.present)]
        return Transcript(view, SimpleNamespace(height=height, pieces=[row.piece]), [Phrase(row.piece, placed)])

    view = View(np.zeros((100, 100), np.uint8), True, np.eye(3), (100, 100))
    close, far = transcript(20, "4", {"2": 0.5}), transcript(30, "4")
    monkeypatch.setattr(second_look, "look", lambda *_: far.detection)
    monkeypatch.setattr(second_look, "transcribe", lambda *_: far)
    assert second_look.from_further_off(close, view, SimpleNamespace(finder=None), "number") is close


@pytest.mark.parametrize(("top", "pieces"), [(10, 2), (20, 1)])
def test_a_stroke_without_a_core_is_read_only_in_line_with_a_row(monkeypatch, top, pieces):
    maps, tall = np.full((40, 40, 8), -9, np.float32), round(USUAL_HEIGHT_PX / CELL_PX)
    maps[..., HEIGHT] = 0
    maps[9 + tall // 2 : 11 + tall // 2, 14:26, CORE] = maps[top : top + tall, 9, INK] = 9
    monkeypatch.setattr("inkread.handwriting.detect.scale._maps", lambda *_: maps)
    assert len(look(np.zeros((40 * CELL_PX, 40 * CELL_PX), np.uint8), None, 1).pieces) == pieces


def photo(ink, condition="plain"):
    return photograph_page(ink, condition, np.random.default_rng(0))


@pytest.mark.parametrize("digit", "279")
def test_one_large_digit_in_a_fine_pencil_is_read(reader, digit):
    assert reader.read(photo(ink_of(digit, height=420, pen=2.5, margin=0.3), "pencil")).text == digit


@pytest.mark.parametrize("degrees", [25, 33])
def test_a_steep_page_is_levelled(reader, degrees):
    ink = Image.fromarray(ink_of("20457\n386\n9134", height=40, margin=1)).rotate(degrees, Image.BICUBIC, expand=True)
    assert reader.read(photo(np.asarray(ink))).text == "20457\n386\n9134"


@pytest.mark.parametrize("digit", "058")
def test_a_large_digit_that_falls_apart_from_close_by_is_read_from_further_off(reader, digit):
    assert reader.read(photo(ink_of(digit, height=600, pen=4, margin=0.3), "squared")).text == digit


@pytest.mark.parametrize("digit", "23569")
def test_a_large_hairline_digit_on_squared_paper_is_right_or_doubtful(reader, digit):
    reading = reader.read(photo(ink_of(digit, height=420, pen=2.5, margin=0.3), "squared"))
    assert reading.text == digit or not reading.certain


def test_bold_light_digits_that_fill_their_crop_are_read_in_the_other_polarity(reader):
    ink = ink_of(strokes_of("25", gap=0.12), height=44, pen=9, margin=0)
    reading = reader.read((50 + 0.6 * ink + np.random.default_rng(0).normal(0, 4, ink.shape)).astype(np.uint8))
    assert (reading.text, reading.certain) == ("25", False)
