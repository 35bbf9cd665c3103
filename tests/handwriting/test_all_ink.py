"""Every piece of writing is read, or it is skipped; and what might change the value makes the answer doubtful."""

import numpy as np
import pytest
from PIL import Image, ImageDraw, ImageFont

from inkread.handwriting.detect.cores import pieces_of_cores
from inkread_training.synthesis.pages import photograph_page
from scripts import drawing, ink_of, small, strokes_of

PAD_PEN_PX = 9.6


def on_pad(text, height):
    """With the pad's pen, whatever the size, and each dot a single touch of it."""
    strokes = [stroke[:1] if np.ptp(stroke, axis=0).max() < 0.05 else stroke for stroke in strokes_of(text, gap=0.2)]
    return drawing([np.vstack([stroke, stroke[-1]]) for stroke in strokes], height=height, pen=PAD_PEN_PX, margin=0.2)


def photo(ink):
    return photograph_page(np.asarray(ink), "plain", np.random.default_rng(0))


@pytest.mark.parametrize("height", [60, 130, 220])
@pytest.mark.parametrize("text", ["12.50", "9:45", "-0.7", ".5", "-5", "-7"])
def test_a_dot_counts_however_large_the_digits_are_drawn(reader, text, height):
    assert reader.read(on_pad(text, height), "auto").text == text


@pytest.mark.parametrize("text", ["12 MAY 2025", "10 APR", "3 MAY 9:45"])
def test_auto_keeps_a_month_among_the_digits(reader, text):
    reading = reader.read(drawing(text), "auto")
    assert (reading.text, reading.mode) == (text, "text")


@pytest.mark.parametrize(("before", "after"), ["62", "49", "46", "21", "83"])
@pytest.mark.parametrize("x", [0.56, 0.75])
def test_a_small_dot_tucked_between_large_digits_is_never_lost_for_certain(reader, before, after, x):
    strokes = [*strokes_of(before), [(x, 1.13), (x, 1.13)], *strokes_of(after, at=(0.8, 0))]
    reading = reader.read(drawing(strokes, height=240, pen=7, margin=0.2), "auto")
    assert reading.text == f"{before}.{after}" or (reading.skipped and not reading.certain)


def test_auto_does_not_take_a_word_for_a_certain_number(reader):
    reading = reader.read(drawing("ZOO"), "auto")
    assert reading.text == "ZOO" or not reading.certain


def test_a_stroke_that_was_not_read_is_shown_and_doubted(reader):
    strokes = strokes_of("364")
    assert reader.read(drawing(strokes)).certain
    reading = reader.read(drawing([*strokes, [(4.6, 0.95), (4.61, 0.96)]]))
    assert (reading.text, reading.certain, len(reading.skipped)) == ("364", False, 1)


@pytest.mark.parametrize(("length", "certain"), [(0.01, True), (0.17, False)])
def test_a_short_stroke_beside_one_digit_is_shown_and_doubted_unless_it_is_a_dot(reader, length, certain):
    reading = reader.read(drawing([*strokes_of("3"), [(1.5, 0.2), (1.5 + length, 0.2)]], height=220, pen=PAD_PEN_PX))
    assert (reading.text, reading.certain, len(reading.skipped)) == ("3", certain, 1)


def test_a_speck_on_evenly_lit_paper_is_no_stroke_of_a_drawing(reader):
    ink = ink_of([*strokes_of("364"), [(4.6, 0.95), (4.61, 0.96)]], pen=3)
    paper = 200 - 0.7 * ink + np.random.default_rng(0).normal(0, 2.5, ink.shape)
    reading = reader.read(paper.astype(np.uint8))
    assert (reading.text, reading.certain) == ("364", True)


def test_a_zero_with_a_point_and_nothing_after_it_has_lost_a_digit(reader):
    assert reader.read(photo(ink_of("40.", height=40))).certain
    assert not reader.read(photo(ink_of("0.", height=40))).certain


def test_a_slash_that_is_left_out_may_have_been_a_one(reader):
    reading = reader.read(drawing([[(0.75, -0.2), (0, 1.2)], *strokes_of("234", at=(0.95, 0))]))
    assert reading.text == "1234" or (reading.skipped and not reading.certain)


POWER = strokes_of("7") + small("2", 0.75, -0.3) + strokes_of("=49", at=(1.4, 0))
CENTS = strokes_of("12") + small("50", 1.35, -0.08) + [[(1.3, 0.62), (2.25, 0.62)]]
FRACTION = strokes_of("2") + small("3", 0.9, -0.15) + strokes_of("/", at=(1.15, 0)) + small("4", 1.65, 0.55)


