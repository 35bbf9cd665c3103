"""Smooth noise, for grain, stains and uneven light."""

import cv2
import numpy as np


def cloud(shape: tuple[int, ...], cell_px: float, rng: np.random.Generator) -> np.ndarray:
    """Smooth noise from 0 to 1."""
    cells = rng.random((int(shape[0] / cell_px) + 2, int(shape[1] / cell_px) + 2), np.float32)
    return cv2.resize(cells, (shape[1], shape[0]))
