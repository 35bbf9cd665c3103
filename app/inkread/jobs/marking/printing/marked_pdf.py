"""One PDF to hand back: each page of a child's work with the name, the score, and its ticks and crosses."""

import io
from collections.abc import Callable, Iterable, Sequence
from statistics import median
from tempfile import TemporaryFile
from typing import IO

from PIL import Image
from reportlab.lib.units import mm
from reportlab.pdfgen.canvas import Canvas

from inkread.errors import InvalidRequest
from inkread.jobs.marking.grading.verdicts import Answer
from inkread.jobs.marking.printing.lettering import check_printable, draw_text
from inkread.jobs.marking.printing.photos import Photo, write_over_photos
from inkread.jobs.marking.printing.worksheet_pdf import PAPERS
from inkread.jobs.marking.results import Result, SomeResult
from inkread.jobs.marking.students.roster import Student

_MARGIN = 12 * mm
_HEAD = 20 * mm
_SCORE_ROOM = 45 * mm
_COLOURS = {"right": "#12803f", "wrong": "#d21f16", "check": "#c96a00"}
# Each in a square of side 1, with y upward.
_STROKES = {
    "right": [((0.1, 0.4), (0.4, 0.1)), ((0.4, 0.1), (0.9, 0.9))],
    "wrong": [((0.2, 0.2), (0.8, 0.8)), ((0.2, 0.8), (0.8, 0.2))],
}
_SMALLEST_SIGN, _LARGEST_SIGN = 3 * mm, 10 * mm


def write_marked_sheets(
    output: IO[bytes],
    results: Sequence[SomeResult],
    students: Sequence[Student],
    pictures_of: Callable[[SomeResult], Iterable[bytes]],
    title: str = "",
    paper: str = "a4",
) -> None:
    """In the roster's order, without stray pages. `pictures_of` gives the JPEG of each page of a child's work."""
    places = {student: at for at, student in enumerate(students)}
    sheets = [result for result in results if not result.stray]
    sheets.sort(key=lambda sheet: places.get(sheet.match.student, len(places)) if sheet.match.student else len(places))
    if not sheets:
        raise InvalidRequest("There is no marked sheet to hand back.")
    for text in (title, *map(_name, sheets)):
        check_printable(text)
    drawn, photos = io.BytesIO(), []
    page = Canvas(drawn, pagesize=PAPERS[paper], invariant=True)
    with TemporaryFile() as jpegs:
        for sheet in sheets:
            for at, jpeg in enumerate(pictures_of(sheet)):
                _head(page, sheet, title, at, *PAPERS[paper])
                answers = [answer for answer in sheet.answers if answer.page == at]
                answers = [answer for answer in answers if answer.verdict != "check" or not sheet.hand_score]
                area = _signs(page, answers, Image.open(io.BytesIO(jpeg)).size, *PAPERS[paper])
                photos.append(Photo(jpegs.tell(), jpegs.write(jpeg), area))
                page.showPage()
        page.save()
        write_over_photos(drawn.getvalue(), photos, jpegs, output)


def _name(sheet: Result) -> str:
    student = sheet.match.student
    return student.name or student.id if student else "No name"


def _head(page: Canvas, sheet: Result, title: str, at: int, width: float, height: float) -> None:
    first, second = height - _MARGIN - 6 * mm, height - _MARGIN - 15 * mm
    room, right = width - 2 * _MARGIN - _SCORE_ROOM, width - _MARGIN - _SCORE_ROOM
    draw_text(page, _name(sheet), _MARGIN, first, room, 18)
    draw_text(page, title, _MARGIN, second, room, 10)
    if at:
        draw_text(page, f"Page {at + 1}", right, first, _SCORE_ROOM, 10, 1)
        return
    draw_text(page, f"{sheet.score} / {sheet.out_of}", right, first, _SCORE_ROOM, 18, 1)
    if sheet.to_check or sheet.gap:
        unsettled = f"{sheet.to_check} to check" if sheet.to_check else "work may be missing"
        draw_text(page, f"Not final: {unsettled}", right, second, _SCORE_ROOM, 10, 1)
    unseen = [f"{number} ({answer.verdict})" for number, answer in enumerate(sheet.answers, 1) if not answer.box]
    if unseen and not sheet.hand_score:
        draw_text(page, f"Not found on the sheet: {', '.join(unseen)}", _MARGIN, _MARGIN - 4 * mm, room, 9)


def _signs(
    page: Canvas, answers: Sequence[Answer], photo_px: tuple[int, int], width: float, height: float
) -> tuple[float, float, float, float]:
    """Draws them where the photo will lie, and gives that area."""
    columns, rows = photo_px
    top = height - _MARGIN - _HEAD
    scale = min((width - 2 * _MARGIN) / columns, (top - _MARGIN) / rows)
    left = (width - columns * scale) / 2
    boxes = [(answer.verdict, answer.box) for answer in answers if answer.box]
    size = min(max(scale * median([box[3] for _, box in boxes] or [0]), _SMALLEST_SIGN), _LARGEST_SIGN)
    for verdict, (x, y, box_width, box_height) in boxes:
        beside = min(left + (x + box_width) * scale + size / 8, width - _MARGIN / 2 - size)
        _sign(page, verdict, beside, top - (y + box_height / 2) * scale - size / 2, size)
    return left, top - rows * scale, columns * scale, rows * scale


def _sign(page: Canvas, verdict: str, x: float, y: float, size: float) -> None:
    page.saveState()
    page.translate(x, y)
    page.scale(size, size)
    if verdict in _STROKES:
        page.setStrokeColor(_COLOURS[verdict])
        page.setLineWidth(0.14)
        page.setLineCap(1)
        page.lines([(*start, *end) for start, end in _STROKES[verdict]])
    else:
        page.setFillColor(_COLOURS[verdict])
        page.setFont("Helvetica-Bold", 1.1)
        page.drawCentredString(0.5, 0.1, "?")
    page.restoreState()
