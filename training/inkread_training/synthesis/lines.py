"""Composes a line of writing from real glyphs and drawn signs."""

import re
from dataclasses import dataclass, replace
from string import digits

import cv2
import numpy as np

from inkread.handwriting.glyph.ink import square
from inkread.handwriting.glyph.normalise import crop_to_ink
from inkread.handwriting.recognise.alphabet import DITTO, OTHER, RAISED
from inkread_training.synthesis import levels
from inkread_training.synthesis.fonts import installed_fonts, printed
from inkread_training.synthesis.pens import Glyph, GlyphBank, Hand, hurried, scribble, shaded, wobble, write
from inkread_training.synthesis.schools import LONG_FIVE, schooled
from inkread_training.synthesis.signs import SHAPES, drawn_sign, unusual_sign
from inkread_training.synthesis.texts import SCRIBBLE, one_of

HEIGHT_PX = 36
_WIDEST_GAP = 0.7
_SHORT, _DESCENDING = "acemnorsuvwxz", "gpqy"
_DOTS = ".·:"
_LEAST_WIDTHS = {"-": 2, "/": 0.35}
# How far a long digit may stand above its row: at -1, all of its extra length does.
_HIGHEST = {"1": -1, "6": -1, "7": -0.5}
_SIGNS = "+-=×*÷·:<>"
_UNUSUAL_SHARES = {"-": 0.09, "=": 0.09, ".": 0.09, "/": 0.14, ":": 0.25}


@dataclass(frozen=True)
class WrittenLine:
    ink: np.ndarray
    centres: np.ndarray
    """The x of each character but the spaces. A real line has none."""
    middle: float
    """The y of the centre line, halfway along. Digits and capitals are HEIGHT_PX high about it."""
    slope: float = 0.0
    text: str = ""

    def width_at(self, height: float) -> float:
        """In pixels, when it is written with characters this high."""
        return float(self.ink.shape[1] * height / HEIGHT_PX)


@dataclass(frozen=True)
class _Style:
    pen: float
    stretch: float
    x_height: float
    sign_size: float
    unevenness: float
    source: str | None
    has_long_five: bool
    has_tall_brackets: bool
    is_pad: bool
    """Whether it is drawn on the pad, where all strokes are as broad as the pen and a dot is one touch of it."""


