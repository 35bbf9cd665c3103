"""Finding the writing in photos."""

import contextlib

import numpy as np
import pytest

from inkread import EmptyImage
from inkread_training.synthesis.pages import CONDITIONS, photograph_page
from inkread_training.synthesis.photos import cloud
from scripts import drawing, ink_of

PAGE = "20457\n3.86\n9134"


def photo(text, condition="plain", seed=0, **style):
    return photograph_page(ink_of(text, **{"height": 50, "margin": 2, **style}), condition, np.random.default_rng(seed))


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("condition", CONDITIONS)
def test_a_page_is_read_under_each_condition(reader, condition, seed):
    assert reader.read(photo(PAGE, condition, seed)).text == PAGE


@pytest.mark.parametrize("shadow", ["wedge", "band"])
def test_fine_writing_is_found_on_a_large_shadowed_sheet_on_a_dark_desk(reader, shadow):
    ink = np.zeros((1150, 800), np.uint8)
    writing = ink_of(PAGE, height=28, pen=2)
    ink[100 : 100 + len(writing), 100 : 100 + writing.shape[1]] = writing
    pixels = np.pad(photograph_page(ink, "plain", np.random.default_rng(0))[..., 0], 40, constant_values=80)
    y, x = np.indices(pixels.shape)
    depth = np.minimum(x + y - 800, 850 - y) / 40 if shadow == "wedge" else (90 - abs(y - 0.3 * x - 230)) / 12
    assert reader.read((pixels * (0.8 - 0.2 * np.tanh(depth))).astype(np.uint8)).text == PAGE


@pytest.mark.parametrize("seed", range(3))
def test_the_corners_of_a_tilted_sheet_on_a_dark_desk_are_not_taken_for_chalk(reader, seed):
    reading = reader.read(photo("47", "at an angle", seed, pen=3))
    assert (reading.text, reading.certain) == ("47", True)


@pytest.mark.parametrize(("pitch", "shade", "may_doubt"), [(20, 70, False), (30, 100, True)])
def test_writing_is_found_on_crumpled_graph_paper(reader, pitch, shade, may_doubt):
    """Where the squares are nearly as dark as the pen, a corner of one may be read too, but never as certain."""
    y, x = np.indices((840, 840))
    squares = ((y + 5 * np.sin(x / 11)) % pitch < 1.5) | ((x + 5 * np.sin(y / 11)) % pitch < 1.5)
    ink = np.pad(squares * np.uint8(shade), 30)
    writing = ink_of(PAGE, height=45, pen=4)
    place = ink[100 : 100 + len(writing), 100 : 100 + writing.shape[1]]
    np.maximum(place, writing, out=place)
    reading = reader.read(photograph_page(ink, "plain", np.random.default_rng(0)))
    has_all = all(line in reading.text for line in PAGE.split())
    assert reading.text == PAGE or (may_doubt and has_all and not reading.certain)


def test_rows_that_are_a_few_pixels_high_at_first_sight_are_looked_at_closely(reader):
    ink, text = np.zeros((830, 600), np.uint8), "\n".join([PAGE] * 3)
    writing = ink_of(text, height=15, pen=1.3)
    ink[60 : 60 + len(writing), 80 : 80 + writing.shape[1]] = writing
    assert reader.read(photograph_page(ink, "pencil", np.random.default_rng(0))).text == text


def test_a_line_down_the_margin_does_not_join_the_rows(reader):
    ink = ink_of(PAGE, height=40, margin=4)
    ink[30:-30, 100:102] = 255
    assert reader.read(photograph_page(ink, "plain", np.random.default_rng(0))).text == PAGE


def test_an_upside_down_page_has_its_boxes_where_the_ink_is(reader):
    pixels = photo(PAGE)
    upright, turned = reader.read(pixels), reader.read(pixels[::-1, ::-1])
    x, y, width, height = upright.chars[0].box
    assert (upright.rotation, turned.rotation) == (0, 180)
    assert turned.chars[0].box == pytest.approx(
        (upright.width - x - width, upright.height - y - height, width, height), abs=3
    )


def test_a_lone_character_is_never_turned(reader):
    assert [reader.read(photo(digit)).text for digit in "69"] == ["6", "9"]
    assert reader.read(photo("7")[::-1, ::-1]).rotation == 0


def test_a_number_that_could_be_either_way_up_is_doubtful_once_turned(reader):
    turned = [reader.read(photo(text)[::-1, ::-1]) for text in ("5558", "5548")]
    assert [(reading.text, reading.certain) for reading in turned] == [("5558", False), ("5548", True)]


def test_a_drawing_is_never_turned(reader):
    assert reader.read(drawing("2347").rotate(180)).rotation == 0


def test_a_hundred_small_digits_are_read_in_order(reader):
    rng = np.random.default_rng(0)
    text = "\n".join("".join(map(str, rng.integers(10, size=10))) for _ in range(10))
    assert reader.read(photo(text, height=20, gap=0.4)).text == text


@pytest.mark.parametrize("digit", "1258")
def test_a_digit_that_fills_the_photo_is_read(reader, digit):
    assert reader.read(photo(digit, height=500, pen=60, margin=0.03)).text == digit


@pytest.mark.parametrize("condition", CONDITIONS)
def test_a_sheet_without_writing_is_never_certain(reader, condition):
    with contextlib.suppress(EmptyImage):
        assert not reader.read(
            photograph_page(np.zeros((400, 500), np.uint8), condition, np.random.default_rng(0))
        ).certain


def test_a_border_or_a_soft_fold_is_no_certain_one(reader):
    sheet = photograph_page(np.zeros((400, 500), np.uint8), "plain", np.random.default_rng(0))
    bordered, folded = sheet.copy(), sheet.astype(float)
    bordered[6:-6, -6:-1] = 15
    folded[80:320] -= 24 * np.exp(-(((np.arange(500) - 250) / 16) ** 2))[:, None]
    for pixels in (bordered, folded.astype(np.uint8)):
        with contextlib.suppress(EmptyImage):
            assert not reader.read(pixels).certain
    assert reader.read(photo("1", "plain")).certain
    in_pencil = reader.read(photo("1", "pencil"))
    assert (in_pencil.text, in_pencil.confidence > 0.75) == ("1", True)


@pytest.mark.parametrize("mode", ["digit", "number", "math", "text"])
def test_a_landscape_is_never_certain(reader, mode):
    rng = np.random.default_rng(0)
    sky = np.linspace(230, 170, 300)[:, None] + 20 * cloud((300, 400), 60, rng)
    land = 30 + 70 * cloud((300, 400), 5, rng) + 60 * cloud((300, 400), 25, rng)
    pixels = np.where(np.arange(300)[:, None] < 120 + 50 * cloud((1, 400), 70, rng), sky, land)
    pixels[70:200, 100:106] = 25  # A post is as good a 1 as any.
    with contextlib.suppress(EmptyImage):
        assert not reader.read(pixels.astype(np.uint8), mode).certain
