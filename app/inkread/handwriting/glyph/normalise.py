"""One character's ink as the glyph networks take it: cropped, downsampled and centred on its centre of mass."""

import cv2
import numpy as np

GLYPH_PX = 28
# MNIST fits each digit into 20 px of a 28 px frame; the margin leaves room to centre a lopsided digit.
GLYPH_BOX_PX = 20
# A hairline would fade into aliasing at 20 px, so pens are widened to this share of the character's size.
THINNEST_PEN = 0.07
# Pens are measured and widened at this size, whatever the picture's.
_WORK_PX = 60


def crop_to_ink(ink: np.ndarray) -> np.ndarray:
    """The bounding box of what is at least a quarter as strong as the strongest ink; empty if there is none."""
    x, y, width, height = cv2.boundingRect(cv2.threshold(ink, int(ink.max()) // 4, 255, cv2.THRESH_BINARY)[1])
    return ink[y : y + height, x : x + width]


def pen_width(ink: np.ndarray) -> float:
    """In pixels: a stroke's area is its width times half its outline."""
    padded = cv2.copyMakeBorder(ink, 1, 1, 1, 1, cv2.BORDER_CONSTANT, value=0)
    outline = cv2.norm(padded[1:], padded[:-1], cv2.NORM_L1) + cv2.norm(padded[:, 1:], padded[:, :-1], cv2.NORM_L1)
    # Steps along the axes overstate a curved outline by 4/pi.
    return float(2 * cv2.sumElems(ink)[0] / max(1.0, outline * np.pi / 4))


def widen(ink: np.ndarray, by_px: float) -> np.ndarray:
    """Thicken each stroke. The picture grows to hold it."""
    size = round(by_px) + 1
    if size < 2:
        return ink
    padded = cv2.copyMakeBorder(ink, size // 2, size // 2, size // 2, size // 2, cv2.BORDER_CONSTANT, value=0)
    return cv2.dilate(
        padded, cv2.getStructuringElement(cv2.MORPH_ELLIPSE if size > 3 else cv2.MORPH_RECT, (size, size))
    )


def rescale(ink: np.ndarray, factor: float) -> np.ndarray:
    size = max(1, round(ink.shape[1] * factor)), max(1, round(ink.shape[0] * factor))
    return cv2.resize(ink, size, interpolation=cv2.INTER_AREA if factor < 0.75 else cv2.INTER_LINEAR)


def full_contrast(ink: np.ndarray) -> np.ndarray:
    return cv2.convertScaleAbs(ink, alpha=255 / max(1, int(ink.max())))


def normalise_glyph(ink: np.ndarray) -> np.ndarray:
    """uint8 bright ink on black, of any size, to 28 x 28."""
    ink = crop_to_ink(ink)
    if ink.size == 0:
        return np.zeros((GLYPH_PX, GLYPH_PX), np.uint8)
    ink = full_contrast(rescale(ink, _WORK_PX / max(ink.shape)))
    ink = widen(ink, THINNEST_PEN * _WORK_PX - pen_width(ink))
    ink = full_contrast(rescale(ink, GLYPH_BOX_PX / max(ink.shape)))
    moments = cv2.moments(ink)
    mass, middle = max(moments["m00"], 1), (GLYPH_PX - 1) / 2
    left = min(max(round(middle - moments["m10"] / mass), 0), GLYPH_PX - ink.shape[1])
    top = min(max(round(middle - moments["m01"] / mass), 0), GLYPH_PX - ink.shape[0])
    frame = np.zeros((GLYPH_PX, GLYPH_PX), np.uint8)
    frame[top : top + ink.shape[0], left : left + ink.shape[1]] = ink
    return frame


def restyled(ink: np.ndarray) -> list[np.ndarray]:
    """The same character as a slightly different hand would have written it, for a network to vote on."""
    ink = rescale(ink, _WORK_PX / max(ink.shape))
    size = np.array([2 * _WORK_PX, 2 * _WORK_PX])
    hands: list[list[list[float]]] = [
        [[1, 0.15], [0, 1]],
        [[1, -0.15], [0, 1]],
        [[1.15, 0], [0, 1]],
        [[0.87, 0], [0, 1]],
    ]
    hands += [[[1, turn], [-turn, 1]] for turn in (0.1, -0.1)]
    warps = (np.column_stack([hand, size / 2 - np.dot(hand, ink.shape[::-1]) / 2]) for hand in hands)
    return [cv2.warpAffine(ink, warp, size.tolist()) for warp in warps]


def as_input(images: np.ndarray | list[np.ndarray]) -> np.ndarray:
    """Equal-sized uint8 pictures as a network's batch: N x 1 x height x width, from 0 to 1."""
    return np.asarray(images, np.float32)[:, None] / np.float32(255)