def write_line(
    text: str,
    bank: GlyphBank,
    rng: np.random.Generator,
    turn: int = 0,
    touching: bool = False,
    pitch: float = 0,
    pad_pen: float = 0,
) -> WrittenLine:
    """`turn` turns each character by that many quarters. `touching` runs each into the last, which can close a loop.

    With a `pitch`, in heights, the characters stand evenly apart, as in a comb. With a `pad_pen`, in heights, they
    are drawn as on the pad.
    """
    # Letters in a word stand narrower and closer than those that people write one at a time.
    is_word = any(map(str.isalpha, text))
    style = _Style(
        pen=HEIGHT_PX * (pad_pen or float(np.exp(rng.uniform(np.log(0.04), np.log(0.15))))),
        stretch=float(np.exp(rng.normal(-0.13 if is_word or pad_pen else 0.03, 0.2))),
        x_height=rng.uniform(0.48, 0.76),
        sign_size=rng.uniform(0.42, 0.9),
        unevenness=rng.uniform(0.02, 0.11)
        if is_word or bank.is_held_out or rng.random() < 0.86
        else rng.uniform(0.11, 0.21),
        source=bank.source(text[-1] if text[-1].isalnum() else "0", rng) if rng.random() < 0.5 else None,
        has_long_five=not (bank.is_held_out or pad_pen or is_word) and rng.random() < 0.07,
        has_tall_brackets="(" in text and not bank.is_held_out and rng.random() < 0.25,
        is_pad=bool(pad_pen),
    )
    usual_gap = rng.choice(
        [rng.uniform(-0.08, 0.06), rng.uniform(0.05, 0.35), rng.uniform(0.3, 0.9)], p=[0.15, 0.6, 0.25]
    )
    if touching:
        usual_gap = rng.uniform(-1.3, -0.4) * style.pen / HEIGHT_PX
    elif is_word and usual_gap > 0:
        usual_gap *= rng.uniform(0.4, 1)
    placed: list[tuple[np.ndarray, int, int]] = []
    x, before = 0.0, ""
    small = levels.raised(text, rng)
    run_on = range(0)
    if not pitch and not bank.is_held_out:
        run_on = levels.run_on_zeros(text, small, rng)
        levels.strayed(text, small, style.pen / HEIGHT_PX, rng)
    for at, (character, shrunk) in enumerate(zip(text, small, strict=True)):
        if character == RAISED:
            placed.append((np.zeros((1, 1), np.uint8), max(0, round(x - 2)), 0))
            continue
        if character != " ":
            ink, top = _handwrite(character, bank, style, rng, shrunk)
            ink = np.rot90(ink, turn)
            if pitch:
                x = HEIGHT_PX * (pitch * (len(placed) + 1) + rng.normal(0, 0.08)) - ink.shape[1] / 2
            elif placed:
                gap = rng.uniform(0.03, 0.25) if shrunk else usual_gap + rng.normal(0, 0.07)
                x -= 0.3 * HEIGHT_PX * rng.random() * (bool(shrunk) and "/" in before + character)
                x += HEIGHT_PX * _gap(gap, before + character, min(ink.shape[1], placed[-1][0].shape[1]), rng)
                if at in run_on[1:]:
                    last, left, _ = placed[-1]
                    x = left + max(last.shape[1] - style.pen * rng.uniform(0.6, 1.5), 0.32 * HEIGHT_PX)
            placed.append((ink, max(0, round(x)), round(top)))
            x += ink.shape[1]
        before = character
    line = replace(_assemble(placed, rng), text=label_of(text))
    if pitch:
        return skewed(line, rng.normal(0.04, 0.1), 0)
    if re.search(r"\^\d\d$", text) and rng.random() < 0.55:
        _underline_cents(line, placed, style.pen, rng)
    if "√" in text and rng.random() < 0.8:
        _roof_root(line, placed[line.text.index("√")], style.pen)
    if pad_pen:
        line = replace(line, ink=cv2.convertScaleAbs(line.ink, alpha=1.7))
    elif not bank.is_held_out and rng.random() < 0.12:
        line = replace(line, ink=shaded(line.ink, rng))
    if usual_gap < 0.25 and rng.random() < 0.3:
        _join_zeros(line, text.replace(" ", ""), style.pen, rng)
    if usual_gap < 0.25 and rng.random() < 0.4:
        _join_bars(line, text, placed, style, rng)
    slant = float(np.clip(rng.normal(0.09, 0.19), -0.3, 0.65))
    if not bank.is_held_out and not pad_pen and rng.random() < 0.1:  # An old clerk's hand.
        slant = rng.uniform(0.35, 0.8)
    line = skewed(line, slant, rng.normal(0, 0.045) * min(1, 4 / len(placed)))
    if rng.random() < 0.3:
        ink = wobble(line.ink, 1.2, rng)
        margin = (ink.shape[1] - line.ink.shape[1]) / 2
        line = replace(line, ink=ink, centres=line.centres + margin, middle=line.middle + margin)
    return line


def label_of(text: str) -> str:
    """In a label, a question mark would stand for a scribble."""
    return text.replace(" ", "").replace("?", OTHER)


def narrowed(line: WrittenLine, share: float) -> WrittenLine:
    """As a tall, crowded hand writes it, but never so close that a character has fewer than two frames."""
    rows, columns = line.ink.shape
    width = min(columns, round(max(share * columns, 0.3 * rows * len(line.centres))))
    ink = cv2.resize(line.ink, (width, rows), interpolation=cv2.INTER_AREA)
    return replace(line, ink=ink, centres=line.centres * width / columns, slope=line.slope * columns / width)


def _gap(gap: float, pair: str, narrower_px: int, rng: np.random.Generator) -> float:
    if " " in pair:
        return min(_WIDEST_GAP, max(gap, 0.1) + rng.uniform(0.25, 0.8))
    if any(character in _SIGNS for character in pair.replace(":", "").replace("·", "")):
        gap = max(gap + rng.uniform(0, 0.25), -0.02)
    # A narrow character that overlapped its neighbour would vanish in it.
    return min(_WIDEST_GAP, max(gap, 0.03 if narrower_px < HEIGHT_PX / 3 else -0.17))


