"""Makes the Mark tab's sample class, in the handwriting of scripts.py: python tests/sample_class.py"""

from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw, ImageFilter, ImageFont

from scripts import STROKES, _arc, ink_of

FOLDER = Path(__file__).parent.parent / "static/sample-class"
ROSTER = ("Ada", "Ben", "Emma", "Hana", "Leo", "Mona", "Omar")
SUMS = ("12 + 6", "25 + 8", "40 - 16", "6 × 4", "38 + 24", "52 - 9", "8 × 7", "63 + 29")
# A name, and the answers. An empty one is left blank. Omar is away, and Mona forgot her name.
SHEETS = (
    ("ADA", "18 33 24 24 62 43 56 92"),
    ("BEN", "18 33 36 24 62 43  82"),
    ("EMMA", "18 33 24 24 52 43 56 92"),
    ("", "18 33 24 24 62 43 48 92"),
    ("HANA", "18 33 24 28 62 43  92"),
    ("LEO", "18 32 24 24 62 43  92"),
)
SHAPES = STROKES | {
    "A": [[(0, 1), (0.35, 0), (0.7, 1)], [(0.12, 0.65), (0.58, 0.65)]],
    "D": [[(0, 1), (0, 0), *_arc(0.15, 0.5, 0.5, 0.5, -90, 90), (0, 1)]],
    "M": [[(0, 1), (0.03, 0), (0.42, 0.7), (0.8, 0), (0.84, 1)]],
    "N": [[(0, 1), (0, 0), (0.62, 1), (0.62, 0)]],
}
PAGE_PX = (1240, 900)
PAPER, PRINT, PENCIL = 247, 25, 70


def _print(page, text, x, middle, size=50):
    """Gives where it ends."""
    draw, font = ImageDraw.Draw(page), ImageFont.truetype("DejaVuSans.ttf", size)
    draw.text((x, middle), text, PRINT, font, "lm")
    return x + font.getlength(text)


def _write(page, text, x, middle, slant, rng):
    for char in text:
        wobble = np.eye(2) + rng.normal(0, 0.05, (2, 2)) + [[0, 0], [-slant, 0]]
        strokes = [np.array(stroke) @ wobble for stroke in SHAPES[char]]
        ink = Image.fromarray(ink_of(strokes, height=rng.uniform(48, 56), pen=4.2, margin=0.05))
        page.paste(PENCIL, (round(x), round(middle - ink.height / 2 + rng.normal(0, 2))), ink)
        x += ink.width + rng.uniform(2, 7)


def _sheet(name, answers, rng):
    page, slant = Image.new("L", PAGE_PX, PAPER), rng.uniform(-0.05, 0.2)
    _write(page, name, _print(page, "Name:", 90, 110) + 50, 108, slant, rng)
    for at, (asked, answer) in enumerate(zip(SUMS, answers.split(" "), strict=True)):
        middle = 280 + 160 * (at % 4)
        _write(page, answer, _print(page, f"{asked} =", 90 + 600 * (at // 4), middle) + 25, middle, slant, rng)
    return page


def _cover():
    page = Image.new("L", PAGE_PX, PAPER)
    _print(page, "Year 3", 440, 360, 110)
    _print(page, "Room 12", 470, 520, 70)
    return page


def make():
    rng = np.random.default_rng(3)
    pages = [_cover(), *(_sheet(name, answers, rng) for name, answers in SHEETS)]
    scans = [page.rotate(rng.uniform(-1, 1), Image.BICUBIC, fillcolor=PAPER) for page in pages]
    first, *rest = (scan.filter(ImageFilter.GaussianBlur(0.6)) for scan in scans)
    FOLDER.mkdir(exist_ok=True)
    undated = {"creationDate": None, "modDate": None}
    first.save(FOLDER / "sheets.pdf", save_all=True, append_images=rest, resolution=150, quality=60, **undated)
    (FOLDER / "roster.txt").write_text("".join(f"{name}\n" for name in ROSTER))


if __name__ == "__main__":
    make()
