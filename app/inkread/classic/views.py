"""A character's ink as each classic system takes it: 28 x 28 grey, 32 x 32 binary, or 8 x 8 block counts.

scikit-image takes longer to import than a reading takes, so each function imports what it uses.
"""

from dataclasses import dataclass

import numpy as np

from inkread.handwriting.glyph.normalise import (
    GLYPH_BOX_PX,
    GLYPH_PX,
    THINNEST_PEN,
    crop_to_ink,
    full_contrast,
    normalise_glyph,
    pen_width,
    rescale,
    widen,
)

BITMAP_PX = 32
BITMAP_BOX_PX = 28
BLOCK_PX = 4
FULL_BLOCK = BLOCK_PX**2
# The LeNet's rule: this share of a frame is ink. Each try is a share and the multiple of Otsu's threshold that caps it.
THRESHOLD_TRIES = ((0.18, 1.0), (0.16, 1.3), (0.20, 0.7))
VIEW_SIDES = {"glyph": GLYPH_PX, "component": GLYPH_PX, "bitmap": BITMAP_PX, "counts": BITMAP_PX // BLOCK_PX}

# Block counts only tell digits apart by where their ink lies, so a fine pen is widened to most of a block.
_COUNTS_PEN = 0.13
_WORK_PX = 64


@dataclass(frozen=True)
class Framing:
    """Steps that can be switched off, to show what they are for."""

    crop: bool = True
    """Off: the whole picture is scaled to the frame."""
    centre: bool = True
    """Off: the ink stays in the part of the frame where it lay in the picture."""
    vote: bool = True
    """Off: the LeNet sees one threshold, not three."""


USUAL = Framing()


def views_of(ink: np.ndarray, view: str, framing: Framing = USUAL) -> np.ndarray:
    """Bright ink on black to a network's batch, tries x 1 x side x side from 0 to 1. Only `bitmap` has several."""
    if view == "counts":
        return (block_counts(ink, framing) / np.float32(FULL_BLOCK))[None, None]
    if view == "bitmap":
        grey = _framed(ink, BITMAP_PX, BITMAP_BOX_PX, THINNEST_PEN, framing)
        pictures = [histogram_threshold(grey, *rule) for rule in THRESHOLD_TRIES[: None if framing.vote else 1]]
    elif view == "component":
        pictures = [_framed(_binary(ink), GLYPH_PX, GLYPH_BOX_PX, THINNEST_PEN, framing)]
    elif framing.crop and framing.centre:
        pictures = [normalise_glyph(ink)]
    else:
        pictures = [_framed(ink, GLYPH_PX, GLYPH_BOX_PX, THINNEST_PEN, framing)]
    return np.asarray(pictures, np.float32)[:, None] / np.float32(255)


def block_counts(ink: np.ndarray, framing: Framing = USUAL) -> np.ndarray:
    """The on-pixels, 0 to 16, in each 4 x 4 block of a 32 x 32 bitmap."""
    from skimage.measure import block_reduce

    bitmap = _binary(_framed(ink, BITMAP_PX, BITMAP_PX - 2, _COUNTS_PEN, framing)) > 0
    return np.asarray(block_reduce(bitmap, BLOCK_PX, np.sum), np.uint8)


def histogram_threshold(grey: np.ndarray, share: float, cap: float = 1.0) -> np.ndarray:
    """The strongest `share` of the pixels is ink, but none weaker than Otsu's threshold: that floods a thin stroke."""
    from skimage.filters import threshold_otsu

    rank = int(grey.size * (1 - share))
    by_share = int(np.partition(grey, rank, axis=None)[rank]) - 1
    return _above(grey, max(by_share, min(float(threshold_otsu(grey)) * cap, 254)))


def _binary(ink: np.ndarray) -> np.ndarray:
    return _above(ink, int(ink.max()) * 0.4)


def _above(grey: np.ndarray, threshold: float) -> np.ndarray:
    return np.asarray((grey > threshold) * np.uint8(255))


def _framed(ink: np.ndarray, side: int, box: int, pen: float, framing: Framing) -> np.ndarray:
    frame = np.zeros((side, side), np.uint8)
    mark = crop_to_ink(ink)
    if mark.size == 0:
        return frame
    size = box if framing.crop else max(1.0, side * max(mark.shape) / max(ink.shape))
    mark = full_contrast(rescale(mark, _WORK_PX / max(mark.shape)))
    mark = widen(mark, pen * _WORK_PX - pen_width(mark))
    mark = full_contrast(rescale(mark, size / max(mark.shape)))
    middle = np.full(2, (side - 1) / 2)
    if not framing.centre:
        middle += (_centre_of_mass(ink) - np.array(ink.shape) / 2) * side / max(ink.shape)
    top, left = np.clip(np.round(middle - _centre_of_mass(mark)), 0, side - np.array(mark.shape)).astype(int)
    frame[top : top + mark.shape[0], left : left + mark.shape[1]] = mark
    return frame


def _centre_of_mass(ink: np.ndarray) -> np.ndarray:
    """Row and column."""
    from skimage.measure import centroid

    return np.asarray(centroid(ink)) if ink.any() else np.zeros(2)
