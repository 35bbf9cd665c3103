"""Invents digits in many people's styles. Rehearsing them keeps a personal model from forgetting everybody else.

A style is a cluster of training pictures reduced to its mean and the main ways in which they differ from it. No
picture is stored.
"""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from inkread.errors import BadModel
from inkread.handwriting.glyph.normalise import GLYPH_PX
from inkread.paths import shipped

STYLES_FILE = "digit-styles.npz"
VERSION = 1
# Sums of smooth pictures are greyer than ink. This stretch about the middle grey gives them a pen's edges again.
_CONTRAST, _PAPER = 1.25, 0.1


@dataclass(frozen=True)
class Styles:
    labels: np.ndarray
    """A digit, or "" for ink that is none."""
    shares: np.ndarray
    means: np.ndarray
    """Styles x pixels, from 0 to 1."""
    spreads: np.ndarray
    """Styles x directions x pixels: one standard deviation along each."""

    def invent(self, count: int, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
        """`count` glyphs, as the digit network takes them, and their labels."""
        chosen = rng.choice(len(self.labels), count, p=self.shares / self.shares.sum())
        pixels = self.means[chosen]
        for style, spread in enumerate(self.spreads):
            rows = np.flatnonzero(chosen == style)
            pixels[rows] += rng.standard_normal((len(rows), len(spread)), np.float32) @ spread
        pixels /= pixels.max(axis=1, keepdims=True).clip(0.1, 1)
        glyphs = np.clip((pixels - _PAPER) * (255 * _CONTRAST), 0, 255).astype(np.uint8)
        return glyphs.reshape(count, GLYPH_PX, GLYPH_PX), self.labels[chosen]

    def save(self, path: Path) -> None:
        steps = np.abs(self.spreads).max(axis=2, keepdims=True) / 31 + 1e-9
        np.savez_compressed(
            path,
            version=VERSION,
            labels=self.labels,
            shares=self.shares,
            means=np.rint(self.means * 255).astype(np.uint8),
            spreads=np.rint(self.spreads / steps).astype(np.int8),
            steps=steps.astype(np.float32),
        )


def load_styles(path: Path | None = None) -> Styles:
    path = path or shipped("models") / STYLES_FILE
    try:
        with np.load(path) as saved:
            if saved["version"] != VERSION:
                raise ValueError(f"its version is not {VERSION}")
            means = saved["means"] / np.float32(255)
            return Styles(saved["labels"], saved["shares"], means, saved["spreads"] * saved["steps"])
    except Exception as error:  # A broken archive raises nearly anything.
        raise BadModel(f"The file {path} is missing or damaged: {error}.") from error
