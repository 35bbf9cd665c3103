import json
from pathlib import Path

import pytest
from click.testing import CliRunner
from openpyxl import load_workbook

from inkread.cli import main
from marking_sheets import ROSTER, pdf_texts, saved, sheet_file, sheet_image


@pytest.fixture(autouse=True)
def desk(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("roster.csv").write_bytes(ROSTER)
    Path("key.txt").write_text("20+5\n42\n0,5\n")
    Path("ada.png").write_bytes(sheet_file("ID: 0427", "25", "48", "0.5"))


def mark(arguments):
    return CliRunner().invoke(main, ["mark", *arguments.split()], catch_exceptions=False)


def records(arguments):
    return [json.loads(line) for line in mark(f"{arguments} --format jsonl").stdout.splitlines()]


def test_jsonl_has_a_record_for_each_sheet_and_a_bad_file_stops_none():
    Path("bad.png").write_text("no picture")
    arguments = "bad.png ada.png gone.png --key key.txt --roster roster.csv"
    bad, ada, gone = records(arguments)
    boxes = [answer.pop("box") for answer in ada["answers"]]
    assert [box[1] for box in boxes] == pytest.approx([183, 263, 343], abs=6)
    assert ada == {
        "file": "ada.png",
        "student": {"id": "0427", "name": "Ada"},
        "answers": [
            {"text": "25", "expected": "25", "verdict": "right"},
            {"text": "48", "expected": "42", "verdict": "wrong"},
            {"text": "0.5", "expected": "0,5", "verdict": "right"},
        ],
        "score": 2,
        "review": [],
    }
    assert (bad["error"]["code"], gone["file"]) == ("invalid_image", "gone.png")
    as_text = mark(arguments)
    assert as_text.exit_code == 1
    assert "ada.png: 0427 Ada, 2/3\n   2. wrong: 48, expected 42\n" in as_text.stdout
    assert "Nothing handed in: 2583 =Bo, 3965 Cy" in as_text.stdout


@pytest.mark.parametrize("format", ["PDF", "TIFF"])
def test_a_scan_is_one_sheet_a_page(format):
    first, *rest = (sheet_image(*lines) for lines in (["2583", "25+7=32\t6+3=8"], [], ["3965", "8+4=12"]))
    Path("scan").write_bytes(saved(first, format, rest))
    bo, blank, cy = records("scan --roster roster.csv")
    assert (bo["page"], bo["student"]["id"], [a["verdict"] for a in bo["answers"]]) == (1, "2583", ["right", "wrong"])
    assert (blank["page"], blank["error"]["code"]) == (2, "empty_image")
    assert (cy["page"], cy["student"]["id"], cy["score"]) == (3, "3965", 1)


def test_a_cut_off_pdf_is_named():
    Path("scan.pdf").write_bytes(saved(sheet_image("7"), "PDF")[:300])
    assert "PDF is damaged" in records("scan.pdf")[0]["error"]["message"]


def test_a_huge_picture_inside_a_pdf_is_refused():
    Path("scan.pdf").write_bytes(
        saved(sheet_image("7"), "PDF").replace(b"/Width 900\n/Height 240", b"/Width 60000/Height 60000")
    )
    assert records("scan.pdf")[0]["error"]["code"] == "too_large"


def test_two_sheets_for_one_student_have_no_student():
    found = records("ada.png ada.png --key key.txt --roster roster.csv")
    assert [(record["student"], record["review"]) for record in found] == [(None, ["duplicate"])] * 2


def test_a_sheet_on_which_no_sum_is_found_goes_to_review():
    Path("id.png").write_bytes(sheet_file("0427"))
    assert [(found["answers"], found["review"]) for found in records("id.png")] == [([], ["no_sums"])]


def test_one_picture_against_one_number():
    Path("one.png").write_bytes(sheet_file("42"))
    assert mark("one.png --expect 42").stdout == "one.png: right\n"
    assert mark("one.png --expect 57").stdout.startswith("one.png: wrong\n")


def test_a_folder_goes_to_a_workbook_by_its_extension():
    assert mark(". --key key.txt --roster roster.csv --output marks.xlsx").exit_code == 0
    assert [cell.value for cell in load_workbook("marks.xlsx")["Marks"][2][:4]] == ["0427", "Ada", 2, 3]


def test_the_output_cannot_overwrite_the_roster():
    assert mark("ada.png --roster roster.csv --output ./roster.csv").exit_code == 2
    assert Path("roster.csv").read_bytes() == ROSTER


def test_a_folder_is_marked_at_any_depth_and_what_is_passed_over_is_counted():
    Path("late").mkdir()
    Path("late/bo.jfif").write_bytes(saved(sheet_image("ID: 2583", "25", "42", "0.5"), "JPEG"))
    Path("late/notes.docx").write_text("no picture")
    result = mark(". --key key.txt --roster roster.csv --format jsonl")
    assert [json.loads(line)["file"] for line in result.stdout.splitlines()] == ["ada.png", "late/bo.jfif"]
    assert "Passed over 1 file that is not named like a picture or a PDF: ./late/notes.docx\n" in result.stderr


def test_a_folder_without_pictures_is_reported():
    Path("empty").mkdir()
    assert records("empty")[0]["error"]["message"] == "There are no pictures in empty."


def test_the_sheets_to_hand_back_are_a_pdf_by_its_extension():
    assert mark("ada.png --key key.txt --roster roster.csv --title Monday --output back.pdf").exit_code == 0
    assert pdf_texts(Path("back.pdf").read_bytes()) == ["Ada Monday 2 / 3"]


def test_a_cover_is_one_line_and_nobody_is_called_absent_while_it_waits():
    Path("cover.png").write_bytes(sheet_file("2024"))
    assert mark("cover.png --key key.txt --roster roster.csv").stdout.splitlines() == [
        "cover.png: a stray page? No answer could be marked.",
        "No sheet matched yet: 0427 Ada, 2583 =Bo, 3965 Cy",
    ]


def test_each_line_of_the_key_that_is_passed_over_is_listed():
    Path("key.txt").write_text("Monday\n1: 25\n2: 48 (2 points)\n3: 0.5\nTotal,4\n")
    result = mark("ada.png --key key.txt")
    assert (
        "Line 1 was passed over as a title (Monday).\nLine 5 was passed over as a total (Total,4).\n" in result.stderr
    )
    assert result.stdout == "ada.png: 0427, 4/4\n"
