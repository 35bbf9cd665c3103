from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from inkread.jobs.marking.grading.arithmetic import NotArithmetic, evaluate, spell, value_of


@pytest.mark.parametrize("text", ["0.5", "0,5", "1/2", ".5", "0.50", "½", "2 : 4", "１／２", "1 − 0,5"])
def test_spellings_of_a_half_agree(text):
    assert evaluate(text) == Fraction(1, 2)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("2+3*4", 14),
        ("(2+3)×4", 20),
        ("8-3-2", 3),
        ("24÷4/2", 3),
        ("2(3+4)", 14),
        ("3*-2", -6),
        ("1 200", 1200),
        ("0.1+0.2", Fraction(3, 10)),
        ("-1 1/2", Fraction(-3, 2)),
        ("1½", Fraction(3, 2)),
    ],
)
def test_follows_school_rules_exactly(text, value):
    assert evaluate(text) == value


@pytest.mark.parametrize(
    "text", ["", "2**9", "1+", "(1", "1)", "1e9", "²2", "1.2.3", "12 19", "__import__('os')", "(" * 999]
)
def test_refuses_what_is_no_sum(text):
    with pytest.raises(NotArithmetic):
        evaluate(text)


def test_division_by_zero_is_told_from_nonsense():
    with pytest.raises(ZeroDivisionError):
        evaluate("5/(3-3)")
    with pytest.raises(NotArithmetic):
        evaluate("5/0+")


@settings(derandomize=True, deadline=None)
@given(st.fractions(-(10**9), 10**9, max_denominator=10**7))
def test_a_spelt_value_reads_back(value):
    assert evaluate(spell(value)) == value


@settings(derandomize=True, deadline=None)
@given(st.text("0123456789+-*/()., ", max_size=30) | st.text(max_size=10))
def test_any_text_has_a_value_or_none(text):
    assert isinstance(value_of(text), Fraction | None)


@pytest.mark.parametrize(
    ("text", "value"), [("7^2", 49), ("2*3²+1", 19), ("-2^2", -4), ("(-2)^2", 4), ("2^-1", 0.5), ("9^9^9", None)]
)
def test_a_power_binds_tighter_than_a_sign_and_is_bounded(text, value):
    assert value_of(text) == value
