"""Any picture that people save, as upright 8-bit pixels without transparency."""

import base64
import io
import os
import warnings
from dataclasses import dataclass
from pathlib import Path

import cv2
import numpy as np
from PIL import ExifTags, Image

from inkread.errors import EmptyImage, InkreadError, InvalidImage, InvalidRequest, TooLarge
from inkread.pictures.aspect import square_size
from inkread.pictures.canvas import canvas_pixels
from inkread.pictures.memory import DECODING, decoding_bytes
from inkread.pictures.tiff import seek_page

ImageSource = str | os.PathLike[str] | bytes | bytearray | memoryview | Image.Image | np.ndarray
Box = tuple[int, int, int, int]
"""x, y, width, height."""

MAX_FILE_BYTES = 50 * 1024 * 1024
MAX_JPEG_PIXELS = 120_000_000
MAX_PIXELS = 50_000_000
# Pillow keeps a pointer for each row, so a picture one pixel wide costs far more than its pixels. JPEG's own limit.
MAX_SIDE_PX = 65_535

_SIGNATURES = {b"\x89PNG": "PNG", b"\xff\xd8": "JPEG", b"GIF8": "GIF", b"BM": "BMP", b"II": "TIFF", b"MM": "TIFF"}
_BRANDS_END = 256
_UPRIGHT = {
    2: Image.Transpose.FLIP_LEFT_RIGHT,
    3: Image.Transpose.ROTATE_180,
    4: Image.Transpose.FLIP_TOP_BOTTOM,
    5: Image.Transpose.TRANSPOSE,
    6: Image.Transpose.ROTATE_270,
    7: Image.Transpose.TRANSVERSE,
    8: Image.Transpose.ROTATE_90,
}

# Our own limits are checked before any pixel is decoded, and lie above the size at which Pillow warns.
warnings.filterwarnings("ignore", category=Image.DecompressionBombWarning)


@dataclass(frozen=True)
class Picture:
    pixels: np.ndarray
    """uint8, height x width (grey) or height x width x 3 (RGB); perhaps smaller than the original."""
    size: tuple[int, int]
    """Width and height of the upright original, with square pixels."""

    @property
    def scale(self) -> float:
        """Original pixels for each of ours."""
        return max(self.size) / max(self.pixels.shape[:2])

    @property
    def rgb(self) -> np.ndarray:
        return self.pixels if self.pixels.ndim == 3 else cv2.cvtColor(self.pixels, cv2.COLOR_GRAY2RGB)

    @property
    def grey(self) -> np.ndarray:
        return self.pixels if self.pixels.ndim == 2 else cv2.cvtColor(self.pixels, cv2.COLOR_RGB2GRAY)