def _underline_cents(
    line: WrittenLine, placed: list[tuple[np.ndarray, int, int]], pen: float, rng: np.random.Generator
) -> None:
    y = max(top + len(ink) for ink, _, top in placed[-2:]) - min(top for _, _, top in placed) + int(rng.integers(2, 6))
    ends = (placed[-2][1] - 1, y), (line.ink.shape[1], y + int(rng.integers(-2, 2)))
    cv2.line(line.ink, *ends, 230, max(1, round(0.7 * pen)), cv2.LINE_AA)


def _roof_root(line: WrittenLine, root: tuple[np.ndarray, int, int], pen: float) -> None:
    ink, left, top = root
    y = round(top - HEIGHT_PX / 2 + line.middle + pen / 2)
    cv2.line(line.ink, (left + ink.shape[1] - 2, y), (line.ink.shape[1], y), 230, max(1, round(0.7 * pen)), cv2.LINE_AA)


def _handwrite(
    character: str, bank: GlyphBank, style: _Style, rng: np.random.Generator, shrunk: tuple[float, float] | None
) -> tuple[np.ndarray, float]:
    """The ink, and its top below the top of the line."""
    height, middle, widest = _place(character, style, rng)
    if not (bank.is_held_out or shrunk) and rng.random() < _UNUSUAL_SHARES.get(character, 0):
        strokes, height, middle, widest = unusual_sign(character, rng)
        pen = max(style.pen, 3.4) if character == ":" else min(style.pen, 0.3 * height * HEIGHT_PX)
        hand = Hand(pen, turn=rng.normal(0, 0.04))
        ink = write(strokes, hand, height * HEIGHT_PX, widest * HEIGHT_PX)
        return ink, middle * HEIGHT_PX - len(ink) / 2
    if character == "5" and style.has_long_five:
        character, height, middle = LONG_FIVE, rng.uniform(1.4, 2.4), rng.uniform(0.55, 0.9)
    if shrunk:
        (height, middle), widest = shrunk, rng.uniform(0.28, 0.6) if character == "-" else 0.8
        style = replace(style, unevenness=0.04, pen=min(style.pen, 0.11 * HEIGHT_PX))
    # What is measured on is less extreme than what is learnt from.
    if bank.is_held_out and character.isdigit() and not shrunk:
        height, middle = min(height, 1.45), min(max(middle, 0.45), 0.62)
    if character == "i" and rng.random() < 0.2:  # Its dot is forgotten, or too faint to be found.
        character, height, middle = "|", style.x_height, 1 - style.x_height / 2
    height *= float(np.exp(rng.normal(0, style.unevenness)))
    middle += rng.normal(0, style.unevenness * 0.6)
    pen = style.pen
    if character in _DOTS and not style.is_pad:
        pen = max(3.4, pen * rng.uniform(1, 1.7))
    elif character in ".·" and rng.random() < 0.7:
        height = widest = 0
    hand = Hand(pen, rng.normal(0, 0.06), style.stretch * float(np.exp(rng.normal(0, 0.08))), rng.normal(0, 0.05))
    ink = write(_glyph(character, bank, style, rng), hand, height * HEIGHT_PX, widest * HEIGHT_PX)
    if character.isdigit() and not (bank.is_held_out or style.is_pad or shrunk) and rng.random() < 0.012:
        ink = _written_over(ink, write(bank.pick(one_of(digits, rng), rng), hand, *ink.shape), rng)
    if character in ".," and not style.is_pad and not bank.is_held_out and rng.random() < 0.25:
        ink = cv2.convertScaleAbs(ink, alpha=rng.uniform(0.6, 0.9))  # A light touch of the pencil.
    return ink, middle * HEIGHT_PX - len(ink) / 2


