"""A canvas's PNG takes a quicker way, and comes out as it would from Pillow."""

import io

import numpy as np
import pytest
from PIL import ExifTags, Image

from inkread import InvalidImage
from inkread.pictures.canvas import canvas_pixels
from inkread.pictures.decode import decode
from scripts import saved


def noise(mode, alpha=None):
    image = Image.fromarray(np.random.default_rng(0).integers(0, 256, (30, 50, 4), np.uint8)).convert(mode)
    if alpha:
        image.putalpha(alpha)
    return image


def turned():
    exif = Image.Exif()
    exif[ExifTags.Base.Orientation] = 6
    return saved(noise("RGB"), exif=exif)


@pytest.mark.parametrize("max_side", [None, 20, 50])
@pytest.mark.parametrize("image", [noise("L"), noise("RGB"), noise("RGBA"), noise("RGBA", 255)])
def test_it_gives_the_same_picture_as_pillow(image, max_side):
    assert canvas_pixels(saved(image)) is not None
    quick, usual = decode(saved(image), max_side), decode(Image.open(io.BytesIO(saved(image))), max_side)
    assert quick.size == usual.size
    np.testing.assert_array_equal(quick.pixels, usual.pixels)


@pytest.mark.parametrize(
    "file",
    [
        pytest.param(turned(), id="turned"),
        pytest.param(saved(noise("L"), dpi=(204, 98)), id="a fax"),
        pytest.param(saved(noise("L"), transparency=7), id="a transparent colour"),
        pytest.param(saved(noise("LA")), id="grey with alpha"),
        pytest.param(saved(noise("L").convert("I;16")), id="16 bits"),
        pytest.param(saved(Image.new("L", (3000, 10))), id="large"),
    ],
)
def test_any_other_png_is_left_to_pillow(file):
    assert canvas_pixels(file) is None


@pytest.mark.parametrize(
    "damaged", [lambda file: file[:20], lambda file: file[:300], lambda file: file[:60] + bytes(200) + file[260:]]
)
def test_a_damaged_one_is_refused_and_nothing_is_printed(damaged, capfd):
    with pytest.raises(InvalidImage):
        decode(damaged(saved(noise("RGB"))))
    assert capfd.readouterr() == ("", "")
