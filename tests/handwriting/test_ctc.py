import numpy as np
import pytest

from inkread.networks.ctc import likeliest, symbols_of

BLANK, A, B = [1, 0, 0], [0, 1, 0], [0, 0, 1]


def read(*frames):
    symbols, complete = likeliest(symbols_of(np.array(frames, float)))
    return [symbol.index for symbol in symbols], [symbol.confidence for symbol in symbols], complete


def test_a_blank_parts_repeated_characters_and_nothing_need_part_unlike_ones():
    assert read(A, A, BLANK, A, B) == ([1, 1, 2], [1, 1, 1], 1)


def test_a_character_spread_over_two_frames_is_kept():
    indices, confidences, _ = read(BLANK, [0.6, 0.4, 0], [0.6, 0.4, 0], BLANK)
    assert (indices, confidences) == ([1], [pytest.approx(0.64)])


def test_a_nearly_seen_character_lowers_the_chance_that_the_text_is_whole():
    assert read(A, BLANK, [0.7, 0, 0.3]) == ([1], [1], pytest.approx(0.7))


def test_a_wide_character_that_answers_twice_is_one():
    weak, torn = [0.55, 0.45, 0], [[0, 0.6, 0.4], [0, 0.3, 0.7]]
    for frames, wanted in (([weak, BLANK, weak], [1]), (torn, [2])):
        symbols, _ = likeliest(symbols_of(np.array(frames, float), wide={1, 2}))
        assert [symbol.index for symbol in symbols] == wanted != read(*frames)[0]