@pytest.mark.parametrize(
    ("strokes", "mode", "text"), [(POWER, "math", "7^2=49"), (CENTS, "number", "12.50"), (FRACTION, "math", "2 3/4")]
)
def test_raised_digits_are_a_power_cents_or_a_fraction(reader, strokes, mode, text):
    picture = photo(ink_of(strokes, height=50, pen=3))
    assert [reader.read(picture, each).text for each in (mode, "auto")] == [text, text]


@pytest.mark.parametrize(("base", "power", "answer"), [("3", "2", "9"), ("4", "2", "16"), ("3", "3", "27")])
def test_a_printed_power_that_stands_no_higher_than_its_base_is_read(reader, base, power, answer):
    sheet = Image.new("L", (300, 120))
    draw = ImageDraw.Draw(sheet)
    draw.text((40, 75), base, 255, ImageFont.load_default(36), "ls")
    draw.text((61, 65), power, 255, ImageFont.load_default(22), "ls")
    draw.text((84, 75), "=", 255, ImageFont.load_default(36), "ls")
    sheet.paste(Image.fromarray(ink_of(answer, height=44, pen=3, margin=0)), (125, 36))
    assert reader.read(photo(sheet), "math").text == f"{base}^{power}={answer}"


def test_a_power_is_no_certain_number(reader):
    assert not reader.read(drawing(strokes_of("7") + small("2", 0.75, -0.3))).certain


def test_digits_are_read_through_a_stamp(reader):
    stamp = Image.new("L", (420, 200))
    ImageDraw.Draw(stamp).circle((300, 105), 80, outline=110, width=4)
    ImageDraw.Draw(stamp).text((300, 125), "PAID", 110, ImageFont.load_default(36), "mm")
    ink = Image.fromarray(ink_of("385274", height=50, pen=4, margin=0))
    stamp.paste(255, (30, 60), ink)
    assert reader.read(photo(stamp)).text == "385274"


def sketch(sideways, gap=0.25):
    sheet = Image.new("L", (460, 380))
    ImageDraw.Draw(sheet).rectangle((110, 110, 420, 340), outline=255, width=2)
    sheet.paste(Image.fromarray(ink_of("485", height=40, pen=3, margin=0)), (210, 45))
    sheet.paste(Image.fromarray(np.rot90(ink_of(sideways, height=40, pen=3, margin=0, gap=gap))), (45, 170))
    return photo(sheet)


def test_a_sideways_number_beside_a_level_one_is_read(reader):
    reading = reader.read(sketch("237"))
    assert (reading.text, reading.certain) == ("485\n237", True)
    assert reading.lines[1].box == pytest.approx((45, 170, 43, 98), abs=12)


@pytest.mark.parametrize("text", ["41", "17"])
def test_a_sideways_number_no_longer_than_it_is_high_is_read(reader, text):
    assert reader.read(sketch(text, gap=0.1)).text == f"485\n{text}"


def test_a_sideways_number_that_reads_as_well_downward_is_doubtful(reader):
    reading = reader.read(sketch("666"))
    assert reading.text in ("485\n666", "485\n999")
    assert not reading.certain


def test_an_eight_that_the_finder_takes_for_sideways_stays_an_eight_and_is_doubtful(reader, monkeypatch):
    sheet = Image.new("L", (400, 140))
    sheet.paste(Image.fromarray(ink_of("472", height=50, pen=3, margin=0)), (30, 40))
    ImageDraw.Draw(sheet).ellipse((298, 40, 334, 66), outline=255, width=3)
    ImageDraw.Draw(sheet).ellipse((298, 65, 334, 92), outline=255, width=3)
    monkeypatch.setattr("inkread.handwriting.orientation._sideways", lambda _: [(297, 39, 335, 93)])
    reading = reader.read(photo(sheet), "number")
    assert (reading.text, reading.certain) == ("472 8", False)


@pytest.mark.parametrize("height", [150, 180])
def test_a_small_number_under_a_large_one_is_read(reader, height):
    sheet = Image.new("L", (700, 480))
    sheet.paste(Image.fromarray(ink_of("527", height=height, pen=4, margin=0)), (100, 80))
    sheet.paste(Image.fromarray(ink_of("3680", height=36, pen=3, margin=0)), (100, 130 + height))
    assert reader.read(photo(sheet)).text == "527\n3680"


NEGATIVE_FRACTION = [[(-1.2, 1.4), (-0.6, 1.4)], [(-0.2, 1.4), (0.9, 1.4)], *strokes_of("3\n7")]


def test_a_minus_before_a_stacked_fraction_is_read(reader):
    assert reader.read(photo(ink_of(NEGATIVE_FRACTION, height=50)), "math").text == "-3/7"


