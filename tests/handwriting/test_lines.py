"""Numbers, sums and block letters, drawn clean."""

import numpy as np
import pytest
from PIL import Image, ImageDraw, ImageFont

from inkread import InvalidRequest, TooLarge
from scripts import drawing, ink_of, strokes_of


@pytest.mark.parametrize(
    "text", ["42", "11", "10", "1111", "007", "88888", "3.14", "0,5", "-7", "-1", "42 -3.5\n7", "0\n0", "1234567890"]
)
def test_numbers_are_read_with_their_marks_spaces_and_lines(reader, text):
    assert reader.read(drawing(text)).text == text


@pytest.mark.parametrize("text", ["20", "2058", "36", "9400"])
def test_touching_digits_are_read_apart(reader, text):
    reading = reader.read(drawing(text, gap=-0.02))
    assert reading.text == text
    middles = [char.box[0] + char.box[2] / 2 for char in reading.chars]
    assert np.diff(middles) == pytest.approx(36, abs=12)


def test_a_narrow_crowded_hand_is_read_with_its_boxes_in_place(reader):
    picture = drawing([stroke * (0.5, 1) for stroke in strokes_of("20584736", gap=0.14)], pen=3)
    reading = reader.read(picture)
    assert reading.text == "20584736"
    middles = [char.box[0] + char.box[2] / 2 for char in reading.chars]
    assert np.diff(middles) == pytest.approx((picture.width - 72) / 8, abs=7)


def test_a_bare_stroke_is_a_one(reader):
    assert reader.read(drawing([[(0.05, 0), (0, 1)]])).text == "1"


@pytest.mark.parametrize("marks", [".-", "=", ","])
def test_closing_marks_are_no_part_of_the_number(reader, marks):
    reading = reader.read(drawing("250" + marks))
    assert (reading.text, reading.certain) == ("250", True)


def test_printed_digits_are_read(reader):
    image = Image.new("L", (420, 130), 255)
    ImageDraw.Draw(image).multiline_text((20, 15), "1234.50\n-6789", 0, ImageFont.load_default(40), spacing=20)
    assert reader.read(image).text == "1234.50\n-6789"


def test_a_small_block_of_print_on_a_large_page_is_not_taken_for_one_row(reader):
    image, text = Image.new("L", (1000, 1280), 255), "\n".join(["41729058364172905836"] * 5)
    ImageDraw.Draw(image).multiline_text((500, 640), text, 0, ImageFont.load_default(20), "mm", 5)
    assert reader.read(image).text.replace(" ", "") == text


def test_an_underline_is_passed_over(reader):
    assert reader.read(drawing([*strokes_of("3456"), [(-0.2, 1.3), (3.5, 1.33)]])).text == "3456"


@pytest.mark.parametrize("text", ["12/06/2005", "9:45", "17/20", "555-0234"])
def test_dates_times_and_scores_keep_their_marks(reader, text):
    assert reader.read(drawing(text)).text == text


@pytest.mark.parametrize(("written", "mode"), [("3+4", "number"), ("2+2", "number"), ("-3", "digit"), ("27", "digit")])
def test_what_lies_outside_the_mode_is_never_certain(reader, written, mode):
    assert not reader.read(drawing(written), mode).certain


@pytest.mark.parametrize(
    ("written", "mode", "text"),
    [
        ("7", "number", "7"),
        ("3.25", "number", "3.25"),
        ("2+2", "math", "2+2"),
        ("HELLO", "text", "HELLO"),
        ("R", "text", "R"),
    ],
)
def test_auto_names_the_mode_that_it_chose(reader, written, mode, text):
    reading = reader.read(drawing(written), "auto")
    assert (reading.mode, reading.text) == (mode, text)


@pytest.mark.parametrize(
    ("written", "text"),
    [
        ("3×(4+1)=15", "3*(4+1)=15"),
        ("8÷2", "8/2"),
        ("8:2-1", "8/2-1"),
        ("3·4", "3*4"),
        ("9/3+0.5", "9/3+0.5"),
        ("25+3>27", "25+3>27"),
        ("4<9", "4<9"),
        ("17÷5=3r2", "17/5=3r2"),
        ("17÷5=3R2", "17/5=3r2"),
    ],
)
def test_sums_are_spelt_in_ascii(reader, written, text):
    assert reader.read(drawing(written), "math").text == text


@pytest.mark.parametrize(
    ("written", "mode", "text", "certain"),
    [
        ("23·87", "number", "23.87", False),
        ("3·5", "number", "3.5", False),
        ("·52", "number", ".52", False),
        ("23·87", "auto", "23.87", False),
        ("3·4", "auto", "3*4", False),
        ("23·4-7", "auto", "23*4-7", False),
        ("23·4=92", "auto", "23*4=92", True),
        ("23·87", "math", "23*87", True),
    ],
)
def test_a_dot_at_half_height_is_certain_only_where_its_meaning_is(reader, written, mode, text, certain):
    reading = reader.read(drawing(written), mode)
    assert (reading.text, reading.certain) == (text, certain)


def test_a_dot_at_half_height_fits_the_point_of_a_pattern(reader):
    reading = reader.read(drawing("23·87"), pattern="9+.99")
    assert (reading.text, reading.certain) == ("23.87", True)


def test_a_minus_between_two_rows_is_no_fraction_bar(reader):
    assert reader.read(drawing("25+30=55\n98-46=52\n70+23=93"), "math").text == "25+30=55\n98-46=52\n70+23=93"


def bar(left, right, y):
    return [[(left, y), (right, y + 0.02)]]


