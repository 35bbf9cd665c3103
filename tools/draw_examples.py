"""Draws the Read tab's examples into static/examples, from the strokes below and Pillow's own typeface."""

from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw, ImageFilter, ImageFont
from scipy.interpolate import make_interp_spline

FOLDER = Path(__file__).parent.parent / "static/examples"
# Drawn this many times larger and then reduced, which smooths the pen's edges.
ZOOM = 3
PEN, PRINT, PAPER = (28, 44, 120), (45, 45, 50), (250, 248, 242)
# Points that the pen passes, in a box 60 wide and 100 high. A comma lifts it.
STROKES = {
    "0": "36 2 12 18 2 58 20 98 48 76 57 30 40 3 28 6",
    "1": "36 0 32 50 27 100",
    "2": "6 24 26 1 52 16 40 56 4 97, 4 97 32 95 62 96",
    "3": "7 14 32 0 52 18 40 40 24 46, 24 46 50 55 55 80 28 100 2 88",
    "4": "22 0 12 34 1 64, 1 64 30 63 62 60, 47 16 45 60 42 102",
    "5": "14 2 11 24 8 45, 8 45 34 39 56 64 34 98 2 89, 14 2 36 2 58 0",
    "6": "48 1 18 24 4 70 26 100 54 78 38 52 7 68",
    "7": "2 4 30 3 60 0, 60 0 38 48 22 100",
    "8": "50 14 30 0 9 20 30 47 54 76 30 100 5 78 30 47 51 13",
    "9": "53 14 30 0 5 24 22 47 53 24, 55 8 51 56 42 100",
    "+": "2 54 30 53 60 51, 32 24 31 52 30 82",
    "=": "2 40 30 39 58 38, 2 68 30 67 60 66",
    ".": "8 95 10 97 9 99",
}
TABLE = (
    ("BOX", "COUNT", "WEIGHT", "CODE"),
    ("1", "24", "3.5", "072"),
    ("2", "18", "2.6", "415"),
    ("3", "", "", "308"),
    ("4", "57", "8.2", "096"),
    ("5", "30", "4.9", "263"),
)


class Sheet:
    def __init__(self, width: int, height: int, paper: tuple[int, int, int] = PAPER) -> None:
        self.image = Image.new("RGB", (width * ZOOM, height * ZOOM), paper)
        self._draw = ImageDraw.Draw(self.image)
        self._random = np.random.default_rng(0)

    def write(self, text: str, x: float, y: float, height: float, colour: tuple[int, int, int] = PEN) -> None:
        """By hand, centred on x and y."""
        steps = [0.36 if char == "." else 0.84 for char in text]
        left = x - (sum(steps) - 0.24) * height / 2
        for char, step in zip(text, steps, strict=True):
            top, slant = y - height * self._random.normal(0.5, 0.025), self._random.normal(0.06, 0.03)
            for stroke in STROKES[char].split(","):
                points = np.array(stroke.split(), float).reshape(-1, 2) / 100
                points[:, 0] += slant * (0.5 - points[:, 1])
                curve = make_interp_spline(np.linspace(0, 1, len(points)), points, k=min(3, len(points) - 1))
                radius = ZOOM * (0.8 + height / 36)
                for across, down in (curve(np.linspace(0, 1, 600)) * height + (left, top)) * ZOOM:
                    self._draw.circle((across, down), radius, colour)
            left += step * height

    def print(self, text: str, x: float, y: float, size: int, anchor: str = "mm") -> None:
        self._draw.text((x * ZOOM, y * ZOOM), text, PRINT, ImageFont.load_default(size * ZOOM), anchor)

    def box(self, x: float, y: float, width: float, height: float) -> None:
        self._draw.rectangle([side * ZOOM for side in (x, y, x + width + 2, y + height + 2)], None, PRINT, 2 * ZOOM)

    def drawing(self) -> Image.Image:
        return self.image.reduce(ZOOM).convert("L")

    def photo(self, tilt: float) -> Image.Image:
        tilted = self.image.rotate(tilt, Image.Resampling.BICUBIC, fillcolor=PAPER).reduce(ZOOM)
        light = np.linspace(1, 0.93, tilted.height)[:, None, None] * np.linspace(1, 0.92, tilted.width)[:, None]
        return Image.fromarray((np.asarray(tilted.filter(ImageFilter.GaussianBlur(0.5))) * light).astype(np.uint8))


def drawing(text: str, height: int) -> Image.Image:
    sheet = Sheet(640, 480, (255, 255, 255))
    sheet.write(text, 320, 240, height, (0, 0, 0))
    return sheet.drawing()


def field() -> Image.Image:
    sheet = Sheet(640, 480)
    sheet.print("Customer number", 80, 170, 26, "ls")
    for place, digit in enumerate("408527"):
        sheet.box(80 + 80 * place, 195, 80, 100)
        sheet.write(digit, 120 + 80 * place, 246, 58)
    return sheet.photo(1.5)


def table() -> Image.Image:
    sheet = Sheet(960, 720)
    for row, cells in enumerate(TABLE):
        for column, text in enumerate(cells):
            x, y = 80 + 200 * column, 78 + 94 * row
            sheet.box(x, y, 200, 94)
            if row:
                sheet.write(text, x + 100, y + 48, 48)
            else:
                sheet.print(text, x + 100, y + 48, 36)
    return sheet.photo(-2)


if __name__ == "__main__":
    pictures = {
        "digit.png": drawing("3", 240),
        "sum.png": drawing("24+5=", 120),
        "field.jpg": field(),
        "table.jpg": table(),
    }
    for name, picture in pictures.items():
        picture.save(FOLDER / name, optimize=True, quality=85)
