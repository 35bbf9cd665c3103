"""What a camera in a moving car makes of a sign: distance, angle, shade, glare, blur and noise."""

from collections.abc import Sequence
from random import Random

import cv2
import numpy as np

from inkread.scenes.patches import SIGN_PX, resized
from inkread_training.synthesis.sign_faces import limit_face, other_face, random_limit
from inkread_training.synthesis.typefaces import find_fonts

SCENE_PX = 56
# The lettering of real roads is listed twice, and so drawn twice as often.
ROAD_FONTS = (
    *("RG2014C", "RG2014D", "RG2014E", "RG2014EM", "OSP-DIN", "routed-gothic") * 2,
    *("RG2014B", "routed-gothic-narrow", "LiberationSans-Bold", "LiberationSans-Regular", "LiberationSansNarrow-Bold"),
    *("DejaVuSansCondensed", "DejaVuSans-Bold", "OpenSans-Semibold", "Carlito-Bold", "NimbusSansNarrow-Regular"),
)
_PHOTOS_A_FACE = 4


def backdrop(rng: Random, photos: Sequence[np.ndarray]) -> np.ndarray:
    """Sky, foliage or a wall with poles and branches, or a piece of one of the photos, which hold no limit."""
    if rng.random() < 0.4:
        photo = rng.choice(photos)
        h, w = (max(3, int(side * rng.uniform(0.15, 0.5))) for side in photo.shape[:2])
        top, left = rng.choice((0, photo.shape[0] - h)), rng.randint(0, photo.shape[1] - w)
        return resized(photo[top : top + h, left : left + w], (SCENE_PX, SCENE_PX))
    cells = rng.choice((1, 2, 3, 6, 14, 28))
    grain = np.frombuffer(rng.randbytes(cells * cells), np.uint8).reshape(cells, cells, 1) / 255 - 0.5
    level = rng.uniform(10, 240)
    tint = np.array([level + rng.gauss(0, 28) for _ in range(3)])
    scene = resized(np.clip(tint + grain * rng.uniform(0, 170), 0, 255).astype(np.uint8), (SCENE_PX, SCENE_PX))
    for _ in range(rng.randint(0, 5)):
        ends, grey = [rng.randint(-10, SCENE_PX + 10) for _ in range(4)], rng.randint(0, 255)
        cv2.line(scene, ends[:2], ends[2:], [grey + rng.gauss(0, 30) for _ in range(3)], rng.randint(1, 8), cv2.LINE_AA)
    return scene


def mounted(face: np.ndarray, scene: np.ndarray, rng: Random, shift: tuple[float, float] = (0, 0)) -> np.ndarray:
    """The face in front of the scene, near its middle or `shift` of its own size away from there."""
    size = rng.uniform(0.58, 0.98) if rng.random() < 0.8 else rng.uniform(0.5, 1.12)
    squeeze = 1 - 0.4 * rng.random() ** 3
    side = round(size * SCENE_PX)
    face = resized(face, (round(side * squeeze), side))
    middle = np.array(face.shape[1::-1]) / 2
    matrix = cv2.getRotationMatrix2D(middle, rng.gauss(0, 5), 1)
    matrix[1, 0] += rng.gauss(0, 0.06)
    place = [SCENE_PX * (0.5 + rng.gauss(0, 0.035)) + away * side for away in shift]
    matrix[:, 2] = place - matrix[:, :2] @ middle
    placed = cv2.warpAffine(face, matrix, (SCENE_PX, SCENE_PX)).astype(np.float32)
    light = rng.uniform(0.3, 1) if rng.random() < 0.5 else 1
    return (placed[..., :3] * light + scene * (1 - placed[..., 3:] / 255)).clip(0, 255).astype(np.uint8)


