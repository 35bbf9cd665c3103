"""A picture's ink in connected strokes: for a drawn character, the classic systems and the Learn tab."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import cv2
import numpy as np

from inkread.errors import EmptyImage
from inkread.handwriting.detect.maps import INK, Detection
from inkread.handwriting.detect.scale import find
from inkread.handwriting.glyph.blobs import Blob, bounds, find_blobs, threshold
from inkread.handwriting.glyph.ink import extract_ink, square
from inkread.handwriting.view import View, view_of
from inkread.networks.registry import Network, load_network
from inkread.paths import shipped
from inkread.pictures.decode import Box, Picture

# Enough for some forty lines of writing. A page of smaller writing is decoded again, larger.
WORK_PX = 1280


@dataclass(frozen=True)
class Page:
    view: View
    smoothed: np.ndarray
    strength: np.ndarray
    """uint8: how much darker than its paper the writing is."""
    labels: np.ndarray
    blobs: list[Blob]

    def cut(self, blobs: Sequence[Blob], margin: int = 0) -> np.ndarray:
        """These blobs alone, with their soft edges, bright on black: their bounding box and `margin` around it."""
        left, top, right, bottom = bounds(blobs)
        height, width = self.labels.shape
        window = np.s_[max(0, top - margin) : bottom + margin, max(0, left - margin) : right + margin]
        labels = self.labels[window]
        own = _has_label(labels, [blob.label for blob in blobs])
        near = cv2.dilate(own.view(np.uint8), square(2 * min(6, 1 + (bottom - top) // 24) + 1)).view(bool)
        ink = self.strength[window] * (own | (near & (labels == 0)))
        missing = (margin - top, bottom + margin - height, margin - left, right + margin - width)
        return cv2.copyMakeBorder(ink, *(max(0, side) for side in missing), cv2.BORDER_CONSTANT, value=0)


def page_of(view: View, detection: Detection | None = None) -> Page:
    """With a `detection`, only the ink that it takes for writing."""
    ink = extract_ink(view.grey, view.is_photo)
    strength = ink.strength
    if detection:
        size = round(detection.maps.shape[1] * detection.cell[0]), round(len(detection.maps) * detection.cell[1])
        writing = cv2.resize(cv2.convertScaleAbs(np.maximum(detection.maps[..., INK] + 6, 0), alpha=10), size)
        strength = strength & cv2.compare(writing[: len(strength), : strength.shape[1]], 45, cv2.CMP_GT)
    return Page(
        view, ink.smoothed, strength, *find_blobs(strength, threshold(strength, ink.noise, view.is_photo), ink.noise)
    )


def find_writing(picture: Picture, region: Box | None = None) -> Page:
    """Raises EmptyImage where there is none."""
    view = view_of(picture, region)
    page = page_of(view, find(view.grey, _shipped_finder()) if view.is_photo else None)
    if not page.blobs:
        raise EmptyImage
    return page


@cache
def _shipped_finder() -> Network:
    return load_network(shipped("models") / "finder.onnx")


def _has_label(labels: np.ndarray, wanted: list[int]) -> np.ndarray:
    """As np.isin, whose set-up costs more than the whole work on a character."""
    if len(wanted) == 1:
        return np.asarray(labels == wanted[0])
    table = np.zeros(max(wanted) + 2, bool)
    table[wanted] = True
    return table.take(labels, mode="clip")
