import socket

import numpy as np
import pytest
from PIL import Image, ImageDraw, ImageFilter

from inkread import Reader
from inkread.errors import InvalidRequest, MissingExtra
from inkread.scenes.lettering import STRIP_HEIGHT_PX, strangers
from inkread.scenes.plate_format import Format
from inkread.scenes.scene_text import ALPHABET
from scripts import drawing
from street import board, plate, street, write


def chances(text, sure=0.99):
    return np.eye(len(ALPHABET))[[ALPHABET.index(char) for char in text]] * np.reshape(sure, (-1, 1))


def spelt(plate_format, read):
    _, fitted, fits = plate_format.fit(read)
    return "".join(ALPHABET[index] for index in fitted.argmax(axis=1)), fits


@pytest.mark.parametrize("registration", ["KXT-482", "FAMILY"])
def test_registration_comes_without_state_dealer_or_separator(reader, registration):
    reading = reader.read(plate(registration), "plate")
    assert (reading.text, reading.certain) == (registration.replace("-", ""), True)


def test_tilted_plate_wins_over_a_larger_word_and_a_time_stamp(reader):
    photo = street((plate("7HRW395").rotate(12, Image.Resampling.BICUBIC, expand=True), (230, 280), 120))
    write(write(photo, (320, 90), "RENTALS", 60), (200, 20), "2021-05-12 08:34", 30)
    reading = reader.read(photo, "plate")
    x, y, width, height = reading.lines[0].box
    assert reading.text == "7HRW395"
    assert x < 330 < x + width and y < 340 < y + height


@pytest.mark.parametrize(
    ("text", "ground", "ink"),
    [("EXIT 24", "white", "black"), ("42ND ST", "white", "black"), ("A4120", "#0b6b3a", "white")],
)
def test_small_blurred_plate_wins_over_a_road_sign(reader, text, ground, ink):
    sign = board((text, 70, 50), size=(320, 100), ground=ground, ink=ink)
    photo = street((plate("7HRW395").filter(ImageFilter.GaussianBlur(2)), (270, 330), 50), (sign, (380, 50), 60))
    assert reader.read(photo, "plate").text == "7HRW395"


def test_date_stamp_is_not_taken_for_the_plate(reader):
    def stamped(photo):
        return reader.read(write(photo, (520, 452), "12 03 24", 40, "#ff9020"), "plate")

    assert stamped(street((plate("7HRW395"), (270, 330), 44))).text == "7HRW395"
    assert not stamped(street()).certain


def test_square_plate_is_read_row_by_row(reader):
    assert reader.read(board(("KTM", 80, 55), ("4827", 80, 140), size=(240, 200)), "plate").text == "KTM4827"


def test_a_make_alone_is_not_a_certain_plate(reader):
    assert not reader.read(write(street(), (320, 90), "RENAULT", 40), "plate").certain


@pytest.mark.parametrize("shape", [(1, 1), (2, 3000), (120, 160)])
def test_blank_picture_of_any_shape_has_no_plate(reader, shape):
    assert reader.read(np.full(shape, 200, np.uint8), "plate").text == ""


def test_options_settle_o_against_zero_and_i_against_one(reader):
    assert reader.read(plate("4O7I52"), "plate", digits_only=True).text == "407152"
    assert reader.read(plate("K0 4O72"), "plate", pattern="AA-9999").text == "KO4072"


def test_plate_that_fits_no_pattern_is_kept_but_doubtful(reader):
    reading = reader.read(plate("KXT482"), "plate", pattern="AA999999")
    assert (reading.text, reading.certain) == ("KXT482", False)


@pytest.mark.parametrize(("registration", "pattern"), [("SOLID7", "AAAAA9"), ("345D", "999A")])
def test_lookalike_letters_and_short_plates_are_certain_only_with_a_pattern(reader, registration, pattern):
    free, bound = (reader.read(plate(registration), "plate", pattern=given) for given in (None, pattern))
    assert (free.certain, bound.text, bound.certain) == (False, registration, True)


def test_pattern_drops_the_weakest_extra_character_and_picks_among_several():
    assert spelt(Format.parse("9999, aa-99", False), chances("AB8I2", [1, 1, 0.5, 1, 1]))[0] == "AB12"
    assert spelt(Format.parse("AA99", False), chances("AB812"))[1] < 0.1


@pytest.mark.parametrize("pattern", ["[A-Z]+", "A" * 13, "A9,", "A," * 30 + "A", "\0"])
def test_bad_pattern_is_refused_with_its_syntax(pattern):
    with pytest.raises(InvalidRequest, match=r"A \(a letter\)"):
        Format.parse(pattern, False)


def test_emblem_between_characters_is_told_from_them():
    strip = Image.new("RGB", (280, STRIP_HEIGHT_PX), "white")
    for x, char in zip((20, 60, 100, 180, 220, 260), "KXT482", strict=True):
        write(strip, (x, 32), char, 52)
    ImageDraw.Draw(strip).ellipse((130, 22, 150, 42), "darkred")
    assert strangers(np.asarray(strip), np.arange(20, 280, 40) / 280).tolist() == [False] * 3 + [True] + [False] * 3


def test_digits_on_paper_need_no_extra(bare_reader):
    paper = write(Image.new("RGB", (500, 220), "#eeeae0"), (250, 110), "407 352", 90)
    assert bare_reader.read(paper, "plate").text == "407352"


@pytest.mark.parametrize("tilt", [0, 4])
def test_printed_plate_with_a_border_needs_no_extra(bare_reader, tilt):
    paper = Image.new("RGB", (640, 400), "white")
    paper.paste(board(("407 352", 90, 70), size=(460, 140)), (90, 130))
    assert bare_reader.read(paper.rotate(tilt, Image.Resampling.BICUBIC, fillcolor="white"), "plate").text == "407352"


def test_written_digits_are_read_with_and_without_the_extra(reader, request):
    assert reader.read(drawing("58203"), "plate").text == "58203"
    assert request.getfixturevalue("bare_reader").read(drawing("58203"), "plate").text == "58203"


def test_car_without_the_extra_gets_the_install_command(bare_reader):
    with pytest.raises(MissingExtra, match=r"pip install .*scenes"):
        bare_reader.read(street((plate("KXT482"), (230, 280), 60)), "plate")


def test_digits_whose_letters_were_left_out_are_no_certain_plate(bare_reader):
    paper = write(Image.new("RGB", (600, 220), "white"), (300, 110), "KXT 482", 90)
    assert not bare_reader.read(paper, "plate").certain


def test_rapidocr_loads_and_reads_with_no_network(monkeypatch, tmp_path):
    monkeypatch.setattr(socket, "getaddrinfo", lambda *_: pytest.fail("looked up a host"))
    monkeypatch.setattr(socket.socket, "connect", lambda *_: pytest.fail("opened a connection"))
    assert Reader(tmp_path).read(plate("KXT482"), "plate").text == "KXT482"
