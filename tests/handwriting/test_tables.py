"""grid=auto."""

import cv2
import numpy as np
import pytest
from PIL import Image, ImageDraw, ImageFont

from inkread import InvalidRequest
from inkread_training.synthesis.pages import photograph_page
from scripts import ink_of, strokes_of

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


NUMBERS = [["258", "73", "304"], ["48", "627", "95"], ["83", "36", "72"], ["60", "54", "83"]]


def with_middle_cell(strokes):
    image = Image.fromarray(table(rows=[NUMBERS[0], ["48", "", "95"], *NUMBERS[2:]]))
    ink = Image.fromarray(ink_of(strokes, height=32, margin=0))
    image.paste(255, (MARGIN + WIDTH + 45, MARGIN + HEIGHT + 16), ink)
    return photograph_page(np.asarray(image), "plain", np.random.default_rng(0))


@pytest.mark.parametrize(("strokes", "text"), [('"', '"'), (strokes_of("16", gap=0.9), "16")], ids=["ditto", "gap"])
def test_a_cell_holds_a_ditto_mark_or_one_whole_number(reader, strokes, text):
    assert reader.read(with_middle_cell(strokes), grid="auto").cells[4].text == text


def test_a_tick_is_neither_a_certain_one_nor_a_certain_blank(reader):
    assert not reader.read(with_middle_cell("✓"), grid="auto").cells[4].certain


def test_a_merged_heading_stands_whole_in_its_first_place(reader):
    image = Image.fromarray(table(rows=[["", "", "304"], *NUMBERS[1:]]))
    draw, wall = ImageDraw.Draw(image), MARGIN + WIDTH
    draw.rectangle((wall - 4, MARGIN + 2, wall + 4, MARGIN + HEIGHT - 2), 0)
    draw.text((wall, MARGIN + HEIGHT / 2), "2025", 255, ImageFont.load_default(38), "mm")
    assert cells(reader, np.asarray(image)) == [["2025", "", "304"], *NUMBERS[1:]]


@pytest.mark.parametrize("count", [2, 3])
def test_a_cell_merged_across_rows_stands_in_its_first_place(reader, count):
    rows = [["" if at < count else row[0], *row[1:]] for at, row in enumerate(NUMBERS)]
    image = Image.fromarray(table(rows=rows))
    image.paste(0, (MARGIN + 3, MARGIN + 3, MARGIN + WIDTH - 2, MARGIN + count * HEIGHT - 2))
    image.paste(Image.fromarray(ink_of("58", height=32, margin=0)), (MARGIN + 40, MARGIN + count * HEIGHT // 2 - 14))
    assert cells(reader, np.asarray(image)) == [["58", *rows[0][1:]], *rows[1:]]


def test_a_second_table_is_offered_and_can_be_read_by_its_box(reader):
    ink = np.vstack([table(rows=NUMBERS), table(rows=NUMBERS[2:])])
    picture = photograph_page(ink, "plain", np.random.default_rng(0))
    reading = reader.read(picture, grid="auto")
    (other,) = reading.skipped
    assert (len(reading.cells), other.to_dict()["kind"]) == (12, "table")
    assert [cell.text for cell in reader.read(picture, grid="auto", region=other.box).cells] == [
        *NUMBERS[2],
        *NUMBERS[3],
    ]
