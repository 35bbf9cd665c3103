"""Cuts a fraction's bar free of the characters that touch it."""

from dataclasses import replace

import cv2
import numpy as np

from inkread.handwriting.blobs import Blob, usual_height
from inkread.handwriting.page import Page

# In heights of a character: how close to its bar a numerator stands, and how large it is at least.
_NEAR, _TALL = 0.7, 0.6


def with_bars_freed(page: Page) -> Page | None:
    """None where nothing looks so. A 1 with a foot does too, so the caller must see which page reads better."""
    height, strength = usual_height(page.blobs), None
    for blob in page.blobs:
        if min(blob.width, blob.height) > _TALL * height and (seam := _seam(page, blob, height)) is not None:
            strength = page.strength.copy() if strength is None else strength
            strength[blob.top : blob.bottom, blob.left : blob.right][seam] = 0
    return None if strength is None else replace(page, strength=strength).with_blobs()


def _seam(page: Page, blob: Blob, height: float) -> np.ndarray | None:
    """The pixels above and below a level stroke that juts out at both sides of the rest of its blob.

    None unless a character stands both over and under it.
    """
    own = (page.labels[blob.top : blob.bottom, blob.left : blob.right] == blob.label).view(np.uint8)
    level = np.ones((1, int(min(0.75 * blob.width, 1.5 * height)) | 1), np.uint8)
    bar = own & cv2.morphologyEx(cv2.dilate(own, np.ones((3, 1), np.uint8)), cv2.MORPH_OPEN, level, borderValue=0)
    band = cv2.dilate(bar, np.ones((5, 1), np.uint8))
    away = own > cv2.dilate(band, np.ones((2 * round(blob.pen / 2) + 1,) * 2, np.uint8))
    left, top, width, tall = cv2.boundingRect(away.view(np.uint8))
    if not bar.any() or min(left, blob.width - left - width) < 0.05 * blob.width:
        return None
    y = blob.top + float(bar.nonzero()[0].mean())
    spans = [
        (other.top, other.bottom) for other in page.blobs if other is not blob and blob.left < other.x < blob.right
    ]
    spans.append((blob.top + top, blob.top + top + tall))
    above = any(y - end < _NEAR * height and min(end, y) - start > _TALL * height for start, end in spans)
    below = any(start - y < _NEAR * height and end - max(start, y) > _TALL * height for start, end in spans)
    return (band & own) > bar if above and below else None
