"""Composes a class: its roster, its key, a photo of each sheet, and the truth about them."""

import json
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

import cv2
import numpy as np
from PIL import Image, ImageDraw, ImageFont

from inkread.jobs.marking.grading.arithmetic import spell
from inkread.jobs.marking.grading.key import Key, Question, key_text
from inkread.jobs.marking.printing.worksheet import FRAME_MM, Area, Layout, make_questions
from inkread.jobs.marking.printing.worksheet_pdf import worksheet_pdf
from inkread.pictures.pages import read_page

from .camera import photograph, ruled_paper
from .hands import Hand, Hands

KINDS = ("answers", "sums", "worksheet")
PAGE_PX = (1754, 1240)
A4_MM = (210, 297)
SHEETS_PER_CLASS = 24
QUESTIONS = 10
WRONG_SHARE = 0.2
# Of the sheets with a key, those on which one answer is left out.
SKIPPING_SHARE = 0.1
_ABSENT = 4
_LABELS = ("ID", "ID:", "No.", "Student ID:")


@dataclass(frozen=True)
class Written:
    text: str
    right: bool


def compose_class(folder: Path, kind: str, hands: Hands, rng: np.random.Generator) -> None:
    """Half the classes have consecutive IDs, the hardest to tell apart. One sheet in each is a stranger's."""
    folder.mkdir(parents=True)
    count = SHEETS_PER_CLASS + _ABSENT
    numbers = rng.integers(9000) + np.arange(count) if rng.random() < 0.5 else rng.choice(10_000, count, replace=False)
    stranger, *ids = (f"{number:04}" for number in rng.permutation(numbers))
    (folder / "roster.csv").write_text("ID,Name\n" + "".join(f"{id_},Student {id_}\n" for id_ in sorted(ids)))
    key = make_questions("+-*/", 2, int(rng.choice([12, 20, 50])), QUESTIONS, int(rng.integers(2**31)))
    if kind == "answers":
        key = (*key[:-2], Question(spell(Fraction(int(rng.integers(1, 40)) * 2 + 1, 2))), Question("3/4"))
    if kind != "sums":
        (folder / "key.txt").write_text(key_text(key))
    blank = _printed(key) if kind == "worksheet" else None
    truth = {}
    for at, student in enumerate([stranger, *ids[: SHEETS_PER_CLASS - 1]]):
        answers = [_answer(question, rng) for question in key]
        if kind != "sums" and rng.random() < SKIPPING_SHARE:
            answers[rng.integers(QUESTIONS)] = Written("", False)
        if kind == "sums":
            signs = str.maketrans({"*": "×", "/": str(rng.choice(list("÷÷:"))), " ": None})
            answers = [
                Written(f"{q.sum}={a.text}".translate(signs), a.right) for q, a in zip(key, answers, strict=True)
            ]
        texts = [answer.text for answer in answers]
        photo = _freehand(student, texts, hands, rng) if blank is None else _filled(blank, student, texts, hands, rng)
        (folder / f"{at:02}.jpg").write_bytes(photo)
        truth[f"{at:02}.jpg"] = {
            "student": None if student == stranger else student,
            "answers": list(map(vars, answers)),
        }
    (folder / "truth.json").write_text(json.dumps(truth))


def _answer(question: Question, rng: np.random.Generator) -> Written:
    """Wrong answers are near misses, as children's are: most differ from the key in one digit."""
    value = question.value
    if rng.random() < WRONG_SHARE:
        slips = [value + step for step in (1, -1, 2, -2, 10, -10) if value + step >= 0]
        value = slips[rng.integers(len(slips))]
    text = str(value) if value.denominator == 4 and rng.random() < 0.6 else spell(value)
    return Written(text.replace(".", str(rng.choice([".", ","]))), value == question.value)


def _freehand(student: str, lines: list[str], hands: Hands, rng: np.random.Generator) -> bytes:
    columns = 2 if "=" in lines[0] and rng.random() < 0.5 else 1
    hand = hands.pick(rng, rng.uniform(34, 42) if columns == 2 else rng.uniform(38, 62))
    pitch, left, top = hand.height * rng.uniform(1.7, 2.2), rng.uniform(70, 110), rng.uniform(120, 200)
    paper = ruled_paper(PAGE_PX, pitch, top + 0.6 * hand.height, rng)
    ink = np.zeros(PAGE_PX, np.float32)
    label = str(rng.choice(_LABELS)) if rng.random() < 0.5 else ""
    hand.write(ink, student, _label(ink, label, left, top, hand) if label else left, top)
    # Half of those who skip an answer leave its line empty.
    lines = lines if rng.random() < 0.5 else [line for line in lines if line]
    rows = -(-len(lines) // columns)
    for at, line in enumerate(lines):
        x = left + at // rows * PAGE_PX[1] * 0.46 + rng.normal(0, 6)
        hand.write(ink, line, x, top + (1 + at % rows) * pitch + rng.normal(0, 0.05 * hand.height))
    return photograph(paper, ink, 5, rng)


def _label(ink: np.ndarray, label: str, x: float, middle: float, hand: Hand) -> float:
    """The bare ID is handwritten, and the other labels are printed."""
    if label == "ID":
        return hand.write(ink, label, x, middle) + 0.7 * hand.height
    layer = Image.new("L", ink.shape[::-1])
    font = ImageFont.load_default(hand.height)
    ImageDraw.Draw(layer).text((x, middle), label, fill=255, font=font, anchor="lm")
    np.maximum(ink, np.asarray(layer) / np.float32(255), out=ink)
    return x + font.getlength(label) + 0.6 * hand.height


def _printed(key: Key) -> np.ndarray:
    return cv2.resize(read_page(worksheet_pdf(key, "Arithmetic")), PAGE_PX[::-1], interpolation=cv2.INTER_AREA)


def _filled(blank: np.ndarray, student: str, answers: list[str], hands: Hands, rng: np.random.Generator) -> bytes:
    px_per_mm = PAGE_PX[1] / A4_MM[0]
    hand = hands.pick(rng, rng.uniform(6, 9) * px_per_mm)
    ink = np.zeros(PAGE_PX, np.float32)

    def fill(area: Area, text: str, indent: float) -> None:
        x, y = (area[axis] + (A4_MM[axis] - FRAME_MM[axis]) / 2 for axis in (0, 1))
        hand.write(ink, text, (x + indent) * px_per_mm, (y + area[3] / 2 + rng.normal(0, 1)) * px_per_mm)

    layout = Layout(len(answers), len(student))
    for area, digit in zip(layout.id_boxes, student, strict=True):
        fill(area, digit, rng.uniform(1, 3))
    for area, answer in zip(layout.answer_boxes, answers, strict=True):
        fill(area, answer, rng.uniform(1, 8))
    return photograph(blank, ink, 15, rng)
