"""Separates ink from paper, whatever their colours and the light."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

import cv2
import numpy as np

# The paper and the light vary slowly, so they are estimated at this size.
_SMALL_PX = 256
# Sides of the squares, at that size, with which strokes are painted over to leave bare paper.
_KERNELS_PX = (5, 9, 17, 33, 65)
# Ink that darkens its paper by less than this (of 255) is lost in JPEG's own errors.
FAINTEST = 14
# A picture narrower than this is a crop of one row, and no view of a sheet.
CROP_PX = 100
# A ground is flat if it varies by no more than this. Unless this share of it is exact, it is still a photo's.
_FLAT, _EXACT_SHARE = 4, 0.7


@dataclass(frozen=True)
class Ink:
    strength: np.ndarray
    """uint8: how much darker than its paper each pixel is."""
    noise: int
    """The strength that bare paper reaches."""
    smoothed: np.ndarray


def as_grey(pixels: np.ndarray) -> tuple[np.ndarray, bool]:
    """With the ink dark; and whether it is a photo, not a drawing or a clean scan."""
    distance = _distance_from_flat_ground(pixels)
    if distance is not None:
        return cv2.bitwise_not(distance), _has_grain(distance)
    luma = pixels if pixels.ndim == 2 else cv2.cvtColor(pixels, cv2.COLOR_RGB2GRAY)
    light_ink = _ink_is_light(luma)
    grey = luma
    if pixels.ndim == 3:
        # A yellow or orange pen is hardly darker than paper, except in one channel.
        extreme = cv2.max if light_ink else cv2.min
        red, green, blue = cv2.split(pixels)
        grey = cv2.addWeighted(luma, 0.65, extreme(extreme(red, green), blue), 0.35, 0)
    return cv2.bitwise_not(grey) if light_ink else grey, True


def extract_ink(grey: np.ndarray, is_photo: bool) -> Ink:
    if not is_photo:
        return Ink(cv2.bitwise_not(grey), 4, grey)
    smoothed = cv2.GaussianBlur(grey, (3, 3), 0.8 if min(grey.shape) > CROP_PX else 0.5)
    strength = _darkening(smoothed, _enlarged(_paper(smoothed), grey.shape))
    low, level, high, top = _quantiles(strength, 0.1, 0.4, 0.6, 0.998)
    # Four deviations of the grain. The wider span is steadier, but reaches into the ink of a bold, tight digit.
    noise = round(min(2.6 * (high - low), 5 * (level - low) + 6)) + 4
    if top - level > max(0.9 * noise, 70):
        # A printed pattern is broad, but has none of grain's rare peaks. What stands well above it is ink.
        noise = min(noise, round(0.48 * (top - level)))
    return Ink(cv2.subtract(strength, level), noise, smoothed)


@cache
def square(side: int) -> np.ndarray:
    return np.ones((side, side), np.uint8)


def reduced(image: np.ndarray, max_side: int, darkest: bool = False) -> np.ndarray:
    """Smaller by a whole factor: each pixel is the mean of its block, or the darkest of it."""
    factor = -(-max(image.shape[:2]) // max_side)
    if factor == 1:
        return image
    height, width = (max(1, side // factor) for side in image.shape[:2])
    if darkest:
        return cv2.resize(cv2.erode(image, square(factor)), (width, height), interpolation=cv2.INTER_NEAREST_EXACT)
    return cv2.resize(image[: height * factor, : width * factor], (width, height), interpolation=cv2.INTER_AREA)


def _enlarged(small: np.ndarray, shape: tuple[int, ...]) -> np.ndarray:
    """Undoes `reduced`, which left off what did not fill a block. Stretching over that would shift a sheet's edge."""
    factor = -(-max(shape) // _SMALL_PX)
    height, width = (min(whole, part * factor) for whole, part in zip(shape, small.shape, strict=True))
    large = cv2.resize(small, (width, height))
    return cv2.copyMakeBorder(large, 0, shape[0] - height, 0, shape[1] - width, cv2.BORDER_REPLICATE)


def _quantiles(image: np.ndarray, *shares: float) -> list[int]:
    step = max(1, round((image.size / 20_000) ** 0.5))
    counts = cv2.calcHist([np.ascontiguousarray(image[::step, ::step])], [0], None, [256], [0, 256]).ravel().cumsum()
    return [int(counts.searchsorted(share * counts[-1])) for share in shares]


def _distance_from_flat_ground(pixels: np.ndarray) -> np.ndarray | None:
    """Where the ground is one exact colour, as in a drawing, any other colour is ink."""
    steps = [max(1, side // 24) for side in pixels.shape[:2]]
    sample = pixels[:: steps[0], :: steps[1]].reshape(-1, pixels.size // (pixels.shape[0] * pixels.shape[1]))
    for ground, share in _likely_grounds(pixels, sample):
        lowest, highest = (tuple(value + slack for value in ground) for slack in (-_FLAT, _FLAT))
        if cv2.countNonZero(cv2.inRange(sample[None], lowest, highest)) < share * len(sample):
            continue
        distance = cv2.absdiff(pixels, (*map(float, ground), 0.0, 0.0, 0.0)[:4]).reshape(pixels.shape)
        if distance.ndim == 3:
            red, green, blue = cv2.split(distance)
            distance = cv2.max(cv2.max(red, green), blue)
        if _is_only_strokes(distance):
            return distance
    return None


def _has_grain(distance: np.ndarray) -> bool:
    """Evenly lit paper is nearly flat, but nobody meant its specks."""
    sample = distance[:: max(1, len(distance) // 24), :: max(1, distance.shape[1] // 24)]
    return bool(np.count_nonzero(sample <= 1) < _EXACT_SHARE * np.count_nonzero(sample <= _FLAT))


def _likely_grounds(pixels: np.ndarray, sample: np.ndarray) -> Iterator[tuple[list[int], float]]:
    """Each colour, with the share of the picture that it must cover."""
    # A bold digit that is cropped tight can cover more than its ground does, but not the corners.
    corners = pixels[:: len(pixels) - 1, :: pixels.shape[1] - 1].reshape(4, -1).tolist()
    if all(max(channel) - min(channel) <= 4 for channel in zip(*corners, strict=True)):
        yield corners[0], 0.25
    yield np.sort(sample, axis=0)[len(sample) // 2].tolist(), 0.5


def _is_only_strokes(distance: np.ndarray) -> bool:
    """False where the rest holds a shadow, or is a whole sheet that lies on the flat ground."""
    small = reduced(distance, 96)
    peak = int(small.max())
    if peak == 0:
        return True
    # A shadow is smooth and far from anything strong; a pale stroke is not smooth.
    near_strong = cv2.dilate(cv2.compare(small, peak * 0.5, cv2.CMP_GT), square(7))
    shade = cv2.subtract(cv2.compare(cv2.erode(small, square(3)), 8, cv2.CMP_GT), near_strong)
    if cv2.countNonZero(shade) > 0.01 * small.size:
        return False
    solid = cv2.compare(small, peak * 0.3, cv2.CMP_GT)
    outline = max(cv2.findContours(solid, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)[0], key=cv2.contourArea)
    short, long = sorted(cv2.minAreaRect(outline)[1])
    area = cv2.contourArea(outline)
    broad = short > max(0.25 * min(small.shape), 0.3 * long) and area > 0.12 * small.size
    return not (broad and area > 0.85 * short * long and cv2.countNonZero(solid) > 0.85 * area)


def _ink_is_light(luma: np.ndarray) -> bool:
    """Ink is the side to which pixels stray far from their neighbourhood's median."""
    small = reduced(luma, 128)
    if _quantiles(small, 0.3)[0] > 150 or min(small.shape) < 3:
        return False
    lighter, darker = _strays(small, 25)
    if lighter <= 1.5 * darker:
        return False
    # A page of fine writing has vanished from so small a picture, which leaves patches of light to decide.
    lighter, darker = _strays(reduced(luma, 700), 9)
    return min(luma.shape) < 400 or darker < 2 * lighter


def _strays(grey: np.ndarray, side: int) -> tuple[float, float]:
    side = max(3, min(side, min(grey.shape)) | 1)
    median = cv2.medianBlur(grey, side)
    # A bright sheet's corners stray too. So whatever is broad and bright is grown until it covers them, even if tilted.
    sheet = cv2.dilate(cv2.erode(grey, square(side // 2 + 2)), square(side + 6))
    lighter = cv2.subtract(grey, cv2.max(median, sheet))
    darker = cv2.min(cv2.subtract(median, grey), cv2.morphologyEx(grey, cv2.MORPH_BLACKHAT, square(side // 2 + 2)))
    return cv2.norm(lighter), cv2.norm(darker)


def _darkening(grey: np.ndarray, paper: np.ndarray) -> np.ndarray:
    # A share of the paper's brightness is the same in light and in shade. Near black it would be all noise.
    return cv2.divide(cv2.subtract(paper, grey), cv2.max(paper, 70), scale=255)


def _paper(smoothed: np.ndarray) -> np.ndarray:
    """The paper as the smallest kernel that covers the strokes sees it.

    The smaller the kernel, the more closely it follows shadows. It covers the strokes once it explains as much of the
    sharp edges as the largest.
    """
    small, darkest = reduced(smoothed, _SMALL_PX), reduced(smoothed, _SMALL_PX, darkest=True)
    sides = [side for side in _KERNELS_PX if side <= max(9, 0.8 * min(small.shape))]
    papers = [_painted_over(small, side) for side in sides]
    inks = [_darkening(darkest, paper).astype(np.float32) for paper in papers]
    sharpness = _darkening(darkest, cv2.dilate(small, square(3))).astype(np.float32)
    weight = cv2.pow(cv2.min(sharpness, inks[-1]), 3)
    # Capped, because a stroke within a shadow is darker to the largest kernel by the shadow too.
    scores = [float(cv2.sumElems(cv2.min(ink, 1.2 * sharpness) * weight)[0]) for ink in inks]
    enough = next(index for index, score in enumerate(scores) if score >= 0.8 * scores[-1])
    return papers[min(enough + 1, len(papers) - 1)]


def _painted_over(small: np.ndarray, side: int) -> np.ndarray:
    # Repeating the border keeps whatever dark thing reaches in from outside, such as a table top, in the ground.
    padded = cv2.copyMakeBorder(small, side, side, side, side, cv2.BORDER_REPLICATE)
    # Eroding one pixel further keeps the edge of such a thing from passing for a stroke.
    return np.ascontiguousarray(cv2.erode(cv2.dilate(padded, square(side)), square(side + 2))[side:-side, side:-side])
