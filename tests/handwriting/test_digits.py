"""The same digit gives the same answer, however it is drawn and saved."""

from string import digits

import numpy as np
import pillow_heif
import pytest
from PIL import ExifTags, Image

from inkread import EmptyImage
from scripts import STROKES, drawing, ink_of, saved


def in_frame(digit, size, place, **style):
    frame = Image.new("RGB", size, "white")
    frame.paste(drawing(digit, margin=0, **style), place)
    return frame


def transparent(digit, colour):
    ink = Image.fromarray(ink_of(digit, 120))
    image = Image.new("RGBA", ink.size, colour)
    image.putalpha(ink)
    return image


def in_pieces(digit):
    ink = ink_of(digit, 150, pen=9)
    ink[135:141] = ink[195:201] = 0
    return Image.fromarray(255 - ink)


def turned_by_exif(digit, format):
    exif = Image.Exif()
    exif[ExifTags.Base.Orientation] = 6
    return saved(drawing(digit).rotate(90, expand=True), format, exif=exif)


def heic(digit):
    pillow_heif.register_heif_opener()
    return saved(drawing(digit), "HEIF", enc_params={"preset": "ultrafast"})


def transparent_palette(digit):
    image = Image.fromarray((ink_of(digit) > 127).astype(np.uint8))
    image.putpalette([0, 0, 0, 0, 0, 0])
    return saved(image, transparency=0)


WAYS = {
    "tiny": lambda digit: in_frame(digit, (600, 600), (300, 200), height=14, pen=1.5),
    "tiny in a huge frame": lambda digit: in_frame(digit, (2800, 1400), (900, 700), height=18, pen=2),
    "in a corner": lambda digit: in_frame(digit, (400, 400), (0, 0), height=70),
    "fills the frame": lambda digit: drawing(digit, height=300, margin=0),
    "thin": lambda digit: drawing(digit, height=300, pen=1),
    "thick": lambda digit: drawing(digit, height=200, pen=42),
    "thick and cropped tight": lambda digit: drawing(digit, height=200, pen=42, margin=0),
    "yellow": lambda digit: drawing(digit, colour="yellow"),
    "pale grey": lambda digit: drawing(digit, colour="#d0d0d0"),
    "red on a green as bright": lambda digit: drawing(digit, ground="#008200", colour="red"),
    "light on dark": lambda digit: drawing(digit, ground="#101820", colour="white"),
    "unjoined strokes": in_pieces,
    "black on transparent": lambda digit: saved(transparent(digit, "black")),
    "white on transparent": lambda digit: saved(transparent(digit, "white")),
    "transparent palette": transparent_palette,
    **{name: lambda digit, name=name: saved(drawing(digit), name) for name in ("JPEG", "WEBP", "GIF", "BMP", "TIFF")},
    "HEIC": heic,
    "one bit": lambda digit: saved(drawing(digit).convert("1", dither=Image.Dither.NONE)),
    "16-bit": lambda digit: saved(Image.fromarray((255 - ink_of(digit)).astype(np.uint16) * 200 + 9000)),
    "CMYK": lambda digit: saved(drawing(digit).convert("CMYK"), "JPEG"),
    **{
        f"{name} turned by EXIF": lambda digit, name=name: turned_by_exif(digit, name)
        for name in ("JPEG", "TIFF", "PNG")
    },
    "floats": lambda digit: ink_of(digit) / 255,
    "MNIST's size": lambda digit: ink_of(digit, 18, pen=2.5, margin=0.2).astype(int),
}


@pytest.mark.parametrize("mode", ["digit", "number"])
@pytest.mark.parametrize("way", WAYS)
def test_every_digit_reads_the_same(reader, way, mode):
    assert [reader.read(WAYS[way](digit), mode).text for digit in digits] == list(digits)


def test_a_file_is_known_by_its_content_not_its_name(reader, tmp_path):
    path = tmp_path / "seven.png"
    path.write_bytes(saved(drawing("7"), "JPEG"))
    assert reader.read(path).text == reader.read(str(path)).text == "7"


def test_a_clear_digit_is_certain_and_has_its_box_and_ten_chances(reader):
    reading = reader.read(in_frame("4", (300, 200), (150, 40), height=100, pen=8), "digit")
    (char,) = reading.chars
    assert (reading.certain, reading.width, reading.height) == (True, 300, 200)
    assert char.box == pytest.approx((150, 40, 74, 108), abs=3)
    assert list(char.probabilities) == list(digits)
    assert char.probabilities["4"] == pytest.approx(char.confidence, abs=1e-3)


def test_boxes_are_in_the_upright_original_of_a_large_turned_photo(reader):
    exif = Image.Exif()
    exif[ExifTags.Base.Orientation] = 6
    frame = in_frame("2", (2000, 3000), (1200, 400), height=500, pen=40)
    reading = reader.read(saved(frame.rotate(90, expand=True), "JPEG", exif=exif))
    assert (reading.text, reading.width, reading.height) == ("2", 2000, 3000)
    assert reading.lines[0].box == pytest.approx((1200, 400, 340, 540), abs=10)


@pytest.mark.parametrize("mode", ["digit", "number"])
def test_a_five_with_a_loose_top_and_a_crossed_seven_are_one_digit_each(reader, mode):
    five = [STROKES["5"][0], [(0.24, -0.03), (0.75, -0.08)]]
    seven = [*STROKES["7"], [(0.15, 0.55), (0.65, 0.52)]]
    assert [reader.read(drawing(strokes), mode).text for strokes in (five, seven)] == ["5", "7"]


def test_a_stray_dot_does_not_change_the_digit(reader):
    assert reader.read(drawing([*STROKES["3"], [(2.2, -1), (2.21, -1)]])).text == "3"


@pytest.mark.parametrize("mode", ["digit", "number", "math", "text"])
def test_a_scribble_is_never_certain(reader, mode):
    for seed in range(6):
        assert not reader.read(drawing([np.random.default_rng(seed).random((16, 2))], height=200, pen=6), mode).certain


def test_ink_that_is_no_digit_gives_no_text(reader):
    reading = reader.read(drawing([np.random.default_rng(1).random((16, 2))], height=200, pen=6), "digit")
    assert (reading.text, reading.lines) == ("", ())


@pytest.mark.parametrize("colour", ["white", "black", (200, 30, 30, 255), (0, 0, 0, 0)])
def test_a_blank_picture_is_empty(reader, colour):
    with pytest.raises(EmptyImage, match=r"^Please draw or upload an image\.$"):
        reader.read(Image.new("RGBA", (200, 200), colour))


def test_certain_follows_the_threshold(reader):
    assert reader.read(drawing("3"), threshold=0.5).certain
    assert not reader.read(drawing("3"), threshold=1).certain


def test_stages_end_with_what_the_network_saw(reader):
    stages = reader.read(drawing("3"), stages=True).stages
    assert [stage.name for stage in stages] == ["grey", "smoothed", "thresholded", "components", "finder", "input"]
    seen = stages[-1].pixels
    assert seen.shape == (28, 28)
    assert np.average(np.indices(seen.shape).reshape(2, -1), 1, seen.ravel()) == pytest.approx([13.5, 13.5], abs=0.51)
