import io

import numpy as np
import pypdfium2
import pytest
from PIL import Image

from inkread.errors import InvalidRequest
from inkread.jobs.marking.grading.key import parse_key
from inkread.jobs.marking.grading.verdicts import Answer
from inkread.jobs.marking.printing import lettering
from inkread.jobs.marking.printing.marked_pdf import write_marked_sheets
from inkread.jobs.marking.printing.worksheet_pdf import worksheet_pdf
from inkread.jobs.marking.results import Result
from inkread.jobs.marking.students.matching import Match
from inkread.jobs.marking.students.roster import Student
from inkread.pictures.pages import read_page
from marking_sheets import pdf_texts, saved

PAPER = saved(Image.new("RGB", (600, 800), "white"), "JPEG")
ANSWERS = (Answer("4", "4", "right", box=(50, 100, 80, 40)), Answer("5", "6", "wrong", box=(350, 600, 80, 40)))


def handed_back(*students, answers=ANSWERS, more=()):
    results = [Result("a.jpg", None, Match(student), answers) for student in reversed(students)]
    pdf = io.BytesIO()
    write_marked_sheets(pdf, [*more, *results], students, lambda _: [PAPER], "Monday")
    return pdf.getvalue()


def test_each_sheet_has_its_name_and_score_in_the_rosters_order_and_a_cover_is_left_out():
    nobodys = Result("b.jpg", None, Match(None), (*ANSWERS, Answer("", "7", "check")))
    cover = Result("c.jpg", None, Match(None), (Answer("2024", "4", "check", reason="unplaced"),))
    first, second, last = pdf_texts(handed_back(Student("1", "Zoë (B)"), Student("2", "Bo"), more=[cover, nobodys]))
    assert (first, second) == ("Zoë (B) Monday 1 / 2", "Bo Monday 1 / 2")
    assert last == "No name Monday 1 / 3 Not final: 1 to check Not found on the sheet: 3 (check)"


def test_a_tick_and_a_cross_stand_beside_their_answers():
    pdf = handed_back(Student("1", "Ada"))
    page = pypdfium2.PdfDocument(pdf)[0]
    left, _, right, top = next(page.get_objects([pypdfium2.raw.FPDF_PAGEOBJ_IMAGE])).get_bounds()
    red, green, _ = np.moveaxis(read_page(pdf).astype(int), 2, 0)
    px_per_point = len(red) / page.get_height()
    for ink, wanted in ((green - red > 60, (150, 120)), (red - green > 100, (450, 620))):
        y, x = np.argwhere(ink).mean(axis=0) / px_per_point
        in_picture = np.array([x - left, y - (page.get_height() - top)]) * 600 / (right - left)
        assert in_picture == pytest.approx(wanted, abs=10)


@pytest.mark.parametrize("name", ["Michał", "Екатерина", "Ελένη"])
def test_names_and_titles_print_beyond_western_letters(name):
    for pdf in (handed_back(Student("1", name)), worksheet_pdf(parse_key("2+2"), name)):
        assert name in pdf_texts(pdf)[0]
    assert (read_page(handed_back(Student("1", name)))[:170, :800] < 99).any()


@pytest.mark.parametrize("emoji", ["🦉", "⭐️", "👩🏽‍🏫", "🇬🇧", "❤️‍🔥"])
def test_an_emoji_is_left_out_and_blocks_no_pdf(emoji):
    assert pdf_texts(handed_back(Student("1", f"Zoë {emoji}"))) == ["Zoë Monday 1 / 2"]
    assert pdf_texts(worksheet_pdf(parse_key("2+2"), f"{emoji} Owls"))[0].startswith("Owls")


def test_a_letter_that_no_font_has_is_refused_with_the_reason():
    with pytest.raises(InvalidRequest, match=r"no font .* \(U\+10FFFD\)"):
        worksheet_pdf(parse_key("2+2"), "Sums \U0010fffd")


def test_a_script_that_would_come_out_backwards_is_refused(monkeypatch):
    monkeypatch.setattr(lettering.features, "check", lambda _: False)
    with pytest.raises(InvalidRequest, match=r"ليلى.*FriBiDi"):
        handed_back(Student("1", "ليلى"))
