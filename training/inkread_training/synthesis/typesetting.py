"""Lines of print: worksheets' and forms' type, and the scripts that we do not read."""

from functools import cache

import cv2
import numpy as np
from PIL import Image, ImageDraw, ImageFont

from inkread.handwriting.recognise.alphabet import RAISED
from inkread_training.synthesis.fonts import font_files, installed_fonts
from inkread_training.synthesis.lines import HEIGHT_PX, WrittenLine, label_of

Font = ImageFont.FreeTypeFont

_FAMILIES = {
    "print": ("andika", "cmunrm", "cmunss.", "cmunbx.", "ebgaramond12", "klee", "lato-r", "lato-b", "quicksand"),
    "hand": ("breip.", "delphine", "dkg", "rufscript", "stevehand"),
    "cursive": ("dancing", "ecolier", "kaushan", "kristi", "z003"),
    "segments": ("dseg7classic", "dseg7modern"),
    "foreign": ("wqy", "klee", "notosanscjk"),
}
_SLOPING = ("italic", "oblique", "ita.")
_BASELINE_PX = 52
_RAISED_SIZE = 0.62


@cache
def fonts(kind: str) -> list[Font]:
    """Of those that are installed. Print stands in for a kind that is not."""
    found = [ImageFont.truetype(path, 48) for path in font_files(_FAMILIES[kind])]
    if kind != "print":
        return found or fonts("print")
    # Humor has capitals alone, which would be labelled as small letters.
    every = [font for font in installed_fonts() if "humor" not in str(font.path).lower()] + found
    upright = [font for font in every if not any(word in str(font.path).lower() for word in _SLOPING)]
    return every + upright * 3


def typeset(text: str, font: Font, spacing: float = 0.0, stretch: float = 1.0, sunk_px: int = 0) -> WrittenLine:
    """`spacing` is added between characters, in heights.

    A raised digit stands above the others, as in a formula. With a `sunk_px` of 6 their tops are level, as in ².
    """
    x, placed, is_raised = 0.0, [], False
    for character in text:
        is_raised = character == RAISED or (is_raised and character.isdigit())
        if character == RAISED:
            placed.append((np.zeros((2 * HEIGHT_PX, 1), np.uint8), round(x - 2)))
            continue
        ink, left, advance = _letter(font, character)
        if is_raised:
            small = cv2.resize(ink, None, fx=_RAISED_SIZE, fy=_RAISED_SIZE, interpolation=cv2.INTER_AREA)
            ink, advance = np.pad(small, ((sunk_px, len(ink) - len(small) - sunk_px), (0, 0))), advance * _RAISED_SIZE
        if character != " ":
            placed.append((ink, round(x + left)))
        x += advance + spacing * HEIGHT_PX
    first = min(left for _, left in placed)
    canvas = np.zeros((2 * HEIGHT_PX, max(left + ink.shape[1] for ink, left in placed) - first), np.uint8)
    for ink, left in placed:
        place = canvas[:, left - first : left - first + ink.shape[1]]
        np.maximum(place, ink, out=place)
    centres = np.array([left - first + ink.shape[1] / 2 for ink, left in placed]) * stretch
    canvas = cv2.resize(canvas, (max(1, round(canvas.shape[1] * stretch)), len(canvas)))
    return WrittenLine(canvas, centres, _BASELINE_PX - HEIGHT_PX / 2, text=label_of(text))


@cache
def _sized(font: Font) -> Font:
    _, top, _, bottom = font.getbbox("8")
    return font.font_variant(size=font.size * HEIGHT_PX / max(bottom - top, 24))


@cache
def _letter(font: Font, character: str) -> tuple[np.ndarray, int, float]:
    """Its ink in a band of the line's full height, where that begins, and how far the next letter moves on."""
    ink = _drawn(font, character)
    is_missing = character != " " and (not ink.any() or np.array_equal(ink, _drawn(font, "\uffff")))
    if is_missing and font is not _fallback():
        return _letter(_fallback(), character)
    left, _, width, _ = cv2.boundingRect(ink)
    return ink[:, left : left + max(width, 1)], left - HEIGHT_PX // 2, _sized(font).getlength(character)


def _drawn(font: Font, character: str) -> np.ndarray:
    canvas = Image.new("L", (3 * HEIGHT_PX, 2 * HEIGHT_PX))
    ImageDraw.Draw(canvas).text((HEIGHT_PX // 2, _BASELINE_PX), character, 255, _sized(font), anchor="ls")
    return np.asarray(canvas)


@cache
def _fallback() -> Font:
    return next((ImageFont.truetype(path, 48) for path in font_files(("dejavusans.",))), installed_fonts()[0])
