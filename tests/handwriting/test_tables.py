"""grid=auto."""

import cv2
import numpy as np
import pytest
from PIL import Image, ImageDraw, ImageFont

from inkread import InvalidRequest
from inkread_training.synthesis.pages import photograph_page
from scripts import ink_of

ROWS = [["Name", "Score", "Total"], ["25", "7", "304"], ["48", "", "9.5"], ["", "36", "72"], ["60", "5", "83"]]
WIDTH, HEIGHT, MARGIN = 170, 64, 90


def table(rules="both", rows=ROWS):
    image = Image.new("L", (len(rows[0]) * WIDTH + 2 * MARGIN, len(rows) * HEIGHT + 2 * MARGIN))
    draw = ImageDraw.Draw(image)
    xs, ys = (MARGIN + side * np.arange(count + 1) for side, count in ((WIDTH, len(rows[0])), (HEIGHT, len(rows))))
    for row, y in zip(rows, ys, strict=False):
        for text, x in zip(row, xs, strict=False):
            if text.isalpha():
                draw.text((x + 25, y + 12), text, 255, ImageFont.load_default(34))
            elif text:
                image.paste(Image.fromarray(ink_of(text, height=32, margin=0)), (x + 30, y + 14))
    for y in {"both": ys, "inner": ys[1:-1], "heading": ys[1:2], "level": ys}.get(rules, []):
        draw.line((xs[0], y, xs[-1], y), 220, 2)
    for x in {"both": xs, "inner": xs[1:-1], "heading": xs[1:-1]}.get(rules, []):
        draw.line((x, ys[0], x, ys[-1]), 220, 2)
    return np.asarray(image)


def cells(reader, ink, condition="plain"):
    reading = reader.read(photograph_page(ink, condition, np.random.default_rng(0)), grid="auto")
    return [[cell.text for cell in reading.cells if cell.row == row] for row in range(reading.cells[-1].row + 1)]


@pytest.mark.parametrize("rules", ["both", "inner", "heading", "level", "none"])
def test_a_table_keeps_its_headings_and_blanks_however_it_is_ruled(reader, rules):
    assert cells(reader, table(rules)) == ROWS


@pytest.mark.parametrize("rules", ["both", "none"])
@pytest.mark.parametrize("degrees", [4, -14, 90])
def test_a_table_may_be_tilted_or_lie_on_its_side(reader, rules, degrees):
    assert cells(reader, np.asarray(Image.fromarray(table(rules)).rotate(degrees, Image.BICUBIC, expand=True))) == ROWS


def test_a_table_may_be_curved(reader):
    ink = table()
    y, x = np.indices(ink.shape, np.float32)
    assert cells(reader, cv2.remap(ink, x, y + 70 * (x / ink.shape[1] * 2 - 1) ** 2 - 25, cv2.INTER_LINEAR)) == ROWS


@pytest.mark.parametrize("rules", ["both", "none"])
def test_the_squares_of_the_paper_are_no_cells(reader, rules):
    ink = table(rules)
    y, x = np.indices(ink.shape)
    assert cells(reader, np.maximum(ink, np.uint8(50) * ((y % 23 == 0) | (x % 23 == 0)))) == ROWS


def test_each_cell_has_its_place_in_the_picture(reader):
    cell = reader.read(255 - table(), grid="auto").cells[4]
    assert cell.box == pytest.approx((MARGIN + WIDTH, MARGIN + HEIGHT, WIDTH, HEIGHT), abs=5)


@pytest.mark.parametrize("text", ["7", "2045", "20457\n386\n9134"])
def test_a_picture_with_no_table_says_so(reader, text):
    with pytest.raises(InvalidRequest, match="No table"):
        cells(reader, ink_of(text, margin=2))
