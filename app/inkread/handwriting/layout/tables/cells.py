"""Where the cells of a grid or a table lie."""

from dataclasses import dataclass, field, replace

import numpy as np

from inkread.handwriting.guess import PageGuess, RowGuess
from inkread.handwriting.layout.tables.flattening import Flattening
from inkread.handwriting.view import Bounds

Place = tuple[int, int]
"""Row and column."""


@dataclass(frozen=True)
class Table:
    row_edges: np.ndarray
    column_edges: np.ndarray
    """Both on the flattened sheet."""
    flattening: Flattening = field(default_factory=Flattening)
    others: tuple[Bounds, ...] = ()
    """Where the picture's other tables lie."""

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.row_edges) - 1, len(self.column_edges) - 1

    def places_of(self, points: list[tuple[float, float]]) -> list[Place | None]:
        """None outside the table."""
        u, v = self.flattening.flat(*np.reshape(points, (-1, 2)).T)
        rows, columns = self.row_edges.searchsorted(v) - 1, self.column_edges.searchsorted(u) - 1
        return [
            (row, column) if 0 <= row < self.shape[0] and 0 <= column < self.shape[1] else None
            for row, column in zip(rows.tolist(), columns.tolist(), strict=True)
        ]

    def bounds(self) -> dict[Place, Bounds]:
        """Of each cell, in reading order."""
        x, y = self.flattening.in_picture(*np.meshgrid(self.column_edges, self.row_edges))
        left, right = np.minimum(x[:-1, :-1], x[1:, :-1]), np.maximum(x[:-1, 1:], x[1:, 1:])
        top, bottom = np.minimum(y[:-1, :-1], y[:-1, 1:]), np.maximum(y[1:, :-1], y[1:, 1:])
        sides = (side.ravel().tolist() for side in (left, top, right, bottom))
        return {
            (row, column): own
            for (row, column), own in zip(np.ndindex(self.shape), zip(*sides, strict=True), strict=True)
        }


def with_cells(page: PageGuess, table: Table, read: dict[Place, list[RowGuess]]) -> PageGuess:
    cells = {place: (bounds, read.get(place, [])) for place, bounds in table.bounds().items()}
    rows = [row for _, own in cells.values() for row in own]
    return replace(page, rows=rows + page.rows, cells=cells, other_tables=list(table.others))


def equal_cells(shape: tuple[int, ...], rows: int, columns: int) -> Table:
    return Table(np.linspace(0, shape[0], rows + 1), np.linspace(0, shape[1], columns + 1))
