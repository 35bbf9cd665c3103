"""A handwriting of our own for tests: characters as strokes in a unit square, y growing downward."""

import io

import numpy as np
from PIL import Image, ImageDraw


def _arc(x, y, rx, ry, start, end):
    angles = np.radians(np.linspace(start, end, 24))
    return list(zip(x + rx * np.cos(angles), y + ry * np.sin(angles), strict=True))


STROKES = {
    "0": [_arc(0.3, 0.5, 0.3, 0.5, -90, 275)],
    "1": [[(0, 0.25), (0.24, 0), (0.22, 1)]],
    "2": [[*_arc(0.3, 0.27, 0.27, 0.27, 190, 395), (0.02, 1), (0.62, 0.98)]],
    "3": [[*_arc(0.27, 0.24, 0.27, 0.24, 210, 450), *_arc(0.27, 0.74, 0.31, 0.26, 270, 510)]],
    "4": [[(0.2, 0), (0, 0.62), (0.66, 0.62)], [(0.48, 0.2), (0.46, 1)]],
    "5": [[(0.08, 0), (0.05, 0.45), *_arc(0.27, 0.69, 0.31, 0.31, 230, 505)], [(0.08, 0), (0.58, 0)]],
    "6": [[*_arc(0.5, 0.68, 0.5, 0.68, 270, 180), *_arc(0.29, 0.74, 0.29, 0.26, 180, -180)]],
    "7": [[(0, 0.02), (0.6, 0), (0.2, 1)]],
    "8": [_arc(0.3, 0.23, 0.24, 0.23, 90, 450), _arc(0.3, 0.73, 0.3, 0.27, -90, 270)],
    "9": [[*_arc(0.28, 0.26, 0.28, 0.26, 0, 360), (0.55, 0.6), *_arc(0.27, 0.76, 0.27, 0.24, 0, 150)]],
    ".": [[(0, 0.96), (0.02, 0.98), (0.03, 0.96)]],
    ",": [[(0.1, 0.88), (0.08, 1.05), (0, 1.22)]],
    "-": [[(0, 0.53), (0.5, 0.52)]],
    "+": [[(0, 0.52), (0.56, 0.52)], [(0.28, 0.24), (0.28, 0.8)]],
    "=": [[(0, 0.4), (0.55, 0.4)], [(0, 0.66), (0.55, 0.66)]],
    "×": [[(0, 0.28), (0.48, 0.78)], [(0.48, 0.28), (0, 0.78)]],
    "·": [[(0, 0.5), (0.03, 0.52), (0.04, 0.49)]],
    "÷": [[(0, 0.52), (0.6, 0.52)], [(0.29, 0.24), (0.31, 0.26)], [(0.29, 0.79), (0.31, 0.81)]],
    ":": [[(0, 0.32), (0.02, 0.34)], [(0, 0.76), (0.02, 0.78)]],
    "/": [[(0.55, -0.1), (0, 1.1)]],
    "(": [_arc(0.5, 0.5, 0.5, 0.72, 240, 120)],
    ")": [_arc(-0.25, 0.5, 0.5, 0.72, -60, 60)],
    "<": [[(0.55, 0.2), (0, 0.52), (0.55, 0.82)]],
    ">": [[(0, 0.2), (0.55, 0.52), (0, 0.82)]],
    "%": [_arc(0.15, 0.2, 0.15, 0.18, 0, 360), [(0.65, 0), (0.1, 1)], _arc(0.6, 0.8, 0.15, 0.18, 0, 360)],
    "?": [[*_arc(0.27, 0.2, 0.27, 0.2, 180, 410), (0.27, 0.52), (0.27, 0.72)], [(0.27, 0.98), (0.28, 1)]],
    "!": [[(0.02, 0), (0, 0.7)], [(0, 0.98), (0.01, 1)]],
    "√": [[(0, 0.6), (0.14, 0.5), (0.3, 1.05), (0.5, -0.2), (0.8, -0.2)]],
    "→": [[(0, 0.5), (1.1, 0.5)], [(0.8, 0.27), (1.1, 0.5), (0.8, 0.73)]],
    "↑": [[(0.28, 1), (0.28, 0)], [(0, 0.3), (0.28, 0), (0.56, 0.3)]],
    "≤": [[(0.6, 0.1), (0, 0.4), (0.6, 0.68)], [(0, 0.85), (0.6, 0.95)]],
    "∼": [[*_arc(0.18, 0.55, 0.18, 0.14, 180, 360), *_arc(0.54, 0.55, 0.18, 0.14, 180, 0)]],
    "¥": [[(0, 0), (0.33, 0.45), (0.66, 0)], [(0.33, 0.45), (0.33, 1)], [(0.05, 0.55), (0.6, 0.55)],
          [(0.05, 0.74), (0.6, 0.74)]],
    "r": [[(0, 0.45), (0, 1)], [(0, 0.7), *_arc(0.25, 0.68, 0.25, 0.22, 180, 310)]],
    "B": [[(0, 1), (0, 0), *_arc(0.2, 0.24, 0.3, 0.24, -90, 90), (0, 0.48),
           *_arc(0.22, 0.74, 0.36, 0.26, -90, 90), (0, 1)]],
    "A": [[(0, 1), (0.35, 0), (0.7, 1)], [(0.13, 0.65), (0.57, 0.65)]],
    "M": [[(0, 1), (0.05, 0), (0.4, 0.65), (0.75, 0), (0.8, 1)]],
    "P": [[(0, 1), (0, 0), *_arc(0.22, 0.27, 0.32, 0.27, -90, 90), (0, 0.54)]],
    "Y": [[(0, 0), (0.32, 0.5), (0.64, 0)], [(0.32, 0.5), (0.32, 1)]],
    "Z": [[(0, 0), (0.65, 0), (0, 1), (0.68, 1)]],
    '"': [[(0.1, 0.2), (0, 0.62)], [(0.34, 0.2), (0.24, 0.62)]],
    "✓": [[(0, 0.6), (0.25, 1), (0.9, 0)]],
    "E": [[(0.55, 0), (0, 0), (0, 1), (0.55, 1)], [(0, 0.5), (0.45, 0.5)]],
    "H": [[(0, 0), (0, 1)], [(0.6, 0), (0.6, 1)], [(0, 0.5), (0.6, 0.5)]],
    "L": [[(0, 0), (0, 1), (0.55, 1)]],
    "O": [_arc(0.36, 0.5, 0.36, 0.5, -90, 275)],
    "R": [[(0, 1), (0, 0), *_arc(0.22, 0.26, 0.32, 0.26, -90, 90), (0, 0.52), (0.6, 1)]],
    "o": [_arc(0.25, 0.73, 0.25, 0.27, -90, 275)],
    "m": [[(0, 0.45), (0, 1), *_arc(0.18, 0.66, 0.18, 0.2, 180, 360), (0.36, 1),
           *_arc(0.54, 0.66, 0.18, 0.2, 180, 360), (0.72, 1)]],
}  # fmt: skip
_SMOOTHING = 3


