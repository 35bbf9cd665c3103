"""Printed characters from whichever of these common fonts are installed, and Pillow's own."""

from functools import cache
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw, ImageFont

FONT_PX = 48
BASELINE_PX = 60
_FOLDERS = ("/usr/share/fonts", "/usr/local/share/fonts", "/Library/Fonts", "/System/Library/Fonts", "C:/Windows/Fonts")
# Named, because a font folder also holds symbol fonts, whose "A" is no A.
_FAMILIES = (
    "arial", "c059", "caladea", "calibri", "carlito", "comic", "cour", "dejavusans", "dejavuserif", "freemono",
    "freesans", "freeserif", "humor", "inconsolata", "liberation", "nimbus", "ocrb.", "opensans", "p052",
    "routed-gothic.", "times", "urwbookman", "urwgothic", "verdana", "yusei",
)  # fmt: skip


@cache
def font_files(beginnings: tuple[str, ...]) -> list[Path]:
    files = sorted(path for folder in _FOLDERS for path in Path(folder).rglob("*.[ot]t[fc]"))
    return list({path.name: path for path in files if path.name.lower().startswith(beginnings)}.values())


@cache
def installed_fonts() -> list[ImageFont.FreeTypeFont]:
    default = ImageFont.load_default(FONT_PX)
    assert isinstance(default, ImageFont.FreeTypeFont)
    return [default, *(ImageFont.truetype(path, FONT_PX) for path in font_files(_FAMILIES))]


@cache
def printed(font: int, character: str) -> tuple[np.ndarray, int]:
    """The character's ink, cropped, and how far its top lies above the baseline."""
    canvas = Image.new("L", (2 * FONT_PX, 2 * FONT_PX))
    ImageDraw.Draw(canvas).text((FONT_PX // 3, BASELINE_PX), character, 255, installed_fonts()[font], anchor="ls")
    box = canvas.getbbox() or (0, 0, 1, 1)
    return np.asarray(canvas.crop(box)), BASELINE_PX - box[1]
