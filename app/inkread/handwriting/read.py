"""The modes auto, digit, number, math and text: find the writing, read it, and look again where it reads badly."""

from dataclasses import replace

from inkread.errors import EmptyImage
from inkread.handwriting.auto import choose_mode
from inkread.handwriting.blobs import bounds
from inkread.handwriting.cells import equal_cells
from inkread.handwriting.cores import SURE
from inkread.handwriting.finder import INK, Finding
from inkread.handwriting.grid import read_cells
from inkread.handwriting.guess import PageGuess, RowGuess
from inkread.handwriting.line_reader import LineReader
from inkread.handwriting.lone import read_large, read_lone
from inkread.handwriting.marks import as_one
from inkread.handwriting.page import WORK_PX, page_of
from inkread.handwriting.pieces import level_piece
from inkread.handwriting.report import report
from inkread.handwriting.retries import NEVER_SURE, best_sighting
from inkread.handwriting.search import find
from inkread.handwriting.sighting import BESIDE_UNREAD, Sighting, sight, sight_as_it_lies
from inkread.handwriting.tables import find_table
from inkread.handwriting.view import View, view_of
from inkread.networks.registry import Registry
from inkread.options import AUTO, Options
from inkread.pictures.decode import ImageSource, Picture, decode
from inkread.reading import Reading

_LARGEST_PX = 4096
# Below the first, a character has fewer pixels than the line network can use; below the second, than the finder can.
_SMALLEST_READ_PX, _SMALLEST_FOUND_PX = 17, 9


def read(source: ImageSource, registry: Registry, options: Options) -> Reading:
    reader = LineReader(registry, registry.get(options.model) if options.model else None, bool(options.format))
    reader.check(options.mode)
    picture = _decoded(source, options)
    view = view_of(picture, options.region)
    page = None if view.is_photo else page_of(view)
    if page and not page.blobs:
        raise EmptyImage
    if page and not options.grid and (lone := read_lone(page, reader, options.mode)):
        return report(lone, options)
    view, finding = _at_scale_of_writing(source, picture, view, reader, options)
    if view.is_photo and not options.grid and (lone := read_large(view, finding, reader, options.mode)):
        return report(lone, options)
    if page and not finding.pieces and page.view is view:
        left, top, right, bottom = bounds(page.blobs)
        piece = level_piece(left, right, (top + bottom) / 2, max(bottom - top, (right - left) / 20))
        finding = replace(finding, pieces=[replace(piece, sure=0.5)])
    if isinstance(options.grid, tuple):
        as_it_lies = sight_as_it_lies(view, finding, 0, reader, options.mode)
        return read_cells(as_it_lies, equal_cells(view.grey.shape, *options.grid), reader, options)
    sighting = best_sighting(sight(view, finding, reader, options.mode), view, reader, options.mode)
    if view.is_photo and not sighting.phrases and not finding.mask(INK).any():
        raise EmptyImage
    if options.grid:
        return read_cells(sighting, find_table(sighting), reader, options)
    return report(_written_down(sighting, reader, options.mode), options)


def _decoded(source: ImageSource, options: Options) -> Picture:
    picture = decode(source, WORK_PX)
    if options.region and picture.scale > 1:
        share = max(options.region[2:]) / max(picture.size)
        picture = decode(source, min(_LARGEST_PX, max(WORK_PX, round(WORK_PX / min(share, 1)))))
    return picture


def _at_scale_of_writing(
    source: ImageSource, picture: Picture, view: View, reader: LineReader, options: Options
) -> tuple[View, Finding]:
    """A large picture is decoded small, and again larger only if its writing is small."""
    finding = find(view.grey, reader.finder)
    if not finding.pieces or finding.height >= _SMALLEST_READ_PX or picture.scale < 1.4:
        return view, finding
    is_found = finding.height >= _SMALLEST_FOUND_PX
    wanted = max(picture.pixels.shape) * (2 if is_found else 4)
    larger = view_of(decode(source, min(_LARGEST_PX, wanted + 8)), options.region)
    if is_found and not options.region:
        return larger, finding.enlarged(larger.grey.shape[1] / view.grey.shape[1], len(larger.grey) / len(view.grey))
    return larger, find(
        larger.grey, reader.finder, min(1, _SMALLEST_READ_PX / finding.height * len(view.grey) / len(larger.grey))
    )


def _written_down(sighting: Sighting, reader: LineReader, mode: str) -> PageGuess:
    rows = sighting.sums() if mode in ("math", AUTO) else sighting.rows()
    if mode == AUTO and (mode := choose_mode(rows)) != "math":
        rows = sighting.rows()
    if mode == "digit" and rows:
        rows = [as_one(rows)]
    glyph_network = reader.glyph_network(mode)
    guesses = [reader.read(row, mode, glyph_network) for row in rows]
    if unread := sighting.unread():
        guesses.append(RowGuess([], BESIDE_UNREAD, skipped=unread))
    if sighting.view.is_photo and all(phrase.piece.sure < SURE for phrase in sighting.phrases):
        sighting = replace(sighting, trust=NEVER_SURE)
    return sighting.as_guess(guesses, mode, reader, glyph_network)
