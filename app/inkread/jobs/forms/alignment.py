"""Lays a photographed page over its template: a homography from matched features, and a bend for curved paper."""

from dataclasses import dataclass

import cv2
import numpy as np

from inkread.jobs.forms.paper import darkness, grey_of, mapped

# Features are found at the first size, and at the second for a sheet that is small in its picture or finely printed.
_FEATURE_SIDES_PX = (720, 1200)
_MOST_FEATURES, _FEWEST_MATCHES, _AMPLE_MATCHES = 2500, 9, 40
_NEARER_THAN_NEXT = 0.8
# As shares of the template's longer side: how far curved paper strays from a flat sheet, and the reach of one bend.
_STRAY, _BEND_REACH = 0.012, 0.1
# Patches are compared at half the template's size: their side, and how far each round looks.
_PATCH_PX, _SEARCHES_PX = 48, (7, 3)
_LEAST_LIKENESS = 0.45
_MESH_PX = 16


@dataclass(frozen=True)
class Bend:
    """A smooth shift of every point of the template, as a sum of bumps on a grid."""

    centres: np.ndarray
    reach: float
    weights: np.ndarray

    def bumps(self, points: np.ndarray) -> np.ndarray:
        across, down = (points[:, axis, None] - self.centres[:, axis] for axis in (0, 1))
        return np.exp(-(across**2 + down**2) / (2 * self.reach**2))

    def at(self, points: np.ndarray) -> np.ndarray:
        return self.bumps(points) @ self.weights

    def fitted(self, points: np.ndarray, shifts: np.ndarray, sureness: np.ndarray, tolerance: float) -> "Bend":
        """`sureness` is 2 x 2 for each point, since a rule tells where it lies only across itself."""
        bumps, weights, count = self.bumps(points), self.weights, len(self.centres)
        for spread in (4, 2, 1, 1):
            errors = shifts - bumps @ weights
            trust = 1 / (1 + np.einsum("ni,nij,nj->n", errors, sureness, errors) / (spread * tolerance) ** 2) ** 2
            sure = sureness * trust[:, None, None]
            normal = np.block([[(bumps.T * sure[:, i, j]) @ bumps for j in (0, 1)] for i in (0, 1)])
            wanted = (bumps.T @ np.einsum("nij,nj->ni", sure, shifts)).T.ravel()
            stiffness = (tolerance / 12) ** 2
            weights = np.linalg.solve(normal + stiffness * np.eye(2 * count), wanted).reshape(2, count).T
        return Bend(self.centres, self.reach, weights)


