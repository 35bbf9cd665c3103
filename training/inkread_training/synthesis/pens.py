"""Real glyphs written again: at any size, slant and pen width."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path

import cv2
import numpy as np

from inkread.errors import InvalidRequest
from inkread.handwriting.glyph.normalise import crop_to_ink, full_contrast, pen_width, widen
from inkread_training.data import HOW_TO_GET_DATA, GlyphSet, Strokes, is_glyph_set, load_glyphs
from inkread_training.synthesis.fonts import installed_fonts, printed
from inkread_training.synthesis.hard_glyphs import hardest
from inkread_training.synthesis.schools import SCHOOLS, schooled

Glyph = np.ndarray | Strokes
FONTS = "fonts"
# Strokes are drawn this many times too large: OpenCV has only every second width, and its finest pen leaves no dot.
_FINER = 3
_STRAIGHT_SHARE = 0.2  # Of ones: these are what a wall looks like.
_LEANING_SHARE = 0.3  # Of those: only its height and its place tell such a one from a slash.
_BOWED_SHARE = 0.4  # Likewise, and these look like a bracket.
_HURRIED_SHARE = 0.3
_MANY = 300  # Of one character in one set. The hardest of fewer would be learnt by heart.


class GlyphBank:
    """Draws examples of a character from several sets, each as often as its weight says.

    A `hard_share` of the digits and letters come from the hardest of their set.
    """

    def __init__(
        self, sets: list[GlyphSet], weights: dict[str, float], held_out: bool = False, hard_share: float = 0
    ) -> None:
        self.weights = weights
        self._hard_share = hard_share
        self._hard_rows = cache(self._hardest)
        self.is_held_out = held_out
        self._haste = 0 if held_out else _HURRIED_SHARE  # What is held out stays as it was written.
        self._sets = {glyphs.name: glyphs for glyphs in sets}
        self._rows = {
            (glyphs.name, str(label)): rows
            for glyphs in sets
            for label in np.unique(glyphs.labels)
            if len(rows := np.flatnonzero((glyphs.labels == label) & (glyphs.held_out == held_out)))
        }
        self._choices: dict[str, tuple[list[str], np.ndarray]] = {}

    def has(self, character: str, source: str | None = None) -> bool:
        """Whether someone has handwritten it, in that set or in any."""
        return any((name, character) in self._rows for name in ([source] if source else self._sets))

    def source(self, character: str, rng: np.random.Generator) -> str:
        if character not in self._choices:
            names = [name for name in self.weights if name == FONTS or self.has(character, name)] or [FONTS]
            totals = np.cumsum([self.weights.get(name, 1.0) for name in names])
            self._choices[character] = names, totals / totals[-1]
        names, limits = self._choices[character]
        return names[int(limits.searchsorted(rng.random()))]

    def recorded(self, character: str, rng: np.random.Generator) -> str | None:
        """One of the sets that have the character as pen strokes."""
        names = [name for name, glyphs in self._sets.items() if glyphs.strokes and self.has(character, name)]
        return names[rng.integers(len(names))] if names else None

    def pick(self, character: str, rng: np.random.Generator, source: str | None = None) -> Glyph:
        if character == "1" and rng.random() < self._haste / 5:
            return continental_one(rng)
        if character == "1" and self._haste and rng.random() < _STRAIGHT_SHARE:
            down, lean = np.linspace(0, 1, 6), rng.uniform(0.1, 0.4) * (rng.random() < _LEANING_SHARE)
            bow = rng.normal(0, 0.04) * (rng.random() < _BOWED_SHARE) * np.sin(np.pi * down)
            return [np.column_stack([rng.normal(0, 0.006, len(down)) - lean * down + bow, down])]
        if character == "7" and self._haste and rng.random() < 0.08:  # With a short bar on an upright stem.
            bar = rng.uniform(0.22, 0.45)
            return hurried([np.array([(0, rng.uniform(0, 0.1)), (bar, 0), (bar - rng.uniform(0, 0.15), 1)])], 1, rng)
        if character == "4" and rng.random() < self._haste / 7:
            return lightning_four(rng)
        if character in SCHOOLS and rng.random() < self._haste / 3:
            return hurried(schooled(character, rng), 2, rng)
        if source is None or not self.has(character, source):
            source = self.source(character, rng)
        if source == FONTS:
            return printed(int(rng.integers(len(installed_fonts()))), character)[0]
        glyphs, rows = self._sets[source], self._rows[source, character]
        if self._hard_share and character.isalnum() and len(rows) >= _MANY and rng.random() < self._hard_share:
            rows = self._hard_rows(source, character)
        row = rows[rng.integers(len(rows))]
        if not (glyphs.strokes and glyphs.strokes[row]):
            return glyphs.images[row]
        strokes = glyphs.strokes[row]
        if not character.isalnum() or rng.random() >= self._haste:
            return strokes
        # Corners are all that tells V from U and D from O.
        return hurried(strokes, 4 if character.isdigit() else 2, rng)

    def _hardest(self, source: str, character: str) -> np.ndarray:
        rows = self._rows[source, character]
        hard = hardest([self._sets[source].images[row] for row in rows], character)
        return rows[hard] if len(hard) else rows


def weighted_sets(data: Path, weights: dict[str, float]) -> tuple[list[GlyphSet], dict[str, float]]:
    """The recipe's sets that the folder holds; or the folder alone, where it is itself a set."""
    if is_glyph_set(data):
        return [load_glyphs(data)], {data.name: 1.0}
    found = {name: weight for name, weight in weights.items() if name == FONTS or is_glyph_set(data / name)}
    if not found.keys() - {FONTS}:
        names = ", ".join(name for name in weights if name != FONTS)
        raise InvalidRequest(
            f"{data} holds no IDX files, no folder per class, and none of the sets {names}.{HOW_TO_GET_DATA}"
        )
    return [load_glyphs(data / name) for name in found if name != FONTS], found


