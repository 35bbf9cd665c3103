"""A name or a title on a PDF page, in any script for which this computer has a font.

The fonts that every PDF viewer has cover Western scripts only, and ReportLab neither joins Arabic letters nor reads
the usual Chinese fonts. So other text is set by Pillow and placed as a picture, with the text hidden behind it.
"""

import logging
import os
import re
import unicodedata
from collections.abc import Iterator
from functools import cache, lru_cache
from pathlib import Path

from fontTools.ttLib import TTFont
from PIL import Image, ImageDraw, ImageFont, features
from reportlab.lib.utils import ImageReader
from reportlab.pdfgen.canvas import Canvas

from inkread.errors import InvalidRequest

# It warns of every blemish in a font that is only being looked at.
logging.getLogger("fontTools").setLevel(logging.ERROR)

_BUILT_IN = "Helvetica"
# A title of 6 mm then has 400 dots an inch.
_EM_PX = 96
_ABOVE_BASELINE_EM, _BELOW_BASELINE_EM = 1.3, 0.7
_FONT_FOLDERS = (
    *("/usr/share/fonts", "/usr/local/share/fonts", "~/.local/share/fonts", "~/.fonts"),
    *("/System/Library/Fonts", "/Library/Fonts", "~/Library/Fonts"),
    *("$WINDIR/Fonts", "$LOCALAPPDATA/Microsoft/Windows/Fonts"),
)
_PLAIN_FONTS = ("dejavusans.", "notosans", "arial.", "arial unicode", "segoeui.", "liberationsans-")
_STYLES = ("bold", "italic", "oblique", "light", "thin", "black", "mono", "condensed")
# The blocks of pictographs, with the joiners, selectors, keycaps and flag tags that follow them.
_EMOJI = re.compile(
    "(?:[\U0001f000-\U0001faff\u231a-\u23ff\u2600-\u27bf\u2b00-\u2bff\u20e3]|\ufe0f)[\u200d\U000e0020-\U000e007f]*"
)
# From Hebrew to Myanmar, and Khmer to Mongolian, letters join, stack or run from right to left.
_SHAPED = (range(0x0590, 0x10A0), range(0x1780, 0x18B0), range(0xFB1D, 0xFF00))


def draw_text(page: Canvas, text: str, x: float, baseline: float, room: float, size: float, align: float = 0) -> None:
    """Shrunk to fit the `room` to the right of `x`. `align` is 0 for the left, 0.5 for the middle, 1 for the right."""
    text = _without_emoji(text)
    picture = None if _is_western(text) else _set(text)
    ems = picture.width / _EM_PX if picture else page.stringWidth(text, _BUILT_IN, 1)
    size = min(size, room / max(ems, 1e-6))
    x += align * (room - ems * size)
    page.setFont(_BUILT_IN, size)
    if not picture:
        page.drawString(x, baseline, text)
        return
    bottom, height = baseline - _BELOW_BASELINE_EM * size, picture.height / _EM_PX * size
    page.drawImage(ImageReader(picture), x, bottom, ems * size, height)
    page.saveState()
    page.addLiteral(f"/Span <</ActualText <FEFF{text.encode('utf-16-be').hex()}>>> BDC")
    page.drawString(x, baseline, "x" * max(1, round(2 * ems)), mode=3)
    page.addLiteral("EMC")
    page.restoreState()


def check_printable(text: str) -> None:
    """Raises what `draw_text` would, before any long work."""
    if not _is_western(text := _without_emoji(text)):
        _set(text)


def _without_emoji(text: str) -> str:
    """Their fonts hold coloured bitmaps that cannot be scaled, and a name reads the same without them."""
    return " ".join(_EMOJI.sub(" ", text).split()) if _EMOJI.search(text) else text


def _is_western(text: str) -> bool:
    return text.encode("cp1252", "ignore").decode("cp1252") == text


@lru_cache(maxsize=64)
def _set(text: str) -> Image.Image:
    if not features.check("raqm") and any(ord(char) in block for char in text for block in _SHAPED):
        raise InvalidRequest(
            f"“{text}” cannot be printed: its script needs the FriBiDi library, which is not installed."
        )
    runs = list(_runs(text))
    if next((kind for kind in map(unicodedata.bidirectional, text) if kind in ("L", "R", "AL")), "L") != "L":
        runs.reverse()
    widths = [font.getlength(run) for run, font in runs]
    size = (round(sum(widths)) + _EM_PX // 10, round((_ABOVE_BASELINE_EM + _BELOW_BASELINE_EM) * _EM_PX))
    picture = Image.new("L", size, 255)
    for at, (run, font) in enumerate(runs):
        ImageDraw.Draw(picture).text((sum(widths[:at]), _ABOVE_BASELINE_EM * _EM_PX), run, 0, font, "ls")
    return picture


def _runs(text: str) -> Iterator[tuple[str, ImageFont.FreeTypeFont]]:
    """Each time, the font that gets furthest."""
    rest = text
    while rest:
        reach, chosen = 0, None
        for file in _font_files():
            known = _characters(file)
            length = next((at for at, char in enumerate(rest) if ord(char) not in known and _has_ink(char)), len(rest))
            if length > reach:
                reach, chosen = length, file
            if reach == len(rest):
                break
        if chosen is None:
            raise InvalidRequest(
                f"“{text}” cannot be printed: no font on this computer has {rest[0]} (U+{ord(rest[0]):04X}). "
                "Install one, such as Noto Sans, and start inkread again; or spell it differently."
            )
        yield rest[:reach], ImageFont.truetype(chosen, _EM_PX)
        rest = rest[reach:]


def _has_ink(char: str) -> bool:
    return unicodedata.category(char) != "Cf" and "VARIATION SELECTOR" not in unicodedata.name(char, "")


@cache
def _font_files() -> list[Path]:
    """Plain upright ones first. Apple's LastResort claims every character and draws a box for it."""

    def rank(file: Path) -> tuple[bool, int, str]:
        name = file.name.lower()
        plain = next((at for at, start in enumerate(_PLAIN_FONTS) if name.startswith(start)), len(_PLAIN_FONTS))
        return any(style in name for style in _STYLES), plain, name

    folders = (Path(os.path.expandvars(folder)).expanduser() for folder in _FONT_FOLDERS)
    files = (file for folder in folders if folder.is_absolute() for file in folder.rglob("*.[otOT][tT][fcFC]"))
    return sorted((file for file in files if "lastresort" not in file.name.lower()), key=rank)


@cache
def _characters(file: Path) -> frozenset[int]:
    try:
        ImageFont.truetype(file, _EM_PX)
        with TTFont(file, fontNumber=0, lazy=True) as font:
            return frozenset(font.getBestCmap() or ())
    except Exception:  # A damaged font, or one of bitmaps, raises nearly anything.
        return frozenset()
