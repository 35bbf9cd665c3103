"""Draws the worksheet, and its key, as a PDF."""

import io

import cv2
import numpy as np
from reportlab.lib.pagesizes import A4, LETTER
from reportlab.lib.units import mm
from reportlab.pdfgen.canvas import Canvas

from inkread.errors import InvalidRequest
from inkread.jobs.marking.grading.key import Key
from inkread.jobs.marking.printing.lettering import draw_text
from inkread.jobs.marking.printing.worksheet import (
    CORNERS_MM,
    FRAME_MM,
    MARK_MM,
    MAX_ID_BOXES,
    MAX_QUESTIONS,
    Area,
    Layout,
    corner_codes,
)

PAPERS = {"a4": A4, "letter": LETTER}
_PRINTED_SIGNS = str.maketrans("*/-", "×÷–")


def worksheet_pdf(key: Key, title: str, id_digits: int = 4, paper: str = "a4", answers: bool = False) -> bytes:
    """With `answers`, the teacher's copy: the boxes are filled in and the corner marks left out."""
    if not 1 <= len(key) <= MAX_QUESTIONS or not all(question.sum for question in key):
        raise InvalidRequest(f"A worksheet needs a key of 1 to {MAX_QUESTIONS} sums, such as 12+7.")
    if not 1 <= id_digits <= MAX_ID_BOXES:
        raise InvalidRequest(f"A worksheet has from 1 to {MAX_ID_BOXES} ID boxes.")
    file = io.BytesIO()
    page = Canvas(file, pagesize=PAPERS[paper], invariant=True)
    page.setTitle(title)
    width, height = PAPERS[paper]
    # From here on the unit is a millimetre, and y is minus the distance below the top of the frame.
    page.translate((width - FRAME_MM[0] * mm) / 2, (height + FRAME_MM[1] * mm) / 2)
    page.scale(mm, mm)
    page.setLineWidth(0.3)
    layout = Layout(len(key), id_digits)
    _text(page, f"Key: {title}" if answers else title, (20, 0, 146, MARK_MM), 6, 0.5)
    if not answers:
        for corner, code in zip(CORNERS_MM, corner_codes(key, id_digits), strict=True):
            _mark(page, corner, code)
        _text(page, "ID", (0, 21, 10, 14), 5, 1)
        for box in layout.id_boxes:
            _box(page, box)
        if layout.name_line:
            _name_line(page, layout.name_line)
        _text(page, "Write one answer inside each box.", (20, FRAME_MM[1] - MARK_MM, 146, MARK_MM), 3.5, 0.5)
    for number, (question, box) in enumerate(zip(key, layout.answer_boxes, strict=True), 1):
        x, y, _, box_height = box
        _text(page, f"{number})", (x - 52, y, 6, box_height), 3, 1)
        _text(page, f"{question.sum} =".translate(_PRINTED_SIGNS), (x - 43, y, 38, box_height), 6, 1)
        _box(page, box)
        if answers:
            _text(page, question.expected, box, 6, 0.5)
    page.save()
    return file.getvalue()


def _text(page: Canvas, text: str, area: Area, size: float, align: float) -> None:
    x, y, width, height = area
    draw_text(page, text, x, -(y + height / 2 + 0.35 * size), width, size, align)


def _name_line(page: Canvas, area: Area) -> None:
    x, y, width, height = area
    _text(page, "Name", (x - 18, y, 16, height + 3), 5, 1)
    page.line(x, -y - height, x + width, -y - height)


def _box(page: Canvas, area: Area) -> None:
    x, y, width, height = area
    page.setStrokeGray(0.35)
    page.rect(x, -y - height, width, height)


def _mark(page: Canvas, corner: tuple[int, int], code: int) -> None:
    cells = cv2.aruco.getPredefinedDictionary(cv2.aruco.DICT_5X5_1000).generateImageMarker(code, 7)
    side = MARK_MM / len(cells)
    # One path, so that no hairline shows between the cells.
    path = page.beginPath()
    for row, column in np.argwhere(cells == 0).tolist():
        path.rect(corner[0] + column * side, -corner[1] - (row + 1) * side, side, side)
    page.drawPath(path, stroke=0, fill=1, fillMode=1)
