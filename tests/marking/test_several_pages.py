import json
from pathlib import Path

import pytest
from click.testing import CliRunner
from PIL import Image, ImageDraw, ImageFilter, ImageOps

from inkread.cli import main
from inkread.jobs.marking.grading.evidence import Evidence, Lines
from inkread.jobs.marking.grading.key import parse_key
from inkread.jobs.marking.several_pages import Page, continues
from inkread.jobs.marking.students.roster import Student
from marking_api import Teacher
from marking_sheets import ROSTER, pdf_texts, saved, sheet_file, sheet_image

KEY = "25\n42\n36\n258\n64\n53"
ADA, BO = Student("4", "Ada"), Student("258", "Bo")
# Bo's back was not scanned, and the last child's front.
SCAN = (
    *(["0427", "25", "42", "36"], [], ["258", "64", "50"]),
    ["2583", "25", "42", "36"],
    *(["3965", "25", "48", "36"], ["258", "64", "53"]),
    ["258", "64", "53", ""],
)


def page(text, student=None, named=False, blank_after=False):
    """A first line that is a number may be an ID, as the reader has to assume."""
    lines = tuple(
        Evidence(line, 1.0, answer=(len(line) - 1, len(line)) if "=" in line else None) for line in text.split()
    )
    ways = (Lines(lines),) if named or "=" in text else (Lines(lines[1:]), Lines(lines, later_page=True))
    return Page(ways, student, named, bool(student), blank_after)


FRONT = page("25 42 36", ADA, named=True)


@pytest.mark.parametrize(
    ("work", "following", "wanted"),
    [
        ([FRONT], page("258 64 53", BO), True),
        ([FRONT], page("258 11 12", BO), True),
        ([FRONT], page("11 12", ADA, named=True), True),
        ([FRONT], page("11 12 13", BO, named=True), False),
        ([FRONT], page("258 25 42 11", BO), False),
        ([FRONT], page("258 11 12 13", BO), False),
        ([FRONT], page("25 42 36"), False),
        ([page("258 64 53")], page("11 12 13"), False),
        ([FRONT, page("258 64 53")], page("258 64 53"), False),
    ],
)
def test_a_page_continues_a_work_only_if_its_name_and_its_answers_allow(work, following, wanted):
    assert continues(work, following, parse_key(KEY), 2, FRONT) == wanted


def test_without_a_key_a_page_with_the_first_pages_sums_begins_new_work():
    front = page("1+1=2 2+2=4 3+3=6", ADA, named=True)
    assert continues([front], page("4+4=8 2+3=5 1+5=6"), (), 2, front)
    assert not continues([front], page("1+1=2 2+2=5 3+3=6"), (), 2, front)


@pytest.fixture(scope="module")
def scan():
    first, back, *rest = (sheet_image(*lines) for lines in SCAN)
    # The blank back has a punched hole, and the front shows through.
    back = Image.blend(back.resize(first.size), ImageOps.mirror(first).filter(ImageFilter.GaussianBlur(2)), 0.12)
    ImageDraw.Draw(back).ellipse((15, 200, 55, 240), "black")
    return saved(first, "TIFF", [back, *rest])


def test_the_command_gives_one_score_a_child_and_says_where_a_page_is_missing(scan, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, data in {"scan": scan, "key": KEY.encode(), "roster": ROSTER}.items():
        Path(name).write_bytes(data)
    done = CliRunner().invoke(main, "mark scan --key key --roster roster --pages 2 --format jsonl")
    ada, bo, cy, nobody = found = list(map(json.loads, done.stdout.splitlines()))
    assert [(work["page"], work["score"]) for work in found] == [(1, 5), (4, 3), (5, 5), (7, 3)]
    assert [work["student"]["id"] for work in (ada, bo, cy)] == ["0427", "2583", "3965"]
    assert [(answer["text"], answer["page"]) for answer in ada["answers"][2:4]] == [("36", 1), ("258", 3)]
    assert ("missing_page" in bo["review"], nobody["student"], done.exit_code) == (True, None, 0)
    assert done.stderr.splitlines() == [
        "Passed over as blank: scan, page 2",
        "scan, page 4 (2583 =Bo): A page is missing from this work.",
        "scan, page 7: The first page of this work is missing.",
    ]


def test_a_scan_is_stored_by_child_and_a_late_page_can_be_added_and_taken_out(database_url, client, scan):
    teacher = Teacher(client, key=KEY, pages=2)
    assert [found["blank"] for found in teacher.upload(scan)] == [False, True, *[False] * 5]
    assert teacher.owners() == ["0427", "2583", "3965", "no_first_page"]
    ada, bo, _, late = teacher.marks()["sheets"]
    assert (ada["gap"], bo["gap"], [answer["part"] for answer in ada["answers"]]) == (
        None,
        "missing_page",
        [0] * 3 + [1] * 3,
    )
    first, *_, last = teacher.answers(1)
    client.patch(first, json={"verdict": "wrong"})
    client.patch(last, json={"text": ""})

    pages = f"/marking/sheets/{bo['id']}/pages"
    assert client.post(pages, json={"sheet": late["id"]}).status_code == 204
    assert (teacher.owners(), teacher.verdicts()) == (["0427", "2583", "3965"], ["rrrrrw", "wrrrrr", "rwrrrr"])
    assert pdf_texts(client.get(f"{teacher.url}/marked.pdf").data)[:2] == ["Ada Monday 5 / 6", "Ada Monday Page 2"]
    client.put(f"{teacher.url}/key", json={"key": KEY.replace("53", "50")})
    assert teacher.verdicts()[:2] == ["rrrrrr", "wrrrrw"]

    assert client.delete(f"{pages}/{late['id']}").status_code == 204
    assert (teacher.owners()[1::2], teacher.verdicts()[1]) == (["2583", "no_first_page"], "wrrccc")
    client.delete(f"/marking/sheets/{ada['id']}")
    assert client.get(f"/marking/sheets/{ada['parts'][1]['id']}/picture").status_code == 404


def test_a_second_sheet_of_whole_sums_becomes_a_page_and_evicts_nothing(client):
    teacher = Teacher(client)
    first, second = teacher.upload(sheet_file("0427", "25+7=32", "6+3=8"), sheet_file("0427", "8+4=12"))
    client.post(f"/marking/sheets/{first['id']}/pages", json={"sheet": second["id"]})
    assert (teacher.verdicts(), teacher.owners()) == (["rwr"], ["0427"])
