"""Gives a field the writing that belongs to it, also where that strays over its lines, and none of its neighbours'."""

from dataclasses import dataclass

import cv2
import numpy as np

from inkread.jobs.forms.layout import Area, Layout
from inkread.jobs.forms.paper import above, block
from inkread.jobs.forms.print_removal import Ink
from inkread.pictures.decode import Box

# Darkness, of 255. A stroke is traced down to a share of the field's darkest, and must somewhere reach a larger one.
_FAINTEST, _TRACED, _REACHED = 9, 0.28, 0.5
# People write about this high at most, however large the field.
_TALLEST_PX = 70
# As shares of that size or the field's height: a character as against a dot or a bar; two that touch across a rule;
# and how far outside an empty field its writing may lie.
TALL, _TALLEST_IN_ROW, _BESIDE = 0.22, 1.45, 0.5
# More are a pattern or a picture, and would be slow to sort out.
_MOST_PIECES = 600


@dataclass(frozen=True)
class Writing:
    box: Box
    """The window of the sheet that the masks cover."""
    own: np.ndarray
    strength: float
    """The darkness of its strokes; without any, of the darkest thing in the field."""
    noise: float
    size: float
    """How high a character might be here."""
    is_disputed: bool
    """Whether some ink may as well be this field's as not."""


@dataclass(frozen=True)
class _Ground:
    """What lies at each pixel around the field of this index."""

    owners: np.ndarray
    index: int
    is_walled_off: np.ndarray
    is_other_cell: np.ndarray


def window_of(area: Area, shape: tuple[int, ...]) -> Box:
    x, y, width, height = area.box
    size = min(area.height, _TALLEST_PX)
    across, down = round(2.5 * size), round(max(1.3 * size, 45))
    left, top = max(0, x - across), max(0, y - down)
    return left, top, min(shape[1], x + width + across) - left, min(shape[0], y + height + down) - top


