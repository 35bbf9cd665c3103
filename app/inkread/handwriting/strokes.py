"""Tells the stroke of a pen from the edge of a sheet or a shadow, which looks the same once it is ink."""

from collections.abc import Sequence

import cv2
import numpy as np

from inkread.handwriting.blobs import Blob
from inkread.handwriting.ink import square
from inkread.handwriting.page import Page, shift

_SHORTEST_PX = 9
_FAINTEST = 18  # Grey levels between a stroke and the paper beside it.


def is_pen_stroke(page: Page, blobs: Sequence[Blob]) -> bool:
    """Whether the largest of these blobs has plainly lighter paper on both sides."""
    blob = max(blobs, key=lambda blob: blob.area)
    reach = 2 + min(6, round(blob.pen / 2))
    ink = page.cut([blob], 2 * reach)
    core = cv2.compare(ink, int(ink.max()) // 2, cv2.CMP_GT)
    ring = cv2.dilate(core, square(4 * reach + 1)) - cv2.dilate(core, square(2 * reach + 1))
    inside, beside = (_grey(page, mask, (blob.left - 2 * reach, blob.top - 2 * reach)) for mask in (core, ring))
    return bool(blob.size >= _SHORTEST_PX and np.quantile(beside, 0.35) - np.quantile(inside, 0.3) > _FAINTEST)


def _grey(page: Page, mask: np.ndarray, corner: tuple[int, int]) -> np.ndarray:
    """The photo under a mask that lies at `corner` of the page. Beyond the photo there is no paper, and so black."""
    to_photo = np.linalg.inv(page.ink_to_original) @ page.to_original @ shift(*corner)
    grey = cv2.warpPerspective(page.ink.smoothed, to_photo, mask.shape[::-1], flags=cv2.WARP_INVERSE_MAP)
    return np.asarray(grey[mask > 0])
