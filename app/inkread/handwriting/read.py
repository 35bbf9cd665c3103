"""The modes auto, digit, number, math and text: find the writing, read it, and look again where it reads badly."""

from dataclasses import replace

from inkread.errors import EmptyImage
from inkread.handwriting.detect.cores import SURE
from inkread.handwriting.detect.maps import INK, Detection
from inkread.handwriting.detect.orientation import NEVER_SURE, best_transcript
from inkread.handwriting.detect.pieces import level_piece
from inkread.handwriting.detect.scale import find
from inkread.handwriting.glyph.blobs import bounds
from inkread.handwriting.glyph.lone import read_large, read_lone
from inkread.handwriting.glyph.strokes import WORK_PX, page_of
from inkread.handwriting.guess import PageGuess, RowGuess
from inkread.handwriting.layout.tables.cells import equal_cells
from inkread.handwriting.layout.tables.contents import read_cells
from inkread.handwriting.layout.tables.structure import find_table
from inkread.handwriting.recognise.auto import choose_mode
from inkread.handwriting.recognise.candidates import as_one
from inkread.handwriting.recognise.characters import LineReader
from inkread.handwriting.report import report
from inkread.handwriting.transcript import BESIDE_UNREAD, Transcript, transcribe, transcribe_as_it_lies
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
    view, detection = _at_scale_of_writing(source, picture, view, reader, options)
    if view.is_photo and not options.grid and (lone := read_large(view, detection, reader, options.mode)):
        return report(lone, options)
    if page and not detection.pieces and page.view is view:
        left, top, right, bottom = bounds(page.blobs)
        piece = level_piece(left, right, (top + bottom) / 2, max(bottom - top, (right - left) / 20))
        detection = replace(detection, pieces=[replace(piece, sure=0.5)])
    if isinstance(options.grid, tuple):
        as_it_lies = transcribe_as_it_lies(view, detection, 0, reader, options.mode)
        return read_cells(as_it_lies, equal_cells(view.grey.shape, *options.grid), reader, options)
    transcript = best_transcript(transcribe(view, detection, reader, options.mode), view, reader, options.mode)
    if view.is_photo and not transcript.phrases and not detection.mask(INK).any():
        raise EmptyImage
    if options.grid:
        return read_cells(transcript, find_table(transcript), reader, options)
    return report(_written_down(transcript, reader, options.mode), options)


def _decoded(source: ImageSource, options: Options) -> Picture:
    picture = decode(source, WORK_PX)
    if options.region and picture.scale > 1:
        share = max(options.region[2:]) / max(picture.size)
        picture = decode(source, min(_LARGEST_PX, max(WORK_PX, round(WORK_PX / min(share, 1)))))
    return picture


def _at_scale_of_writing(
    source: ImageSource, picture: Picture, view: View, reader: LineReader, options: Options
) -> tuple[View, Detection]:
    """A large picture is decoded small, and again larger only if its writing is small."""
    detection = find(view.grey, reader.finder)
    if not detection.pieces or detection.height >= _SMALLEST_READ_PX or picture.scale < 1.4:
        return view, detection
    is_found = detection.height >= _SMALLEST_FOUND_PX
    wanted = max(picture.pixels.shape) * (2 if is_found else 4)
    larger = view_of(decode(source, min(_LARGEST_PX, wanted + 8)), options.region)
    if is_found and not options.region:
        return larger, detection.enlarged(larger.grey.shape[1] / view.grey.shape[1], len(larger.grey) / len(view.grey))
    return larger, find(
        larger.grey, reader.finder, min(1, _SMALLEST_READ_PX / detection.height * len(view.grey) / len(larger.grey))
    )


def _written_down(transcript: Transcript, reader: LineReader, mode: str) -> PageGuess:
    rows = transcript.sums() if mode in ("math", AUTO) else transcript.rows()
    if mode == AUTO and (mode := choose_mode(rows)) != "math":
        rows = transcript.rows()
    if mode == "digit" and rows:
        rows = [as_one(rows)]
    glyph_network = reader.glyph_network(mode)
    guesses = [reader.read(row, mode, glyph_network) for row in rows]
    if unread := transcript.unread():
        guesses.append(RowGuess([], BESIDE_UNREAD, skipped=unread))
    if transcript.view.is_photo and all(phrase.piece.sure < SURE for phrase in transcript.phrases):
        transcript = replace(transcript, trust=NEVER_SURE)
    return transcript.as_guess(guesses, mode, reader, glyph_network)
