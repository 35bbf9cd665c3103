import pytest

from inkread.jobs.marking.grading.verdicts import judge, verdict_on
from inkread.jobs.marking.sheets.entries import Entry
from marking_sheets import line


def marked(text, expected, doubts=None):
    return verdict_on(Entry.of(line(text, doubts=doubts)).evidence, expected)


@pytest.mark.parametrize(
    ("text", "key", "expected", "verdict"),
    [
        ("0,5", "1/2", "1/2", "right"),
        ("=19", "19", "19", "right"),
        ("18", "19", "19", "wrong"),
        ("12+7", "19", "19", "check"),
        ("12+7=19", "19", "19", "right"),
        ("12+7=19", None, "19", "right"),
        ("19=12+7", None, "19", "right"),
        ("12+7=18", None, "19", "wrong"),
        ("1/3=0.33", None, "1/3", "wrong"),
        ("2*3=6=7", None, "6", "wrong"),
        ("5/0=0", None, None, "wrong"),
        ("12+)=19", None, None, "check"),
        ("19", None, None, "check"),
        ("=", None, None, "wrong"),
    ],
)
def test_values_are_compared_exactly(text, key, expected, verdict):
    answer = judge(text, key)
    assert (answer.expected, answer.verdict) == (expected, verdict)


@pytest.mark.parametrize("expected", ["17", "11", "50"])
def test_a_doubtful_reading_is_the_same_whatever_the_key(expected):
    answer = marked("17", expected, {1: {"7": 0.6, "1": 0.4}})
    assert (answer.text, answer.verdict) == ("17", "check")


def test_a_cross_is_withheld_where_the_right_answer_is_a_possible_reading():
    doubts = {1: {"7": 0.98, "2": 0.02}}
    assert [marked("17", key, doubts).verdict for key in ("17", "12", "50")] == ["right", "check", "wrong"]


@pytest.mark.parametrize(
    ("text", "expected"), [("35", "3.5"), ("3.5", "35"), ("4", "-4"), ("1,000", "1000"), ("12  19", "19")]
)
def test_a_cross_never_hangs_on_a_point_a_sign_or_a_gap(text, expected):
    assert marked(text, expected).verdict == "check"


@pytest.mark.parametrize(
    ("text", "expected"), [("70=7=10", None), ("660*33=20", None), ("70+7=10", None), ("708", "108"), ("1/6", "16")]
)
def test_a_cross_never_hangs_on_a_look_alike(text, expected):
    assert marked(text, expected).verdict == "check"


def test_a_point_that_may_be_a_comma_is_no_doubt():
    assert marked("0.5", "1/2", {1: {".": 0.5, ",": 0.4999}}).verdict == "right"


def test_a_gap_makes_a_mixed_number():
    assert marked("1 1/2", "1.5").verdict == "right"
