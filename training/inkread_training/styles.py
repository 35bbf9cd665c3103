"""Fits the digit styles that learning from feedback rehearses.

python -m inkread_training.styles data models/digit-styles.npz
"""

import sys
from pathlib import Path

import numpy as np
from sklearn.cluster import KMeans
from sklearn.decomposition import PCA
from sklearn.utils.extmath import randomized_svd

from inkread.handwriting.glyph.normalise import normalise_glyph
from inkread.jobs.learning.styles import Styles
from inkread_training.data import load_glyphs
from inkread_training.recipe import load_recipe
from inkread_training.task import build_task

# How many training pictures of each set, at most.
_SETS = {"mnist": 60_000, "swiss": 8_000, "pendigits": 7_000, "usps": 3_000}
_SYNTHESISED_BATCHES = 200
_STYLES_EACH, _DIRECTIONS = 20, 14
# The mean of fewer pictures could give one of them away.
_SMALLEST_STYLE = 50


def fit_styles(pictures: np.ndarray, labels: np.ndarray) -> Styles:
    """`pictures` is N x pixels, from 0 to 1."""
    styles = []
    for label in np.unique(labels):
        own = pictures[labels == label]
        count = max(1, min(_STYLES_EACH, len(own) // (2 * _SMALLEST_STYLE)))
        outlines = PCA(min(30, len(own)), random_state=0).fit_transform(own)
        clusters = KMeans(count, n_init=1, random_state=0).fit_predict(outlines)
        for members in (own[clusters == cluster] for cluster in range(count)):
            if len(members) >= _SMALLEST_STYLE:
                mean = members.mean(axis=0)
                _, sizes, directions = randomized_svd(members - mean, _DIRECTIONS, random_state=0)
                styles.append((label, len(members), mean, directions * sizes[:, None] / np.sqrt(len(members))))
    return Styles(*map(np.array, zip(*styles, strict=True)))


def training_pictures(data: Path) -> tuple[np.ndarray, np.ndarray]:
    """Real digits, and what the digit network's own synthesis adds: other pens, and ink that is no digit."""
    pictures, labels = [], []
    for name, count in _SETS.items():
        glyphs = load_glyphs(data / name)
        pictures.append(np.array([normalise_glyph(ink) for ink in glyphs.images[:count]]) / np.float32(255))
        labels.append(glyphs.labels[:count])
    task, rng = build_task(load_recipe("digit"), data), np.random.default_rng(0)
    for inputs, numbers in (task.batch(rng) for _ in range(_SYNTHESISED_BATCHES)):
        pictures.append(inputs[:, 0].numpy())
        labels.append(np.array(task.card["classes"])[numbers.numpy()])
    return np.concatenate(pictures).reshape(sum(map(len, labels)), -1), np.concatenate(labels)


if __name__ == "__main__":
    fit_styles(*training_pictures(Path(sys.argv[1]))).save(Path(sys.argv[2]))
