"""Spelling settles a doubtful letter, and leaves clear ones and codes alone."""

from dataclasses import replace

import pytest

from inkread.handwriting.detect.pieces import level_piece
from inkread.handwriting.guess import Guess
from inkread.handwriting.recognise.alphabet import CHARACTERS, LINE_CLASSES
from inkread.handwriting.recognise.candidates import Phrase, implied
from inkread.handwriting.recognise.characters import LineReader
from inkread.handwriting.recognise.words import settle_words
from inkread.options import Options


@pytest.fixture
def settled(reader):
    def settle(text, at, rivals):
        chars = []
        for place, label in enumerate(text):
            if label != " ":
                chances = dict.fromkeys(CHARACTERS["text"], 0.0) | (rivals if place == at else {label: 1.0})
                chars.append(Guess(chances, (0, 0, 1, 1), space_before=text[place - 1] == " "))
        settle_words(chars, reader.registry.get("words"))
        assert [sum(char.chances.values()) for char in chars] == pytest.approx([1] * len(chars))
        return chars

    return settle


def spelling(chars):
    return "".join(char.text for char in chars)


@pytest.mark.parametrize(
    ("word", "at", "seen"),
    [("NICOLAS", 2, "L"), ("AFTER", 2, "I"), ("Mohammed", 3, "u"), ("GARCIA", 2, "K"), ("water", 3, "c")],
)
def test_a_doubtful_letter_follows_its_word_and_stays_doubtful(settled, word, at, seen):
    chars = settled(word, at, {seen: 0.6, word[at]: 0.4})
    assert spelling(chars) == word
    assert chars[at].confidence <= 0.5


def test_a_letter_that_suits_its_word_becomes_surer(settled):
    assert settled("NICOLAS", 2, {"C": 0.8, "L": 0.2})[2].confidence > 0.9


def test_a_clear_letter_stays_in_a_rare_name(settled):
    assert spelling(settled("NILOLAS", 2, {"L": 0.99, "C": 0.01})) == "NILOLAS"


def test_a_code_is_read_by_its_ink(settled):
    assert settled("XKQFZV", 3, {"F": 0.6, "E": 0.4})[3].confidence == pytest.approx(0.6, abs=0.02)


@pytest.mark.parametrize("text", ["TF 12", "TF A", "TFP3", "7FPIC"])
def test_two_letters_are_no_word_and_nor_are_letters_with_a_digit(settled, text):
    assert settled(text, 1, {"F": 0.6, "O": 0.4})[1].confidence == pytest.approx(0.6)


def test_each_word_of_a_row_is_settled_by_itself(settled):
    assert spelling(settled("A 12 NILOLAS B", 7, {"L": 0.6, "C": 0.4})) == "A12NICOLASB"


def test_the_chance_of_a_digit_is_kept(settled):
    assert settled("NICOLAS", 3, {"O": 0.5, "D": 0.2, "0": 0.3})[3].chances["0"] == 0.3


def test_a_row_of_text_is_settled_by_its_spelling(reader):
    letters = [implied(letter, (20 * at, 0, 20 * at + 18, 20)) for at, letter in enumerate("NILOLAS")]
    chances = 0.6 * letters[2].chances
    chances[LINE_CLASSES.index("C")] = 0.4
    letters[2] = replace(letters[2], chances=chances)
    row = Phrase(level_piece(0, 140, 10, 20), letters)
    assert LineReader(reader.registry, Options("text")).read(row, "text").text == "NICOLAS"
