"""Pictures of the steps from a photo to its blobs, for people to look at."""

import cv2
import numpy as np

from inkread.handwriting.page import Page
from inkread.pictures.decode import shrink

_SHOWN_PX = 640
_COLOURS = np.array([(214, 69, 65), (37, 117, 207), (30, 150, 96), (222, 143, 22), (142, 84, 196), (20, 157, 173)])


def stage_pictures(page: Page) -> dict[str, np.ndarray]:
    palette = np.full((int(page.labels.max()) + 1, 3), 215, np.uint8)
    palette[0] = 255
    kept = [blob.label for blob in sorted(page.blobs, key=lambda blob: blob.left)]
    palette[kept] = _COLOURS[np.arange(len(kept)) % len(_COLOURS)]
    pictures = {
        "grey": page.ink.grey,
        "smoothed": page.ink.smoothed,
        "thresholded": cv2.compare(page.labels, 0, cv2.CMP_EQ),
        "components": palette[page.labels],
    }
    return {name: shrink(pixels, _SHOWN_PX) for name, pixels in pictures.items()}