def strokes_of(text, gap=0.25, at=(0, 0)):
    """In heights of a digit. A line break moves down 1.8 of them."""
    strokes, (x, y) = [], at
    for character in text:
        if character == "\n":
            x, y = at[0], y + 1.8
        elif character == " ":
            x += 1.2
        else:
            shape = [np.array(stroke) + np.array([x, y]) for stroke in STROKES[character]]
            strokes += shape
            x = max(stroke[:, 0].max() for stroke in shape) + gap
    return strokes


def ink_of(writing, height=60, pen=None, margin=0.6, gap=0.25):
    """Text or strokes as bright ink on black."""
    strokes = strokes_of(writing, gap) if isinstance(writing, str) else [np.array(stroke, float) for stroke in writing]
    points = np.concatenate(strokes)
    pen, scale = (pen or height / 12) * _SMOOTHING, height * _SMOOTHING
    start = points.min(axis=0) - margin - pen / 2 / scale
    size = np.ceil(((np.ptp(points, axis=0) + 2 * margin) * scale + pen) / _SMOOTHING).astype(int)
    image = Image.new("L", tuple(size * _SMOOTHING))
    draw = ImageDraw.Draw(image)
    for stroke in strokes:
        path = [tuple(point) for point in (stroke - start) * scale]
        draw.line(path, 255, round(pen))
        for point in path:
            draw.circle(point, pen / 2, 255)
    return np.array(image.reduce(_SMOOTHING))


def drawing(writing, ground="white", colour="black", **style):
    ink = Image.fromarray(ink_of(writing, **style))
    image = Image.new("RGB", ink.size, ground)
    image.paste(colour, mask=ink)
    return image


def saved(image, format="PNG", **options):
    buffer = io.BytesIO()
    image.save(buffer, format, **options)
    return buffer.getvalue()
