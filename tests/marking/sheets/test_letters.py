import numpy as np
import pytest

from inkread import Reader
from inkread.jobs.marking.grading.against_key import answers_to
from inkread.jobs.marking.grading.evidence import Evidence, Lines
from inkread.jobs.marking.grading.key import parse_key
from inkread.jobs.marking.sheets.marker import mark_page
from marking_sheets import sheet_image


@pytest.mark.parametrize("lines", [["ADA", "1) B", "2) 25", "3) C", "4) A"], ["0427", "B", "25", "C", "A"]])
def test_letters_are_marked_among_numbers(lines):
    sheet = mark_page(Reader(), np.asarray(sheet_image(*lines)), parse_key("B\n25\nE\nA or D"))
    assert [(answer.text, answer.verdict[0]) for answer in sheet.answers] == [
        *zip(["B", "25", "C", "A"], "rrwr", strict=True)
    ]


def test_a_letter_whose_place_is_unknown_gets_no_tick_for_agreeing():
    lines = tuple(Evidence(letter, 1.0, letters={letter: 1.0}) for letter in "ABD")
    assert {answer.verdict for answer in answers_to(parse_key("A\nB\nC\nD"), Lines(lines))} == {"check"}