def _written_over(ink: np.ndarray, first_try: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Traced twice, so that it stands out from the digit that it corrects."""
    bold = np.maximum(ink, cv2.resize(wobble(ink, 1.5, rng)[2:-2, 2:-2], ink.shape[::-1]))
    under = cv2.erode(cv2.resize(first_try, ink.shape[::-1]), square(2))
    return np.maximum(bold, cv2.convertScaleAbs(under, alpha=rng.uniform(0.4, 0.75)))


def _place(character: str, style: _Style, rng: np.random.Generator) -> tuple[float, float, float]:
    """Height, the y of the middle and the greatest width, where a digit reaches from 0 to 1."""
    short = style.x_height
    if character in _SHORT:
        return short, 1 - short / 2, 1.7 * short
    if character in _DESCENDING or character == "j":
        top, bottom = 1 - short - 0.25 * (character == "j"), 1 + rng.uniform(0.12, 0.45)
        return bottom - top, (top + bottom) / 2, 1
    if character in "it":
        height = min(1, short + rng.uniform(0.15, 0.4))
        return height, 1 - height / 2, 0.8
    if character in ".·":
        size = rng.uniform(0.05, 0.18)
        return size, rng.uniform(0.82, 1.02) if character == "." else rng.uniform(0.38, 0.62), size
    if character == ",":
        return rng.uniform(0.27, 0.62), rng.uniform(0.92, 1.15), 0.35
    if character == "|":
        return rng.uniform(0.9, 1.7), 0.5, 1
    if character == DITTO:
        return rng.uniform(0.3, 0.65), rng.uniform(0.25, 0.6), 0.6
    if character == "'":
        return rng.uniform(0.25, 0.45), rng.uniform(-0.1, 0.15), 0.3
    if character in "→←∼≈":
        return 0.65, rng.uniform(0.4, 0.62), rng.uniform(0.8, 1.6) if character in "→←" else rng.uniform(0.6, 1)
    if character == "∧":
        return rng.uniform(0.3, 0.6), rng.uniform(0, 0.3), 0.6
    if character == "°":
        return rng.uniform(0.25, 0.4), rng.uniform(0, 0.2), 0.4
    if character == "…":
        return 0.16, rng.uniform(0.5, 0.95), rng.uniform(0.9, 1.8)
    if character in "π±≠≤≥":
        return rng.uniform(0.6, 1), rng.uniform(0.45, 0.62), 1
    if character in "[]√":
        return rng.uniform(1.15, 1.55), 0.45, 1 if character == "√" else 0.5
    if character in "$€£¥₹¢↑↓♥★☺":
        return rng.uniform(1, 1.45), 0.5, 1.1
    if character in "()" and style.has_tall_brackets:
        return rng.uniform(1.5, 2.2), 0.52, 0.6
    if character in "()/":
        return rng.uniform(0.95, 1.5), 0.52, 0.6 if character != "/" else 1
    if character in _SIGNS:
        size = style.sign_size * rng.uniform(0.85, 1.5 if character in "<>" else 1.15)
        height = {"-": 0.22, "=": min(size, 0.55), "÷": size + 0.15, ":": rng.uniform(0.3, 0.68)}.get(character, size)
        return height, rng.uniform(0.42, 0.66), size * (rng.uniform(0.7, 1.2) if character == "-" else 1.2)
    # People write a 0 smaller than their other digits, and a 1, 7 or 9 longer.
    if character == "0" and rng.random() < 0.3:
        return rng.uniform(0.55, 1), rng.uniform(0.5, 0.62), 1.35
    if character in "1345679" and rng.random() < (0.2 if character in "179" else 0.08):
        height = 1 + (1.3 if character == "7" else 0.9) * rng.random() ** 1.6
        return (
            height,
            0.5 + (height - 1) / 2 * rng.uniform(_HIGHEST.get(character, 0), 0 if character == "6" else 1),
            1.45,
        )
    return 1.0, 0.5, 1.45


def _glyph(character: str, bank: GlyphBank, style: _Style, rng: np.random.Generator) -> Glyph:
    if character == LONG_FIVE:
        return schooled(LONG_FIVE, rng)
    if character == SCRIBBLE:
        return scribble(rng)
    if character in "$€£" and rng.random() < 0.4:
        return printed(int(rng.integers(len(installed_fonts()))), character)[0]
    if character == ":" and rng.random() < 0.6:
        return [np.array([(rng.normal(0, 0.08), y)]) for y in (0, 1)]
    if character in ".·":
        return [rng.normal(0, 1, (rng.integers(1, 5), 2))]
    if character in "()" and rng.random() < 0.4:
        along = np.linspace(-1, 1, 9)
        bow = rng.uniform(0.22, 0.55) * (np.abs(along - rng.normal(0, 0.12)) ** 2) * (1 if character == "(" else -1)
        return [np.column_stack([bow, along])]
    if character == "=" and rng.random() < 0.1:  # The pen drags from one bar to the other.
        return hurried([np.array([(0, 0), (1, 0), (0.1, 0.45), (1.1, 0.45)])], 1, rng)
    if character == "l" and rng.random() < 0.15:  # With a foot, as much of Europe is taught.
        return hurried([np.array([(0, 0), (-0.05, 1), (rng.uniform(0.2, 0.55), rng.uniform(0.88, 1.02))])], 4, rng)
    if character == "×" and rng.random() < 0.3:
        character = one_of("xX", rng)
    if character in SHAPES and (character in ",|…°" or not bank.has(character) or rng.random() < 0.45):
        return drawn_sign(character, rng)
    glyph = bank.pick(character, rng, bank.recorded(character, rng) if style.is_pad else style.source)
    # Some recorded dashes are a mere touch of the pen, and some slashes are upright: nobody could read them so.
    return (
        drawn_sign(character, rng)
        if character in _LEAST_WIDTHS and _widths(glyph) < _LEAST_WIDTHS[character]
        else glyph
    )


def _widths(glyph: Glyph) -> float:
    """Its width, in its own heights."""
    width, height = np.ptp(np.concatenate(glyph), axis=0) if isinstance(glyph, list) else crop_to_ink(glyph).shape[::-1]
    return float(width / max(height, 1e-3))


def _assemble(placed: list[tuple[np.ndarray, int, int]], rng: np.random.Generator) -> WrittenLine:
    highest = min(top for _, _, top in placed)
    rows = max(top + len(ink) for ink, _, top in placed) - highest
    canvas = np.zeros((rows, max(left + ink.shape[1] for ink, left, _ in placed)), np.uint8)
    pressure = rng.choice([1, 0.85, 0.7])
    for ink, left, top in placed:
        place = canvas[top - highest : top - highest + len(ink), left : left + ink.shape[1]]
        np.maximum(place, (ink * np.float32(rng.uniform(pressure, 1))).astype(np.uint8), out=place)
    first = min(left for _, left, _ in placed)
    centres = np.array([left - first + ink.shape[1] / 2 for ink, left, _ in placed])
    return WrittenLine(canvas[:, first:], centres, HEIGHT_PX / 2 - highest)


def _join_zeros(line: WrittenLine, text: str, pen: float, rng: np.random.Generator) -> None:
    """A quick hand runs on from the top of a 0 or a 5 into the 0 after it."""
    for index in range(len(text) - 1):
        if text[index : index + 2] in ("00", "50"):
            start, end = (
                (x, int((line.ink[:, x] > 60).argmax()) + 1) for x in line.centres[index : index + 2].astype(int)
            )
            sag = (start[0] + end[0]) // 2, (start[1] + end[1]) // 2 + int(rng.integers(0, 5))
            cv2.polylines(line.ink, [np.array([start, sag, end])], False, 210, max(1, round(0.7 * pen)), cv2.LINE_AA)


def _join_bars(
    line: WrittenLine, text: str, placed: list[tuple[np.ndarray, int, int]], style: _Style, rng: np.random.Generator
) -> None:
    """The bar of a t or an f runs on into the small letter after it."""
    y = HEIGHT_PX * (1 - style.x_height) - min(top for _, _, top in placed)
    for at in range(len(text) - 1):
        if text[at] in "tf" and text[at + 1].islower():
            index = len(text[:at].replace(" ", ""))
            ends = np.column_stack([line.centres[index : index + 2], y + rng.normal(1, 1.5, 2)]).astype(np.int32)
            cv2.polylines(line.ink, [ends], False, 210, max(1, round(0.8 * style.pen)), cv2.LINE_AA)


def skewed(line: WrittenLine, slant: float, slope: float) -> WrittenLine:
    ink, shift = skew(line.ink, slant, slope)
    middle = line.middle + (len(ink) - len(line.ink)) / 2
    return replace(line, ink=ink, centres=line.centres + shift, middle=middle, slope=line.slope + slope)


def skew(ink: np.ndarray, slant: float, slope: float, stretch: float = 1.0) -> tuple[np.ndarray, float]:
    """Also returns how far the middle of the ink moved to the right."""
    size = np.array(ink.shape[::-1])
    matrix = np.array([[stretch, -slant], [slope, 1]])
    grown = np.ceil(np.abs(matrix) @ size).astype(int) + 2
    warp = np.column_stack([matrix, grown / 2 - matrix @ size / 2])
    return cv2.warpAffine(ink, warp, grown.tolist()), float(grown[0] - size[0]) / 2
