"""Other people's worksheets, from scripted readings."""

import itertools
from dataclasses import replace
from types import SimpleNamespace
from unittest.mock import Mock

import numpy as np
import pytest

from inkread import Reader, Reading
from inkread.jobs.marking.sheets import freehand
from inkread.jobs.marking.sheets.entries import Entry
from inkread.jobs.marking.sheets.freehand import mark_freehand
from inkread.jobs.marking.sheets.numbering import in_marking_order
from inkread.jobs.marking.sheets.rereading import with_second_opinion
from inkread.scenes import printed_sums
from marking_sheets import ScriptedReader, line, sheet_image


def marked(*lines):
    sheet = mark_freehand(ScriptedReader(*lines), np.zeros((12, 9, 3), np.uint8), ())
    return [(answer.text, answer.reason or answer.verdict) for answer in sheet.answers]


@pytest.mark.parametrize("number", ["{}. ", "{})", "({})", "({}) "])
def test_a_question_number_is_no_part_of_the_sum(number):
    one, two, three = (number.format(count) for count in (1, 2, 3))
    assert marked(f"{one}4+5=9    {three}6*7=42", f"{two}12-4=8") == [
        ("4+5=9", "right"),
        ("12-4=8", "right"),
        ("6*7=42", "right"),
    ]


def test_decimals_are_no_question_numbers():
    assert marked("1.5+2=3.5", "0.25*4=1", "8.4/2=4.2") == [
        ("1.5+2=3.5", "right"),
        ("0.25*4=1", "right"),
        ("8.4/2=4.2", "right"),
    ]


def test_a_title_and_a_date_are_passed_over_and_the_first_sum_is_no_id():
    assert marked("19      12/03/2024", "", "4+5=9", "3+3=6", "", "7") == [("4+5=9", "right"), ("3+3=6", "right")]


@pytest.mark.parametrize(
    ("text", "outcome"),
    [
        ("(5)+7=12", "right"),
        ("+7=12", "blank"),
        ("5+()=12", "blank"),
        ("5+7=", "blank"),
        ("15+3>20", "wrong"),
        ("15+3<20", "right"),
        ("23/5=4r3", "right"),
        ("23/5=3r8", "wrong"),
        ("23/5=r", "blank"),
        ("3/4-1/2=1/4", "right"),
    ],
)
def test_the_answer_may_stand_anywhere_and_an_empty_place_is_a_blank(text, outcome):
    assert marked(text, "2+2=4") == [(text, outcome), ("2+2=4", "right")]


def test_a_sum_that_was_read_as_no_sum_goes_to_review():
    assert [outcome for _, outcome in marked("4+5=9", "12/12/20", "3454546", "3+3=6")] == [
        "right",
        "unreadable",
        "no_key",
        "right",
    ]


def test_working_down_the_page_is_one_sum():
    assert marked("12+7*2      30-4*5", "=12+14      =30-20", "=26         =5") == [
        ("12+7*2=12+14=26", "right"),
        ("30-4*5=30-20=5", "wrong"),
    ]


def test_a_long_division_is_one_crop_to_judge_by_eye():
    assert marked("4+5=9", "", "  32", "4)128", "  12", "   08") == [("4+5=9", "right"), ("", "unreadable")]


@pytest.mark.parametrize(
    ("chance", "theirs", "text", "is_cross_allowed"),
    [(0.8, "4+5=8", "4+5=8", True), (0.9999, "4+5=6", "4+5=8", False), (0.3, "4+5=9", "4+5=9", False)],
)
def test_a_cross_needs_the_second_reader_to_agree(monkeypatch, chance, theirs, text, is_cross_allowed):
    monkeypatch.setattr(printed_sums, "installed", lambda: True)
    monkeypatch.setattr(printed_sums, "read_sum", lambda *_: (theirs, 0.999))
    entry = Entry.of(line("4+5=8", doubts={4: {"8": chance}}))
    evidence = with_second_opinion(Reader(), np.zeros((99, 199, 3), np.uint8), entry)
    assert (evidence.text, evidence.confidence > 0.95 and not evidence.no_cross) == (text, is_cross_allowed)


@pytest.mark.parametrize("has_extra", [True, False])
def test_a_printed_sheet_is_marked_with_or_without_the_second_reader(monkeypatch, has_extra):
    if not has_extra:
        monkeypatch.setattr(printed_sums, "installed", lambda: False)
    pixels = np.asarray(sheet_image("Homework 3", "1) 25+4=29\t3) 9-5=4", "2) 30+6=58\t4) 8+2="))
    answers = mark_freehand(Reader(), pixels, ()).answers
    assert [(answer.text, answer.verdict) for answer in answers] == [
        ("25+4=29", "right"),
        ("30+6=58", "wrong"),
        ("9-5=4", "right"),
        ("8+2=", "check"),
    ]


