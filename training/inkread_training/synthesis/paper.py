"""Turns a written sheet into a grey photo: real and ruled paper, show-through, a desk, shadows, blur and noise."""

from dataclasses import dataclass, field
from pathlib import Path

import cv2
import numpy as np

from inkread.handwriting.detect.maps import LEVEL, UPRIGHT
from inkread_training.data import packed_files
from inkread_training.synthesis.photos import cloud
from inkread_training.synthesis.sheet import Sheet

# Drawing fresh noise for every picture would take longer than all the rest.
_NOISE = np.random.default_rng(0).standard_normal((700, 1400), np.float32)


@dataclass(frozen=True)
class Backgrounds:
    """Grey photos. Without them, clouds stand in."""

    desks: list[np.ndarray] = field(default_factory=list)
    papers: list[np.ndarray] = field(default_factory=list)


def load_backgrounds(folder: Path) -> Backgrounds:
    found = Backgrounds()
    if (folder / "images.npz").exists():
        data = np.load(folder / "images.npz")
        for file, kind in zip(packed_files(data), data["kind"], strict=True):
            grey = cv2.imdecode(file, cv2.IMREAD_GRAYSCALE)
            if kind.startswith("desk"):
                found.desks.append(grey)
            else:
                found.papers.extend([grey] * (10 if kind == "crumpled" else 1))
    return found


def rule_paper(sheet: Sheet, height: float, rng: np.random.Generator) -> None:
    """Lined or squared, whatever is written on it."""
    rows, columns = sheet.shape
    is_squared = rng.random() < 0.45
    pitch = max(5, height * float(np.exp(rng.uniform(np.log(0.35), np.log(1.6 if is_squared else 2.6)))))
    pen, strength = np.clip(height * rng.uniform(0.02, 0.06), 0.7, 2.5), rng.uniform(0.08, 0.42)
    tilt, ways = rng.normal(0, 0.02), rng.random()
    if is_squared or ways < 0.85:
        for y in np.arange(rng.uniform(-pitch, 0), rows + pitch, pitch):
            sheet.stroke([(0, y - tilt * columns / 2), (columns, y + tilt * columns / 2)], pen, strength, LEVEL)
    if is_squared or ways > 0.7:
        step = pitch if is_squared or ways >= 0.85 else 2 * columns
        for x in np.arange(rng.uniform(0, step), columns, step):
            sheet.stroke([(x + tilt * rows / 2, 0), (x - tilt * rows / 2, rows)], pen, strength, UPRIGHT)


def rule_columns(sheet: Sheet, height: float, rng: np.random.Generator) -> None:
    """As in a ledger, or on lined paper that lies on its side. These rules can be as dark as a straight 1."""
    rows, columns = sheet.shape
    pitch, lean = max(5, height * rng.uniform(0.4, 1.8)), rng.normal(0, 0.015) * rows
    pen, strength = np.clip(height * rng.uniform(0.015, 0.06), 0.6, 2.5), rng.uniform(0.2, 0.8)
    for x in np.arange(rng.uniform(0, pitch), columns, pitch):
        sheet.stroke([(x + lean, 0), (x - lean, rows)], pen, strength, UPRIGHT)


def as_drawing(cover: np.ndarray) -> np.ndarray:
    return cv2.bitwise_not(cv2.convertScaleAbs(cover, alpha=255 / max(60, int(cover.max()))))


def binarised(grey: np.ndarray, height: float, rng: np.random.Generator) -> np.ndarray:
    """As a fax or an archive's scanner gives it: black or white, with ragged strokes and specks."""
    soft = cv2.GaussianBlur(grey, (0, 0), height * rng.uniform(0.012, 0.035)).astype(np.float32)
    paper, ink = np.median(soft[::2, ::2]), np.quantile(soft[::2], 0.01)
    rough = soft + (paper - ink) * rng.uniform(0.02, 0.1) * _noise(grey.shape, rng)
    return cv2.compare(rough, float(paper - (paper - ink) * rng.uniform(0.25, 0.5) - 6), cv2.CMP_GT)


def blurred(grey: np.ndarray, spread: float, rng: np.random.Generator) -> np.ndarray:
    """Out of focus, or smeared in one direction by a camera that shook. `spread` is a deviation in pixels."""
    if rng.random() < 0.5:
        return cv2.GaussianBlur(grey, (0, 0), spread)
    angle, reach = rng.uniform(0, np.pi), 2.4 * spread
    middle = int(reach) + 2
    path = middle + np.outer(np.linspace(-reach, reach, 40), (np.sin(angle), np.cos(angle)))
    kernel = np.zeros((2 * middle + 1,) * 2, np.float32)
    np.add.at(kernel, tuple(np.rint(path).astype(int).T), 1 / len(path))
    return cv2.GaussianBlur(cv2.filter2D(grey, -1, kernel), (0, 0), 0.4 * spread)


