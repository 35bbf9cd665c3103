"""Digit codes to learn from: the `captcha` package's, and our own in many fonts and distortions."""

from collections.abc import Sequence
from pathlib import Path
from random import Random
from string import ascii_letters

import cv2
import numpy as np
from captcha.image import ImageCaptcha

from inkread.scenes.patches import code_ink, resized
from inkread_training.synthesis.typefaces import lettering

CODE_FONTS = (
    *("DejaVuSans", "DejaVuSans-Bold", "DejaVuSerif", "DejaVuSerif-Bold", "DejaVuSansMono", "OpenSans-Regular"),
    *("LiberationSans-Regular", "LiberationSans-Bold", "LiberationSerif-Regular", "LiberationSerif-BoldItalic"),
    *("LiberationMono-Regular", "LiberationMono-Bold", "Carlito-Regular", "ComicNeue-Bold", "OSP-DIN", "RG2014D"),
    # Their 1 has a long or level flag or none, and no foot; without them such a 1 is taken for a 7.
    *("OpenSans-Semibold", "OpenSans-Bold", "OpenSans-ExtraBold", "OpenSans-BoldItalic", "OpenSans-CondBold", "OCRB"),
    *("NimbusSans-Bold", "NimbusSans-Italic", "URWGothic-Demi", "YuseiMagic-Regular", "routed-gothic", "RG2014EM"),
    *("Roboto-Regular", "Roboto-Medium", "Roboto-Bold", "Roboto-Black", "LeagueSpartan-Medium", "LeagueSpartan-Bold"),
)
_HEIGHT_PX = 56
_LENGTHS = (3, 4, 4, 4, 5, 5, 5, 6, 6, 6, 6, 7, 8)
# The others cannot be told from 0 and 1.
_LETTERS = [letter for letter in ascii_letters if letter not in "OoIl"]
_SHARE_WITH_LETTERS = 0.25


def random_code(rng: Random) -> str:
    """Some hold a letter or more, so that the network meets what is no digit."""
    code = rng.choices("0123456789", k=rng.choice(_LENGTHS))
    if rng.random() < _SHARE_WITH_LETTERS:
        for place in rng.sample(range(len(code)), rng.choice((1, 1, 2, 3))):
            code[place] = rng.choice(_LETTERS)
    return "".join(code)


def captchas(codes: Sequence[str]) -> np.ndarray:
    """The ink of a picture for each code. The package draws from the system's entropy, so no seed repeats them."""
    generator = ImageCaptcha()
    return np.stack([code_ink(np.asarray(generator.generate_image(code))) for code in codes])


def distorted(code: str, rng: Random, fonts: Sequence[Path]) -> np.ndarray:
    """An RGB picture of the code, turned, crowded, waved and struck through. With no code, the clutter alone."""
    ink = _waved(_row(code, rng, rng.choice(fonts)), rng)
    height, width = ink.shape
    pale = np.array([rng.randint(185, 255) for _ in range(3)], np.float32)
    dark = np.array([rng.randint(0, 130) for _ in range(3)], np.float32)
    ground, pen = (pale, dark) if rng.random() < 0.8 else (dark, pale)
    for _ in range(rng.choice((0, 0, 1, 2, 4)) if code else rng.randint(0, 14)):
        bends = np.array([(rng.randint(0, width), rng.randint(0, height)) for _ in range(rng.randint(2, 3))])
        cv2.polylines(ink, [bends], False, rng.randint(90, 255), rng.choice((1, 1, 2)), cv2.LINE_AA)
    if rng.random() < 0.3:
        axes, start = (rng.randint(width // 4, width // 2), rng.randint(5, height // 2)), rng.choice((0, 180))
        cv2.ellipse(ink, (width // 2, height // 2), axes, rng.gauss(0, 5), start, start + 180, 255, 1, cv2.LINE_AA)
    for _ in range(rng.choice((0, 0, 20, 60))):
        cv2.circle(ink, (rng.randrange(width), rng.randrange(height)), rng.randint(0, 1), rng.randint(90, 255), -1)
    cover = cv2.GaussianBlur(ink, (0, 0), rng.uniform(0.3, 1.2)) / np.float32(255)
    if rng.random() < 0.4:
        cover *= resized(np.array([[rng.uniform(0.45, 1) for _ in range(7)]], np.float32), (width, height))
    rows = rng.choice((2, 5, 20, height))
    grain = np.frombuffer(rng.randbytes(rows * rows * 3), np.uint8).reshape(rows, rows * 3)
    cover += resized(grain, (width, height)) * np.float32(rng.random() ** 2 * (0.45 if code else 1) / 255)
    return (ground + (pen - ground) * cover[..., None]).clip(0, 255).astype(np.uint8)


def _row(code: str, rng: Random, font: Path) -> np.ndarray:
    row = np.zeros((_HEIGHT_PX, 900), np.uint8)
    size, turn, gap = rng.uniform(20, 46), rng.choice((0, 8, 18, 28)), rng.uniform(-0.06, 0.35)
    weight, x = rng.choice((0, 0, 1)), rng.uniform(2, 30)
    for digit in code:
        glyph = lettering(digit, font, weight)
        middle = np.array(glyph.shape[::-1]) / 2
        scale = size * (1 - rng.random() * turn / 120) / glyph.shape[0]
        advance = max(glyph.shape[1] * scale, size * 0.45)
        matrix = cv2.getRotationMatrix2D(middle, rng.uniform(-turn, turn), scale)
        matrix[:, 2] += (x + advance / 2, _HEIGHT_PX / 2 + rng.uniform(-0.4, 0.4) * (_HEIGHT_PX - size)) - middle
        reach = int(x + advance + size)
        np.maximum(row[:, :reach], cv2.warpAffine(glyph, matrix, (reach, _HEIGHT_PX)), out=row[:, :reach])
        x += advance + size * (gap + rng.uniform(0, 0.08))
    return np.ascontiguousarray(row[:, : max(int(x + rng.uniform(4, 40)), rng.randint(70, 170))])


def _waved(ink: np.ndarray, rng: Random) -> np.ndarray:
    y, x = np.meshgrid(*(np.arange(side, dtype=np.float32) for side in ink.shape), indexing="ij")
    sway = rng.uniform(0, 2.5) * np.sin(y[:, :1] / rng.uniform(6, 14) + rng.uniform(0, 7))
    swell = rng.uniform(0, 4) * np.sin(x[:1] / rng.uniform(9, 30) + rng.uniform(0, 7))
    return cv2.remap(ink, x + sway + rng.gauss(0, 0.12) * (y - _HEIGHT_PX / 2), y + swell, cv2.INTER_LINEAR)