def find_writing(ink: Ink, layout: Layout, index: int, box: Box) -> Writing:
    """`ink` covers `box`, the field's window."""
    written, lines = ink.written, ink.lines
    x, y, width, height = box
    owners, area = layout.owners[y : y + height, x : x + width], layout.areas[index]
    inside, size = owners == index, min(area.height, _TALLEST_PX)
    smooth = cv2.GaussianBlur(written, (3, 3), 0.8)
    levels = np.sort(smooth[inside & (lines == 0)])
    if len(levels) < 20:
        levels = np.sort(smooth, axis=None)
    paper, strength = float(levels[len(levels) // 2]), float(levels[-min(len(levels), max(8, round(size / 3)))])
    noise = paper + 3 * max(1.0, paper - float(levels[len(levels) // 6]))
    traced = max(_FAINTEST, noise, paper + _TRACED * (strength - paper))
    mask = above(smooth, traced)
    _, labels, stats, _ = cv2.connectedComponentsWithStats(above(smooth, traced))
    reached = max(1.6 * traced, paper + _REACHED * (strength - paper)) if traced < 40 else 1.25 * traced
    is_ink = np.bincount(labels[(smooth > reached) & (lines == 0)], minlength=len(stats)) >= 3
    is_ink[0] = False
    mask = _parted_at_edge(labels, stats, is_ink, inside, area.height)
    _, labels, stats, middles = cv2.connectedComponentsWithStats(mask)
    if len(stats) > _MOST_PIECES:
        return Writing(box, mask * inside, strength, noise, size, is_disputed=True)
    cells = layout.cells[y : y + height, x : x + width]
    is_walled_off = np.bincount(cells[inside], minlength=len(layout.is_closed)) < 0.1 * inside.sum()
    ground = _Ground(owners, index, is_walled_off[cells], (layout.is_closed & is_walled_off)[cells])
    own, is_disputed = _own_pieces(stats[1:], middles[1:], ground, size)
    own_mask = mask * np.concatenate([[False], own])[labels]
    core = cv2.erode(inside.view(np.uint8), block(1, round(0.5 * area.height)))
    left_out = cv2.countNonZero(mask & ~own_mask & core)
    is_disputed |= left_out > max(1.5 * size, 0.25 * cv2.countNonZero(own_mask & core))
    return Writing(box, own_mask, strength, noise, size, is_disputed)


def _parted_at_edge(
    labels: np.ndarray, stats: np.ndarray, is_ink: np.ndarray, inside: np.ndarray, height: float
) -> np.ndarray:
    """In tight rows, characters touch those above and below. What is too tall for one is cut at the field's edge."""
    shares = np.bincount(labels[inside], minlength=len(stats)) / np.maximum(stats[:, cv2.CC_STAT_AREA], 1)
    rows = stats[:, cv2.CC_STAT_HEIGHT] / height
    too_tall = rows > np.where(shares < 0.75, _TALLEST_IN_ROW, 1.2 * _TALLEST_IN_ROW)
    edge = cv2.dilate(inside.view(np.uint8), block(1, 5)).view(bool) & ~inside
    return (is_ink[labels] & ~(too_tall[labels] & edge)).view(np.uint8) * np.uint8(255)


def _own_pieces(stats: np.ndarray, middles: np.ndarray, ground: _Ground, size: float) -> tuple[np.ndarray, bool]:
    """A word's middle tells its row, and each piece's own middle its column."""
    own, beside, is_disputed = np.zeros(len(stats), bool), np.zeros(len(stats), bool), False
    away = cv2.distanceTransform((ground.owners != ground.index).view(np.uint8), cv2.DIST_L1, 3)
    heights = stats[:, cv2.CC_STAT_HEIGHT]
    for word in _words(stats, size):
        weights, tallest = stats[word, cv2.CC_STAT_AREA], heights[word].max()
        row = int(weights @ (stats[word, cv2.CC_STAT_TOP] + heights[word] / 2) / weights.sum())
        at = row, middles[word, 0].astype(int)
        within, strays = ground.owners[at] == ground.index, ground.owners[at] == -1
        share = weights[within].sum() / weights.sum()
        if within.any():
            # A word may run on past a wall for a character or two. Further on, that is the next cell's own writing.
            runs_on = share > 0.3 and not (strays & ground.is_walled_off[at] & (away[at] > 1.2 * tallest)).any()
            own[word] = within | (strays & runs_on)
            is_disputed |= bool(tallest > TALL * size and share <= 0.3 and strays.any())
        elif tallest > TALL * size and strays.all() and not ground.is_other_cell[at].any():
            beside[word] = away[at].min() < _BESIDE * size
    if beside.any() and not (heights[own] > TALL * size).any():
        return own | beside, True
    return own, is_disputed


def _words(stats: np.ndarray, size: float) -> list[np.ndarray]:
    """The pieces in groups: characters that stand side by side, each group with the dots and bars nearest to it."""
    left, top, width, height = stats[:, :4].T.astype(float)
    right, bottom = left + width, top + height
    gaps = np.maximum(left[:, None] - right, left - right[:, None])
    shared = np.minimum(bottom[:, None], bottom) - np.maximum(top[:, None], top)
    taller = np.maximum(height[:, None], height)
    is_tall = height > TALL * size
    joined = is_tall[:, None] & is_tall & (gaps < 0.9 * taller) & (shared > 0.45 * taller)
    if is_tall.any():
        distances = np.where(is_tall, np.maximum(gaps, 0) + 2 * np.maximum(-shared, 0), np.inf)
        for small in np.flatnonzero(~is_tall & (distances.min(axis=1) < 0.5 * size)):
            nearest = distances[small].argmin()
            joined[small, nearest] = joined[nearest, small] = True
    groups = np.arange(len(stats))
    for first, second in np.argwhere(np.triu(joined, 1)).tolist():
        groups[groups == groups[second]] = groups[first]
    return [np.flatnonzero(groups == group) for group in np.unique(groups)]
