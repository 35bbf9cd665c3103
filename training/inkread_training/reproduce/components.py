"""Segment, then classify (Pandi Selvi and Meyyappan), on colour pictures of MNIST's test digits."""

from collections.abc import Iterator

import cv2
import numpy as np

from inkread.classic.segments import otsu_components, split_characters
from inkread.classic.views import views_of
from inkread.errors import EmptyImage
from inkread.pictures.decode import decode
from inkread_training.recipe import Recipe
from inkread_training.reproduce.lab import Lab, Samples, epochs
from inkread_training.reproduce.table import Series, Table, percent
from inkread_training.task import predict

_TRAINED_ON, _BATCH = 20_000, 128
_PICTURES, _DIGITS_EACH = 300, 5
_TALLEST_PX = 112


def tables(lab: Lab) -> Iterator[Table]:
    images, labels = lab.glyphs("mnist", "train")
    count = _TRAINED_ON // 10 if lab.quick else _TRAINED_ON
    inputs = [views_of(cv2.resize(ink, None, fx=2, fy=2), "component")[0] for ink in images[:count]]
    train = Samples(np.stack(inputs), labels[:count].astype(np.int64))
    settings = {"network": "components", "hidden": 160, "warp": 0.06}
    recipe = Recipe(
        "components", "arrays", epochs(12, train, _BATCH), _BATCH, 0.005, "adamw", "decay", 0.1, settings=settings
    )
    network = lab.fit(recipe, train)

    images, labels = lab.glyphs("mnist", "test")
    rng = np.random.default_rng(0)
    right: list[int | None] = []
    for start in range(0, min(len(images) - _DIGITS_EACH + 1, _PICTURES * _DIGITS_EACH), _DIGITS_EACH):
        inks = _segmented(_colour_picture(images[start : start + _DIGITS_EACH], rng))
        if len(inks) == _DIGITS_EACH:
            logits = predict(network, np.concatenate([views_of(ink, "component") for ink in inks]))
            right.append(int(np.sum(logits.argmax(axis=1).astype(str) == labels[start : start + _DIGITS_EACH])))
        else:
            right.append(None)
    split = [count for count in right if count is not None]
    ours = [
        percent(sum(split), _DIGITS_EACH * len(right)),
        percent(len(split), len(right)),
        percent(split.count(_DIGITS_EACH), len(right)),
    ]
    yield Table(
        "components",
        "Segment, then classify",
        "percent",
        "Measure",
        ["Digits right", "Pictures cut into the right count", "Pictures wholly right"],
        [Series("", ours, [95.0, None, None])],
        f"{len(right)} pictures of {_DIGITS_EACH} digits. All digits of a wrongly cut picture count as wrong. "
        "The published figure is 95-100%, on the authors' own samples.",
    )


def _segmented(picture: np.ndarray) -> list[np.ndarray]:
    try:
        page = otsu_components(decode(picture))
    except EmptyImage:
        return []
    return [page.cut(piece.blobs) for row in split_characters(page.blobs) for piece in row if not piece.sign]


def _colour_picture(digits: list[np.ndarray], rng: np.random.Generator) -> np.ndarray:
    """A row of digits, each of its own size, slant and colour, on tinted and noisy paper."""
    paper, cells = rng.uniform(200, 255, 3), []
    for digit in digits:
        matrix = (np.eye(2) + rng.normal(0, 0.06, (2, 2))) * rng.uniform(0.5, 1) * _TALLEST_PX / len(digit)
        shift = _TALLEST_PX / 2 - matrix @ np.full(2, len(digit) / 2)
        cover = cv2.warpAffine(digit, np.column_stack([matrix, shift]), (_TALLEST_PX, _TALLEST_PX))[..., None] / 255
        cells.append(paper + (rng.uniform(0, 130, 3) - paper) * cover)
    picture = np.hstack(cells)
    return np.asarray((picture + rng.normal(0, 8, picture.shape)).clip(0, 255), np.uint8)
