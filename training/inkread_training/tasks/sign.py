"""The limit on a sign that fills a 40 x 40 picture, or that it is no limit."""

import zlib
from functools import cache
from pathlib import Path
from random import Random
from typing import Any

import numpy as np
import torch
from torch import nn

from inkread.errors import InvalidRequest
from inkread.pictures.decode import decode
from inkread.scenes.patches import SIGN_PX, sign_input
from inkread_training.data import labelled_files
from inkread_training.networks import conv
from inkread_training.recipe import Recipe
from inkread_training.synthesis.pools import Pool, pool
from inkread_training.synthesis.sign_photos import photographed, reframed, rendered_signs
from inkread_training.task import Batch, Task, fit_temperature, predict

LIMITS = [0, *range(5, 131)]
"""0 stands for no limit."""
_HOLD_OUT_ONE_IN = 12
_Photos = list[tuple[np.ndarray, int]]


class SignNetwork(nn.Module):
    """A limit's score is the sum of one for its tens and one for its units, so a rare value learns from common ones."""

    def __init__(self) -> None:
        super().__init__()
        self.shapes = nn.Sequential(
            *conv(3, 32, 5, stride=2),
            *conv(32, 40),
            nn.MaxPool2d(2),
            *conv(40, 64),
            *conv(64, 64),
            *conv(64, 96, stride=2),
            *conv(96, 96),
            nn.MaxPool2d(3, 2),
            nn.Flatten(),
            nn.Linear(96 * 4, 160, bias=False),
            nn.BatchNorm1d(160),
            nn.ReLU(),
        )
        self.parts = nn.Linear(160, 1 + 14 + 10)
        sums = torch.zeros(self.parts.out_features, len(LIMITS))
        for index, limit in enumerate(LIMITS):
            sums[[1 + limit // 10, 15 + limit % 10] if limit else 0, index] = 1
        self.sums: torch.Tensor
        self.register_buffer("sums", sums)

    def forward(self, patches: torch.Tensor) -> torch.Tensor:
        return torch.matmul(self.parts(self.shapes(patches)), self.sums)


def build(recipe: Recipe, data: Path) -> Task:
    settings = recipe.settings
    photos = cache(lambda: _photos(data / "gtsrb"))

    @cache
    def rendered() -> Pool:
        count, others = settings["rendered"], [photo for photo, limit in photos()[0] if not limit]
        return pool(settings.get("cache"), f"sign-{count}", lambda: rendered_signs(count, Random(recipe.seed), others))

    def batch(rng: np.random.Generator) -> Batch:
        dice, real = Random(int(rng.integers(2**32))), round(recipe.batch * settings["real_share"])
        drawn = dice.choices(photos()[0], k=real)
        examples = [(photographed(reframed(photo, dice), dice, rng, 0.3), limit) for photo, limit in drawn]
        pictures, limits = rendered()
        examples += [(pictures[row], limits[row]) for row in rng.integers(len(limits), size=recipe.batch - real)]
        inputs, labels = _as_arrays(examples)
        return torch.from_numpy(inputs), torch.from_numpy(labels)

    def loss(network: nn.Module, batch: Batch) -> torch.Tensor:
        return nn.functional.cross_entropy(network(batch[0]), batch[1], label_smoothing=0.005)

    def validate(network: nn.Module) -> dict[str, Any]:
        inputs, labels = _as_arrays(photos()[1])
        logits = predict(network, inputs)
        figures = {"held_out": len(labels), "accuracy": round(float(np.mean(logits.argmax(axis=1) == labels)), 4)}
        # A few hundred photos with hardly a miss can show that the network is too sure, but not that it is too shy.
        temperature = max(1.0, fit_temperature(logits, labels))
        return {"figures": {"gtsrb": figures}, "calibration": {"temperature": temperature}}

    card = {
        "kind": "sign",
        "classes": [str(limit or "") for limit in LIMITS],
        "input": {"shape": [None, 3, SIGN_PX, SIGN_PX], "values": "RGB, less the middle's mean, over its deviation"},
        "data": ["gtsrb", "rendered signs"],
    }
    return Task(SignNetwork(), card, batch, loss, validate)


def _photos(folder: Path) -> tuple[_Photos, _Photos]:
    """Those to train on and those held out. The frames of one sign, named alike up to `_f`, stay together."""
    if not (folder / "labels.tsv").is_file():
        raise InvalidRequest(f"The sign recipe needs {folder / 'labels.tsv'}. docs/data.md says how to make it.")
    parts: tuple[_Photos, _Photos] = ([], [])
    for path, text in labelled_files(folder, "train"):
        held_out = zlib.crc32(path.name.partition("_f")[0].encode()) % _HOLD_OUT_ONE_IN == 0
        parts[held_out].append((decode(path).rgb, int(text or 0)))
    return parts


def _as_arrays(examples: _Photos) -> tuple[np.ndarray, np.ndarray]:
    inputs = np.stack([sign_input(picture) for picture, _ in examples])
    return inputs, np.array([LIMITS.index(limit) for _, limit in examples])
