"""The modes auto, digit, number, math and text, in four steps: find, arrange, recognise and doubt."""

from dataclasses import replace

from inkread.errors import EmptyImage
from inkread.handwriting.confidence import judge
from inkread.handwriting.detect.maps import INK
from inkread.handwriting.detect.resolution import at_scale_of_stacks, at_scale_of_writing, decoded
from inkread.handwriting.glyph.lone import read_large, read_lone
from inkread.handwriting.glyph.strokes import page_of
from inkread.handwriting.guess import UNACCOUNTED, PageGuess, RowGuess
from inkread.handwriting.layout.tables.cells import equal_cells
from inkread.handwriting.layout.tables.contents import read_cells
from inkread.handwriting.layout.tables.structure import find_table
from inkread.handwriting.orientation import right_way_up
from inkread.handwriting.recognise.auto import choose_mode
from inkread.handwriting.recognise.candidates import as_one
from inkread.handwriting.recognise.characters import LineReader
from inkread.handwriting.recognise.formats import steered
from inkread.handwriting.recognise.months import with_month
from inkread.handwriting.report import report
from inkread.handwriting.second_look import from_further_off, in_other_polarity
from inkread.handwriting.transcript import Transcript, transcribe, transcribe_as_it_lies
from inkread.handwriting.unread import unread_ink
from inkread.handwriting.view import view_of
from inkread.networks.registry import Registry
from inkread.options import AUTO, Options
from inkread.pictures.decode import ImageSource
from inkread.reading import Reading


def read(source: ImageSource, registry: Registry, options: Options) -> Reading:
    page = guess(source, registry, options)
    judge(page.rows, registry.get("doubt"))
    return report(page, options)


def guess(source: ImageSource, registry: Registry, options: Options) -> PageGuess:
    """What the networks make of the picture, before the doubt model has judged it."""
    reader, mode = LineReader(registry, options), options.mode
    picture = decoded(source, options.region)
    view = view_of(picture, options.region)
    drawing = None if view.is_photo else page_of(view)
    if drawing and not drawing.blobs:
        raise EmptyImage
    if drawing and not options.grid and (lone := read_lone(drawing, reader, mode)):
        return _steered(lone, options)
    view, detection = at_scale_of_writing(source, picture, view, reader.finder, options.region, drawing)
    if mode == "math" and not options.grid:
        view, detection = at_scale_of_stacks(source, picture, view, detection, reader.finder, options.region)
    if view.is_photo and not options.grid and (lone := read_large(view, detection, reader, mode)):
        return _steered(lone, options)
    if isinstance(options.grid, tuple):
        transcript = transcribe_as_it_lies(view, detection, 0, reader, mode)
        return read_cells(transcript, equal_cells(view.grey.shape, *options.grid), reader, options)
    as_it_lies = transcribe(view, detection, reader, mode)
    if (transcript := right_way_up(as_it_lies, view, detection, reader, mode)) is as_it_lies:
        transcript = in_other_polarity(from_further_off(as_it_lies, view, reader, mode), view, reader, mode)
    if view.is_photo and not transcript.phrases and not detection.mask(INK).any():
        raise EmptyImage
    if options.grid:
        return read_cells(transcript, find_table(transcript), reader, options)
    page = _written_down(transcript, reader, options)
    if unread := unread_ink(transcript, drawing):
        page.rows.append(RowGuess([], UNACCOUNTED, skipped=unread))
    return page


def _written_down(transcript: Transcript, reader: LineReader, options: Options) -> PageGuess:
    mode = options.mode
    if mode == AUTO and any(map(str.isdigit, transcript.text)):
        transcript = replace(transcript, phrases=list(map(with_month, transcript.phrases)))
    rows = transcript.sums() if mode in ("math", AUTO) else transcript.rows()
    if mode == AUTO and (mode := choose_mode(rows)) != "math":
        rows = transcript.rows()
    if mode == "digit" and rows:
        rows = [as_one(rows)]
    return _steered(transcript.as_guess([reader.read(row, mode) for row in rows], mode, reader.networks(mode)), options)


def _steered(page: PageGuess, options: Options) -> PageGuess:
    return replace(page, rows=[steered(row, options) for row in page.rows])
