"""A form of our own, filled in and photographed. Makes the Forms tab's sample pile: python tests/sample_forms.py"""

import json
from functools import cache
from pathlib import Path

import cv2
import numpy as np
from PIL import Image, ImageDraw, ImageFont

from sample_class import SHAPES
from scripts import ink_of, saved

FOLDER = Path(__file__).parent.parent / "static/sample-forms"
SIZE_PX = (1000, 1240)
PEN = (25, 40, 140)
ANY_DAY = "DD/MM/YY,DD.MM.YY,DD-MM-YY,DD/MM/YYYY,DD.MM.YYYY,DD-MM-YYYY"
FIELDS = [
    {"name": "Stall", "box": [360, 190, 320, 70], "pattern": "99999"},
    {"name": "Seller", "box": [360, 300, 540, 70], "mode": "text"},
    {"name": "Date", "box": [360, 410, 400, 70], "pattern": ANY_DAY},
    {"name": "Cakes", "box": [560, 600, 340, 76], "pattern": "9+.99"},
    {"name": "Plants", "box": [560, 676, 340, 76], "pattern": "9+.99"},
    {"name": "Books", "box": [560, 752, 340, 76], "pattern": "9+.99"},
    {"name": "Total", "box": [560, 828, 340, 76], "pattern": "9+.99"},
    {"name": "Float returned", "box": [360, 970, 40, 40], "mode": "tick"},
]
TEMPLATE = {"version": 1, "name": "Stall takings", "fields": FIELDS, "rules": ["Total = Cakes + Plants + Books"]}
# Hana has added up wrongly, Leo's date does not exist, and Omar has left the point out of an amount.
PILE = (
    ("00417", "ADA", "12/06/26", "42.50", "18.00", "7.25", "67.75", "yes"),
    ("02583", "BEN", "12/06/26", "23.80", "-", "36.40", "60.20", "yes"),
    ("03965", "HANA", "13/06/26", "54.20", "28.35", "9.00", "92.55", "no"),
    ("00724", "LEO", "31/06/26", "", "76.50", "4.30", "80.80", "yes"),
    ("04236", "EMMA", "14/06/26", "38.65", "20.00", "5.70", "64.35", "no"),
    ("05802", "OMAR", "14/06/26", "2750", "", "", "27.50", "yes"),
)


def lettered(page, text, x, middle, size=28, colour="black"):
    ImageDraw.Draw(page).text((x, middle), text, colour, ImageFont.truetype("DejaVuSans.ttf", size), "lm")


@cache
def _blank():
    page = Image.new("RGB", SIZE_PX, "white")
    draw = ImageDraw.Draw(page)
    lettered(page, "Summer fair: stall takings", 100, 85, 46)
    lettered(page, "Fill in one sheet a day, in block capitals.", 100, 140, 24)
    lettered(page, "Sold", 120, 570, 24)
    lettered(page, "Amount", 580, 570, 24)
    lettered(page, "Hand in at tent 4 by 18:30. Thank you for helping!", 100, 1140, 24)
    for field in FIELDS:
        x, y, width, height = field["box"]
        lettered(page, field["name"], 120 if x > 500 else 100, y + height / 2)
        if field["name"] == "Seller":
            draw.line((x, y + height, x + width, y + height), "black", 2)
            continue
        draw.rectangle((x, y, x + width, y + height), outline="black", width=2)
        if x > 500:
            draw.rectangle((100, y, x, y + height), outline="black", width=2)
            lettered(page, "£", x + 12, y + height / 2, 26)
    for x in range(360, 680, 64):
        draw.line((x, 190, x, 260), "black", 2)
    return page


def blank():
    return _blank().copy()


def write(page, text, x, middle, rng, height=42, pitch=None):
    slant = rng.uniform(0, 0.12)
    for char in text:
        wobble = np.eye(2) + rng.normal(0, 0.03, (2, 2)) + [[0, 0], [-slant, 0]]
        shape = [[(0, 0.5), (0.3, 0.9), (1, -0.1)]] if char == "✓" else (SHAPES | {"I": [[(0, 0), (0, 1)]]})[char]
        ink = Image.fromarray(ink_of([np.array(stroke) @ wobble for stroke in shape], height, pen=3.4, margin=0.05))
        drop = 0.42 * height * (char == ".") + rng.normal(0, 1)
        left = x + (pitch - ink.width) / 2 if pitch else x
        page.paste(PEN, (round(left), round(middle - ink.height / 2 + drop)), ink)
        x += pitch or ink.width + rng.uniform(3, 6)


def filled(texts, seed=0, moved=None):
    """`moved` gives some fields' writing a shift across and down."""
    page, rng = blank(), np.random.default_rng(seed)
    for field, text in zip(FIELDS, texts, strict=True):
        x, y, _, height = field["box"]
        across, down = (moved or {}).get(field["name"], (0, 0))
        middle = y + height / 2 + down + rng.uniform(-3, 3)
        if field.get("mode") == "tick":
            write(page, "✓" * (text == "yes"), x + rng.uniform(0, 8), middle, rng, 36)
        elif field["name"] == "Stall":
            write(page, text, x + rng.uniform(-4, 4), middle, rng, pitch=64)
        else:
            write(page, text, x + across + rng.uniform(50, 80), middle, rng)
    return page


def photographed(page, seed=0, curl_px=6):
    """Curved, tilted and in uneven light, on a desk."""
    rng, (width, height) = np.random.default_rng(seed), page.size
    xs, ys = np.meshgrid(np.arange(width, dtype=np.float32), np.arange(height, dtype=np.float32))
    bow = curl_px * np.sin(xs / width * np.pi * 1.5 + rng.uniform(0, 6)) * (0.4 + ys / height)
    pixels = cv2.remap(np.asarray(page), xs, ys + bow.astype(np.float32), cv2.INTER_LINEAR, None, cv2.BORDER_REPLICATE)
    light = 0.8 + 0.15 * np.sin(xs / rng.uniform(200, 400) + ys / 700 + rng.uniform(0, 6))
    corners = np.float32([(0, 0), (width, 0), (width, height), (0, height)])
    warp = cv2.getPerspectiveTransform(corners, np.float32(corners * 0.95 + 85 + rng.uniform(-45, 45, (4, 2))))
    lit = (pixels * light[..., None]).astype(np.uint8)
    photo = cv2.warpPerspective(lit, warp, (width + 120, height + 120), borderValue=(120, 92, 66))
    return Image.fromarray(cv2.GaussianBlur(photo, (3, 3), 0.6))


def template_file(folder, picture=None, **changes):
    (folder / "form.png").write_bytes(saved(picture or blank()))
    (folder / "template.json").write_text(json.dumps(TEMPLATE | {"picture": "form.png"} | changes))
    return folder / "template.json"


def make():
    FOLDER.mkdir(exist_ok=True)
    template_file(FOLDER, blank().convert("L"))
    first, *rest = (photographed(filled(texts, at), at) for at, texts in enumerate(PILE))
    rest[1] = rest[1].rotate(90, expand=True)
    undated = {"creationDate": None, "modDate": None}
    first.save(FOLDER / "pile.pdf", save_all=True, append_images=rest, resolution=120, quality=55, **undated)


if __name__ == "__main__":
    make()
