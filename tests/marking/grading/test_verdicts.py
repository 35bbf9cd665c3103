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


@pytest.mark.parametrize(
    ("text", "expected", "verdict"),
    [
        ("0.5", "1/2 or 0.6", "right"),
        ("3/5", "1/2 or 0.6", "right"),
        ("0.7", "1/2 or 0.6", "wrong"),
        ("3 R 2", "3r2", "right"),
        ("17/5=3r2", "3r2", "right"),
        ("3r1", "3r2", "wrong"),
        ("3", "3r2", "wrong"),
        ("b", "B", "right"),
        ("C", "B", "wrong"),
        ("8", "B", "check"),
        ("", "B", "wrong"),
        ("7^2=49", None, "right"),
        ("7^2=14", "49", "wrong"),
    ],
)
def test_alternatives_remainders_letters_and_powers_are_judged(text, expected, verdict):
    assert judge(text, expected).verdict == verdict


@pytest.mark.parametrize(
    ("text", "question", "expected", "verdict"),
    [
        ("35+23=56", "_+23=56", "33", "wrong"),
        ("[35]+23=56", None, "33", "wrong"),
        ("56/8=7", "56/_=7", "8", "right"),
        ("12=3*5", "12=3*_", "4", "wrong"),
        ("(2+3)*4=21", None, "20", "wrong"),
    ],
)
def test_a_missing_number_is_what_is_expected(text, question, expected, verdict):
    for key in (None, expected):
        answer = judge(text, key, question)
        assert (answer.expected, answer.verdict) == (expected, verdict)
