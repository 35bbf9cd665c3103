"""Printed pages with a child's writing on them."""

import numpy as np
import pytest
from PIL import Image, ImageDraw, ImageFont

from inkread import Reader
from inkread.jobs.marking.sheets.freehand import mark_freehand
from scripts import ink_of

ROWS = (("24 + 3 =", "27"), ("35 - 2 =", "33"), ("27 + 5 =", "32"), ("47 - 5 =", "42"))
PITCH_PX, TOP_PX = 150, 100


@pytest.fixture
def workbook():
    image = Image.new("RGB", (640, TOP_PX + 5 * PITCH_PX), "white")
    for row, (question, answer) in enumerate(ROWS, 1):
        write(image, answer, type_on(image, question, 60, row) + 15, row)
    return image


def type_on(image, text, x, row):
    font = ImageFont.load_default(48)
    ImageDraw.Draw(image).text((x, TOP_PX + row * PITCH_PX), text, "black", font, "lm")
    return x + font.getlength(text)


def write(image, text, x, row):
    ink = Image.fromarray(ink_of(text, height=36, margin=0.2))
    image.paste((20, 30, 120), (round(x), round(TOP_PX + row * PITCH_PX - ink.height / 2)), ink)


def marked(image):
    return [answer.text for answer in mark_freehand(Reader(), np.asarray(image), ()).answers]


WANTED = [f"{question}{answer}".replace(" ", "") for question, answer in ROWS]


def test_a_printed_example_gets_no_tick(workbook):
    type_on(workbook, "32 + 5 = 37", 60, 0)
    assert marked(workbook) == WANTED


def test_a_sum_with_a_printed_result_is_no_example_if_the_child_wrote_another_of_its_numbers(workbook):
    write(workbook, "32", 50, 0)
    type_on(workbook, "+ 5 = 37", 125, 0)
    assert marked(workbook) == ["32+5=37", *WANTED]


def test_working_below_a_printed_sum_is_not_marked(workbook):
    write(workbook, "61+4=65", 90, 2.4)
    assert marked(workbook) == WANTED


def test_a_hand_as_regular_as_print_loses_no_sum():
    image, sums = Image.new("RGB", (640, TOP_PX + 5 * PITCH_PX), "white"), ["32+5=37", *WANTED]
    for row, text in enumerate(sums):
        write(image, text, 60, row)
    assert marked(image) == sums
