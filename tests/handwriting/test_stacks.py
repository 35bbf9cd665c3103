"""Workbook pages, on which small fractions, column sums and ruled boxes stand far apart."""

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from inkread import Reader
from inkread.handwriting.detect.maps import Detection
from inkread.handwriting.detect.pieces import level_piece
from inkread.handwriting.detect.stacks import finer_height
from inkread.handwriting.layout.fractions import with_fractions
from inkread.handwriting.recognise.candidates import Phrase, implied

FONT = ImageFont.load_default(26)


def read(image):
    photo = np.asarray(image) * 0.9 + np.random.default_rng(0).normal(0, 2, image.size[::-1])
    return Reader().read(photo.clip(0, 255).astype(np.uint8), "math").text.split()


def page():
    image = Image.new("L", (1000, 1200), 255)
    return image, ImageDraw.Draw(image)


def test_small_stacked_fractions_keep_their_digits_and_signs():
    image, draw = page()
    for y in (200, 380, 560):
        for x, above, sign in ((100, "5", "-"), (190, "2", "="), (280, "3", "")):
            draw.text((x, y - 17), above, 0, FONT, "mm")
            draw.text((x, y + 17), "8", 0, FONT, "mm")
            draw.line((x - 16, y, x + 16, y), 0, 2)
            for level in {"-": (0,), "=": (-4, 4), "": ()}[sign]:
                draw.line((x + 35, y + level, x + 55, y + level), 0, 2)
    assert read(image) == ["5/8-2/8=3/8"] * 3


def test_a_question_number_close_to_a_column_sum_is_no_part_of_it():
    image, draw = page()
    for number in range(6):
        x, y = 200 + 300 * (number % 3), 200 + 300 * (number // 3)
        for row, text in enumerate((f"{number + 2}) 325", "+ 243", "568")):
            draw.text((x, y + 34 * row + 8 * (row == 2)), text, 0, FONT, "rm")
        draw.line((x - 68, y + 54, x + 3, y + 54), 0, 2)
    assert read(image).count("325+243=568") == 6


def test_small_print_beside_a_large_sum_does_not_bring_the_finder_closer():
    pieces = [level_piece(100, 700, 200, 80), level_piece(20, 150, 600, 12)]
    letters = [(20 + 4 * at, 595, 23 + 4 * at, 605) for at in range(30)]
    digits = [(100 + 120 * at, 160, 160 + 120 * at, 240) for at in range(5)]
    assert finer_height(Detection(np.zeros((1, 1, 9)), (2, 2), pieces), np.array(letters + digits), []) is None


def test_the_rule_between_two_sums_makes_no_fraction():
    above, below = (
        Phrase(
            level_piece(0, 120, y, 20),
            [implied(label, (20 * at, y - 10, 20 * at + 15, y + 10)) for at, label in enumerate("12-4=8")],
        )
        for y in (0, 60)
    )
    assert with_fractions([above, below], [(-5, 29, 125, 31)]) == [above, below]