@dataclass(frozen=True)
class Placement:
    """Where each point of the template lies in the page."""

    homography: np.ndarray
    bend: Bend

    def in_page(self, points: np.ndarray) -> np.ndarray:
        return mapped(points + self.bend.at(points), self.homography)

    def cut(self, page: np.ndarray, box: tuple[int, int, int, int], shrink: int = 1) -> np.ndarray:
        """This box of the template, as the page shows it."""
        x, y, width, height = box
        columns, rows, step = width // shrink, height // shrink, _MESH_PX * shrink
        # One more knot on each side, because enlarging repeats the outermost ones.
        xs, ys = ((np.arange(-1, side // _MESH_PX + 2) + 0.5) * step - 0.5 for side in (columns, rows))
        knots = np.stack(np.meshgrid(xs + x, ys + y), axis=-1)
        mesh = self.in_page(knots.reshape(-1, 2)).reshape(knots.shape).astype(np.float32)
        places = cv2.resize(mesh, None, fx=_MESH_PX, fy=_MESH_PX)[_MESH_PX:, _MESH_PX:][:rows, :columns]
        return cv2.remap(page, places, None, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REPLICATE)


@dataclass(frozen=True)
class Alignment:
    placement: Placement
    likeness: np.ndarray
    """Of each of the template's patches to the page there, from -1 to 1; NaN where the picture does not reach."""


class Aligner:
    def __init__(self, dark: np.ndarray) -> None:
        """`dark` is the template's `darkness`, in grey."""
        self._dark, self._side = dark, max(dark.shape)
        self._features = {side: _features(dark, side) for side in _FEATURE_SIDES_PX}
        self._half = _softened(cv2.resize(dark[: len(dark) // 2 * 2, : dark.shape[1] // 2 * 2], None, fx=0.5, fy=0.5))
        self._patches = _patches(self._half)
        reach = _BEND_REACH * self._side
        grid = np.meshgrid(*(np.arange(-reach / 2, side + reach, reach) for side in dark.shape[::-1]))
        centres = np.stack(grid, axis=-1).reshape(-1, 2)
        self._flat = Bend(centres, reach, np.zeros_like(centres))

    @property
    def patch_centres(self) -> np.ndarray:
        return (self._patches + _PATCH_PX / 2) * 2.0

    def align(self, page: np.ndarray) -> Alignment | None:
        """None where the page, in RGB, has too little in common with the template."""
        dark, best = darkness(grey_of(page)), None
        for side in _FEATURE_SIDES_PX:
            placement, matches = self._by_features(self._features[side], _features(dark, side), dark.shape)
            if placement:
                found = self._by_patches(placement, dark)
                best = found if best is None or _share_alike(found) > _share_alike(best) else best
                if _share_alike(best) > (0.6 if matches >= _AMPLE_MATCHES else 0.85):
                    break
        return best

    def _by_features(
        self, ours: tuple[np.ndarray, np.ndarray], theirs: tuple[np.ndarray, np.ndarray], shape: tuple[int, ...]
    ) -> tuple[Placement | None, int]:
        if min(len(ours[0]), len(theirs[0])) < _FEWEST_MATCHES:
            return None, 0
        alike = ours[1] @ theirs[1].T
        rows, nearest = np.arange(len(alike)), alike.argmax(axis=1)
        best, is_mutual = alike[rows, nearest], alike.argmax(axis=0)[nearest] == rows
        alike[rows, nearest] = 0
        clear = is_mutual & (1 - best < _NEARER_THAN_NEXT**2 * (1 - alike.max(axis=1)))
        points, targets = ours[0][clear], theirs[0][nearest[clear]]
        if len(points) < _FEWEST_MATCHES:
            return None, 0
        stray = _STRAY * self._side
        back, inliers = cv2.findHomography(targets, points, cv2.RANSAC, stray / 2, maxIters=3000)
        if back is None or inliers.sum() < _FEWEST_MATCHES or not self._is_a_view(back, points[inliers[:, 0] > 0]):
            return None, 0
        shifts = mapped(targets, back) - points
        near = np.hypot(*shifts.T) < 2.5 * stray
        bend = self._flat.fitted(points[near], shifts[near], np.tile(np.eye(2), (near.sum(), 1, 1)), 3)
        return Placement(np.linalg.inv(back), bend), int(inliers.sum())

    def _is_a_view(self, back: np.ndarray, points: np.ndarray) -> bool:
        """Chance matches give a sheet that is mirrored, or squeezed as no camera would."""
        if abs(np.linalg.det(back)) < 1e-9:
            return False
        origin, right, down = mapped(points.mean(axis=0) + np.array([(0, 0), (1, 0), (0, 1)]), np.linalg.inv(back))
        axes = np.array([right - origin, down - origin])
        return bool(np.linalg.det(axes) > 0 and np.linalg.cond(axes) < 2.5)

    def _by_patches(self, placement: Placement, dark: np.ndarray) -> Alignment:
        points, likeness = self.patch_centres, np.zeros(len(self._patches))
        smooth = cv2.GaussianBlur(dark, (3, 3), 0)
        for search in _SEARCHES_PX:
            laid = _softened(placement.cut(smooth, (0, 0, self._dark.shape[1], len(self._dark)), shrink=2))
            laid = cv2.copyMakeBorder(laid, *[search] * 4, cv2.BORDER_CONSTANT, value=0)
            wide, scores = _PATCH_PX + 2 * search, np.zeros((len(points), 2 * search + 1, 2 * search + 1))
            for at, (x, y) in enumerate(self._patches.tolist()):
                patch = self._half[y : y + _PATCH_PX, x : x + _PATCH_PX]
                scores[at] = cv2.matchTemplate(laid[y : y + wide, x : x + wide], patch, cv2.TM_CCOEFF_NORMED)
            likeness = scores[:, search - 1 : search + 2, search - 1 : search + 2].max(axis=(1, 2))
            shifts, sureness = _peaks(scores)
            bend = placement.bend.fitted(points, placement.bend.at(points) + 2 * shifts, sureness, 1.5)
            placement = Placement(placement.homography, bend)
        there = placement.in_page(points)
        is_shown = ((there >= 0) & (there < dark.shape[::-1])).all(axis=1)
        return Alignment(placement, np.where(is_shown, likeness, np.nan))


def _share_alike(alignment: Alignment) -> float:
    return float(np.mean(alignment.likeness > _LEAST_LIKENESS)) if len(alignment.likeness) else 0.0


def _features(dark: np.ndarray, side: int) -> tuple[np.ndarray, np.ndarray]:
    """SIFT's points, and their descriptors as unit vectors (RootSIFT)."""
    factor = min(1.0, side / max(dark.shape))
    size = [max(8, round(length * factor)) for length in dark.shape[::-1]]
    small = cv2.resize(cv2.blur(dark, [max(1, round(1 / factor)) | 1] * 2), size)
    small = cv2.convertScaleAbs(small, alpha=255 / max(40.0, float(np.quantile(small[::2, ::2], 0.995))))
    found, descriptors = cv2.SIFT_create(_MOST_FEATURES).detectAndCompute(small, None)
    if descriptors is None:
        return np.zeros((0, 2)), np.zeros((0, 128), np.float32)
    points = (np.array([each.pt for each in found]) + 0.25) * np.divide(dark.shape[::-1], size) - 0.5
    return points, np.sqrt(descriptors / np.maximum(descriptors.sum(axis=1, keepdims=True), 1))


def _softened(dark: np.ndarray) -> np.ndarray:
    return cv2.GaussianBlur(dark, (5, 5), 1.0)


def _patches(half: np.ndarray) -> np.ndarray:
    """The top left corners of those that hold print."""
    xs, ys = (range(0, side - _PATCH_PX + 1, _PATCH_PX * 3 // 4) for side in half.shape[::-1])
    found = [(x, y) for y in ys for x in xs if half[y + 4 : y + _PATCH_PX - 4, x + 4 : x + _PATCH_PX - 4].std() > 7]
    return np.array(found, int).reshape(-1, 2)


def _peaks(scores: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """For each square of scores: where they are highest, from its middle, and how sharply in each direction."""
    side, flat = scores.shape[1], scores.reshape(len(scores), -1)
    top = flat.max(axis=1)
    weights = np.maximum(flat - 0.85 * top[:, None], 1e-12)
    weights /= weights.sum(axis=1, keepdims=True)
    places = np.stack(np.meshgrid(*[np.arange(side) - side // 2] * 2), axis=-1).reshape(-1, 2)
    middles = weights @ places
    apart = places - middles[:, None]
    widths, axes = np.linalg.eigh((apart * weights[..., None]).transpose(0, 2, 1) @ apart)
    # Along a rule the scores are level all through the window, which says nothing.
    is_telling = (widths < side**2 / 20) & (top[:, None] > _LEAST_LIKENESS)
    sharpness = is_telling * (top[:, None] / (1 + widths)) ** 2
    return middles, (axes * sharpness[:, None]) @ axes.transpose(0, 2, 1)
