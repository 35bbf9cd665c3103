"""Signs as bare strokes, for those of which the sets hold few or none."""

import numpy as np

from inkread_training.data import Strokes


def _arc(x: float, y: float, radius: float, start: float = 0, end: float = 1) -> list[tuple[float, float]]:
    """`start` and `end` are in turns, clockwise from the right."""
    angles = 2 * np.pi * np.linspace(start, end, 8)
    return list(zip(x + radius * np.cos(angles), y + radius * np.sin(angles), strict=True))


def _wave(y: float, swing: float) -> list[tuple[float, float]]:
    return [(x, y - swing * np.sin(2 * np.pi * x)) for x in np.linspace(0, 1, 9).tolist()]


# In a unit square; a stroke of one point is a dot.
SHAPES: dict[str, list[list[tuple[float, float]]]] = {
    "-": [[(0, 0.5), (0.5, 0.5), (1, 0.5)]],
    "+": [[(0, 0.5), (1, 0.5)], [(0.5, 0), (0.5, 1)]],
    "=": [[(0, 0.25), (0.5, 0.25), (1, 0.25)], [(0, 0.75), (0.5, 0.75), (1, 0.75)]],
    "×": [[(0, 0), (1, 1)], [(1, 0), (0, 1)]],
    "÷": [[(0, 0.5), (1, 0.5)], [(0.5, 0.05)], [(0.5, 0.95)]],
    ":": [[(0, 0)], [(0, 1)]],
    "|": [[(0, 0), (0, 0.5), (0, 1)]],
    "/": [[(0.55, 0), (0.27, 0.5), (0, 1)]],
    ",": [[(0.4, 0), (0.35, 0.5), (0, 1)]],
    "<": [[(0.9, 0), (0, 0.5), (0.9, 1)]],
    ">": [[(0, 0), (0.9, 0.5), (0, 1)]],
    "∧": [[(0, 0.9), (0.45, 0), (0.9, 0.9)]],
    "…": [[(2 * at, 0)] for at in range(4)],
    '"': [[(0.15, 0), (0.08, 0.5), (0, 1)], [(0.7, 0), (0.63, 0.5), (0.55, 1)]],
    "✓": [[(0, 0.6), (0.25, 1), (0.55, 0.5), (1, 0)]],
    "'": [[(0.25, 0), (0.15, 0.5), (0, 1)]],
    "→": [[(-0.7, 0.5), (1, 0.5)], [(0.5, 0.1), (1, 0.5), (0.5, 0.9)]],
    "←": [[(0, 0.5), (1.7, 0.5)], [(0.5, 0.1), (0, 0.5), (0.5, 0.9)]],
    "↑": [[(0.3, 1), (0.3, 0)], [(0.02, 0.3), (0.3, 0), (0.58, 0.3)]],
    "↓": [[(0.3, 0), (0.3, 1)], [(0.02, 0.7), (0.3, 1), (0.58, 0.7)]],
    "¢": [_arc(0.3, 0.5, 0.3, 0.13, 0.87), [(0.36, 0), (0.24, 1)]],
    "♥": [[(0.5, 1), *_arc(0.25, 0.27, 0.25, 0.4, 1), (0.5, 0.38), *_arc(0.75, 0.27, 0.25, 0.5, 1.1), (0.5, 1)]],
    "★": [[(0.2, 1), (0.5, 0), (0.8, 1), (0, 0.38), (1, 0.38), (0.2, 1)]],
    "☺": [
        _arc(0.5, 0.5, 0.5, 0, 0.5) + _arc(0.5, 0.5, 0.5, 0.5, 1),
        _arc(0.5, 0.48, 0.28, 0.08, 0.42),
        *([(x, 0.28), (x, 0.38)] for x in (0.35, 0.65)),
    ],
    "∼": [_wave(0.5, 0.19)],
    "≈": [_wave(0.28, 0.14), _wave(0.72, 0.14)],
    "?": [[*_arc(0.3, 0.22, 0.25, 0.5, 1.15), (0.3, 0.52), (0.3, 0.72)], [(0.3, 1)]],
    "!": [[(0, 0), (0, 0.35), (0, 0.68)], [(0, 1)]],
    "√": [[(0, 0.55), (0.12, 0.5), (0.28, 1), (0.5, 0), (0.75, 0)]],
    "π": [[(0, 0.12), (0.3, 0.02), (1, 0)], [(0.3, 0.05), (0.2, 1)], [(0.7, 0.05), (0.7, 0.85), (0.92, 1)]],
    "±": [[(0, 0.35), (0.75, 0.35)], [(0.37, 0), (0.37, 0.7)], [(0, 1), (0.75, 1)]],
    "≠": [[(0, 0.33), (1, 0.33)], [(0, 0.67), (1, 0.67)], [(0.75, 0), (0.25, 1)]],
    "≤": [[(0.75, 0), (0, 0.35), (0.75, 0.68)], [(0, 0.85), (0.75, 1)]],
    "≥": [[(0, 0), (0.75, 0.35), (0, 0.68)], [(0, 1), (0.75, 0.85)]],
    "¥": [[(0, 0), (0.35, 0.45), (0.7, 0)], [(0.35, 0.45), (0.35, 1)], *([(0.05, y), (0.65, y)] for y in (0.52, 0.72))],
    "₹": [[(0, 0), (0.7, 0)], [(0, 0.22), (0.7, 0.22)], [*_arc(0.2, 0.25, 0.25, -0.25, 0.25), (0, 0.5), (0.55, 1)]],
    "°": [_arc(0.5, 0.5, 0.5)],
    "%": [_arc(0.2, 0.2, 0.17), [(0.8, 0), (0.5, 0.5), (0.2, 1)], _arc(0.8, 0.8, 0.17)],
    "$": [_arc(0.3, 0.32, 0.19, 0.92, 0.25) + _arc(0.3, 0.7, 0.19, -0.25, 0.42), [(0.32, 0), (0.28, 1)]],
    "€": [_arc(0.5, 0.5, 0.48, 0.15, 0.85), [(-0.15, 0.4), (0.55, 0.4)], [(-0.15, 0.6), (0.5, 0.6)]],
    "£": [[*_arc(0.45, 0.2, 0.2, 1, 0.5), (0.25, 0.75), (0, 1), (0.75, 1)], [(0, 0.52), (0.55, 0.52)]],
}


