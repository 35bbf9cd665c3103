import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from inkread.jobs.marking.grading.key import parse_key
from inkread.jobs.marking.sheets.freehand import mark_freehand
from inkread.jobs.marking.students.matching import match
from inkread.jobs.marking.students.roster import Student
from marking_sheets import ScriptedReader

KEY = "11\n22\n33\n44\n55\n66"


def mark(lines, key=""):
    return mark_freehand(ScriptedReader(*lines), np.zeros((12, 9, 3), np.uint8), parse_key(key) if key else ())


def verdicts(lines, key=""):
    return "".join(answer.verdict[0] for answer in mark(lines, key).answers)


@pytest.mark.parametrize(
    ("answers", "wanted"),
    [
        (["11", "22", "30", "44", "55", "66"], "rrwrrr"),
        (["11", "22", "", "44", "50", "66"], "rrcrwr"),
        (["11", "22", "44", "55", "60"], "rrcrrc"),
        (["22", "33", "44", "55", "66"], "crrrrr"),
        (["11", "22", "33", "", "44", "55"], "rrrrrc"),
        (["11", "33", "44", "55", "66", "2024"], "rcrrrr"),
        (["11", "22", "30", "33", "44", "55", "66"], "rccrrr"),
        (["1) 11", "2) 22", "4) 40", "5) 55", "6) 66"], "rrcwrr"),
        (["1.11", "2.22", "3.30", "4.44", "5.55", "6.66"], "rrwrrr"),
        (["a) 11", "6) 22", "c) 30", "d) 44", "e) 55", "1) 66"], "rrwrrr"),
        (["7", "8", "33"], "cccccc"),
        ([], "cccccc"),
    ],
)
def test_a_skipped_or_stray_line_shifts_no_answer_into_a_wrong_mark(answers, wanted):
    assert verdicts(["0417", *answers], KEY) == wanted


@settings(derandomize=True, deadline=None, max_examples=60)
@given(st.lists(st.sampled_from(["right", "right", "wrong", "gap", "skip"]), min_size=6, max_size=6))
def test_no_mix_of_skips_and_mistakes_gives_a_false_verdict(deeds):
    written = {"right": "{0}{0}", "wrong": "9{0}7", "gap": ""}
    lines = [written[deed].format(number) for number, deed in enumerate(deeds, 1) if deed != "skip"]
    for deed, verdict in zip(deeds, verdicts(["0417", *lines], KEY), strict=True):
        assert verdict in ("rc" if deed == "right" else "wc")


def test_a_lone_stroke_beside_the_writing_is_no_id():
    sheet = mark([" " * 13 + "1", "0427", "12+7=19", "6*7=42"])
    assert (sheet.written_id.digits()[0], [answer.verdict for answer in sheet.answers]) == ("0427", ["right"] * 2)


def test_decimals_that_count_upward_are_no_numbering():
    assert verdicts(["0417", "1.5", "2.5", "3.5"], "1.5\n2.5\n3.5") == "rrr"


def test_two_columns_are_marked_down_each():
    sheet = mark(["0417", "12+7=19      6*7=41", "9-4=   5     8/0=0", "3+3=6"])
    assert [(a.text, a.verdict) for a in sheet.answers] == [
        *[("12+7=19", "right"), ("9-4=5", "right"), ("3+3=6", "right")],
        *[("6*7=41", "wrong"), ("8/0=0", "wrong")],
    ]


def test_two_misread_sums_side_by_side_are_still_two():
    assert verdicts(["0417", "1+1=2        2+2=4", "4-2/2        /4-3=11"]) == "rcrc"


def test_an_unanswered_sum_leaves_its_neighbour_whole():
    assert verdicts(["0417", "12+7=       6*7=42", "1+1=2       2+2=4"]) == "crrr"


def test_sums_written_across_meet_their_key():
    assert verdicts(["0417", "1+1=2    2+2=4", "3+3=7    4+4=8"], "1+1\n2+2\n3+3\n4+4") == "rrwr"


@pytest.mark.parametrize(("lines", "key", "wanted"), [(["19"], "19", "r"), (["18"], "19", "w"), (["2+2=4"], "", "r")])
def test_the_quick_case_needs_no_id(lines, key, wanted):
    assert verdicts(lines, key) == wanted


@pytest.mark.parametrize("first", ["11", "12"])
def test_a_first_answer_is_not_taken_for_an_id(first):
    sheet = mark([first, "22", "33", "44", "55", "66"], KEY)
    assert match(sheet.written_id, [Student("11", "Ada"), Student("12", "Bo")]).student is None
