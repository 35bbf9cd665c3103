"""Pictures of the steps from a photo to its writing, for people to look at."""

import cv2
import numpy as np

from inkread.handwriting.detect.maps import BAR, CORE, INK, LEVEL, UPRIGHT, Detection
from inkread.handwriting.glyph.strokes import Page
from inkread.pictures.decode import shrink

_SHOWN_PX = 640
_COLOURS = np.array([(214, 69, 65), (37, 117, 207), (30, 150, 96), (222, 143, 22), (142, 84, 196), (20, 157, 173)])
_MAP_COLOURS = {CORE: (250, 205, 70), LEVEL: _COLOURS[1], UPRIGHT: _COLOURS[1], BAR: _COLOURS[2], INK: (30, 30, 30)}


def stage_pictures(page: Page, detection: Detection | None = None) -> dict[str, np.ndarray]:
    palette = np.full((int(page.labels.max()) + 1, 3), 215, np.uint8)
    palette[0] = 255
    kept = [blob.label for blob in sorted(page.blobs, key=lambda blob: blob.left)]
    palette[kept] = _COLOURS[np.arange(len(kept)) % len(_COLOURS)]
    pictures = {
        "grey": page.view.grey,
        "smoothed": page.smoothed,
        "thresholded": cv2.compare(page.labels, 0, cv2.CMP_EQ),
        "components": palette[page.labels],
    }
    shown = {name: shrink(pixels, _SHOWN_PX) for name, pixels in pictures.items()}
    return shown | ({"finder": _finders_view(shown["grey"], detection)} if detection else {})


def _finders_view(grey: np.ndarray, detection: Detection) -> np.ndarray:
    picture = cv2.cvtColor(cv2.convertScaleAbs(grey, alpha=0.4, beta=150), cv2.COLOR_GRAY2RGB).astype(np.float32)
    for index, colour in _MAP_COLOURS.items():
        chance = cv2.resize(1 / (1 + np.exp(-detection.maps[..., index].clip(-20, 20))), grey.shape[::-1])
        picture += 0.8 * chance[..., None] * (colour - picture)
    return picture.astype(np.uint8)
