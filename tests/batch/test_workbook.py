"""`inkread read --output x.xlsx`."""

from itertools import product

import pytest
from openpyxl import load_workbook
from PIL import Image, ImageDraw

from batch.command import read
from inkread.jobs.batch import workbook
from scripts import drawing


def values(sheet):
    return [list(row) for row in sheet.values]


def test_each_page_is_a_row_in_which_numbers_are_numbers_and_names_are_text(pile):
    drawing("07").save("=1+1.png")
    assert read("pile/a.png", "pile/c.png", "=1+1.png", "--output", "out.xlsx").exit_code == 1
    (sheet,) = load_workbook("out.xlsx")
    assert [(row[0], row[1], row[4]) for row in values(sheet)] == [
        ("file", "text", "error"),
        ("pile/a.png", 4, None),
        ("pile/c.png", None, "Please enter a valid image."),
        ("=1+1.png", "07", None),
    ]
    assert sheet["A4"].data_type == "s"
    assert {path.name for path in pile.glob("*out*")} <= {"out.xlsx", ".out.xlsx.lock"}


def test_a_grid_keeps_its_shape_and_its_doubts(pile):
    table = Image.new("RGB", (600, 400), "white")
    for (row, column), text in {(0, 0): "27", (0, 1): "4", (1, 1): "58"}.items():
        table.paste(drawing(text), (300 * column + 40, 200 * row + 20))
    table.save("rain.png")
    for threshold, fill in (("0", None), ("1", "solid")):
        read("rain.png", "--grid", "2x2", "--threshold", threshold, "--output", "out.xlsx")
        book = load_workbook("out.xlsx")
        assert (book.sheetnames, values(book.active)) == (["rain", "Results"], [[27, 4], [None, 58]])
        assert book.active["A1"].fill.fill_type == fill


def test_an_edited_workbook_is_never_overwritten(pile):
    read("pile/a.png", "--output", "out.xlsx")
    book = load_workbook("out.xlsx")
    book.active["B2"] = 44
    book.save("out.xlsx")
    assert "was edited" in read("pile/a.png", "--output", "out.xlsx").stderr
    assert load_workbook("out.xlsx").active["B2"].value == 44


@pytest.mark.parametrize(("options", "is_resumed"), [([], True), (["--mode", "digit"], False)])
def test_a_run_that_could_not_save_goes_on_from_its_results(pile, monkeypatch, options, is_resumed):
    def open_in_excel(*_):
        raise PermissionError(13, "Permission denied")

    with monkeypatch.context() as patch:
        patch.setattr(workbook, "write_whole", open_in_excel)
        assert "Cannot write to out.xlsx" in read("pile/a.png", "--output", "out.xlsx").stderr
    waiting = pile / ".out.xlsx.jsonl"
    waiting.write_text(waiting.read_text().replace('"4"', '"40"'))
    read("pile/a.png", "--output", "out.xlsx", *options)
    assert load_workbook("out.xlsx").active["B2"].value == (40 if is_resumed else 4)


def test_xlsx_needs_a_file(pile):
    assert "needs --output" in read("pile", "--format", "xlsx").stderr


def test_a_table_that_is_found_keeps_its_shape(pile):
    rows = [[27, 4, 35], [8, None, 58], [63, 92, 5]]
    table = Image.new("RGB", (1000, 700), "white")
    for row, column in product(range(3), repeat=2):
        left, top = 50 + 300 * column, 50 + 200 * row
        ImageDraw.Draw(table).rectangle((left, top, left + 300, top + 200), outline="black", width=2)
        if rows[row][column]:
            table.paste(drawing(str(rows[row][column])), (left + 60, top + 30))
    table.save("rain.png")
    assert read("rain.png", "--grid", "auto", "--output", "out.xlsx").exit_code == 0
    assert values(load_workbook("out.xlsx").active) == rows