@dataclass(frozen=True)
class Hand:
    pen: float
    """Width in pixels."""
    slant: float = 0.0
    """Pixels to the right for each pixel upward."""
    stretch: float = 1.0
    turn: float = 0.0
    """Radians."""

    @property
    def matrix(self) -> np.ndarray:
        cos, sin = np.cos(self.turn), np.sin(self.turn)
        return np.array([[cos, -sin], [sin, cos]]) @ np.array([[self.stretch, -self.slant], [0, 1]])


def write(glyph: Glyph, hand: Hand, height: float, widest: float) -> np.ndarray:
    """Bright ink on black, cropped, `height` pixels high unless that would make it wider than `widest`."""
    if isinstance(glyph, list):
        return _draw(glyph, hand, height, widest)
    ink = full_contrast(crop_to_ink(glyph)) if glyph.any() else np.full((2, 2), 255, np.uint8)
    rows, columns = ink.shape
    scale = min(height / rows, widest / (columns * hand.stretch))
    pen = pen_width(ink) * scale
    if scale < 0.7:
        ink = cv2.GaussianBlur(ink, (0, 0), 0.4 / scale)
    matrix = hand.matrix * scale
    size = np.ceil(np.abs(matrix) @ (columns, rows)).astype(int) + 4
    shift = size / 2 - matrix @ (columns / 2, rows / 2)
    ink = full_contrast(cv2.warpAffine(ink, np.column_stack([matrix, shift]), size.tolist(), flags=cv2.INTER_LINEAR))
    if hand.pen < 0.7 * pen:
        # Eroding would break the stroke where it is thin already; keeping its darker core does not.
        ink = full_contrast(cv2.subtract(cv2.GaussianBlur(ink, (0, 0), pen / 4), 70))
    ink = crop_to_ink(widen(ink, hand.pen - pen))
    return ink if ink.size else np.zeros((2, 2), np.uint8)


def _draw(strokes: Strokes, hand: Hand, height: float, widest: float) -> np.ndarray:
    points = np.concatenate(strokes) @ hand.matrix.T
    points -= points.min(axis=0)
    extent = np.maximum(points.max(axis=0), 1e-3)
    scale = min(max(height - hand.pen, 1) / extent[1], max(widest - hand.pen, 1) / extent[0])
    margin = hand.pen / 2 + 1
    size = np.ceil(extent * scale + 2 * margin).astype(int)
    canvas = np.zeros(_FINER * size[::-1], np.uint8)
    fixed = np.rint((points * scale + margin) * _FINER).astype(np.int32)
    paths = np.split(fixed, np.cumsum([len(stroke) for stroke in strokes[:-1]], dtype=int))
    paths = [path if len(path) > 1 else np.repeat(path, 2, axis=0) for path in paths]
    cv2.polylines(canvas, paths, False, 255, max(2, 2 * round(_FINER * hand.pen / 2)))
    return cv2.resize(canvas, size.tolist(), interpolation=cv2.INTER_AREA)