def decode(source: ImageSource, max_side: int | None = None) -> Picture:
    """Decode by content, never by file name. With `max_side`, a larger picture comes out between half that and that.

    A large picture waits until other threads have left it the memory.
    """
    if isinstance(source, str | os.PathLike):
        source = read_file(Path(source))
    try:
        if isinstance(source, np.ndarray):
            return _picture(_from_array(source), max_side)
        if isinstance(source, Image.Image):
            with DECODING.taking(decoding_bytes(source)):
                return _picture(source, max_side)
        check_file_size(len(data := bytes(source)))
        if (pixels := canvas_pixels(data)) is not None:
            return _from_canvas(pixels, max_side)
        with open_image(data) as image:
            size = image.size
            if max_side and max(size) > max_side:
                # A JPEG decodes several times faster at 1/2, 1/4 or 1/8 of its size.
                step = min(8, 2 ** int(np.ceil(np.log2(max(size) / max_side))))
                image.draft(None, (max(1, size[0] // step), max(1, size[1] // step)))
            with DECODING.taking(decoding_bytes(image, size)):
                return _picture(image, max_side, size if image.size != size else None)
    except (InkreadError, MemoryError):
        raise
    except Exception as error:  # Pillow's decoders raise nearly anything on a broken file.
        raise InvalidImage from error


def read_file(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            size = os.fstat(file.fileno()).st_size
            check_file_size(size)
            # A pipe has no size, so the read is bounded as well.
            return file.read(size or MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InvalidRequest(f"Cannot open {path}: {error.strerror}.") from error


def open_image(data: bytes) -> Image.Image:
    """Read the header alone, and refuse what is no picture or too large."""
    if not data:
        raise EmptyImage
    check_file_size(len(data))
    try:
        image = Image.open(io.BytesIO(data), formats=[_format_of(data)])
        if image.format == "TIFF":  # A thumbnail may come first.
            seek_page(image, 1)
    except Image.DecompressionBombError as error:
        raise _too_many_pixels() from error
    except Exception as error:
        raise InvalidImage from error
    check_size(square_size(image), jpeg=image.format in ("JPEG", "MPO"))
    return image


def check_size(size: tuple[int, int], jpeg: bool = False) -> None:
    if size[0] * size[1] > (MAX_JPEG_PIXELS if jpeg else MAX_PIXELS):
        raise _too_many_pixels()
    if max(size) > MAX_SIDE_PX:
        raise TooLarge(f"The picture is too large: the limit is {MAX_SIDE_PX:,} pixels a side.")


def encode(pixels: np.ndarray, format: str = "PNG") -> bytes:
    """Pixels as a PNG or JPEG file that carries no metadata."""
    buffer = io.BytesIO()
    Image.fromarray(pixels).save(buffer, format, quality=90, compress_level=3)
    return buffer.getvalue()


def data_url(pixels: np.ndarray, format: str = "PNG") -> str:
    return f"data:image/{format.lower()};base64,{base64.b64encode(encode(pixels, format)).decode()}"


def shrink(pixels: np.ndarray, max_side: int) -> np.ndarray:
    """Average down by a whole factor, which is quick and keeps thin strokes, until no side exceeds `max_side`."""
    factor = -(-max(pixels.shape[:2]) // max_side)
    if factor == 1:
        return pixels
    height, width = (max(1, side // factor) for side in pixels.shape[:2])
    return cv2.resize(pixels[: height * factor, : width * factor], (width, height), interpolation=cv2.INTER_AREA)


def check_file_size(size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise TooLarge("The file is too large: the limit is 50 MB.")


def _too_many_pixels() -> TooLarge:
    return TooLarge("The picture is too large: the limit is 120 megapixels for JPEG and 50 for other formats.")


def _format_of(data: bytes) -> str:
    if data[4:8] == b"ftyp":
        # The major brand may be the general `mif1`, and then AVIF is only among the compatible ones.
        brands = data[8 : min(int.from_bytes(data[:4]), _BRANDS_END)]
        if any(brands[at : at + 4] in (b"avif", b"avis") for at in range(0, len(brands), 4)):
            return "AVIF"
        import pillow_heif

        pillow_heif.register_heif_opener(thumbnails=False)
        return "HEIF"
    if data[8:12] == b"WEBP":
        return "WEBP"
    for signature, name in _SIGNATURES.items():
        if data.startswith(signature):
            return name
    raise InvalidImage


def _from_array(array: np.ndarray) -> Image.Image:
    if array.ndim == 3 and array.shape[2] == 1:
        array = array[..., 0]
    shaped = array.ndim == 2 or (array.ndim == 3 and array.shape[2] in (2, 3, 4))
    if not shaped or array.dtype.kind not in "buif":
        raise InvalidRequest("An image array holds numbers, as height x width or height x width x channels.")
    if array.size == 0:
        raise EmptyImage
    check_size((array.shape[1], array.shape[0]))
    return Image.fromarray(_eight_bit(array))


def _from_canvas(pixels: np.ndarray, max_side: int | None) -> Picture:
    if pixels.shape[2:] == (4,) and cv2.extractChannel(pixels, 3).min() == 255:
        pixels = cv2.cvtColor(pixels, cv2.COLOR_RGBA2RGB)
    if pixels.shape[2:] == (4,) or (max_side and max(pixels.shape[:2]) > max_side):
        return _picture(Image.fromarray(pixels), max_side)
    return Picture(pixels, (pixels.shape[1], len(pixels)))


def _eight_bit(array: np.ndarray) -> np.ndarray:
    """Deep pixels do not say their range, so take the smallest usual one that holds them."""
    if array.dtype == np.uint8:
        return array
    values = np.nan_to_num(array.astype(np.float32), copy=False, posinf=0, neginf=0)
    lowest = min(0.0, float(values.min()))
    values -= lowest
    top = float(values.max())
    # Negative or fractional values past 1 were computed, as by standardising or resampling, and fit no usual range.
    computed = top > 1 and (lowest < 0 or bool((values % 1).any()))
    white = top if computed else next((limit for limit in (1, 255, 4095, 65535) if top <= limit), top)
    values *= 255 / white
    return np.rint(values, out=values).astype(np.uint8)


def _picture(image: Image.Image, max_side: int | None, drafted_from: tuple[int, int] | None = None) -> Picture:
    if 0 in image.size:
        raise EmptyImage
    square = square_size(image)
    image.load()  # TIFF turns itself upright as it loads, and drops the tag.
    width, height = drafted_from or square
    turn = _UPRIGHT.get(_orientation(image))
    if image.mode.startswith(("I", "F")):
        image = Image.fromarray(_eight_bit(np.asarray(image)))
    wanted = "RGBA" if image.has_transparency_data else "L" if image.mode in ("1", "L") else "RGB"
    if image.mode != wanted:
        image = image.convert(wanted)
    if image.size != square:
        check_size(square)
        image = image.resize(square, Image.Resampling.BICUBIC)
    if max_side and max(image.size) > max_side:
        image = image.reduce(-(-max(image.size) // max_side))
    if turn is not None:
        image = image.transpose(turn)
        if turn not in (_UPRIGHT[2], _UPRIGHT[3], _UPRIGHT[4]):
            width, height = height, width
    return Picture(np.asarray(_opaque(image) if wanted == "RGBA" else image), (width, height))


def _orientation(image: Image.Image) -> int:
    try:
        return int(image.getexif().get(ExifTags.Base.Orientation, 1))
    except Exception:  # Broken metadata does not spoil the pixels.
        return 1


def _opaque(image: Image.Image) -> Image.Image:
    """Lay ink on the ground that contrasts with it, and a cut-out sheet on its own colour."""
    pixels = np.asarray(image)
    alpha = cv2.extractChannel(pixels, 3)
    faintest, strongest, _, _ = cv2.minMaxLoc(alpha)
    if faintest == 255:
        return image.convert("RGB")
    solid = cv2.compare(alpha, strongest / 2, cv2.CMP_GT)
    mean, spread = (values[:3, 0] for values in cv2.meanStdDev(pixels, mask=solid))
    if cv2.countNonZero(solid) > 0.6 * alpha.size and spread.max() > 4:
        colour = tuple(int(value) for value in mean)
    else:
        colour = (0, 0, 0) if mean.mean() > 140 else (255, 255, 255)
    ground = Image.new("RGB", image.size, colour)
    ground.paste(image, mask=image)
    return ground
