import io
import os
import resource

import pytest
from openpyxl import load_workbook

from inkread.errors import TooLarge
from inkread.spreadsheet import DOUBTFUL_COLOUR, SEMICOLONS, Written, csv_file, table_of, xlsx_file


def opened(*sheets, **options):
    return load_workbook(io.BytesIO(xlsx_file(sheets, **options)))


def cells_of(*texts):
    return opened(("Table", [[Written(text) for text in texts]])).active[1]


def test_numbers_are_numbers_and_show_their_decimals():
    cells = cells_of("42", "-6", "0", "1.50", "3,5", ".5", "1,234.5", "123456789012")
    assert [cell.value for cell in cells] == [42, -6, 0, 1.5, 3.5, 0.5, 1234.5, 123456789012]
    assert [cells[place].number_format for place in (0, 3, 7)] == ["General", "0.00", "0"]


def test_codes_dates_and_formulas_stay_text():
    texts = ["007", "00.5", "12/03", "9:45", "555-0123", "1234567890123456", "4 2", "=1+1", "-3+5", "+49", "#N/A", "-"]
    assert [(cell.value, cell.data_type) for cell in cells_of(*texts)] == [(text, "s") for text in texts]


@pytest.mark.parametrize(
    ("text", "beside", "value"),
    [
        ("1,250", "3,5", 1.25),
        ("1,250", "3.5", 1250),
        ("1,250", "3", "1,250"),
        ("1.250", "3,5", 1250),
        ("1.250", "3", 1.25),
    ],
)
def test_the_other_cells_tell_a_thousands_mark_from_a_decimal_one(text, beside, value):
    assert cells_of(text, beside)[0].value == value


def test_cells_keep_their_places_and_doubtful_ones_are_coloured():
    found = [(0, 0, "=A", True), (0, 2, "", False), (2, 1, "7", False)]
    rows = table_of({"cells": [dict(zip(("row", "column", "text", "certain"), one, strict=True)) for one in found]})
    assert csv_file(rows).decode("utf-8-sig") == "'=A,,\r\n,,\r\n,7,\r\n"
    sheet = opened(("Table", rows)).active
    assert list(sheet.values) == [("=A", None, None), (None, None, None), (None, 7, None)]
    assert [cell.coordinate for row in sheet for cell in row if cell.fill.fgColor.rgb == DOUBTFUL_COLOUR] == [
        "C1",
        "B3",
    ]


def test_lines_become_rows_and_keep_their_doubt():
    def table(mode, *sure):
        line = {"text": "42 7", "chars": [{"certain": one} for one in sure]}
        return table_of({"mode": mode, "certain": False, "lines": [line]})

    assert table("number", True, True, False) == [[Written("42"), Written("7", False)]]
    assert table("number", True, True, True) == [[Written("42", False), Written("7", False)]]
    assert table("text", True, True, False) == [[Written("42 7", False)]]


def test_any_file_name_makes_a_title_of_its_own():
    book = opened(*((title, [["a\x07", "12", 12]]) for title in ("a/b[1]", "x" * 40, "X" * 40, "'")), headed=True)
    assert book.sheetnames == ["a b 1", "x" * 31, "X" * 27 + " (2)", "Sheet"]
    assert list(book.active.values) == [("a\ufffd", "12", 12)]
    assert opened().sheetnames == ["Sheet"]


def test_a_sheet_that_excel_could_not_open_is_refused():
    with pytest.raises(TooLarge, match="rows"):
        xlsx_file([("Long", [[]] * (2**20 + 1))])


def test_a_workbook_may_have_more_sheets_than_the_process_may_open_files():
    limits = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (max(map(int, os.listdir("/dev/fd"))) + 20, limits[1]))  # noqa: PTH208
    try:
        book = opened(*((f"Table {number}", [[number]]) for number in range(270)))
    finally:
        resource.setrlimit(resource.RLIMIT_NOFILE, limits)
    assert [sheet["A1"].value for sheet in book] == list(range(270))


def test_with_semicolons_numbers_get_a_decimal_comma_and_text_stays():
    row = [-0.5, 1e-5, 7, "Class 4.2", "a;b", *map(Written, ["12.50", "1,234.5", "1.250", "1.2.26", "007"])]
    assert csv_file([row], SEMICOLONS).decode("utf-8-sig").split() == [
        "-0,5;0,00001;7;Class",
        '4.2;"a;b";12,50;1234,5;1,250;1.2.26;007',
    ]
    assert csv_file([[Written("1.250")]], SEMICOLONS).decode("utf-8-sig") == "1.250\r\n"
