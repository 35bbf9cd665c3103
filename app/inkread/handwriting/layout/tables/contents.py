"""Reads a picture cell by cell."""

from collections.abc import Sequence
from dataclasses import replace

from inkread.handwriting.guess import PageGuess, RowGuess
from inkread.handwriting.layout.tables.cells import Place, Table
from inkread.handwriting.recognise.auto import choose_mode
from inkread.handwriting.recognise.candidates import Candidate, Phrase, as_one, in_rows
from inkread.handwriting.recognise.characters import LineReader
from inkread.handwriting.recognise.formats import steered
from inkread.handwriting.report import report, text_of
from inkread.handwriting.transcript import BESIDE_UNREAD, Transcript
from inkread.options import AUTO, Options
from inkread.reading import Cell, Reading, as_confidence


def read_cells(transcript: Transcript, table: Table, reader: LineReader, options: Options) -> Reading:
    rows = {place: [as_one(row) for row in in_rows(own)] for place, own in _by_cell(transcript.phrases, table).items()}
    headings = _headings(rows) if options.grid == AUTO else set()
    mode = options.mode
    if mode == AUTO:
        body = [row for place, own in rows.items() for row in own if place not in headings]
        mode = choose_mode(body) if body else "text"
    networks = {each: reader.glyph_network(each) for each in {mode, "text" if headings else mode}}
    read = {}
    for place, own in rows.items():
        way = "text" if place in headings else mode
        read[place] = [reader.read(row, way, networks[way]) for row in ([as_one(own)] if way == "digit" else own)]
    unread = transcript.unread()
    middles = [((left + right) / 2, (top + bottom) / 2) for left, top, right, bottom in unread]
    for at, bounds in zip(table.places_of(middles), unread, strict=True):
        if at:
            read.setdefault(at, []).append(RowGuess([], BESIDE_UNREAD, skipped=[bounds]))
    return report_cells(transcript.as_guess([], mode, reader, networks[mode]), table, read, options)


def _by_cell(phrases: Sequence[Phrase], table: Table) -> dict[Place, list[Phrase]]:
    """A character belongs to the cell that holds its middle, so it may stray over the cell's edge."""
    held: dict[Place, list[Phrase]] = {}
    points = [(candidate.x, phrase.piece.y_at(candidate.x)) for phrase in phrases for candidate in phrase.candidates]
    places = iter(table.places_of(points))
    for phrase in phrases:
        by_place: dict[Place | None, list[Candidate]] = {}
        for candidate in phrase.candidates:
            by_place.setdefault(next(places), []).append(candidate)
        for at, (place, candidates) in enumerate(by_place.items()):
            if place is not None:
                piece = phrase.piece.between(candidates[0].bounds[0], candidates[-1].bounds[2])
                held.setdefault(place, []).append(Phrase(piece, candidates, phrase.inputs * (at == 0)))
    return held


def _headings(rows: dict[Place, list[Phrase]]) -> set[Place]:
    """The cells of words. A single letter is one only where its row or column has others."""
    lettered = {place for place, own in rows.items() if choose_mode(own) == "text"}
    filled = [place for place, own in rows.items() if any(row.text for row in own)]

    def is_usual(place: Place, axis: int) -> bool:
        return 2 * sum(other[axis] == place[axis] for other in lettered) > max(
            2, sum(other[axis] == place[axis] for other in filled)
        )

    return {
        place
        for place in lettered
        if sum(each.isalpha() for row in rows[place] for each in row.text) > 2
        or is_usual(place, 0)
        or is_usual(place, 1)
    }


def report_cells(page: PageGuess, table: Table, read: dict[Place, list[RowGuess]], options: Options) -> Reading:
    lines, cells = [RowGuess([]) for _ in range(table.shape[0])], []
    for (row, column), bounds in table.bounds().items():
        own = read.get((row, column), [])
        is_heading = page.mode == "number" and any(map(str.isalpha, "".join(part.text for part in own)))
        own = own if is_heading else [steered(part, options) for part in own]
        text = "\n".join(filter(None, map(text_of, own)))
        # A cell whose writing was all left out is not surely blank.
        blank = min([1.0, *(0.0 if part.skipped else part.complete for part in own)])
        confidence = as_confidence(replace(page, rows=own).confidence if text else blank)
        cells.append(Cell(row, column, text, confidence, confidence >= options.threshold, page.view.box(*bounds)))
        for part in own:
            for char in part.chars[:1]:
                char.space_before = True
            lines[row].extend(part)
    return replace(report(replace(page, rows=lines), options), cells=tuple(cells))
