"""Takes the printed lines of ruled and squared paper out of the ink, and keeps the strokes that cross them."""

from collections.abc import Sequence

import cv2
import numpy as np

from inkread.handwriting.blobs import Blob
from inkread.handwriting.ink import CROP_PX, reduced

_WORK_PX = 640
_STEEPEST = np.radians(25)
# No character's strokes are this many times as long as its width and height together.
_MESH_LENGTH = 8


def remove_rules(strength: np.ndarray, noise: int) -> np.ndarray:
    small = cv2.bitwise_not(reduced(cv2.bitwise_not(strength), _WORK_PX, darkest=True))
    # In a crop of one row, taking out a rule takes the feet of the digits along. The line network reads past it.
    if min(small.shape) < CROP_PX:
        return strength
    faintest = max(0.7 * noise, 0.1 * int(small.max()))
    across = _rule_layer(small, faintest, fewest=3, lone=True)
    # Three tall thin 1s are more likely than three upright rules, and one is a margin only on ruled paper.
    down = _rule_layer(cv2.transpose(small), faintest, fewest=4, lone=across is not None)
    if across is not None:
        strength = _subtract(strength, *across)
    if down is not None:
        strength = cv2.transpose(_subtract(cv2.transpose(strength), *down))
    return strength


def mesh_strength(strength: np.ndarray, labels: np.ndarray, blobs: Sequence[Blob]) -> int:
    """Squares too fine, faint or crooked to be traced remain as one net. Its strength, if the writing is stronger."""
    net = max(blobs, key=lambda blob: blob.area)
    if net.size < 0.3 * min(strength.shape) or net.area / net.pen < _MESH_LENGTH * (net.width + net.height):
        return 0
    level = int(np.quantile(strength[labels == net.label], 0.95))
    return level if strength.max() > 1.6 * level else 0


def _rule_layer(small: np.ndarray, faintest: float, fewest: int, lone: bool) -> tuple[np.ndarray, float] | None:
    """The ink of the near-level rules alone, and their thickness.

    A rule is long and thin. It takes `fewest` of them to show that they are no strokes or, with `lone`, one that runs
    from edge to edge.
    """
    width = small.shape[1]
    angle = _longest_line_angle(cv2.compare(small, faintest, cv2.CMP_GT))
    if angle is None:
        return None
    # A little slack across the line lets it bend and converge, as on a real page.
    layer = cv2.morphologyEx(
        cv2.dilate(small, np.ones((3, 3), np.uint8)), cv2.MORPH_OPEN, _line_kernel(max(15, width // 12), angle)
    )
    found = cv2.compare(layer, faintest, cv2.CMP_GT)
    gap = max(5, width // 16)
    # Without the margin, closing would stretch a long fraction bar to the picture's edge.
    joined = cv2.morphologyEx(np.pad(found, gap), cv2.MORPH_CLOSE, _line_kernel(gap, angle))[gap:-gap, gap:-gap]
    _, labels, stats, _ = cv2.connectedComponentsWithStats(joined)
    left, top, length, rise, area = stats.T
    thickness = np.maximum(area / np.maximum(length, 1) - 2, 1)
    thin = (length > 25 * thickness) & (np.arange(len(stats)) > 0)
    long = thin & (length > 0.5 * width)
    spanning = thin & (left <= 0.01 * width) & (left + length >= 0.99 * width)
    if np.count_nonzero(long) >= fewest and (lone or np.median((length / thickness)[long]) > 50):
        rules = length > 0.2 * width
        rules &= (length > 12 * thickness) & (np.arange(len(stats)) > 0)
        # Pieces of a rule that fades are rules too, but not a stroke that is much darker than the rules.
        level = np.bincount(labels.ravel(), layer.ravel()) / np.maximum(area, 1)
        rules &= level < 1.6 * np.median(level[long])
        rules |= spanning
    elif lone and spanning.any():
        rules = spanning
    else:
        return None
    # A stroke that runs along a rule is in the layer too, but darker than the rest of that rule.
    strongest = np.zeros(len(stats), np.uint8)
    for label in np.flatnonzero(rules):
        window = np.s_[top[label] : top[label] + rise[label], left[label] : left[label] + length[label]]
        strongest[label] = min(255, 1.1 * np.quantile((layer[window] * (labels[window] == label)).max(axis=0), 0.6))
    return cv2.min(layer, strongest[labels]), float(np.median(thickness[rules]))


def _longest_line_angle(mask: np.ndarray) -> float | None:
    coarse = cv2.compare(reduced(mask, 160), 0, cv2.CMP_GT)
    # Upper edges only: fewer votes to count, and a dense patch gives none.
    edges = cv2.subtract(coarse[1:], coarse[:-1])
    if len(edges) == 0:
        return None
    level = np.pi / 2
    lines = cv2.HoughLines(
        edges, 2, np.pi / 180, int(0.35 * edges.shape[1]), min_theta=level - _STEEPEST, max_theta=level + _STEEPEST
    )
    return None if lines is None or len(lines) == 0 else float(np.median(lines.reshape(-1, 2)[:5, 1]) - level)


def _line_kernel(length: int, angle: float) -> np.ndarray:
    reach = length // 2
    rise = round(reach * np.tan(angle))
    kernel = np.zeros((2 * abs(rise) + 1, 2 * reach + 1), np.uint8)
    x = np.arange(-reach, reach + 1)
    kernel[abs(rise) + np.rint(x * rise / reach).astype(int), reach + x] = 1
    return kernel


def _subtract(strength: np.ndarray, layer: np.ndarray, thickness: float) -> np.ndarray:
    scale = strength.shape[1] / layer.shape[1]
    layer = cv2.resize(cv2.dilate(layer, np.ones((3, 3), np.uint8)), strength.shape[::-1])
    # Doubled, so that what is clearly darker than the rule comes back at its full strength.
    rest = cv2.addWeighted(strength, 2, layer, -2.4, 0)
    # Where ink goes on at both sides of a rule, a stroke crossed it.
    bridge = np.ones((round((thickness + 6) * scale) | 1, 1), np.uint8)
    crossing = cv2.morphologyEx(cv2.dilate(rest, np.ones((1, 3), np.uint8)), cv2.MORPH_CLOSE, bridge)
    return cv2.min(strength, crossing)