def hurried(strokes: Strokes, roundest: int, rng: np.random.Generator) -> Strokes:
    """As a quick hand writes it: corners rounded, parts out of proportion, and at times without lifting the pen."""
    size = float(np.ptp(np.concatenate(strokes), axis=0).max())
    if len(strokes) == 2 and rng.random() < 0.3 and np.hypot(*(strokes[0][-1] - strokes[1][0])) < 0.7 * size:
        strokes = [np.concatenate(strokes)]
    rounding, drift, result = int(rng.integers(roundest + 1)), rng.uniform(0.015, 0.05) * size, []
    window = np.hanning(2 * rounding + 3)[1:-1] / (rounding + 1)
    for stroke in strokes:
        along = np.append(0, np.hypot(*np.diff(stroke, axis=0).T).cumsum()) / max(size, 1e-3)
        # Twenty points for each height of the character that the pen travels, and more at each end for the window.
        places = np.arange(-rounding, 20 * along[-1] + rounding + 1) / 20
        knots = np.arange(0, along[-1] + 0.6, 0.6)
        moved = stroke + np.column_stack([np.interp(along, knots, rng.normal(0, drift, len(knots))) for _ in "xy"])
        result.append(
            np.column_stack([np.convolve(np.interp(places, along, axis), window, "valid") for axis in moved.T])
        )
    return result


def continental_one(rng: np.random.Generator) -> Strokes:
    """The 1s that the sets have few of: with a foot, or with a flag nearly as long as the stem."""
    has_foot = rng.random() < 0.6
    flag = (-rng.uniform(0.12, 0.4), rng.uniform(0.12, 0.45) if has_foot else rng.uniform(0.4, 0.85))
    strokes = [np.array([flag, (0, 0), (rng.normal(0, 0.03), 0.5), (rng.normal(0, 0.05), 1)])]
    foot = np.array([(-rng.uniform(0.15, 0.4), 1), (rng.uniform(0.2, 0.5), 1)]) + rng.normal(0, 0.03, (2, 2))
    return hurried([*strokes, foot] if has_foot else strokes, 3, rng)


def lightning_four(rng: np.random.Generator) -> Strokes:
    """A 4 in one stroke: down, across and down again, with no stem above the bar."""
    knee = rng.uniform(0.45, 0.8)
    width, rise = rng.uniform(0.35, 0.7), rng.uniform(0, 0.3)
    points = [(rng.uniform(0.1, 0.5), 0), (0, knee), (width, knee - rise), (width - rng.uniform(0, 0.25), 1)]
    return hurried([np.array(points)], 3, rng)


def scribble(rng: np.random.Generator) -> Strokes:
    """Loops, zigzags and crossings-out with too many turns to be a character."""
    kind = rng.integers(4)
    if kind == 0:
        return [rng.uniform(0, 100, (rng.integers(8, 20), 2)).astype(np.float32)]
    if kind == 1:
        count = rng.integers(8, 18)
        zigzag = np.column_stack([np.linspace(0, rng.uniform(50, 150), count), np.arange(count) % 2 * 100.0])
        return [(zigzag + rng.normal(0, 9, zigzag.shape))[:, :: rng.choice([1, -1])].astype(np.float32)]
    time = np.linspace(0, 1, 120)[:, None]
    if kind == 2:
        angle = time * rng.uniform(3, 7) * 2 * np.pi
        radius = 1 - rng.uniform(0.5, 0.95) * time
        drift = time * rng.normal(0, 1.2, 2)
        return [(np.hstack([np.cos(angle), np.sin(angle)]) * radius + drift).astype(np.float32)]
    waves = (np.sin(time * rng.uniform(12, 45, 2) + rng.uniform(0, 7, 2)) * rng.uniform(0.4, 1) for _ in range(3))
    return [np.sum(list(waves), axis=0).astype(np.float32)]


def shaded(ink: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """As a nib writes: heavy in one direction, and a paler hairline across it."""
    nib = np.zeros((3, 3), np.uint8)
    cv2.line(nib, *[((0, 1), (2, 1)), ((0, 0), (2, 2)), ((0, 2), (2, 0))][rng.integers(3)], 1)
    across = cv2.morphologyEx(ink, cv2.MORPH_OPEN, np.ones((5, 1), np.uint8))
    return np.maximum(cv2.convertScaleAbs(ink, alpha=rng.uniform(0.55, 0.9)), cv2.dilate(across, nib))


def wobble(ink: np.ndarray, by_px: float, rng: np.random.Generator) -> np.ndarray:
    """A smooth random warp, with about two bends over the picture's height."""
    margin = round(by_px * 1.5) + 1
    ink = cv2.copyMakeBorder(ink, margin, margin, margin, margin, cv2.BORDER_CONSTANT, value=0)
    rows, columns = ink.shape
    coarse = rng.normal(0, by_px, (3, max(2, round(3 * columns / rows)), 2)).astype(np.float32)
    field = cv2.resize(coarse, (columns, rows), interpolation=cv2.INTER_CUBIC)
    field[..., 0] += np.arange(columns, dtype=np.float32)
    field[..., 1] += np.arange(rows, dtype=np.float32)[:, None]
    return cv2.remap(ink, field, None, cv2.INTER_LINEAR)
