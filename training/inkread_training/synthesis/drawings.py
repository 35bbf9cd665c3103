"""Rows as the pad makes them: recorded strokes of any size in one even pen, with a dot as a single touch."""

import cv2
import numpy as np

from inkread_training.synthesis import lookalikes, texts
from inkread_training.synthesis.lines import HEIGHT_PX, WrittenLine, write_line
from inkread_training.synthesis.pens import GlyphBank
from inkread_training.synthesis.sheet import Run

_TEXTS = (
    *(texts.numbers, texts.short_number, texts.parted_number) * 2,
    *(texts.arithmetic, texts.named_date, texts.words, texts.raised, texts.clock_time, texts.middle_dot),
    *(lookalikes.with_aside, lookalikes.asked, lookalikes.other_sign, lookalikes.signed),
    *(texts.bare_marks, texts.comparison) * 2,
    *(texts.few_strokes,) * 6,
)
# The pad's pen is 2% of its width, and people write from a tenth to half of that width high.
_PEN_SHARES = (0.035, 0.2)
# Large enough for a strip to be cut as from a drawing, with its fine pen thickened.
_SIZE = 1.5
_PAD_PX, _PEN_PX = (372, 480), 9.6


def drawn_line(bank: GlyphBank, rng: np.random.Generator) -> WrittenLine:
    pen = float(np.exp(rng.uniform(*np.log(_PEN_SHARES))))
    return write_line(_TEXTS[rng.integers(len(_TEXTS))](rng), bank, rng, pad_pen=pen)


def drawn_row(bank: GlyphBank, rng: np.random.Generator) -> tuple[np.ndarray, list[Run]]:
    line = drawn_line(bank, rng)
    margin, height = HEIGHT_PX, _SIZE * HEIGHT_PX
    ink = cv2.resize(np.pad(line.ink, margin), None, fx=_SIZE, fy=_SIZE)
    left, right, middle = (_SIZE * (margin + at) for at in (0, line.ink.shape[1], line.middle))
    return cv2.bitwise_not(ink), [Run(line.text, left + _SIZE * line.centres, left, right, middle, height, line.slope)]


def pad_picture(bank: GlyphBank, rng: np.random.Generator) -> tuple[np.ndarray, str]:
    """A whole export of the pad, and what it says in `auto`."""
    kinds = (texts.short_number, texts.short_number, texts.parted_number, texts.named_date, _question)
    text = kinds[rng.integers(len(kinds))](rng)
    height = min(_PAD_PX[1] * rng.uniform(0.7, 0.9) / (0.8 * len(text)), _PAD_PX[0] * rng.uniform(0.3, 0.55))
    ink = write_line(text, bank, rng, pad_pen=min(_PEN_PX / height, _PEN_SHARES[1])).ink
    scale = min(height / HEIGHT_PX, *((side - 8) / own for side, own in zip(_PAD_PX, ink.shape, strict=True)))
    ink = cv2.resize(ink, None, fx=scale, fy=scale, interpolation=cv2.INTER_CUBIC)
    spare = np.subtract(_PAD_PX, ink.shape)
    before = rng.integers(3, spare - 3)
    sharp = cv2.convertScaleAbs(cv2.subtract(ink, 110), alpha=4)
    return cv2.bitwise_not(np.pad(sharp, np.column_stack([before, spare - before]))), text.replace("×", "*")


def _question(rng: np.random.Generator) -> str:
    return f"{rng.integers(1, 50)}{texts.one_of('++--×', rng)}{rng.integers(1, 10)}="