def drawn_sign(character: str, rng: np.random.Generator) -> Strokes:
    if character == "=":  # Its bars may lie so close that they touch.
        bars = np.array(SHAPES["="]) * (1, rng.uniform(0.45, 1.2))
        return list(bars + rng.normal(0, 0.05, bars.shape))
    if character == "✓":
        return [np.array(SHAPES["✓"][0]) * (rng.uniform(0.6, 1.3), 1) + rng.normal(0, 0.05, (4, 2))]
    shake = 0.025 if character in "-%$€£¥₹¢∼≈?!↑↓♥☺" else 0.075 if character in "+×" else 0.055
    strokes = [np.array(stroke, float) + rng.normal(0, shake, (len(stroke), 2)) for stroke in SHAPES[character]]
    return [stroke if len(stroke) > 1 else stroke + rng.normal(0, 0.035, (4, 2)) for stroke in strokes]


def unusual_sign(character: str, rng: np.random.Generator) -> tuple[Strokes, float, float, float]:
    """A long dash, a long or short slash, a tall colon or a point drawn as a ring.

    With its height, the y of its middle and its greatest width, where a digit reaches from 0 to 1.
    """
    if character in "-=":
        length = rng.uniform(1, 1.8)
        apart = rng.uniform(0.2, 0.5) * (character == "=")
        bars = [np.array([(0, y), (length / 2, y), (length, y)]) for y in sorted({0, apart})]
        return [bar + rng.normal(0, 0.03, (3, 2)) for bar in bars], 0.8, rng.uniform(0.42, 0.66), length
    if character == "/":
        height = rng.uniform(1.5, 2.2) if rng.random() < 0.6 else rng.uniform(0.6, 0.85)
        return [np.array([(rng.uniform(0.4, 0.7), 0), (0, 1)])], height, 0.52, 1.4
    if character == ":":
        return drawn_sign(":", rng), rng.uniform(0.75, 1.15), rng.uniform(0.45, 0.55), 0.5
    size = rng.uniform(0.2, 0.33)
    return drawn_sign("°", rng), size, rng.uniform(0.85, 1), size
