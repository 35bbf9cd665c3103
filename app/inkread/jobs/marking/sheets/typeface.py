"""Tells print from handwriting: a typeface repeats each digit exactly, and a hand never does."""

from collections import defaultdict
from collections.abc import Iterable

import cv2
import numpy as np

from inkread.reading import Char

# Those that are one piece of ink, and as high as wide or higher.
_WHOLE_SHAPES = "0123456789+*"
_PATCH_PX = 20
# Of a character's height: its box is only roughly known.
_MARGIN = 0.15


class Typeface:
    """The digits of a page's questions, to hold any digit against."""

    def __init__(self, pixels: np.ndarray, chars: Iterable[Char]) -> None:
        self._pixels = pixels
        self._known: dict[str, list[tuple[Char, np.ndarray, float]]] = defaultdict(list)
        for char in chars:
            if char.text in _WHOLE_SHAPES and (found := self._shape(char)):
                self._known[char.text].append((char, *found))

    def likeness(self, char: Char) -> float | None:
        """From 0 to 1, to the most alike other copy of that character. None where the page has no other."""
        others = [(patch, height) for other, patch, height in self._known.get(char.text, ()) if other.box != char.box]
        if not others or not (found := self._shape(char)):
            return None
        own, own_height = found
        return max(float(own @ patch) - max(0, abs(np.log(own_height / height)) - 0.05) for patch, height in others)

    def _shape(self, char: Char) -> tuple[np.ndarray, float] | None:
        """Its ink about its centre of mass, at one size and with a length of 1; and its spread down the page."""
        x, y, width, height = char.box
        margin = round(_MARGIN * height) + 1
        crop = self._pixels[max(0, y - margin) : y + height + margin, max(0, x - margin) : x + width + margin]
        if min(crop.shape[:2]) < 6:
            return None
        grey = cv2.cvtColor(crop, cv2.COLOR_RGB2GRAY).astype(np.float32)
        paper = np.percentile(grey, 80)
        ink = np.clip((paper - grey) / max(1, paper - grey.min()) - 0.2, 0, 1)
        count, labels, stats, _ = cv2.connectedComponentsWithStats((ink > 0.2).view(np.uint8))
        if count < 2:
            return None
        own = (labels == 1 + stats[1:, cv2.CC_STAT_AREA].argmax()).view(np.uint8)
        ink *= cv2.dilate(own, np.ones((3, 3), np.uint8))
        moments = cv2.moments(ink)
        spread = max(1.0, float(np.sqrt(moments["mu02"] / moments["m00"])))
        step = 4.4 * spread / _PATCH_PX
        centre = np.array([moments["m10"], moments["m01"]]) / moments["m00"] - step * (_PATCH_PX - 1) / 2
        warp = np.array([[step, 0, centre[0]], [0, step, centre[1]]])
        smooth = cv2.GaussianBlur(ink, (0, 0), 0.4 * step)
        patch = cv2.warpAffine(smooth, warp, (_PATCH_PX, _PATCH_PX), flags=cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP)
        centred = (patch - patch.mean()).ravel()
        return centred / max(1e-6, float(np.linalg.norm(centred))), spread
