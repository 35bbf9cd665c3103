"""People underline, ring or box a character. Taken for a part of it, such a stroke makes a 5 a 2, and a 1 a 0."""

from dataclasses import replace

from inkread.handwriting.glyph.blobs import Blob, bounds
from inkread.handwriting.glyph.strokes import Page

_FLAT = 3  # An underline, or two that touch, is this many times as wide as high.
_LEAST_RINGED = 0.25  # Of the ring's height. Anything smaller is the dot in a 0.


def without_emphasis(page: Page) -> Page:
    if len(page.blobs) < 2:
        return page
    marks = _ring(page) or _underlines(page.blobs)
    return replace(page, blobs=[blob for blob in page.blobs if blob not in marks])


def _ring(page: Page) -> set[Blob]:
    """A stroke that keeps clear of all the others, and passes them on every side."""
    ring = max(page.blobs, key=lambda blob: blob.size)
    left, top, right, bottom = bounds([blob for blob in page.blobs if blob is not ring])
    x, y, labels = (left + right) // 2, (top + bottom) // 2, page.labels
    sides = labels[y, :left], labels[y, right:], labels[:top, x], labels[bottom:, x]
    is_ring = (
        bottom - top > _LEAST_RINGED * ring.height
        and all(ring.label in side for side in sides)
        and ring.label not in labels[y, left:right]
        and ring.label not in labels[top:bottom, x]
    )
    return {ring} if is_ring else set()


def _underlines(blobs: list[Blob]) -> set[Blob]:
    """The loose foot of a 2 or an E does not reach out at both sides."""
    flat = {blob for blob in blobs if blob.width > _FLAT * blob.height}
    if len(flat) == len(blobs):
        return set()
    left, _, right, bottom = bounds([blob for blob in blobs if blob not in flat])
    return {blob for blob in flat if blob.y > bottom and blob.left < left and right < blob.right}
