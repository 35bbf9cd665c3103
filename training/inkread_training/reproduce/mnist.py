"""Softmax regression and the 784-25-10 network (Dogra, Liu and Porturas)."""

from collections.abc import Iterator

import numpy as np

from inkread.handwriting.glyph.normalise import as_input
from inkread_training.recipe import Recipe
from inkread_training.reproduce.lab import Lab, Samples, epochs
from inkread_training.reproduce.table import Series, Table

PUBLISHED_RIGHT = (954, 1114, 936, 913, 936, 816, 895, 962, 877, 917)
PUBLISHED_MEAN = 93.13
_BATCH = 100


def tables(lab: Lab) -> Iterator[Table]:
    known, test = (_samples(lab, split) for split in ("train", "test"))
    train, validation = known[: len(known) * 5 // 6], known[len(known) * 5 // 6 :]
    totals = np.bincount(test.y, minlength=10)
    right, means, validated = [], [], []
    for design, rate in (("mlp", 1.0), ("softmax", 0.3)):
        settings = {"network": design, "hidden": 25}
        recipe = Recipe(design, "arrays", epochs(15, train, _BATCH), _BATCH, rate, "sgd", "decay", 0, settings=settings)
        network = lab.fit(recipe, train)
        right.append(np.bincount(test.y[test.right(network)], minlength=10).tolist())
        means.append(100 * float(np.mean(right[-1] / totals)))
        validated.append(100 * validation.right(network).mean())
    yield Table(
        "mnist",
        "MNIST, digit by digit",
        "test images right",
        "Digit",
        list("0123456789"),
        [Series("784-25-10", right[0], PUBLISHED_RIGHT), Series("Softmax", right[1])],
        f"Of {', '.join(map(str, totals))} test images. Mean of the digits: 784-25-10 **{means[0]:.2f}%** "
        f"(published {PUBLISHED_MEAN}%), softmax regression {means[1]:.2f}%. "
        f"On the {len(validation):,} validation images: {validated[0]:.2f}% and {validated[1]:.2f}%.",
    )


def _samples(lab: Lab, split: str) -> Samples:
    images, labels = lab.glyphs("mnist", split)
    return Samples(as_input(images), labels.astype(np.int64))
