import numpy as np
import pytest

from inkread import InvalidRequest, Reader
from inkread.jobs.marking.grading.arithmetic import evaluate
from inkread.jobs.marking.grading.key import key_text, parse_key
from inkread.jobs.marking.printing.worksheet import corner_codes, make_questions
from inkread.jobs.marking.printing.worksheet_pdf import worksheet_pdf
from inkread.jobs.marking.sheets.marker import mark_page
from inkread.jobs.marking.sheets.straighten import straighten
from inkread.jobs.marking.students.matching import match
from inkread.jobs.marking.students.roster import Student
from inkread.pictures.pages import read_page
from marking_sheets import filled_worksheet, tilted

KEY = parse_key("20+5\n6*7\n9-6\n56/7\n30+34\n2*4")


@pytest.fixture(scope="module")
def photo():
    return tilted(filled_worksheet(KEY, "0427", ["25", "42", "5", "", "64", "8"], "letter"))


def test_questions_keep_to_the_order_and_have_whole_answers():
    key = make_questions("+-*/", 0, 12, 30, seed=1)
    assert len(set(key)) == 30
    assert {question.sum.split()[1] for question in key} == set("+-*/")
    assert all(q.expected.isdigit() and evaluate(q.sum) == q.value and int(q.sum.split()[2]) <= 12 for q in key)
    assert parse_key(key_text(key)) == key == make_questions("+-*/", 0, 12, 30, seed=1)


@pytest.mark.parametrize("order", [("", 1, 9, 5), ("^", 1, 9, 5), ("+", 9, 1, 5), ("/", 0, 0, 5), ("+", 1, 9, 31)])
def test_an_impossible_order_is_refused(order):
    with pytest.raises(InvalidRequest):
        make_questions(*order)


def test_the_corner_codes_of_printed_sheets_never_change():
    assert corner_codes(KEY, 4) == [4, 265, 504, 765]


@pytest.mark.parametrize("quarter_turns", [0, 1, 2])
def test_a_tilted_photo_is_read_box_by_box(photo, quarter_turns):
    sheet = mark_page(Reader(), np.ascontiguousarray(np.rot90(photo, quarter_turns)), KEY)
    assert sheet.written_id.digits()[0] == "0427"
    assert [answer.text for answer in sheet.answers] == ["25", "42", "5", "", "64", "8"]
    assert [answer.verdict for answer in sheet.answers] == ["right", "right", "wrong", "wrong", "right", "right"]


def test_three_corners_are_enough_and_two_are_not(photo):
    covered = photo.copy()
    covered[:300, :600] = 200
    assert straighten(covered).id_digits == 4
    covered[:500] = 200
    with pytest.raises(InvalidRequest, match="corner marks"):
        straighten(covered)


def test_a_box_under_a_scrap_of_paper_is_not_marked_as_left_empty():
    pixels = filled_worksheet(KEY, "0427", [""] * 6).copy()
    pixels[480:660, 480:860] = 255
    assert [answer.verdict for answer in mark_page(Reader(), pixels, KEY).answers] == ["check", *["wrong"] * 5]


def test_an_answer_that_runs_out_of_its_box_is_not_marked_on_the_part_inside():
    pixels = filled_worksheet(KEY, "0427", ["          2588", *[""] * 5])
    assert mark_page(Reader(), pixels, KEY).answers[0].verdict == "check"


@pytest.mark.parametrize(("key", "message"), [((), "needs its key"), (KEY[::-1], "another key")])
def test_a_worksheet_is_not_marked_against_another_key(photo, key, message):
    with pytest.raises(InvalidRequest, match=message):
        mark_page(Reader(), photo, key)


def test_the_teachers_copy_cannot_pass_for_a_worksheet():
    assert straighten(read_page(worksheet_pdf(KEY, "Проверка", answers=True))) is None


@pytest.mark.parametrize(("boxes", "name", "wanted"), [("    ", "HANA", "Hana"), ("0427", "HANA", None)])
def test_the_name_on_its_line_is_read_beside_the_id(boxes, name, wanted):
    key, students = parse_key("20+5"), [Student("0427", "Ada"), Student("2583", "Hana")]
    sheet = mark_page(Reader(), filled_worksheet(key, boxes, ["25"], name=name), key)
    student = match(sheet.written_id, students).student
    assert (student and student.name) == wanted
