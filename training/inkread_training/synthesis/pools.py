"""Generated pictures that take longer to make than to learn from, kept on disk between runs."""

from collections.abc import Callable
from pathlib import Path

import numpy as np

from inkread.store.files import replacing

Pool = tuple[np.ndarray, np.ndarray]
"""Pictures and their labels."""


def pool(folder: str | None, name: str, make: Callable[[], Pool]) -> Pool:
    """What `make` gives, from `folder` if it was made before. With no folder nothing is kept."""
    if not folder:
        return make()
    path = Path(folder) / f"{name}.npz"
    if not path.exists():
        pictures, labels = make()
        path.parent.mkdir(parents=True, exist_ok=True)
        with replacing(path) as file:
            np.savez(file, x=pictures, y=labels)
    with np.load(path) as kept:
        return kept["x"], kept["y"]
