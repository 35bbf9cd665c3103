"""Finds a picture's table: by its rules, and where those are missing, by how its writing lines up."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from inkread.errors import InvalidRequest
from inkread.handwriting.layout.tables.cells import Table
from inkread.handwriting.layout.tables.flattening import slanted
from inkread.handwriting.layout.tables.rulings import find_ruled
from inkread.handwriting.recognise.candidates import Phrase
from inkread.handwriting.transcript import Transcript
from inkread.handwriting.view import runs

# In heights of a character: a gap that can part two cells, and the least that stays clear all down the table.
_CELL_GAP, _CLEAR = 0.7, 0.2
_LEANS = np.array([0, *np.linspace(-0.16, 0.16, 17)])
_SIGNS = "+*=÷<>"


def find_table(transcript: Transcript) -> Table:
    rows = [row for row in transcript.rows() if row.text.strip(".,")]
    boxes = [candidate.bounds for row in rows for candidate in row.present if candidate.label.isalnum()]
    # Cursive runs over a table's rules, so where there are digits, they alone show which rules are its own.
    digits = [
        candidate.bounds
        for row in rows
        for candidate in row.candidates
        if candidate.label.isdigit() and candidate.presence * candidate.chances.max() > 0.9
    ]
    table = None
    if boxes:
        height = transcript.detection.height
        words = [_words(row) for row in rows]
        ruled = find_ruled(
            transcript.view.grey,
            transcript.detection,
            np.array(boxes),
            np.array(digits if len(digits) > 4 else boxes),
            height,
        )
        aligned = _aligned(words, transcript.slope, height)
        is_prose = sum(row.text.count(sign) for row in rows for sign in _SIGNS) > len(rows) / 2 or _is_prose(
            rows, words
        )
        table = _with_unruled_parts(ruled, words, height) if ruled else None if is_prose else aligned
    if table is None:
        raise InvalidRequest("No table was found in the picture. Show all of it, or give grid as rows x columns.")
    return table


def _words(row: Phrase) -> np.ndarray:
    """Left, right and y of each stretch of writing that no wide gap parts."""
    candidates = row.present
    gaps = [after.bounds[0] - before.bounds[2] for before, after in pairwise(candidates)]
    starts = [0, *(at for at, gap in enumerate(gaps, 1) if gap > _CELL_GAP * row.piece.height), len(candidates)]
    groups = [candidates[start:end] for start, end in pairwise(starts)]
    return np.array(
        [(own[0].bounds[0], own[-1].bounds[2], np.median([candidate.y for candidate in own])) for own in groups]
    )


def _is_prose(rows: list[Phrase], words: list[np.ndarray]) -> bool:
    letters = sum(sum(map(str.isalpha, row.text)) for row in rows)
    return letters > 14 * sum(map(len, words))


def _aligned(words: list[np.ndarray], slope: float, height: float) -> Table | None:
    """Titles and notes above and below are no part of it."""
    full = [at for at, row in enumerate(words) if len(row) > 1]
    if len(full) < 2 or len(full) < 0.5 * (full[-1] - full[0] + 1):
        return None

    def spans(lean: float, rows: list[np.ndarray]) -> list[np.ndarray]:
        return [row[:, :2] - lean * row[:, 2:] for row in rows]

    body = [words[at] for at in full]
    lean = max(
        _LEANS,
        key=lambda lean: (
            sum(min(end - start, 2 * height) + height for start, end in _gutters(spans(lean, body), height))
            - 8 * abs(lean) * height
        ),
    )
    edges = [(start + end) / 2 for start, end in _gutters(spans(lean, body), height)]
    if len(edges) + 1 < max(2, 0.7 * np.median([len(row) for row in body])):
        return None
    first, last = full[0], full[-1]
    levels = [float(np.mean(row[:, 2] - slope * row[:, :2].mean(axis=1))) for row in words]
    pitch = float(np.median(np.diff(levels[first : last + 1])))

    def belongs(at: int, beside: int) -> bool:
        (left, right), *_ = spans(lean, [words[at]])[0]
        return abs(levels[at] - levels[beside]) < 1.5 * pitch and not any(left < edge < right for edge in edges)

    while last + 1 < len(words) and belongs(last + 1, last):
        last += 1
    own, across = np.array(levels[first : last + 1]), np.vstack(spans(lean, words[first : last + 1]))
    row_edges = np.array([own[0] - pitch / 2, *(own[1:] + own[:-1]) / 2, own[-1] + pitch / 2])
    return Table(
        row_edges, np.array([across.min() - height / 2, *edges, across.max() + height / 2]), slanted(slope, lean)
    )


def _gutters(rows: list[np.ndarray], height: float, clear: float = _CLEAR) -> list[tuple[float, float]]:
    """The stretches between the writing that nearly every row leaves clear."""
    spans, step = np.vstack(rows), height / 10
    start = spans.min()
    changes = np.zeros(int((spans.max() - start) / step) + 2, int)
    for side, change in ((0, 1), (1, -1)):
        np.add.at(changes, ((spans[:, side] - start) / step).astype(int), change)
    cover = changes.cumsum()
    # A column of one entry counts too, so a stray word may cross a gutter only between two full columns.
    found: list[tuple[float, float]] = []
    for allowed in sorted({0, len(rows) // 6}):
        for begin, end in runs(cover <= allowed):
            left, right = start + begin * step, start + end * step
            is_new = not any(left <= other[0] <= right for other in found)
            if begin > 0 and end < len(cover) and right - left > clear * height and is_new:
                found.append((left, right))
    return sorted(found)


def _with_unruled_parts(table: Table, words: list[np.ndarray], height: float) -> Table:
    """Many tables rule only their heading and their columns, or only their rows and a first column."""
    flat = []
    for row in words:
        (left, v), (right, _) = (table.flattening.flat(row[:, side], row[:, 2]) for side in (0, 1))
        own = np.column_stack([left, right, v])
        flat.append(own[(table.column_edges[0] < right) & (left < table.column_edges[-1])])
    flat = [row for row in flat if len(row) and table.row_edges[0] < row[:, 2].mean() < table.row_edges[-1]]
    row_edges, column_edges = list(table.row_edges), list(table.column_edges)
    levels = np.sort([row[:, 2].mean() for row in flat if len(row) > 1])
    for top, bottom in pairwise(table.row_edges):
        within = levels[(top < levels) & (levels < bottom)]
        if len(within) > max(1, len(levels) / 2):
            row_edges += [(above + below) / 2 for above, below in pairwise(within) if below - above > 0.8 * height]
    for left, right in pairwise(table.column_edges):
        parts = [row[(left < row[:, :2].mean(axis=1)) & (row[:, :2].mean(axis=1) < right), :2] for row in flat]
        if sum(len(part) > 1 for part in parts) > max(1, len(flat) / 2):
            column_edges += [(start + end) / 2 for start, end in _gutters(parts, height, _CELL_GAP)]
    return replace(table, row_edges=np.sort(row_edges), column_edges=np.sort(column_edges))
