"""The geometry between the finder and the line network, which needs neither."""

from dataclasses import replace

import pytest

from inkread.handwriting.detect.pieces import level_piece
from inkread.handwriting.layout.answers import with_answers
from inkread.handwriting.layout.powers import with_powers
from inkread.handwriting.layout.rows import find_rows, find_slope, phrases_of
from inkread.handwriting.recognise.candidates import Phrase, implied
from inkread.handwriting.recognise.show_through import without_show_through


def at(x, y, width=20, height=20):
    return level_piece(x, x + width, y, height)


def phrase_of(text, x, y, height=20):
    boxes = [(x + 20 * place, y - height / 2, x + 20 * place + 20, y + height / 2) for place in range(len(text))]
    return Phrase(at(x, y, 20 * len(text), height), list(map(implied, text, boxes)))


def test_rows_follow_a_page_that_bends():
    rows = [[at(60 * step, top + 0.9 * step**2) for step in range(8)] for top in (0, 35)]
    assert find_rows(rows[1] + rows[0]) == rows


def test_the_slope_is_that_from_one_character_to_the_next():
    assert find_slope([at(40 * x - 15 * y, 12 * x + 50 * y) for x in range(4) for y in range(3)]) == pytest.approx(0.3)
    assert find_slope([at(0, 30 * y) for y in range(5)]) == 0


def test_near_pieces_make_one_phrase_unless_a_bar_parts_them():
    row = [at(0, 0), at(35, 0), at(120, 0)]
    assert [(phrase.left, phrase.right) for phrase in phrases_of(row)] == [(0, 55), (120, 140)]
    assert len(phrases_of(row, bars=[(-5, 14, 25, 16)])) == 3


def test_a_sign_by_itself_takes_the_height_of_its_row():
    assert [phrase.height for phrase in phrases_of([at(0, 0), at(60, 0, 10, 11), at(120, 0)])] == [20, 18, 20]


def test_a_long_tail_is_no_row_of_its_own():
    row = Phrase(at(0, 0, 40), [implied(digit, (20 * x, -10, 20 * x + 20, 10)) for x, digit in enumerate("47")])
    tail, below = (Phrase(replace(at(25, y, 6), sure=0.7), [implied("1", (25, y - 10, 31, y + 10))]) for y in (20, 45))
    assert without_show_through([row, tail, below]) == [row, below]


def test_faint_writing_is_dropped_only_if_it_also_reads_badly():
    def phrase(y, contrast, chance):
        candidate = implied("7", (0, y, 20, y + 20))
        candidate.chances[:] *= chance
        return Phrase(at(0, y), [replace(candidate, contrast=contrast)])

    ink, pencil, show_through = phrase(0, 0.8, 1), phrase(40, 0.25, 1), phrase(80, 0.15, 0.7)
    assert without_show_through([ink, ink, pencil, show_through]) == [ink, ink, pencil]


def test_a_large_answer_is_not_dropped_for_a_faint_point_beside_it():
    question, answer = phrase_of("1+17=", 0, 0), phrase_of(".16", 100, 0, height=50)
    answer = Phrase(replace(answer.piece, sure=0.7), [replace(answer.present[0], presence=0.5), *answer.present[1:]])
    assert without_show_through([question, answer]) == [question, answer]


@pytest.mark.parametrize(("x", "y", "joins"), [(85, -18, True), (85, 18, True), (85, 40, False), (10, 18, False)])
def test_an_answer_above_or_below_its_row_joins_its_question(x, y, joins):
    question, answer = phrase_of("3+4=", 0, 0), phrase_of("7", x, y)
    assert with_answers([[question], [answer]]) == ([[question, answer]] if joins else [[question], [answer]])


def test_a_power_that_its_row_holds_is_not_read_again_by_itself():
    boxes = {"7": (0, -10, 12, 10), "2": (14, -18, 22, -6), "=": (26, -3, 38, 3)}
    row = Phrase(at(0, 0, 40), [implied(label, box) for label, box in boxes.items()])
    (whole,) = with_powers([row, Phrase(at(14, -12, 8, 12), [implied("2", boxes["2"])])], [])
    assert whole.text == "7^2="


def row_of(*seen):
    """Of labels with their left edge and top. Each is 12 wide, and has strokes of its own."""
    boxes = [(label, (x, top, x + 12 * (label != "^"), 10 if top >= -10 else -6)) for label, x, top in seen]
    return Phrase(at(0, 0, boxes[-1][1][2]), [replace(implied(*each), ink=list) for each in boxes])


@pytest.mark.parametrize(
    ("seen", "bars", "texts"),
    [
        ([("7", 0, -10), ("=", 30, -3)], [], ["7^5="]),
        ([("7", 0, -10), ("^", 13, -12), ("3", 14, -18), ("=", 30, -3)], [], ["7^5="]),
        ([("7", 0, -10)], [], ["7^5"]),
        ([("7", 0, -10)], [(13, -5, 28, -3)], ["5", "7"]),
        ([("7", 0, -10), ("2", 14, -10)], [], ["5", "72"]),
        ([("7", 0, -10), ("2", 28, -10)], [], ["5", "72"]),
        ([("+", 0, -5)], [], ["5", "+"]),
    ],
    ids=["unseen", "half seen", "last", "a numerator", "a carry", "a carry between digits", "no base"],
)
def test_a_power_that_was_found_by_itself_goes_into_its_row(seen, bars, texts):
    power = Phrase(at(15, -16, 9, 12), [implied("5", (15, -22, 24, -10))])
    assert [each.text for each in with_powers([power, row_of(*seen)], bars)] == texts
