"""Whose sheet it is, and where its answers begin."""

import numpy as np
import pytest

from inkread import Reader
from inkread.jobs.marking.grading.against_key import answers_to, way_for
from inkread.jobs.marking.grading.key import parse_key
from inkread.jobs.marking.sheets.entries import Entry
from inkread.jobs.marking.sheets.freehand import mark_freehand
from inkread.jobs.marking.sheets.head import Head
from inkread.jobs.marking.students.matching import match
from inkread.jobs.marking.students.roster import Student
from inkread.jobs.marking.students.written_id import WrittenId
from marking_sheets import ScriptedReader, line, sheet_image

KEY = parse_key("103\n22\n33")
CLASS = [Student(*each) for each in (("7", "Ben"), ("15", "Ada"), ("104", "Cy"), ("119", "Di"), ("0417", "Eve"))]
SUMS = ("4+5=9", "3+3=6")


def mark(*lines, key=KEY):
    return mark_freehand(ScriptedReader(*lines), np.zeros((12, 9, 3), np.uint8), key)


def outcome(sheet):
    student = match(sheet.written_id, CLASS).student
    return student and student.name, "".join(answer.verdict[0] for answer in sheet.answers)


@pytest.mark.parametrize(
    ("lines", "wanted"),
    [
        (["BEN", "104", "22", "33"], ("Ben", "wrr")),
        (["BEN", "1) 19", "2) 22", "3) 33"], ("Ben", "wrr")),
        (["1) 19", "2) 22", "3) 33"], (None, "wrr")),
        (["104", "22", "33"], (None, "crr")),
        (["XQW", "104", "22", "33"], (None, "wrr")),
        (["104", "103", "22", "33"], ("Cy", "rrr")),
        (["104", "1) 19", "3) 33"], ("Cy", "wcr")),
        (["EVE", "0417", "103", "22"], ("Eve", "rrc")),
        (["CY", "104", "103", "22", "33"], ("Cy", "rrr")),
        (["7", "BEN", "103", "22", "33"], ("Ben", "rrr")),
        (["ID 104", "103", "22", "33"], ("Cy", "rrr")),
        (["BEN", "12/03/2026", "103", "22", "33"], ("Ben", "rrr")),
        (["Worksheet 15", "BEN", "103", "22", "33"], ("Ben", "rrr")),
        (["Worksheet 15", "103", "22", "33"], (None, "rrr")),
        (["Worksheet 15", "104", "103", "22", "33"], ("Cy", "rrr")),
        (["BEN", "103 apples", "22", "30 pears"], ("Ben", "rrw")),
        (["BEN", "Answer 103", "Answer 22", "Answer 30"], ("Ben", "rrw")),
    ],
)
def test_the_head_is_told_from_the_answers(lines, wanted):
    assert outcome(mark(*lines)) == wanted


@pytest.mark.parametrize(
    "title",
    [
        "Worksheet 15",
        "Fractions 15",
        "Worksheet No. 15",
        "15 Minute drill",
        "Page 104",
        "(15)",
        "7/15",
        " " * 20 + "15",
    ],
)
def test_a_number_in_a_title_gives_the_sheet_to_nobody_and_takes_it_from_nobody(title):
    assert outcome(mark(title, *SUMS, key=())) == (None, "rr")
    assert outcome(mark(title, "Name BEN", *SUMS, key=())) == ("Ben", "rr")
    assert match(mark(title, *SUMS, key=()).written_id, []).student is None


@pytest.mark.parametrize("head", ["15", "No. 15", "ID 15", "XQW   ID 15", "ADA 15", "ADA Year 7", "ADA 7/10/26"])
def test_a_short_id_counts_alone_after_its_label_or_beside_its_name(head):
    assert outcome(mark(head, *SUMS, key=())) == ("Ada", "rr")


@pytest.mark.parametrize("head", [["BEN 15"], ["BEN", "ID 15"], ["ID 7", "ID 15"]])
def test_a_head_that_names_two_students_goes_to_review(head):
    assert outcome(mark(*head, *SUMS, key=())) == (None, "rr")


def test_under_a_name_a_corrected_first_line_of_the_key_ticks_the_first_answer():
    ways = mark("BEN", "104", "22", "33").ways
    key = parse_key("104\n22\n33")
    assert [answer.verdict for answer in answers_to(key, way_for(ways, key))] == ["right"] * 3


@pytest.mark.parametrize(("as_text", "as_digits", "wanted"), [("46", "4768", "4768"), ("S055", "5055", "S055")])
def test_an_id_keeps_the_digits_and_the_letters_that_only_one_mode_sees(as_text, as_digits, wanted):
    head = Head((Entry.of(line(as_text)),), (Entry.of(line(as_digits)),))
    assert head.written_id([]).chance(wanted) > 0.9


def test_a_head_stored_by_an_earlier_release_matches_as_it_did():
    stored = {"places": [{"1": 1.0}, {"5": 1.0}, {"X": 1.0}], "starts": [1.0, 0.0, 0.0], "ends": [0.0, 1.0, 0.0]}
    assert match(WrittenId(**stored, gaps=[True, False, True], breaks=[2]), CLASS).student.name == "Ada"


def test_a_name_near_the_edge_of_a_dark_desk_is_read():
    photo = np.full((900, 1700, 3), 60, np.uint8)
    page = np.asarray(sheet_image("Worksheet 15", "BEN", "104", "22", "33")) * 0.85
    photo[260:820, 400:1300] = page + np.random.default_rng(0).normal(0, 3, (*page.shape[:2], 1))
    assert outcome(mark_freehand(Reader(), photo, KEY)) == ("Ben", "wrr")