def photograph(
    cover: np.ndarray, height: float, backgrounds: Backgrounds, rng: np.random.Generator, desk: np.ndarray | None = None
) -> np.ndarray:
    """`height` is that of the characters. `desk` is 1 where the sheet ends."""
    shape, ink = cover.shape, cover * np.float32(1 / 255)
    if rng.random() < 0.45:
        ink *= 1 - rng.uniform(0.1, 0.42) * cloud(shape, max(1.5, height * rng.uniform(0.06, 0.4)), rng)
    if rng.random() < 0.2:
        back = np.roll(cover[:, ::-1], (rng.integers(shape[0]), rng.integers(shape[1])), (0, 1))
        if rng.random() < 0.4:  # Smaller writing.
            back, height = cv2.resize(np.tile(back, (2, 2)), shape[::-1], interpolation=cv2.INTER_AREA), height / 2
        ink = np.maximum(
            ink,
            cv2.GaussianBlur(back, (0, 0), max(0.7, height * rng.uniform(0.035, 0.09)))
            * np.float32(rng.uniform(0.08, 0.26) / 255),
        )
    contrast = float(np.exp(rng.uniform(np.log(0.28), 0))) ** 0.75
    paper = _paper(shape, height, contrast, backgrounds, rng) * (1 - contrast * ink)
    if desk is not None:
        texture = _piece_of(backgrounds.desks, shape, rng)
        paper += desk * (texture * np.float32(rng.uniform(0.1, 1.1) if rng.random() < 0.8 else 0.05) - paper)
    light = rng.uniform(110, 270) * (1 - rng.uniform(0, 0.35) * cloud(shape, max(4 * height, max(shape) / 2), rng))
    if rng.random() < 0.18:
        edge = cloud(shape, max(3 * height, max(shape) / 2), rng) - 0.5
        light *= 1 - rng.uniform(0.15, 0.55) * np.clip(edge * rng.choice([4, 12, 60]) + 0.5, 0, 1).astype(np.float32)
    blur = min(height, 30) * rng.uniform(0.025, 0.05) if rng.random() < 0.12 else rng.uniform(0.25, 0.65)
    photo = cv2.GaussianBlur(paper * light, (0, 0), max(blur, 0.25))
    photo = cv2.convertScaleAbs(
        photo + _noise(shape, rng) * np.float32(rng.uniform(0.2, 0.6 + 7 * contrast * rng.random()))
    )
    if rng.random() < 0.2:  # Phones sharpen, and scanning apps bleach the paper.
        photo = cv2.addWeighted(
            photo, 1 + (more := rng.uniform(0.3, 1.5)), cv2.GaussianBlur(photo, (0, 0), rng.uniform(0.8, 3)), -more, 0
        )
    if rng.random() < 0.2 and contrast > 0.7:
        photo = cv2.convertScaleAbs(photo / light.astype(np.float32), alpha=rng.uniform(252, 270))
    if rng.random() < 0.35:
        photo = as_jpeg(photo, int(rng.integers(40, 92)))
    return photo


def as_jpeg(pixels: np.ndarray, quality: int) -> np.ndarray:
    return cv2.imdecode(cv2.imencode(".jpg", pixels, [cv2.IMWRITE_JPEG_QUALITY, quality])[1], cv2.IMREAD_UNCHANGED)


def _paper(
    shape: tuple[int, ...], height: float, contrast: float, backgrounds: Backgrounds, rng: np.random.Generator
) -> np.ndarray:
    paper = 1 - contrast * rng.uniform(0, 0.2) * cloud(shape, rng.uniform(1.2, 4), rng)
    kind = rng.random()
    if kind < 0.2:
        real = _piece_of(backgrounds.papers if kind < 0.15 else backgrounds.desks, shape, rng)
        paper *= 1 + (real - 1) * np.float32(min(1, contrast * rng.uniform(0.05, 0.14) / (real.std() + 1e-3)))
    elif kind < 0.27:  # A cheque's pattern.
        phase = np.arange(shape[1], dtype=np.float32) * rng.uniform(0, 1.5) + 25 * cloud(shape, 1.2 * height + 8, rng)
        paper *= 1 - contrast * rng.uniform(0.03, 0.12) * np.sin(
            phase + 1.3 * np.arange(shape[0], dtype=np.float32)[:, None]
        )
    elif kind < 0.33:  # Stains.
        paper *= 1 - rng.uniform(0.1, 0.3) * np.clip(
            4 * cloud(shape, max(3, height * rng.uniform(0.5, 2)), rng) - 2.7, 0, 1
        )
    if rng.random() < 0.15:
        for y, x in rng.integers(0, shape, (rng.integers(1, 3 + paper.size // 2500), 2)):
            paper[y : y + rng.integers(1, 3), x : x + rng.integers(1, 3)] *= 1 - contrast * rng.uniform(0.15, 0.6)
    return np.asarray(paper, np.float32)


def _piece_of(photos: list[np.ndarray], shape: tuple[int, ...], rng: np.random.Generator) -> np.ndarray:
    """With a mean of 1."""
    if not photos:
        return 0.7 + 0.6 * cloud(shape, rng.uniform(2, 30), rng)
    photo, scale = photos[rng.integers(len(photos))], rng.uniform(0.6, 2.5)
    angle = rng.choice([0, np.pi / 2]) + rng.normal(0, 0.05)
    cos, sin = np.cos(angle) / scale, np.sin(angle) / scale
    warp = np.array([[cos, -sin, rng.uniform(0, photo.shape[1])], [sin, cos, rng.uniform(0, photo.shape[0])]])
    piece = cv2.warpAffine(
        photo, warp, shape[::-1], flags=cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP, borderMode=cv2.BORDER_REFLECT
    )
    return np.asarray(piece * np.float32(1 / max(piece.mean(), 1)))


def _noise(shape: tuple[int, ...], rng: np.random.Generator) -> np.ndarray:
    if shape[0] >= _NOISE.shape[0] or shape[1] >= _NOISE.shape[1]:
        return rng.standard_normal(shape, np.float32)
    top, left = rng.integers(0, np.subtract(_NOISE.shape, shape))
    return _NOISE[top : top + shape[0], left : left + shape[1]]
