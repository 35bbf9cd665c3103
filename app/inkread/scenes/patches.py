"""Pieces of a photo as the sign and code networks take them, in training and in serving alike."""

import cv2
import numpy as np

from inkread.pictures.decode import Box

SIGN_PX = 40
# Width and height. Every code is stretched to this; a frame is 4 px wide, which leaves room for 10 digits.
CODE_SIZE_PX = (112, 40)
# Contrast below this many grey levels is noise, and is not amplified any further.
_SIGN_NOISE_LEVELS = 2.0
_CODE_NOISE_LEVELS = 20.0
_FAINTEST_SHARE = 0.2
_PLAIN_LEVELS = 24


def resized(pixels: np.ndarray, size: tuple[int, int]) -> np.ndarray:
    shrinking = pixels.shape[1] > size[0] or pixels.shape[0] > size[1]
    return cv2.resize(pixels, size, interpolation=cv2.INTER_AREA if shrinking else cv2.INTER_CUBIC)


def window(pixels: np.ndarray, centre: tuple[float, float], size: tuple[float, float]) -> np.ndarray:
    """The pixels around a point. What lies outside the picture repeats its edge."""
    width, height = (max(2, round(side)) for side in size)
    return cv2.getRectSubPix(pixels, (width, height), (float(centre[0]) - 0.5, float(centre[1]) - 0.5))


def sign_input(rgb: np.ndarray) -> np.ndarray:
    """3 x 40 x 40, levelled on the middle, so that a sign in shadow against a bright sky keeps its digits."""
    patch = resized(rgb, (SIGN_PX, SIGN_PX)).astype(np.float32)
    middle = patch[SIGN_PX // 4 : -SIGN_PX // 4, SIGN_PX // 4 : -SIGN_PX // 4]
    return np.clip((patch - middle.mean()) / (middle.std() + _SIGN_NOISE_LEVELS), -3, 3).transpose(2, 0, 1)


def code_ink(rgb: np.ndarray) -> np.ndarray:
    """uint8, 40 x 112: how far each pixel is from the colour of the ground, whatever the two colours are."""
    patch = resized(rgb, CODE_SIZE_PX).astype(np.float32)
    distance = np.linalg.norm(patch - np.median(patch[::2, ::2].reshape(-1, 3), axis=0), axis=2)
    # Specks can be far stronger than the digits, so the level is that of the bulk of the ink, and they saturate.
    bulk, strongest = np.percentile(distance, (90, 99))
    level = float(max(bulk, _FAINTEST_SHARE * strongest, _CODE_NOISE_LEVELS))
    return np.asarray(255 * np.tanh(distance / level), np.uint8)


def straightened(pixels: np.ndarray, corners: np.ndarray, size: tuple[int, int]) -> np.ndarray:
    """The four-sided piece with these corners, clockwise from its top left, seen from the front."""
    # A warp does not average, so it is done near the piece's own size and the result scaled.
    factor = int(np.clip(np.linalg.norm(corners[3] - corners[0]) // size[1], 1, 8))
    width, height = size[0] * factor, size[1] * factor
    target = np.array([[0, 0], [width, 0], [width, height], [0, height]], np.float32)
    matrix = cv2.getPerspectiveTransform(corners.astype(np.float32), target)
    piece = cv2.warpPerspective(pixels, matrix, (width, height), flags=cv2.INTER_CUBIC, borderMode=cv2.BORDER_REPLICATE)
    return piece if factor == 1 else resized(piece, size)


def without_margin(rgb: np.ndarray) -> Box:
    """Where a code is, if a wide, plain margin surrounds it, as in a screenshot. Otherwise the whole picture."""
    height, width = rgb.shape[:2]
    corner = rgb[0, 0].astype(float)
    x, y, w, h = cv2.boundingRect(255 - cv2.inRange(rgb, corner - _PLAIN_LEVELS, corner + _PLAIN_LEVELS))
    if w == 0 or (h > 0.5 * height and w > 0.4 * width):
        return 0, 0, width, height
    left, top = max(0, x - h // 6), max(0, y - h // 8)
    return left, top, min(width, x + w + h // 6) - left, min(height, y + h + h // 8) - top
