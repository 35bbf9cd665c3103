"""Reads a picture cell by cell."""

from collections.abc import Sequence
from itertools import pairwise

from inkread.handwriting.guess import UNACCOUNTED, Guess, PageGuess, RowGuess
from inkread.handwriting.layout.tables.cells import Place, Table, with_cells
from inkread.handwriting.layout.tables.merging import join_merged
from inkread.handwriting.recognise.alphabet import DITTO, LINE_CLASSES, MIXED, RAISED
from inkread.handwriting.recognise.auto import choose_mode
from inkread.handwriting.recognise.candidates import Candidate, Phrase, as_one, in_rows
from inkread.handwriting.recognise.characters import LineReader
from inkread.handwriting.recognise.formats import steered
from inkread.handwriting.transcript import Transcript
from inkread.handwriting.unread import unread_ink
from inkread.handwriting.view import Bounds
from inkread.options import AUTO, Options

# In heights of a character: digits further apart than this within one cell may be two numbers.
_WIDEST_GAP = 1.5


def read_cells(transcript: Transcript, table: Table, reader: LineReader, options: Options) -> PageGuess:
    held = _by_cell(transcript.phrases, table)
    outside = [phrase.bounds for phrase in held.pop(None, []) if phrase.text]
    cells = {place: own for place, own in held.items() if place}
    if options.grid == AUTO:
        join_merged(cells, table, transcript.detection)
    rows = {place: [as_one(row) for row in in_rows(own)] for place, own in cells.items()}
    headings = _headings(rows) if options.grid == AUTO else set()
    mode = options.mode
    if mode == AUTO:
        body = [row for place, own in rows.items() for row in own if place not in headings]
        mode = choose_mode(body) if body else "text"
    read = {}
    for place, own in rows.items():
        own = [as_one(own)] if mode == "digit" and place not in headings else own
        read[place] = [reader.read(row, "text") if place in headings else _entry(row, mode, reader) for row in own]
    unread = unread_ink(transcript)
    for at, bounds in zip(table.places_of([_middle(bounds) for bounds in unread]), unread, strict=True):
        if at:
            read.setdefault(at, []).append(RowGuess([], UNACCOUNTED, skipped=[bounds]))
    beside = RowGuess([], skipped=[bounds for bounds in outside if not _in_any(_middle(bounds), table.others)])
    return with_cells(transcript.as_guess([beside], mode, reader.networks(mode)), table, read)


def _entry(row: Phrase, mode: str, reader: LineReader) -> RowGuess:
    """A cell holds one number, however wide its gaps: a spreadsheet would take `1 6` for text."""
    if row.text == DITTO:
        (ditto,) = row.present
        chances = {DITTO: float(ditto.chances[LINE_CLASSES.index(DITTO)])}
        return RowGuess([Guess(chances, ditto.bounds, ditto.presence)], inputs=row.inputs)
    guess = reader.read(row, mode)
    if RAISED not in row.text and "/" not in row.text and not any(map(str.isalpha, guess.text)):
        for before, after in pairwise(guess.read):
            if after.space_before and (before.text + after.text).isdigit():
                after.space_before = False
                if after.bounds[0] - before.bounds[2] > _WIDEST_GAP * row.piece.height:
                    guess.doubt(after.bounds, UNACCOUNTED)
    return steered(guess, reader.options)


def _middle(bounds: Bounds) -> tuple[float, float]:
    return (bounds[0] + bounds[2]) / 2, (bounds[1] + bounds[3]) / 2


def _in_any(point: tuple[float, float], areas: Sequence[Bounds]) -> bool:
    return any(left < point[0] < right and top < point[1] < bottom for left, top, right, bottom in areas)


def _by_cell(phrases: Sequence[Phrase], table: Table) -> dict[Place | None, list[Phrase]]:
    """A character belongs to the cell that holds its middle, so it may stray over the cell's edge."""
    held: dict[Place | None, list[Phrase]] = {}
    points = [(each.x, phrase.piece.y_at(each.x)) for phrase in phrases for each in phrase.candidates]
    places = iter(table.places_of(points))
    for phrase in phrases:
        by_place: dict[Place | None, list[Candidate]] = {}
        for candidate in phrase.candidates:
            by_place.setdefault(next(places), []).append(candidate)
        for at, (place, own) in enumerate(by_place.items()):
            piece = phrase.piece.between(own[0].bounds[0], own[-1].bounds[2])
            held.setdefault(place, []).append(Phrase(piece, own, phrase.inputs * (at == 0)))
    return held


def _headings(rows: dict[Place, list[Phrase]]) -> set[Place]:
    """The cells of words. A single letter is one only where its row or column has others."""
    lettered = {place for place, own in rows.items() if choose_mode(own) in ("text", MIXED)}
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
