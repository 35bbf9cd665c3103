import cv2
import numpy as np
import pytest

from inkread import Reader
from inkread.jobs.marking.grading.key import parse_key
from inkread.jobs.marking.grading.verdicts import verdict_on
from inkread.jobs.marking.sheets.entries import Entry
from inkread.jobs.marking.sheets.freehand import mark_freehand
from inkread.jobs.marking.sheets.marker import mark_page
from inkread.jobs.marking.sheets.rereading import vote
from inkread.reading import Reading
from inkread.scenes import printed_sums
from marking_sheets import filled_worksheet, line, sheet_image
from scripts import drawing

LINES = ("0427", "25", "48", "36")
KEY = parse_key("25\n42\n36")


def look(text, chance=0.9999):
    return Entry.of(line(text, doubts={0: {text[0]: chance}}))


def test_two_sure_looks_outvote_a_weak_one():
    answer = verdict_on(vote([look("65", 0.4), look("25"), look("25")]).evidence, "25")
    assert (answer.text, answer.verdict) == ("25", "right")


def test_looks_that_agree_are_no_surer_than_the_surest():
    assert vote([look("25", 0.6)] * 3).confidence == look("25", 0.6).confidence


@pytest.mark.parametrize("expected", ["25", "65", "90"])
def test_two_sure_looks_that_differ_give_no_verdict(expected):
    answer = verdict_on(vote([look("25"), look("65", 0.99)]).evidence, expected)
    assert (answer.text, answer.verdict) == ("25", "check")


def test_a_cross_is_withheld_if_an_outvoted_look_saw_the_right_answer():
    entry = vote([look("65", 0.4), look("25"), look("25")])
    assert [verdict_on(entry.evidence, expected).verdict for expected in ("65", "90")] == ["check", "wrong"]


@pytest.mark.parametrize(
    ("shadow", "blur"), [([(0, 150), (1100, 250), (1100, 480)], 5), ([(1100, 0), (120, 900), (1100, 900)], 30)]
)
def test_a_sheet_on_a_dark_desk_is_marked_under_a_shadow(shadow, blur):
    photo = np.full((1500, 1100, 3), 70, np.float32)
    photo[60:1440, 100:1000] = 225
    writing = np.asarray(sheet_image(*LINES)) * 225.0 / 255
    photo[60 : 60 + len(writing), 100:1000] = writing
    light = cv2.fillPoly(np.ones(photo.shape[:2], np.float32), [np.array(shadow)], 0.6)
    photo *= cv2.GaussianBlur(light, (0, 0), blur)[..., None]
    photo += np.random.default_rng(0).normal(0, 3, (*light.shape, 1))
    sheet = mark_page(Reader(), photo.astype(np.uint8), KEY)
    assert (sheet.written_id.digits()[0], *(answer.text for answer in sheet.answers)) == LINES
    assert sheet.answers[0].box[:2] == pytest.approx((163, 242), abs=8)


@pytest.mark.parametrize(("ground", "colour"), [("white", "black"), ("#203028", "white")])
def test_a_close_up_in_marker_or_chalk_is_read_as_it_is(ground, colour):
    pixels = np.asarray(drawing("42", ground, colour, height=300))
    assert [(a.text, a.verdict) for a in mark_page(Reader(), pixels, parse_key("42")).answers] == [("42", "right")]


class TwoMinds:
    """Doubts its text at first, and is sure of it from close by or with the digit network."""

    def __init__(self, text="25"):
        self.text = text

    def read(self, pixels, mode, model=None, **_):
        chance = 0.9999 if model or len(pixels) < 100 else 0.5
        return Reading(
            (line(self.text, doubts={len(self.text) - 1: {"5": chance}}),),
            chance,
            False,
            mode,
            "",
            *pixels.shape[1::-1],
        )


@pytest.mark.parametrize("text", ["25", "20+5=25"])
def test_a_closer_look_settles_a_doubtful_answer(text, monkeypatch):
    monkeypatch.setattr(printed_sums, "installed", lambda: False)
    sheet = mark_freehand(TwoMinds(text), np.zeros((400, 300, 3), np.uint8), parse_key("25"))
    assert [answer.verdict for answer in sheet.answers] == ["right"]


def test_the_digit_network_settles_a_doubtful_answer_in_a_box_of_our_worksheet():
    key = parse_key("20+5")
    sheet = mark_page(TwoMinds(), filled_worksheet(key, "7", ["25"]), key)
    assert [answer.verdict for answer in sheet.answers] == ["right"]
