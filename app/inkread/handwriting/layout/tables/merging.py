"""A merged cell's writing stands whole in the first of its places."""

from itertools import pairwise

import numpy as np

from inkread.handwriting.detect.maps import BAR, INK, LEVEL, UPRIGHT, Detection
from inkread.handwriting.layout.tables.cells import Place, Table
from inkread.handwriting.recognise.candidates import Phrase
from inkread.handwriting.view import around, runs

ACROSS, DOWN = 0, 1
# A wall is missing where the finder sees less than the first share of it, and there where it sees the second.
_MISSING, _THERE = 0.2, 0.6


def join_merged(cells: dict[Place, list[Phrase]], table: Table, detection: Detection) -> None:
    """Writing that runs across a missing wall or rule moves to the first of the cells that it would have parted."""
    for way in (ACROSS, DOWN):
        walls = _walls(table, detection, way)
        is_open = (walls < _MISSING) & ((walls > _THERE).mean(axis=0) >= 0.5)
        for line in np.flatnonzero(is_open.any(axis=1)).tolist():
            for first, last in runs(is_open[line]):
                places = [(at, line) if way == DOWN else (line, at) for at in range(first, last + 1)]
                if _is_one_entry(cells, places, table, detection.height, way):
                    cells[places[0]] = [phrase for place in places for phrase in cells.pop(place, [])]


def _is_one_entry(cells: dict[Place, list[Phrase]], places: list[Place], table: Table, height: float, way: int) -> bool:
    """An entry that keeps to one of two cells stays there: the wall may only have faded."""
    filled = ([phrase.bounds for phrase in cells.get(place, []) if phrase.text] for place in places)
    if not (parts := [around(own) for own in filled if own]):
        return False
    gaps = [after[way] - before[way + 2] for before, after in pairwise(parts)]
    left, top, right, bottom = around(parts)
    start, end = table.places_of([(left, top), (left, bottom)] if way == DOWN else [(left, top), (right, top)])
    # Two lines above each other are two entries, however close they stand.
    return all(gap < (0 if way == DOWN else height) for gap in gaps) and (start != end or len(places) > 2)


def _walls(table: Table, detection: Detection, way: int) -> np.ndarray:
    """Rows x inner walls, or columns x inner rules: the share that the finder sees, where no writing hides it."""
    lines, walls = (table.column_edges, table.row_edges)[:: 1 if way == DOWN else -1]
    along = lines[:-1, None] + np.diff(lines)[:, None] * np.linspace(0.12, 0.88, 12)
    x, y = table.flattening.in_picture(*np.broadcast_arrays(along[:, None], walls[None, 1:-1, None])[:: 2 * way - 1])
    near = np.arange(-2, 3)
    rows = ((y / detection.cell[1]).astype(int)[..., None] + near * way).clip(0, len(detection.maps) - 1)
    columns = ((x / detection.cell[0]).astype(int)[..., None] + near * (1 - way)).clip(0, detection.maps.shape[1] - 1)
    seen = detection.maps[rows, columns].max(axis=-2) > 0
    is_wall = seen[..., LEVEL] | seen[..., BAR] if way == DOWN else seen[..., UPRIGHT]
    return np.asarray(is_wall.sum(axis=-1) / np.maximum(1, (is_wall | ~seen[..., INK]).sum(axis=-1)))
