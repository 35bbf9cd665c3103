"""Whole pages, photographed under one hard condition each: for measuring how well the writing is found."""

from collections.abc import Sequence

import cv2
import numpy as np

from inkread_training.synthesis.paper import as_jpeg
from inkread_training.synthesis.photos import cloud

CONDITIONS = (
    "plain", "shadow", "hard shadow", "pencil", "coloured pen", "ruled", "squared", "show-through", "table",
    "page edge", "scanner border", "slanted", "at an angle", "sideways", "upside down", "specks", "blackboard",
)  # fmt: skip
_PENS = ((20, 40, 160), (200, 30, 40), (20, 130, 60), (240, 140, 20), (225, 80, 170))


def lay_out(lines: Sequence[np.ndarray], rng: np.random.Generator, pitch: float = 1.6) -> np.ndarray:
    """Rows of bright ink on black, below each other with a margin."""
    height = max(len(line) for line in lines)
    margin = round(height * rng.uniform(1.3, 2.5))
    shape = round(height * pitch * len(lines)) + 2 * margin, max(line.shape[1] for line in lines) + 3 * margin
    ink = np.zeros(shape, np.uint8)
    for index, line in enumerate(lines):
        top, left = margin + round(index * height * pitch), margin + int(rng.integers(margin // 2))
        ink[top : top + len(line), left : left + line.shape[1]] = line
    return ink


def photograph_page(ink: np.ndarray, condition: str, rng: np.random.Generator) -> np.ndarray:
    """RGB pixels, after a JPEG round trip."""
    page = _written(ink, _paper(ink, condition, rng), condition, rng)
    photo = _placed(page, condition, rng)
    photo = cv2.GaussianBlur(photo * _light(photo.shape[:2], condition, rng)[..., None], (0, 0), rng.uniform(0.5, 1.1))
    photo += rng.standard_normal(photo.shape[:2], np.float32)[..., None] * rng.uniform(1, 4)
    return as_jpeg(np.clip(photo, 0, 255).astype(np.uint8), 75)


def _paper(ink: np.ndarray, condition: str, rng: np.random.Generator) -> np.ndarray:
    height, width = ink.shape
    colour = (45, 70, 55) if condition == "blackboard" else rng.uniform(215, 245) * rng.uniform(0.94, 1, 3)
    paper = np.full((height, width, 3), colour, np.uint8)
    if condition in ("ruled", "squared"):
        pitch = rng.uniform(28, 45) if condition == "squared" else rng.uniform(45, 80)
        rule = tuple((np.array([150, 175, 215]) * rng.uniform(0.7, 1.05)).tolist())
        thickness, tilt = int(rng.integers(1, 3)), rng.normal(0, 0.015)
        for y in np.arange(rng.uniform(-pitch, 0), height + pitch, pitch):
            cv2.line(paper, (0, round(y)), (width, round(y + tilt * width)), rule, thickness, cv2.LINE_AA)
        for x in np.arange(rng.uniform(0, pitch), width, pitch if condition == "squared" else width):
            cv2.line(paper, (round(x), 0), (round(x - tilt * height), height), rule, thickness, cv2.LINE_AA)
    if condition == "specks":
        for x, y in rng.integers(0, (width, height), (25, 2)).tolist():
            paper[y : y + 2, x : x + 2] = rng.integers(40, 140)
    grained = paper * (1 - 0.03 * cloud(ink.shape, 3, rng))[..., None]
    if condition == "show-through":
        back = cv2.GaussianBlur(np.roll(ink[:, ::-1], int(rng.integers(20, 50)), axis=0), (0, 0), 1.6)
        grained *= (1 - back / np.float32(255) * rng.uniform(0.12, 0.25))[..., None]
    return np.asarray(grained, np.float32)


def _written(ink: np.ndarray, paper: np.ndarray, condition: str, rng: np.random.Generator) -> np.ndarray:
    cover = ink / np.float32(255)
    pen: Sequence[int] = _PENS[rng.integers(len(_PENS))] if condition == "coloured pen" else (30, 30, 50)
    if condition == "pencil":
        cover *= rng.uniform(0.25, 0.4) * (1 - 0.5 * cloud(ink.shape, 2.5, rng))
    if condition == "blackboard":
        pen = (235, 235, 225)
    return np.asarray(paper + (np.array(pen, np.float32) - paper) * cover[..., None])


def _placed(page: np.ndarray, condition: str, rng: np.random.Generator) -> np.ndarray:
    height, width = page.shape[:2]
    if condition in ("sideways", "upside down"):
        return np.ascontiguousarray(np.rot90(page, 2 if condition == "upside down" else int(rng.choice([1, 3]))))
    if condition == "scanner border":
        return cv2.copyMakeBorder(page, *rng.integers(4, 30, 4).tolist(), cv2.BORDER_CONSTANT, value=(12, 12, 12))
    if condition not in ("table", "page edge", "at an angle", "slanted"):
        return page
    corners = np.array([[0, 0], [width, 0], [width, height], [0, height]], np.float32)
    moved = corners - corners.mean(axis=0)
    if condition == "at an angle":
        moved[:2, 0] *= rng.uniform(0.6, 0.8)
        moved[:, 1] *= rng.uniform(0.75, 0.9)
    angle = rng.choice([-1, 1]) * rng.uniform(0.12, 0.5) if condition == "slanted" else rng.normal(0, 0.05)
    moved = moved @ np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])
    size = np.ptp(moved, axis=0) * (1 if condition in ("slanted", "page edge") else rng.uniform(1.15, 1.5))
    centre = size / 2
    if condition == "page edge":
        size = size * (1.3, 1)
    warp = cv2.getPerspectiveTransform(corners, (moved + centre).astype(np.float32))
    columns, rows = size.astype(int).tolist()
    if condition == "slanted":
        return cv2.warpPerspective(page, warp, (columns, rows), borderMode=cv2.BORDER_REPLICATE)
    grain = cv2.resize(rng.random((rows // 4, 6), np.float32), (columns, rows))
    table = (np.array([150, 105, 65], np.float32) * rng.uniform(0.4, 1.1)) * (0.7 + 0.3 * grain)[..., None]
    return cv2.warpPerspective(page, warp, (columns, rows), table.astype(np.float32), borderMode=cv2.BORDER_TRANSPARENT)


def _light(shape: tuple[int, ...], condition: str, rng: np.random.Generator) -> np.ndarray:
    light = 1 - 0.2 * cloud(shape, max(shape) / 2, rng)
    if condition in ("shadow", "hard shadow"):
        y, x = np.indices(shape, np.float32)
        angle = rng.uniform(0, 2 * np.pi)
        across = (x - shape[1] * rng.uniform(0.35, 0.65)) * np.cos(angle) + (y - shape[0] / 2) * np.sin(angle)
        softness = max(shape) * (0.003 if condition == "hard shadow" else rng.uniform(0.02, 0.08))
        light *= 1 - rng.uniform(0.35, 0.6) * (0.5 + 0.5 * np.tanh(across / softness))
    return np.asarray(light, np.float32)
