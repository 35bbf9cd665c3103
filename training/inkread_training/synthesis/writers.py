"""Runs of writing of every kind, by hand or in print."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache

import cv2
import numpy as np

from inkread.handwriting.recognise.alphabet import DITTO, JUNK, STRUCK, TICK
from inkread_training.synthesis import lookalikes, texts
from inkread_training.synthesis.drawings import drawn_line
from inkread_training.synthesis.lines import HEIGHT_PX, WrittenLine, narrowed, skewed, write_line
from inkread_training.synthesis.pens import GlyphBank, wobble
from inkread_training.synthesis.sheet import shaky
from inkread_training.synthesis.typesetting import fonts, typeset

_NARROW_SHARE, _TOUCHING_SHARE = 0.08, 0.11
_UPSIDE_DOWN = str.maketrans("2345769", "?????96")
_Rng = np.random.Generator

_TEXTS: dict[str, Callable[[_Rng], str]] = {
    "digit": lambda rng: texts.one_of("01234567891", rng),
    "one": lambda rng: "1",
    "letter": lambda rng: texts.word(rng, 1, rng.random()),
    "short": texts.short_number,
    "count": lambda rng: str(rng.integers(1, rng.choice([100, 1000, 1000]))),
    "number": texts.numbers,
    "parted": texts.parted_number,
    "middle dot": texts.middle_dot,
    "unit": texts.with_unit,
    "aside": lookalikes.with_aside,
    "code": lookalikes.code,
    "among letters": lookalikes.sign_among_letters,
    "asked": lookalikes.asked,
    "other sign": lookalikes.other_sign,
    "signed": lookalikes.signed,
    "raised": texts.raised,
    "named date": texts.named_date,
    "tick": lambda rng: texts.one_of(TICK + DITTO, rng),
    "label": texts.label,
    "words": texts.words,
    "sum": texts.arithmetic,
    "bracketed": texts.bracketed,
    "loose sum": texts.loose_sum,
    "question": lambda rng: "".join(texts.question(rng)) + "=",
    "relation": lambda rng: texts.one_of("<<>>=", rng),
    "operator": lambda rng: texts.one_of("++--×", rng),
    "sign": lambda rng: texts.one_of("+++---×××÷÷==/·", rng),
    "numbering": texts.question_number,
    "remainder": lambda rng: (
        f"{rng.integers(1, 13)}{rng.choice(['r', 'r', 'R', ' r ', ' R ', '…', '…'])}{rng.integers(10)}"
    ),
    "scribble": lambda rng: texts.SCRIBBLE * int(rng.integers(1, 3)),
}


class Writer:
    """With `kept`, it writes that many runs of each kind and then uses them again, which is far quicker."""

    def __init__(self, bank: GlyphBank, kept: int = 0, seed: int = 0) -> None:
        self.bank, self._kept = bank, kept
        self._again = cache(
            lambda kind, index: self._handwritten(kind, np.random.default_rng([seed, index, *kind.encode()]))
        )

    def hand(self, kind: str, rng: _Rng) -> WrittenLine:
        return self._again(kind, int(rng.integers(self._kept))) if self._kept else self._handwritten(kind, rng)

    def either(self, kind: str, printed_share: float, rng: _Rng) -> WrittenLine:
        return Press(rng)(_TEXTS[kind](rng)) if rng.random() < printed_share else self.hand(kind, rng)

    def _handwritten(self, kind: str, rng: _Rng) -> WrittenLine:
        if kind == "struck":
            return _struck_out(self._handwritten("short", rng), rng)
        if kind == "comb":
            text = texts.whole_number(int(rng.integers(2, 8)), rng)
            text = texts.word(rng, len(text), 0) if rng.random() < 0.15 else text
            return write_line(text, self.bank, rng, pitch=rng.uniform(0.85, 2))
        if kind == "turned":
            # A sheet that lies the wrong way round must read badly, or we could not tell which way is right.
            turn = int(rng.choice([1, 2, 2, 3]))
            text = "".join(
                texts.one_of("0123456789" if turn == 2 else "2345679", rng) for _ in range(rng.integers(2, 7))
            )
            label = text.translate(_UPSIDE_DOWN) if turn == 2 else JUNK * len(text)
            return replace(write_line(text, self.bank, rng, turn), text=label)
        if kind in ("one", "eleven"):
            return _straight_ones(1 + (kind == "eleven"), rng)
        if kind == "pad":
            return drawn_line(self.bank, rng)
        if kind == "initials":
            return _initials(rng)
        if kind == "cursive":
            return _cursive(rng)
        text = _TEXTS[kind](rng)
        if kind in ("words", "label") and rng.random() < 0.06:
            return _unsteady(Press(rng, "hand")(text), rng)
        touching = kind in ("number", "short") and rng.random() < _TOUCHING_SHARE
        line = write_line(text, self.bank, rng, touching=touching)
        if not touching and len(text) > 1 and rng.random() < _NARROW_SHARE:
            line = narrowed(line, rng.uniform(0.55, 0.85))
        return replace(line, text=line.text.replace(texts.SCRIBBLE, JUNK))


class Press:
    """Prints any number of runs in one typeface."""

    def __init__(self, rng: _Rng, kind: str = "print") -> None:
        self._font = fonts(kind)[rng.integers(len(fonts(kind)))]
        self._spacing = rng.uniform(-0.03, 0.05) if rng.random() < 0.8 else rng.uniform(0.05, 0.25)
        self._stretch = float(np.exp(rng.normal(-0.03, 0.1)))
        self._sunk_px = int(rng.choice([0, 2, 4, 6, 6, 7]))

    def __call__(self, text: str) -> WrittenLine:
        return typeset(text, self._font, self._spacing, self._stretch, self._sunk_px)


def foreign(rng: _Rng) -> WrittenLine:
    line = Press(rng, "foreign")(texts.foreign(rng))
    return replace(line, text=JUNK * len(line.text))


def mirrored(rng: _Rng) -> WrittenLine:
    """Print as it shows through from the back, or upside down."""
    line = Press(rng)(texts.word(rng, int(rng.integers(4, 11)), rng.random()))
    ink, middle = (
        (line.ink[:, ::-1], line.middle) if rng.random() < 0.6 else (line.ink[::-1, ::-1], len(line.ink) - line.middle)
    )
    return WrittenLine(np.ascontiguousarray(ink), ink.shape[1] - line.centres[::-1], middle, text=JUNK * len(line.text))


def _straight_ones(count: int, rng: _Rng) -> WrittenLine:
    xs, pen = 6 + int(rng.integers(8, 17)) * np.arange(count), int(rng.integers(1, 4))
    ink = np.zeros((HEIGHT_PX + 2, xs[-1] + 6), np.uint8)
    for x in xs.tolist():
        cv2.line(ink, (x, 1), (x + int(rng.integers(-3, 3)), HEIGHT_PX), 255, pen, cv2.LINE_AA)
    return WrittenLine(ink, xs - 0.5, len(ink) / 2, text="1" * count)


def _cursive(rng: _Rng) -> WrittenLine:
    kind = fonts("cursive")
    text = texts.word(rng, int(rng.integers(3, 10)), rng.uniform(0.5, 1))
    line = typeset(text, kind[rng.integers(len(kind))], -0.03, rng.uniform(0.8, 1.4))
    return replace(_unsteady(line, rng), text=JUNK * len(text))


def _initials(rng: _Rng) -> WrittenLine:
    """With which a clerk signs a correction: tall loops or spikes in a hurry, often with strokes through them."""
    count, width = int(rng.integers(3, 11)), HEIGHT_PX * rng.uniform(1, 2.4)
    along = np.linspace(0, 1, 24 * count)
    reach = np.interp(along, np.linspace(0, 1, 2 * count), rng.uniform(0.1, 0.75, 2 * count)) * HEIGHT_PX
    if rng.random() < 0.25:  # A flat flourish.
        reach *= 0.4 + 0.4 * np.sin(np.pi * along) ** 4
    turn = 2 * np.pi * count * along
    x, y = width * along + rng.uniform(0, 0.6) * reach * np.cos(turn), reach * np.sin(turn)
    paths = [np.column_stack([x - x.min() + 3, y + HEIGHT_PX])]
    ink = np.zeros((2 * HEIGHT_PX, round(np.ptp(x)) + 7), np.uint8)
    for _ in range(rng.integers(4)):
        paths.append(
            shaky((0, HEIGHT_PX * rng.uniform(0.7, 1.4)), (ink.shape[1], HEIGHT_PX * rng.uniform(0.6, 1.2)), 0.04, rng)
        )
    cv2.polylines(ink, [path.astype(np.int32) for path in paths], False, 230, int(rng.integers(1, 4)), cv2.LINE_AA)
    line = WrittenLine(ink, ink.shape[1] * np.array([0.3, 0.7]), HEIGHT_PX, text=2 * JUNK)
    return skewed(line, rng.normal(0.2, 0.2), 0)


def _unsteady(line: WrittenLine, rng: _Rng) -> WrittenLine:
    line = skewed(line, rng.normal(0.05, 0.15), rng.normal(0, 0.02))
    ink = wobble(line.ink, rng.uniform(1, 2.5), rng)
    margin = (len(ink) - len(line.ink)) / 2
    return replace(line, ink=ink, centres=line.centres + margin, middle=line.middle + margin)


def _struck_out(line: WrittenLine, rng: _Rng) -> WrittenLine:
    over = int(rng.integers(4, 10))
    ink = np.pad(line.ink, ((0, 0), (over, over)))
    width, middle, half = ink.shape[1] - 1, line.middle, HEIGHT_PX / 2
    kind = rng.random()
    # One stroke through a lone digit is how much of Europe writes a 7 or a 0.
    count = int(rng.integers(1 + (len(line.text) < 2), 4))
    if kind < 0.5:
        levels = middle + rng.normal(0, 2.5, (count, 2)) + 5 * (np.arange(count)[:, None] - (count - 1) / 2)
        paths = [shaky((0, start), (width, end), 0.015, rng) for start, end in levels]
    elif kind < 0.68:
        ways = [1, -1, 1][:count] if rng.random() < 0.6 else [-1] * count
        ends = [middle + rng.normal(0, 4, 2) + (-way * half, way * half) for way in ways]
        paths = [shaky((0, start), (width, end), 0.03, rng) for start, end in ends]
    else:
        turns = np.arange(rng.integers(5, 22))
        across = np.column_stack([turns / turns[-1] * width, middle + half * (turns % 2 * 1.8 - 0.9)])
        along = np.column_stack([turns % 2 * width, middle + half * (turns / turns[-1] * 1.4 - 0.7)])
        hatchings = [[across], [along], [across, along]][rng.integers(3)]
        paths = [hatching + rng.normal(0, 2.5, across.shape) for hatching in hatchings]
    cv2.polylines(ink, [path.astype(np.int32) for path in paths], False, 240, int(rng.integers(1, 4)), cv2.LINE_AA)
    return replace(line, ink=ink, centres=line.centres + over, text=STRUCK * len(line.text))
