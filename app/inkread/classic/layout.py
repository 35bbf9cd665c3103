"""Groups blobs into rows of writing, from top to bottom."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from statistics import median

import numpy as np

from inkread.handwriting.glyph.blobs import Blob, usual_height

# A blob of this share of the usual height stands for a character. Smaller ones are marks, signs or loose strokes.
BODY = 0.45
_SMALLEST_WRITING_PX = 7


@dataclass
class Row:
    bodies: list[Blob]
    """From left to right."""
    slope: float
    marks: list[Blob] = field(default_factory=list)

    @property
    def blobs(self) -> list[Blob]:
        return self.bodies + self.marks

    @property
    def height(self) -> float:
        return usual_height(self.bodies)

    def middle(self, x: np.ndarray) -> np.ndarray:
        """The row's centre line: straight for a short row, and following a long one's bends."""
        places = np.array([blob.x for blob in self.bodies])
        level = np.array([blob.y for blob in self.bodies]) - self.slope * places
        weights = np.array([blob.height for blob in self.bodies], float)
        if len(places) < 5:
            return np.asarray(self.slope * x + level @ weights / weights.sum())
        reach = 2.5 * (places[-1] - places[0] + 1) / (len(places) - 1)
        near = weights * (np.exp(-0.5 * ((x[:, None] - places) / reach) ** 2) + 1e-9)
        return np.asarray(self.slope * x + near @ level / near.sum(axis=1))


def find_slope(blobs: Sequence[Blob]) -> float:
    """Rise over run of the rows, up to 45 degrees; 0 where there are too few characters to tell."""
    height = usual_height(blobs)
    bodies = [blob for blob in blobs if 0.6 * height <= blob.height <= 2 * height]
    if len(bodies) < 3:
        return 0.0
    centres = np.array([(blob.x, blob.y) for blob in bodies])
    starts = centres[:: -(-len(centres) // 150)]
    dx, dy = (centres[None, :, axis] - starts[:, None, axis] for axis in (0, 1))
    distance = np.where((dx > 0.3 * height) & (np.abs(dy) <= dx), np.hypot(dx, dy), np.inf)
    rows = np.flatnonzero(np.isfinite(distance.min(axis=1)))
    if len(rows) < 2:
        return 0.0
    nearest = distance[rows].argmin(axis=1)
    rough: float = median(np.arctan2(dy[rows, nearest], dx[rows, nearest]).tolist())
    # Neighbours give the angle roughly. The best near it is that at which most pairs, near or far, share a row.
    angles = np.append(rough + np.radians(np.arange(-8, 8.1, 1)), 0)
    pairs = np.flatnonzero((dx > 0).ravel() & (np.abs(dy - np.tan(rough) * dx) < 0.2 * dx + 4 * height).ravel())
    pairs = pairs[:: max(1, len(pairs) // 4000)]
    apart = (dy.ravel()[pairs] - np.tan(angles)[:, None] * dx.ravel()[pairs]) / (0.3 * height)
    scores = np.exp(-0.5 * apart**2).sum(axis=1)
    return float(np.tan(angles[scores.argmax()])) if scores.max() > 1.04 * scores[-1] + 0.25 else 0.0


def find_rows(blobs: Sequence[Blob], slope: float = 0.0) -> list[Row]:
    rows: list[Row] = []
    rest = list(blobs)
    # A second round finds rows of much smaller writing.
    for is_first in (True, False):
        height = usual_height(rest)
        rest = [blob for blob in rest if not _is_underline(blob, height)] or rest
        bodies = [blob for blob in rest if blob.height >= BODY * height]
        found = _absorb_fragments(_chain(bodies, slope))
        if not is_first:
            found = [row for row in found if _is_small_writing(row, rows)]
        rest = _attach([blob for blob in rest if blob.height < BODY * height], found)
        rest = _attach(rest, found)  # The dots of a ÷ are near only to its bar.
        rows += found
        if not rest:
            break
    if len(rows) < 2:
        return rows
    centre = np.array([np.mean([blob.x for blob in blobs])])
    return sorted(rows, key=lambda row: float(row.middle(centre)[0]))


def _is_underline(blob: Blob, height: float) -> bool:
    return blob.width > 3 * height and blob.area < 1.3 * blob.pen * blob.width and blob.height < 0.15 * blob.width


def _is_small_writing(row: Row, larger: list[Row]) -> bool:
    shaped = [blob for blob in row.bodies if blob.height >= max(_SMALLEST_WRITING_PX, 3.5 * blob.pen)]
    gaps = np.diff([blob.x for blob in shaped])
    return bool((gaps < 2.5 * row.height).any()) and row.height > 0.15 * min(r.height for r in larger)


def _chain(bodies: list[Blob], slope: float) -> list[Row]:
    """From left to right, each blob joins the row whose last few blobs are most nearly level with it."""
    rows: list[Row] = []
    tops, bottoms = np.zeros(len(bodies)), np.zeros(len(bodies))
    for blob in sorted(bodies, key=lambda blob: blob.x):
        top, bottom = blob.top - slope * blob.x, blob.bottom - slope * blob.x
        index = len(rows)
        if rows:
            above, below = tops[:index], bottoms[:index]
            shared = np.minimum(below, bottom) - np.maximum(above, top)
            best = int((shared / (below - above + blob.height)).argmax())
            if shared[best] > 0.35 * min(below[best] - above[best], blob.height):
                index = best
        if index == len(rows):
            rows.append(Row([], slope))
        rows[index].bodies.append(blob)
        last = rows[index].bodies[-3:]
        weight = sum(other.height for other in last)
        tops[index] = sum((other.top - slope * other.x) * other.height for other in last) / weight
        bottoms[index] = sum((other.bottom - slope * other.x) * other.height for other in last) / weight
    return rows


def _absorb_fragments(rows: list[Row]) -> list[Row]:
    """A row within a stronger row's band is pieces of its characters. One a little off, but beside it, continues it."""
    if len(rows) < 2:
        return rows
    rows = sorted(rows, key=lambda row: -sum(blob.height for blob in row.bodies))
    kept: list[Row] = []
    bands = np.zeros((len(rows), 2))
    for row in rows:
        x = np.array([blob.x for blob in row.bodies])
        level, height = float(np.mean([blob.y for blob in row.bodies]) - row.slope * x.mean()), row.height
        close = np.flatnonzero(np.abs(bands[: len(kept), 0] - level) < 2 * bands[: len(kept), 1])
        for index in close[np.argsort(np.abs(bands[close, 0] - level))][:2]:
            host = kept[index]
            apart = float(np.median(np.abs(host.middle(x) - [blob.y for blob in row.bodies])))
            # A small blob by itself, such as a comma or the loose top of a 6, is no row.
            is_stray = len(row.bodies) == 1 < len(host.bodies) and height < 0.7 * bands[index, 1]
            if apart < (0.7 if is_stray else 0.49 if _stands_over(row, host) else 0.6) * (bands[index, 1] + height):
                host.bodies = sorted(host.bodies + row.bodies, key=lambda blob: blob.x)
                break
        else:
            bands[len(kept)] = level, height
            kept.append(row)
    return kept


