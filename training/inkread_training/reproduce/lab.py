"""What the experiments share: the data folder, and the one training loop on plain arrays."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from torch import nn

from inkread.errors import InvalidRequest
from inkread_training.data import HOW_TO_GET_DATA, load_glyphs
from inkread_training.recipe import Recipe
from inkread_training.task import build_task, predict
from inkread_training.tasks.arrays import ARRAYS
from inkread_training.train import load_checkpoint, train

_QUICK_SHARE = 0.05


@dataclass(frozen=True)
class Samples:
    x: np.ndarray
    y: np.ndarray

    def __len__(self) -> int:
        return len(self.y)

    def __getitem__(self, rows: slice | np.ndarray) -> "Samples":
        return Samples(self.x[rows], self.y[rows])

    def right(self, network: nn.Module) -> np.ndarray:
        return np.asarray(predict(network, self.x).argmax(axis=1) == self.y)


@dataclass(frozen=True)
class Lab:
    data: Path
    scratch: Path
    quick: bool = False

    def glyphs(self, name: str, split: str) -> tuple[list[np.ndarray], np.ndarray]:
        glyphs = load_glyphs(self._present(self.data / name), split)
        return glyphs.images, glyphs.labels

    def optdigits(self, half: int) -> Samples:
        path = self._present(self.data / "optdigits" / f"half{half}.csv")
        try:
            rows = np.loadtxt(path, delimiter=",", dtype=np.int64, encoding="utf-8-sig", ndmin=2)
            return Samples((rows[:, :-1] / np.float32(16)).astype(np.float32).reshape(len(rows), 1, 8, 8), rows[:, -1])
        except ValueError as error:
            raise InvalidRequest(f"{path} must hold 64 counts and a label on each line: {error}") from error

    def fit(self, recipe: Recipe, samples: Samples) -> nn.Module:
        """A recipe whose name was fitted before goes on from there."""
        if self.quick:
            recipe = replace(recipe, steps=max(1, round(recipe.steps * _QUICK_SHARE)))
        run = self.scratch / recipe.name
        run.mkdir(exist_ok=True)
        np.savez(run / ARRAYS, x=samples.x, y=samples.y)
        train(recipe, run, run)
        network = build_task(recipe, run).network
        network.load_state_dict(load_checkpoint(run)["weights"])
        return network.eval()

    def _present(self, path: Path) -> Path:
        if not path.exists():
            raise InvalidRequest(f"There is no {path}.{HOW_TO_GET_DATA}")
        return path


def epochs(count: int, samples: Samples, batch: int) -> int:
    """As a number of steps."""
    return max(1, count * len(samples) // batch)