@pytest.mark.parametrize(
    ("strokes", "text"),
    [
        (strokes_of("56") + bar(-0.2, 1.7, 1.3) + strokes_of("7", at=(0.4, 1.6)), "56/7"),
        (strokes_of("3+2") + bar(-0.2, 2.5, 1.3) + strokes_of("4", at=(0.8, 1.6)), "(3+2)/4"),
        (
            strokes_of("2\n4") + bar(-0.2, 0.9, 1.4) + strokes_of("+3", at=(1.3, 0.9))
            + bar(-0.4, 3, 3.2) + strokes_of("7", at=(1, 3.6)),
            "(2/4+3)/7",
        ),
        (
            strokes_of("3\n4") + bar(-0.2, 0.9, 1.4) + strokes_of("-", at=(1.3, 0.9))
            + strokes_of("2\n5", at=(2.4, 0)) + bar(2.2, 3.3, 1.4) + strokes_of("=7", at=(3.7, 0.9)),
            "3/4-2/5=7",
        ),
        (strokes_of("2", at=(0, 0.9)) + strokes_of("3\n4", at=(1.1, 0)) + bar(0.9, 2, 1.4), "2 3/4"),
        (
            strokes_of("9") + bar(-0.2, 0.9, 1.25) + strokes_of("7", at=(0, 1.5)) + strokes_of("+3", at=(1.2, 0.8))
            + bar(-0.3, 3.1, 2.9) + strokes_of("5", at=(1, 3.2)),
            "(9/7+3)/5",
        ),
        (strokes_of("3") + bar(-0.3, 0.95, 1.3) + strokes_of("4", at=(0, 1.33)), "3/4"),
        (strokes_of("5") + bar(-0.3, 0.95, 1.0) + strokes_of("8", at=(0, 1.3)), "5/8"),
    ],
)  # fmt: skip
def test_a_stacked_fraction_is_written_on_one_line(reader, strokes, text):
    assert reader.read(drawing(strokes), "math").text == text


@pytest.mark.parametrize("mode", ["math", "auto"])
@pytest.mark.parametrize(
    ("sign", "answer", "text"), [("+", "165", "87+78=165"), ("-", "9", "87-78=9"), ("+", "", "87+78=")]
)
def test_a_column_sum_is_one_line_without_its_carry(reader, mode, sign, answer, text):
    carry = [stroke * 0.45 + (1.1, -0.75) for stroke in strokes_of("1")]
    strokes = strokes_of("87\n78", at=(1, 0)) + strokes_of(sign, at=(-0.3, 1.8)) + bar(-0.4, 2.8, 3.2) + carry
    assert reader.read(drawing(strokes + strokes_of(answer, at=(2.7 - 0.8 * len(answer), 3.6))), mode).text == text


def test_a_stack_of_digits_is_a_line_each(reader):
    assert reader.read(drawing("6\n3\n1\n8")).text == "6\n3\n1\n8"


@pytest.mark.parametrize("text", ["Room 12B", "HELLO", "2004", "R"])
def test_case_and_zero_or_o_follow_from_size_and_neighbours(reader, text):
    assert reader.read(drawing(text), "text").text == text


@pytest.mark.parametrize(("text", "gap"), [("HAZEL", 1.3), ("PALMER", 1.4), ("MARY BELL", 0.8), ("MARY BELL", 0.2)])
def test_letters_that_stand_evenly_apart_are_one_word(reader, text, gap):
    assert reader.read(drawing(text, gap=gap), "text").text == text


def test_a_lone_i_keeps_its_dot(reader):
    assert (
        reader.read(drawing([[(0, 0.45), (0, 1)], [(0.02, 0.1), (0.03, 0.11)]], height=150, pen=8), "text").text == "i"
    )


def test_a_region_is_read_alone_and_boxed_in_the_whole_picture(reader):
    image = drawing("12\n34\n56")
    whole = reader.read(image).lines[1]
    x, y, width, height = whole.box
    part = reader.read(image, region=(x - 15, y - 15, width + 30, height + 30))
    assert (part.text, part.lines[0].box) == ("34", pytest.approx(whole.box, abs=4))


def test_a_grid_gives_every_cell_and_the_blank_ones_too(reader):
    image = Image.new("RGB", (360, 240), "white")
    for text, place in {"7": (30, 25), "42": (250, 30), "5": (160, 150)}.items():
        image.paste(drawing(text, margin=0), place)
    reading = reader.read(image, grid="2x3")
    assert [cell.text for cell in reading.cells] == ["7", "", "42", "", "5", ""]
    assert (reading.cells[4].row, reading.cells[4].column, reading.cells[4].box) == (1, 1, (120, 120, 120, 120))
    assert reading.text == "7 42\n5"


@pytest.mark.parametrize(
    ("options", "named"),
    [
        ({"mode": "cursive"}, "mode"),
        ({"threshold": 2}, "threshold"),
        ({"threshold": float("nan")}, "threshold"),
        ({"grid": "6 by 9"}, "grid"),
        ({"grid": "0x3"}, "grid"),
        ({"region": "1,2,3"}, "region"),
        ({"region": (5000, 0, 10, 10)}, "region"),
        ({"model": "../digit"}, "model"),
    ],
)
def test_a_bad_option_is_named(reader, options, named):
    with pytest.raises(InvalidRequest, match=f"^{named} must"):
        reader.read(drawing("1"), **options)


def test_a_page_with_too_many_characters_is_refused(reader):
    with pytest.raises(TooLarge, match="5,000 characters"):
        reader.read(255 - np.tile(ink_of("7", 18, margin=0.25), (72, 90)))
