"""Sheets for the marking tests: pictures for the real Reader, and scripted readings for the logic after it."""

import io
import math
import re
from dataclasses import replace

import cv2
import numpy as np
import pypdfium2
from PIL import Image, ImageDraw, ImageFont

from inkread.jobs.marking.printing.worksheet import FRAME_MM, Layout
from inkread.jobs.marking.printing.worksheet_pdf import worksheet_pdf
from inkread.pictures.pages import read_page
from inkread.reading import Char, Line, Reading, Skipped, enclosing

ROSTER = b"ID,Name\n0427,Ada\n2583,=Bo\n3965,Cy\n"
PITCH_PX = 80


def sheet_image(*lines):
    """An empty string leaves its line empty, and a tab starts the second column."""
    image = Image.new("RGB", (900, PITCH_PX * (len(lines) + 2)), "white")
    for row, line in enumerate(lines, 1):
        for column, text in enumerate(line.split("\t")):
            _write(image, text, 60 + 440 * column, PITCH_PX * row + 40)
    return image


def sheet_file(*lines):
    return saved(sheet_image(*lines))


def saved(image, format="PNG", more=()):
    file = io.BytesIO()
    image.save(file, format, **({"save_all": True, "append_images": list(more)} if more else {}))
    return file.getvalue()


def pdf_texts(pdf):
    return [" ".join(page.get_textpage().get_text_range().split()) for page in pypdfium2.PdfDocument(pdf)]


def filled_worksheet(key, student, answers, paper="a4", name=""):
    image = Image.fromarray(read_page(worksheet_pdf(key, "Sums", len(student), paper)))
    px_per_mm = image.height / {"a4": 297, "letter": 279.4}[paper]
    layout = Layout(len(key), len(student))
    left, top = ((side - frame * px_per_mm) / 2 for side, frame in zip(image.size, FRAME_MM, strict=True))
    for (x, y, _, height), text in zip(layout.id_boxes + layout.answer_boxes, [*student, *answers], strict=True):
        _write(image, text, left + (x + 3) * px_per_mm, top + (y + height / 2) * px_per_mm, size=72)
    x, y, _, height = layout.name_line
    _write(image, name, left + (x + 3) * px_per_mm, top + (y + height / 2) * px_per_mm, size=72)
    return np.asarray(image)


def tilted(pixels):
    height, width = pixels.shape[:2]
    corners = np.float32([(0, 0), (width, 0), (width, height), (0, height)])
    warp = cv2.getPerspectiveTransform(corners, np.float32([(330, 60), (1330, 230), (1260, 1750), (40, 1500)]))
    return cv2.warpPerspective(pixels, warp, (1400, 1800), borderValue=(110, 90, 70))


def _write(image, text, x, middle, size=52):
    font = ImageFont.load_default(size)
    for char in text:
        ImageDraw.Draw(image).text((x, middle), char, fill=(20, 30, 90), font=font, anchor="lm")
        x += font.getlength(char) + size / 10


def line(text, row=0, doubts=None):
    """As the Reader would give it. `doubts` has the probabilities at some places; the other characters are sure."""
    chars = []
    for place, label in enumerate(text):
        if label != " ":
            chances = (doubts or {}).get(place, {label: 0.9999})
            box = (30 * place, PITCH_PX * row, 8 if label == "1" else 26, 40)
            chars.append(Char(label, chances[label], chances[label] >= 0.9, box, chances))
    confidence = math.prod(char.confidence for char in chars)
    return Line(" ".join(text.split()), confidence, enclosing(char.box for char in chars), tuple(chars))


class ScriptedReader:
    def __init__(self, *texts):
        self.texts = texts

    def read(self, pixels, mode, **options):
        """Each mode leaves out what the real one does: `math` the words, and `text` the signs."""
        texts = [
            re.sub(r"[^\w ]" if mode == "text" else r"[A-Za-z]{2,}[.:]?|[A-Za-qs-z]\.?", _blanked, text)
            for text in self.texts
        ]
        lines = tuple(line(text, row) for row, text in enumerate(texts) if text.strip())
        words = [
            (row, word) for row, text in enumerate(self.texts) for word in re.finditer("[A-Za-z]{2,}|[A-Za-qs-z]", text)
        ]
        skipped = tuple(Skipped((30 * word.start(), PITCH_PX * row, 30 * len(word[0]), 40)) for row, word in words)
        reading = Reading(lines, 1.0, True, mode, "script", *pixels.shape[1::-1])
        return reading if mode == "text" else replace(reading, skipped=skipped)


def _blanked(found):
    return " " * len(found[0])
