"""A mark that is no character of ours does not pass for a digit, or for another sign."""

import pytest

from scripts import drawing, strokes_of


@pytest.mark.parametrize("mode", ["auto", "digit", "number", "text"])
@pytest.mark.parametrize("mark", "?!")
def test_a_lone_question_or_exclamation_mark_is_never_certain(reader, mark, mode):
    assert not reader.read(drawing(mark, height=200, pen=10), mode).certain


@pytest.mark.parametrize("height", [50, 110])
@pytest.mark.parametrize(
    ("written", "text"), [("3+4=?", "3+4="), ("→42", "42"), ("42↑", "42"), ("¥80", "80"), ("500/-", "500")]
)
def test_a_mark_that_leaves_the_value_alone_is_skipped(reader, written, text, height):
    reading = reader.read(drawing(written, height=height), "auto")
    assert (reading.text, len(reading.skipped)) == (text, 1)


@pytest.mark.parametrize("height", [50, 110])
@pytest.mark.parametrize(
    ("written", "text"), [("25!", "25"), ("48?", "48"), ("√96", "96"), ("∼75", "75"), ("3≤8", "3 8")]
)
def test_a_sign_that_may_change_the_value_leaves_the_answer_doubtful(reader, written, text, height):
    reading = reader.read(drawing(written, height=height), "auto")
    assert (reading.text, reading.certain) == (text, False)


@pytest.mark.parametrize(("day", "ending"), [("3", "rd"), ("24", "th")])
def test_the_raised_ending_of_an_ordinal_is_no_cents(reader, day, ending):
    digits = strokes_of(day)
    right = max(stroke[:, 0].max() for stroke in digits)
    raised = [0.55 * stroke + (right + 0.2, -0.2) for stroke in strokes_of(ending)]
    assert reader.read(drawing(digits + raised, height=100, pen=5)).text == day


@pytest.mark.parametrize("sign", "♥€√")
def test_a_sign_or_doodle_by_itself_is_no_certain_character(reader, sign):
    assert not reader.read(drawing(sign, height=200, pen=10), "auto").certain


@pytest.mark.parametrize("code", ["3D", "A4", "12B", "E5"])
def test_a_short_code_keeps_its_letters_and_its_digits(reader, code):
    assert reader.read(drawing(code), "auto").text == code


@pytest.mark.parametrize("written", ["N/A", "RED/HOP"])
def test_a_slash_between_words_is_a_space_and_no_letter(reader, written):
    assert reader.read(drawing(written), "text").text == written.replace("/", " ")


@pytest.mark.parametrize("grade", ["A+", "B-"])
def test_a_grade_without_its_sign_is_doubtful(reader, grade):
    reading = reader.read(drawing(grade), "text")
    assert (reading.text, reading.certain, len(reading.skipped)) == (grade[0], False, 1)