def test_a_leading_point_that_the_finder_leaves_out_of_the_row_makes_it_doubtful(reader, monkeypatch):
    def from_the_first_digit(*arguments):
        row = max(pieces_of_cores(*arguments), key=lambda piece: piece.right)
        return [row.between(row.right - 1.5 * row.height, row.right)]

    monkeypatch.setattr("inkread.handwriting.detect.scale.pieces_of_cores", from_the_first_digit)
    reading = reader.read(photo(ink_of([[(-0.85, 0.96), (-0.85, 1)], *strokes_of("27")], height=50, pen=6)))
    assert (reading.text, reading.certain, len(reading.skipped)) == ("27", False, 1)


def test_a_minus_in_which_the_finder_sees_no_row_leaves_the_answer_doubtful(reader, monkeypatch):
    def without_the_first(*arguments):
        return sorted(pieces_of_cores(*arguments), key=lambda piece: piece.left)[-2:]

    monkeypatch.setattr("inkread.handwriting.detect.scale.pieces_of_cores", without_the_first)
    reading = reader.read(photo(ink_of(NEGATIVE_FRACTION, height=50)), "math")
    assert (reading.text, reading.certain, len(reading.skipped)) == ("3/7", False, 1)


_AROUND = np.linspace(0, 2 * np.pi, 40)
EMPHASES = {
    "ring": [np.column_stack([0.3 + 0.7 * np.cos(_AROUND), 0.5 + np.sin(_AROUND)])],
    "box": [[(-0.4, -0.4), (1, -0.4), (1, 1.4), (-0.4, 1.4), (-0.4, -0.4)]],
    "underline": [[(-0.2, 1.2), (0.85, 1.2)]],
    "two underlines": [[(-0.2, y), (0.85, y)] for y in (1.2, 1.4)],
}


@pytest.mark.parametrize("emphasis", EMPHASES)
@pytest.mark.parametrize("digit", "13457")
def test_a_ring_or_an_underline_is_no_part_of_a_drawn_digit(reader, digit, emphasis):
    assert reader.read(drawing(strokes_of(digit) + EMPHASES[emphasis], height=120, pen=PAD_PEN_PX)).text == digit


def test_a_dot_in_a_zero_leaves_it_a_zero(reader):
    assert reader.read(drawing([*strokes_of("0"), [(0.3, 0.48), (0.3, 0.52)]], height=180, pen=PAD_PEN_PX)).text == "0"


def test_small_print_on_a_large_scan_is_read(reader):
    page, sums = Image.new("L", (2480, 3508), 255), [f"{23 + 7 * at}+{41 - at}={64 + 6 * at}" for at in range(12)]
    for at, text in enumerate(sums):
        ImageDraw.Draw(page).text((90 + 800 * (at % 3), 120 + 110 * (at // 3)), text, 0, ImageFont.load_default(34))
    assert reader.read(page, "math").text.split() == sums


def test_a_very_wide_strip_is_read(reader):
    strip = np.hstack([ink_of("2584", height=40, margin=0.7)] * 50)
    assert reader.read(255 - strip).text.split() == ["2584"] * 50


def test_the_walls_of_an_answer_box_cast_no_doubt(reader):
    walls = [[(-0.25, -0.25), (1.65, -0.25), (1.65, 1.25), (-0.25, 1.25), (-0.25, -0.25)]]
    reading = reader.read(photo(ink_of([*strokes_of("35"), *walls, *strokes_of("+23=58", at=(2, 0))], 30, 2)), "math")
    assert (reading.text, reading.skipped) == ("35+23=58", ())


@pytest.mark.parametrize("gap", [0.15, 0.5, 0.8])
@pytest.mark.parametrize("digits", ["7", "25"])
def test_a_point_before_the_digits_is_read_however_it_is_made(reader, digits, gap):
    strokes = [[(0, 0.92), (0.07, 0.99)], *strokes_of(digits, at=(0.07 + gap, 0))]
    assert reader.read(drawing(strokes, height=180, pen=PAD_PEN_PX), "auto").text == f".{digits}"


def test_a_short_crowded_number_keeps_its_brackets(reader):
    narrow = [stroke * (0.5, 1) for stroke in strokes_of("(408)", gap=0.15)]
    assert reader.read(drawing(narrow, height=100, pen=8), "auto").text == "(408)"


def test_the_letter_of_a_temperature_casts_no_doubt(reader):
    ring, letter = small("0", 1.75, -0.1, 0.3), [strokes_of("O", at=(2.15, 0))[0][[2, 1, 0, *range(22, 8, -1)]]]
    reading = reader.read(photo(ink_of(strokes_of("38") + ring + letter, height=50, pen=3)))
    assert (reading.text, reading.certain, len(reading.skipped)) == ("38", True, 1)
