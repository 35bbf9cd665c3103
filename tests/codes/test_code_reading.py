import random

import pytest
from PIL import Image, ImageDraw

from inkread import Reader
from inkread.errors import EmptyImage
from inkread.jobs.codes import verify
from street import as_file, code, noise


@pytest.fixture(scope="module")
def reader(tmp_path_factory):
    return Reader(tmp_path_factory.mktemp("data"))


def test_fresh_captchas_are_read(reader, monkeypatch):
    captcha = pytest.importorskip("captcha.image", reason="needs the train extra")
    rng = random.Random(0)
    monkeypatch.setattr("secrets.randbelow", rng.randrange)
    monkeypatch.setattr("secrets.randbits", rng.getrandbits)
    monkeypatch.setattr("secrets.choice", rng.choice)
    generator, codes = captcha.ImageCaptcha(), ["".join(rng.choices("0123456789", k=4 + i % 3)) for i in range(150)]
    right = [reader.read(generator.generate(digits).read(), "code").text == digits for digits in codes]
    assert sum(right) / len(right) >= 0.95


def test_code_reads_alike_in_any_colours_size_format_and_margin(reader):
    framed = Image.new("RGB", (500, 300), "white")
    framed.paste(code("00417"), (200, 90))
    pictures = [
        code("00417", "white", "navy"),
        code("00417").resize((640, 240)),
        as_file(code("00417"), "JPEG"),
        framed,
    ]
    assert [reader.read(picture, "code").text for picture in pictures] == ["00417"] * 4


def test_each_digit_has_its_box(reader):
    middles = [char.box[0] + char.box[2] / 2 for char in reader.read(code("2580"), "code").chars]
    assert middles == pytest.approx([42.5, 67.5, 92.5, 117.5], abs=12)


def test_clutter_is_never_a_certain_code(reader):
    scribbled = Image.new("RGB", (160, 60), "white")
    ImageDraw.Draw(scribbled).line([(5, 5), (40, 55), (90, 10), (150, 50), (10, 30)], "black", 2)
    readings = [reader.read(picture, "code") for picture in (scribbled, *map(noise, range(10)))]
    assert [reading.text for reading in readings if reading.certain and reading.text] == []


@pytest.mark.parametrize("written", ["4A7B2", "543A1", "B2753", "40H89", "52S03"])
def test_a_picture_with_letters_is_unsure_even_of_the_digits_that_it_is_read_as(reader, written):
    picture = as_file(code(written))
    assert verify(reader, picture, reader.read(picture, "code").text or "1") == "unsure"


def test_blank_picture_is_empty(reader):
    with pytest.raises(EmptyImage):
        reader.read(Image.new("RGB", (160, 60), "white"), "code")


@pytest.mark.parametrize("digits", ["50191", "48761", "22631"])
def test_a_one_with_a_level_flag_is_no_seven(reader, digits):
    assert reader.read(as_file(code(digits)), "code").text == digits
