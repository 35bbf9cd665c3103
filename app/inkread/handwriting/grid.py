"""Reads a picture, or its region, as rows by columns of equal cells."""

from dataclasses import replace

from inkread.handwriting.blobs import Blob, usual_height
from inkread.handwriting.guess import PageGuess, RowGuess
from inkread.handwriting.line_reader import LineReader
from inkread.handwriting.page import Page
from inkread.handwriting.report import report
from inkread.options import Options
from inkread.reading import Cell, Reading, as_confidence


def read_grid(page: Page, line_reader: LineReader, options: Options) -> Reading:
    """A blob belongs to the cell that holds its middle, so a character may stray over the cell's edge."""
    assert options.grid
    rows, columns = options.grid
    height, width = page.labels.shape[0] / rows, page.labels.shape[1] / columns
    held: dict[tuple[int, int], list[Blob]] = {}
    for blob in page.blobs:
        held.setdefault((int(blob.y / height), int(blob.x / width)), []).append(blob)
    smallest = max(0.3 * usual_height(page.blobs), 0.08 * min(width, height)) if len(held) > 1 else 0
    lines, cells, models = [], [], {}
    for row in range(rows):
        line = RowGuess([])
        for column in range(columns):
            blobs = held.get((row, column), [])
            text, confidence = "", as_confidence(1)
            if any(blob.size > smallest for blob in blobs):
                guess = line_reader.read(page, blobs=blobs)
                text, confidence = guess.text, as_confidence(guess.confidence)
                models.update(dict.fromkeys(guess.models))
                _append(line, guess)
            box = page.box(column * width, row * height, (column + 1) * width, (row + 1) * height)
            cells.append(Cell(row, column, text, confidence, confidence >= options.threshold, box))
        lines.append(line)
    whole = PageGuess(page, lines, list(models) or [line_reader.glyph_network.label])
    return replace(report(whole, options), cells=tuple(cells))


def _append(line: RowGuess, cell: PageGuess) -> None:
    for row in cell.rows:
        for char in row.chars[:1]:
            char.space_before = True
        line.chars += row.chars
        line.complete *= row.complete
        line.inputs += row.inputs