@pytest.mark.parametrize(
    "labels", [("a. ", "b. ", "c. "), ("0. ", "6. ", "c. "), ("a)", "6)", "(c)"), ("07. ", "08. ", "012. ")]
)
def test_a_questions_letter_is_no_part_of_the_sum_even_if_it_is_read_as_a_digit(labels):
    sums = ["7+1=8", "12-4=8", "6*7=42"]
    assert marked(*map(str.__add__, labels, sums)) == [(text, "right") for text in sums]


def test_decimals_in_a_type_with_wide_points_are_no_labels():
    sums = ["0. 5*0. 2=0.1", "8. 4/0. 2=42", "6. 3+1. 2=7.5"]
    assert marked(*sums) == [(text.replace(" ", ""), "right") for text in sums]


def test_a_misread_sum_in_the_first_row_of_a_roomy_page_is_not_taken_for_a_title():
    assert marked("6*4-24", "", "4+5=9", "", "3+3=6")[0] == ("6*4-24", "unreadable")


def test_powers_are_worked_out():
    assert marked("7^2=49      2^3=6", "3^2+1=10    5^2=") == [
        *[("7^2=49", "right"), ("3^2+1=10", "right")],
        *[("2^3=6", "wrong"), ("5^2=", "blank")],
    ]


def test_a_number_that_stands_by_itself_beside_a_sum_gives_its_place():
    sums = [Entry.of(line(" " * 4 + text, row)) for row, text in enumerate(["4+5=9", "3+3=6"])]
    labels = [Entry.of(line(text, row)) for row, text in enumerate(["8)", "7)"])]
    assert in_marking_order(sums, labels, []) == (sums[::-1], [7, 8])


@pytest.mark.parametrize("fitted", [0.6, 0.97])
def test_an_answer_has_the_readers_confidence_and_not_its_networks(fitted):
    read = line("7", doubts={0: {"7": 0.8}})
    entry = Entry.of(replace(read, chars=(replace(read.chars[0], confidence=fitted),)))
    assert entry.confidence == pytest.approx(fitted, abs=1e-3)


def test_a_numbered_sum_whose_equals_sign_was_missed_loses_its_number_too():
    assert marked("1) 4+5=9", "2) 35-28", "3) 3+3=6")[1] == ("35-28", "unreadable")


def test_question_numbers_in_line_with_the_sums_are_no_sum():
    assert marked("4+5=9", "11)12)", "3+3=6") == [("4+5=9", "right"), ("3+3=6", "right")]


def test_a_column_sum_that_was_read_as_a_fraction_goes_to_review():
    def stacked(text, left):
        read, rows = line(text), itertools.accumulate(not sign.isdigit() for sign in text)
        chars = tuple(replace(char, box=(left, 50 * row, 26, 40)) for char, row in zip(read.chars, rows, strict=True))
        return replace(read, chars=chars)

    reader = Mock(read=lambda *_, **__: Reading((stacked("4+5=9", 0), stacked("5/2", 400)), 1, True, "math", "", 9, 12))
    answers = mark_freehand(reader, np.zeros((12, 9, 3), np.uint8), ()).answers
    assert [(answer.text, answer.verdict) for answer in answers] == [("4+5=9", "right"), ("5/2", "check")]


def test_a_carry_that_makes_a_term_taller_does_not_make_it_the_answer():
    entry = Entry.of(line("87+78=165"))
    boxes = [(40, 0, 18, 30), (60, 0, 18, 30), (10, 50, 18, 20), (40, 50, 18, 20), (60, 50, 18, 20), (10, 75, 70, 2)]
    boxes += [(x, 85, 18, 20) for x in (20, 40, 60)]
    column = replace(entry, chars=tuple(replace(char, box=box) for char, box in zip(entry.chars, boxes, strict=True)))
    assert column.evidence.answer == (6, 9)


def test_a_column_sum_that_lost_its_sign_in_the_top_row_is_not_taken_for_a_date():
    def stacked(text, x, y, rows):
        boxes = [(x + 20 * at, y + 30 * row, 18, 20) for row, count in enumerate(rows) for at in range(count)]
        own = line(text)
        return Entry.of(replace(own, chars=tuple(replace(c, box=box) for c, box in zip(own.chars, boxes, strict=True))))

    sums = [stacked("87+78=165", x, y, (2, 4, 3)) for x, y in ((40, 100), (40, 260), (400, 260))]
    parts, paper = [stacked("82/123", 400, 70, (3, 3)), *sums], np.full((400, 600, 3), 255, np.uint8)
    sheet = freehand._whole_sums(Reader(), paper, SimpleNamespace(skipped=(), model=""), parts, ())
    assert ("82/123", "check") in [(answer.text, answer.verdict) for answer in sheet.answers]
