"""Numbers on forms: in combs and rings, beside print, and struck out."""

import numpy as np
import pytest
from PIL import Image, ImageDraw, ImageFont

from inkread_training.synthesis.pages import photograph_page
from scripts import ink_of, strokes_of


def photo(ink):
    return photograph_page(np.asarray(ink), "plain", np.random.default_rng(0))


def written(strokes):
    return photo(ink_of(strokes, height=44, pen=3))


@pytest.mark.parametrize("top", [-0.3, 0.9], ids=["walls", "ticks"])
def test_a_comb_adds_no_ones_and_hides_none(reader, top):
    digits = [stroke for at, digit in enumerate("2041715") for stroke in strokes_of(digit, at=(1.2 * at + 0.3, 0))]
    comb = [[(1.2 * at, top), (1.2 * at, 1.3)] for at in range(8)] + [
        [(0, y), (8.4, y)] for y in {-0.3, 1.3} if y >= top
    ]
    assert reader.read(written(digits + comb)).text.replace(" ", "") == "2041715"


@pytest.mark.parametrize("pitch", [0.85, 1, 1.15])
def test_the_walls_of_a_tight_comb_cast_no_doubt(reader, pitch):
    places = [pitch * at for at in range(7)]
    digits = [
        stroke
        for x, digit in zip(places, "536849", strict=False)
        for stroke in strokes_of(digit, at=(x + pitch / 2 - 0.3, 0))
    ]
    comb = [[(x, -0.12), (x, 1.12)] for x in places] + [[(0, y), (places[-1], y)] for y in (-0.12, 1.12)]
    reading = reader.read(written(digits + comb))
    assert (reading.text, reading.certain, reading.skipped) == ("536849", True, ())


def test_a_ring_is_no_zero(reader):
    turn = np.linspace(0, 2 * np.pi, 40)
    assert (
        reader.read(
            written([*strokes_of("36"), np.column_stack([0.7 + 1.4 * np.cos(turn), 0.5 + 1.1 * np.sin(turn)])])
        ).text
        == "36"
    )


def test_a_unit_is_left_out_and_shown(reader):
    reading = reader.read(written("35%"))
    (skipped,) = reading.skipped
    assert reading.text == "35"
    assert skipped.box[0] > reading.chars[-1].box[0]
    assert reading.to_dict()["skipped"] == [{"box": list(skipped.box)}]


def test_a_printed_label_is_left_out(reader):
    ink = Image.new("L", (460, 110))
    ink.paste(Image.fromarray(ink_of("6025", height=44, pen=3, margin=0)), (200, 25))
    ImageDraw.Draw(ink).text((20, 45), "Total sold:", 255, ImageFont.load_default(30))
    ImageDraw.Draw(ink).line((175, 80, 440, 80), 255, 2)
    reading = reader.read(photo(ink))
    assert reading.text == "6025"
    assert reading.skipped
    assert all(each.box[0] + each.box[2] < reading.chars[0].box[0] for each in reading.skipped)


def test_a_struck_out_number_gives_way_to_its_correction(reader):
    strikes = [[(-0.2, y), (2.5, y + 0.05)] for y in (0.35, 0.6)]
    assert reader.read(written(strokes_of("482 735") + strikes)).text == "735"


def test_a_page_of_prose_is_no_certain_number(reader):
    ink = Image.new("L", (640, 260))
    prose = "I told Lois to look in the old books\nfor a list of all the sailors lost\nso long ago, and so she did."
    ImageDraw.Draw(ink).multiline_text((25, 30), prose, 255, ImageFont.load_default(34), spacing=25)
    assert not reader.read(photo(ink)).certain


def test_a_straight_one_that_stands_apart_is_read(reader):
    assert reader.read(written([[(0, 0), (0, 1)], *strokes_of("2 7 8", at=(2.5, 0))])).text == "1 2 7 8"