def _stands_over(row: Row, other: Row) -> bool:
    ours, theirs = (np.array([(blob.left, blob.right) for blob in each.bodies]) for each in (row, other))
    return bool(((ours[:, None, 0] < theirs[:, 1]) & (ours[:, None, 1] > theirs[:, 0])).any())


def _attach(marks: list[Blob], rows: list[Row]) -> list[Blob]:
    """Give each mark to the row that it is nearest to, and return those that are near none."""
    if not marks or not rows:
        return marks
    left, right, x, y, size, pen = np.array([(b.left, b.right, b.x, b.y, b.size, b.pen) for b in marks], float).T
    is_dot = size < 2.5 * pen
    best, owner = np.full(len(marks), np.inf), np.full(len(marks), -1)
    for index, row in enumerate(rows):
        height = row.height
        level = np.mean([blob.y - row.slope * blob.x for blob in row.bodies])
        near = np.flatnonzero(np.abs(y - row.slope * x - level) < 3 * height)
        if len(near) == 0:
            continue
        starts, ends = np.array([(blob.left, blob.right) for blob in row.blobs if blob.size >= 0.3 * height]).T
        gap = np.maximum(starts - right[near, None], left[near, None] - ends).min(axis=1) / height
        off = np.abs(y[near] - row.middle(x[near])) / height
        # A point stays close to its digits. A sign can stand far from them, but level with them.
        beside = np.where(is_dot[near], gap < 0.9, (gap < 1) | ((gap < 3) & (off < 0.45) & (size[near] > 0.2 * height)))
        wins = beside & (off < np.where(gap < 0.1, 1.05, 0.8)) & (off < best[near])
        best[near[wins]], owner[near[wins]] = off[wins], index
    for blob, index in zip(marks, owner.tolist(), strict=True):
        if index >= 0:
            rows[index].marks.append(blob)
    return [blob for blob, index in zip(marks, owner.tolist(), strict=True) if index < 0]
