"""A table on the Read tab, in Chromium."""

import io

import numpy as np
import pytest
from openpyxl import load_workbook
from PIL import Image, ImageDraw, ImageFont
from playwright.sync_api import expect

from inkread.pictures.decode import decode
from inkread.web.uploads import from_data_url
from web.handwriting import picture, saved
from web.read_tab import answer_with, button, copied, downloaded, upload

ROWS = [["A\nB", "", "007"], ["42", "1.50", "17"]]
DOUBTFUL = [(0, 1), (1, 0), (1, 2)]


@pytest.fixture
def table(client):
    """The picture's only ink, a 4, lies in row 1, column 0."""
    reading = client.post("/recognize?grid=2x3", data=saved(picture("4", top=300))).json
    for cell in reading["cells"]:
        cell |= {"text": ROWS[cell["row"]][cell["column"]], "certain": (cell["row"], cell["column"]) not in DOUBTFUL}
    return reading


def show(page, table):
    page.goto("/")
    answer_with(page, table)
    upload(page, saved(picture("4", top=300)))
    button(page, "Recognize").click()
    expect(page.locator("#cells td")).to_have_text([text for row in ROWS for text in row])


def cell(page, row, column):
    return page.get_by_role("textbox", name=f"Row {row + 1}, column {column + 1}")


def test_enter_walks_the_doubtful_cells_and_every_export_keeps_shape_and_corrections(page, table, axe):
    show(page, table)
    crops = page.locator("#cells td.doubtful canvas").evaluate_all("(all) => all.map((crop) => crop.toDataURL())")
    assert [decode(from_data_url(crop)).grey.min() < 100 for crop in crops] == [False, True, False]
    axe(page)
    assert cell(page, 0, 0).text_content() == "A B"
    page.keyboard.press("Shift+Tab")
    expect(cell(page, 0, 1)).to_be_focused()
    page.keyboard.press("Enter")
    expect(cell(page, 1, 0)).to_be_focused()
    expect(page.locator("#overlay .pointed")).to_have_count(1)
    page.keyboard.type("4\n")
    expect(cell(page, 1, 2)).to_be_focused()
    for key in ("ArrowUp", "9", "Escape", "ArrowLeft", "ArrowLeft"):
        page.keyboard.press(key)
    page.keyboard.type("=A,B")
    expect(page.locator("#verdict")).to_have_text("2 rows, 3 columns. 2 cells corrected. 1 cell to check.")
    assert copied(page) == "'=A,B\t\t007\n4\t1.50\t17"
    assert downloaded(page, "Download CSV").path().read_text("utf-8-sig") == '"\'=A,B",,007\n4,1.50,17\n'
    sheet = load_workbook(io.BytesIO(downloaded(page, "Download xlsx").path().read_bytes())).active
    assert list(sheet.values) == [("=A,B", None, "007"), (4, 1.5, 17)]
    assert sheet["A1"].data_type == "s"
    assert [one.coordinate for row in sheet for one in row if one.fill.fill_type] == ["C2"]


def test_corrections_lost_to_another_reading_come_back_with_undo(phone, table, axe):
    show(phone, table)
    phone.locator("#cells td.doubtful canvas").last.tap()
    phone.keyboard.insert_text("71")
    axe(phone)
    answer_with(phone, {key: value for key, value in table.items() if key != "cells"})
    phone.get_by_label("Digit").tap()
    expect(phone.locator("#cells")).to_be_hidden()
    button(phone, "Undo").tap()
    expect(cell(phone, 1, 2)).to_have_text("71")


def test_one_tap_reads_the_second_table_of_a_picture(phone):
    image = Image.new("L", (520, 560), 255)
    draw = ImageDraw.Draw(image)
    for top, rows in ((40, [["25", "73"], ["48", "96"], ["60", "52"]]), (360, [["34", "87"], ["59", "20"]])):
        for row, column in np.ndindex(len(rows), 2):
            x, y = 80 + 170 * column, top + 64 * row
            draw.rectangle((x, y, x + 170, y + 64), outline=0, width=2)
            draw.text((x + 85, y + 32), rows[row][column], 0, ImageFont.load_default(38), "mm")
    phone.goto("/")
    phone.get_by_label("Table", exact=True).check()
    upload(phone, saved(image))
    button(phone, "Recognize").tap()
    expect(phone.locator("#cells td")).to_have_count(6)
    button(phone, "Read the other table").tap()
    expect(phone.locator("#cells td")).to_have_text(["34", "87", "59", "20"])


def test_the_example_becomes_a_table_and_a_picture_without_one_says_so(page):
    page.goto("/")
    button(page, "A table").click()
    expect(page.locator("#cells tr").nth(1).locator("td")).to_have_text(["1", "24", "3.5", "072"])
    expect(page.locator("#cells tr").nth(3).locator("td")).to_have_text(["3", "", "", "308"])
    button(page, "Clear").click()
    expect(page.get_by_label("Auto")).to_be_checked()
    upload(page, saved(picture("42  7  3\n30  2  4\n27  4  7", height=60)))
    button(page, "Recognize").click()
    expect(page.locator("#verdict")).to_contain_text("For cells, choose Table.")
    page.get_by_label("Table", exact=True).check()
    upload(page, saved(picture("4")))
    button(page, "Recognize").click()
    expect(page.get_by_role("alertdialog")).to_contain_text("Show all of it, or choose another mode.")