def reframed(photo: np.ndarray, rng: Random) -> np.ndarray:
    """A real crop, as if cut a little differently."""
    photo = resized(photo, (SCENE_PX, SCENE_PX))
    matrix = cv2.getRotationMatrix2D((SCENE_PX / 2, SCENE_PX / 2), rng.gauss(0, 5), rng.uniform(0.82, 1.22))
    matrix += np.array([[rng.gauss(0, spread) for spread in (0.025, 0.025, 1.5)] for _ in range(2)])
    return cv2.warpAffine(photo, matrix, (SCENE_PX, SCENE_PX), flags=cv2.INTER_CUBIC, borderMode=cv2.BORDER_REPLICATE)


def photographed(scene: np.ndarray, rng: Random, noise: np.random.Generator, harshness: float = 1) -> np.ndarray:
    """`harshness` is the chance of each fault against its usual one; a real photo has faults of its own."""
    pixels = scene.astype(np.float32)
    if rng.random() < 0.15:  # A branch, a sticker or a shadow.
        over, ends = pixels.copy(), [rng.randint(0, SCENE_PX) for _ in range(4)]
        cv2.line(over, ends[:2], ends[2:], [rng.choice((10, 60, 230))] * 3, rng.randint(1, 3))
        pixels += (over - pixels) * rng.uniform(0.3, 1)
    if rng.random() < 0.4:
        pixels *= resized(noise.uniform(0.5, 1.25, (3, 3)).astype(np.float32), (SCENE_PX, SCENE_PX))[..., None]
    if rng.random() < 0.3 * harshness:
        streak = np.zeros((7, 7), np.float32)
        dx, dy = rng.randint(-3, 3), rng.randint(-2, 2)
        cv2.line(streak, (3 - dx, 3 - dy), (3 + rng.choice((0, dx)), 3 + rng.choice((0, dy))), 1)
        pixels = cv2.filter2D(pixels, -1, streak / streak.sum())
    if rng.random() < 0.6 * harshness:
        pixels = cv2.GaussianBlur(pixels, (0, 0), rng.uniform(0.4, 1.35))
    if rng.random() < 0.7 * harshness:
        side = rng.randint(22, 44)
        pixels = resized(pixels, (side, side))
    grey = cv2.cvtColor(pixels, cv2.COLOR_RGB2GRAY)[..., None]
    pixels = grey + (pixels - grey) * (rng.uniform(0.45, 1.25) if rng.random() > 0.04 else 0)
    exposure = rng.choice((1, 1, rng.uniform(0.08, 0.6), rng.uniform(0.5, 1.6))) if rng.random() < harshness else 1
    pixels = pixels * np.array([exposure * rng.gauss(1, 0.07) for _ in range(3)], np.float32) + rng.uniform(0, 25)
    pixels += noise.standard_normal(pixels.shape, np.float32) * rng.uniform(0, 5) * min(1, exposure + 0.2) * harshness
    return pixels.clip(0, 255).astype(np.uint8)


def rendered_signs(count: int, rng: Random, photos: Sequence[np.ndarray]) -> tuple[np.ndarray, np.ndarray]:
    """RGB pictures at the network's size, and the limit on each, or 0."""
    fonts, noise = find_fonts(ROAD_FONTS), np.random.default_rng(rng.getrandbits(32))
    pictures, limits = np.zeros((count, SIGN_PX, SIGN_PX, 3), np.uint8), np.zeros(count, np.int64)
    for index in range(count):
        if index % _PHOTOS_A_FACE == 0:
            limit = random_limit(rng) if rng.random() < 0.75 else 0
            face = limit_face(limit, rng, fonts) if limit else other_face(rng, fonts)
        scene, luck = backdrop(rng, photos), rng.random()
        if luck < 0.2:  # Signs share a pole, and the one half in view is not the one that is asked about.
            scene = mounted(face if luck < 0.03 else other_face(rng, fonts), scene, rng, (0, rng.choice((-0.9, 0.9))))
        if 0.03 <= luck < 0.95:
            scene, limits[index] = mounted(face, scene, rng), limit
        pictures[index] = resized(photographed(scene, rng, noise), (SIGN_PX, SIGN_PX))
    return pictures, limits
