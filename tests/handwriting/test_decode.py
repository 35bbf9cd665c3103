"""What is no picture, or too large a one, is refused with its reason."""

import contextlib
import struct
import zlib

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image

from inkread import EmptyImage, InkreadError, InvalidImage, InvalidRequest, TooLarge
from inkread.pictures.decode import decode
from scripts import drawing, saved

FILES = {name: saved(drawing("7", height=24), name) for name in ("PNG", "JPEG", "WEBP", "GIF", "BMP", "TIFF")}


def png_that_claims(width, height):
    header = b"IHDR" + struct.pack(">II", width, height) + FILES["PNG"][24:29]
    return FILES["PNG"][:12] + header + struct.pack(">I", zlib.crc32(header)) + FILES["PNG"][33:]


def jpeg_that_claims(width, height):
    at = FILES["JPEG"].index(b"\xff\xc0") + 5
    return FILES["JPEG"][:at] + struct.pack(">HH", height, width) + FILES["JPEG"][at + 4 :]


@pytest.mark.parametrize(
    "data", [b"%PDF-1.7\n", b"seven", b"BMW", b"%!PS-Adobe-3.0", *(data[:-200] for data in FILES.values())]
)
def test_other_files_and_cut_ones_are_invalid(data):
    with pytest.raises((InvalidImage, EmptyImage)) as caught:
        decode(data)
    assert str(caught.value) == ("Please enter a valid image." if data else "Please draw or upload an image.")


@pytest.mark.parametrize(
    ("data", "limit"),
    [
        (png_that_claims(8000, 7000), "50 for other formats"),
        (png_that_claims(2**30, 2**30), "50 for other formats"),
        (png_that_claims(1, 40_000_000), "65,535 pixels a side"),
        (jpeg_that_claims(12_000, 11_000), "120 megapixels"),
    ],
    ids=["png", "absurd", "thin", "jpeg"],
)
def test_a_declared_size_past_the_limit_is_refused(data, limit):
    with pytest.raises(TooLarge, match=limit):
        decode(data)


def test_a_file_past_the_limit_is_refused(tmp_path):
    with (tmp_path / "big.png").open("wb") as file:
        file.truncate(51 * 1024 * 1024)
    with pytest.raises(TooLarge, match="50 MB"):
        decode(tmp_path / "big.png")


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(InvalidRequest, match=r"gone\.png: No such file"):
        decode(tmp_path / "gone.png")


def test_a_large_jpeg_is_decoded_small_and_knows_its_size():
    picture = decode(saved(Image.new("L", (4000, 3000)), "JPEG"), 1280)
    assert (picture.pixels.shape, picture.size, picture.scale) == ((750, 1000), (4000, 3000), 4)


@settings(max_examples=150, derandomize=True, deadline=None)
@given(st.sampled_from(sorted(FILES)), st.lists(st.tuples(st.integers(0, 400), st.integers(0, 255)), max_size=4))
def test_a_mutated_file_gives_a_reading_or_a_refusal(reader, name, changes):
    data = bytearray(FILES[name])
    for place, value in changes:
        data[place % len(data)] = value
    try:
        assert 0 <= reader.read(data).confidence < 1
    except InkreadError as error:
        assert 400 <= error.status < 500


@pytest.mark.parametrize("mode", ["digit", "number", "math", "text"])
@pytest.mark.parametrize(
    "shape", [(1, 1), (1, 2, 3), (2, 2), (1, 3000), (3000, 1, 3), (3, 5000), (4, 4, 4), (300, 300)]
)
def test_noise_of_any_shape_is_never_certain(reader, shape, mode):
    with contextlib.suppress(EmptyImage, TooLarge):
        assert not reader.read(np.random.default_rng(0).integers(0, 256, shape, np.uint8), mode).certain
