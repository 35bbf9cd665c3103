"""The modes digit, number, math and text: find the writing, read it, and read again where that is doubtful."""

import math
from dataclasses import replace

from inkread.errors import EmptyImage
from inkread.handwriting.bars import with_bars_freed
from inkread.handwriting.blobs import usual_height
from inkread.handwriting.fractions import count_fractions
from inkread.handwriting.grid import read_grid
from inkread.handwriting.guess import PageGuess
from inkread.handwriting.layout import find_slope
from inkread.handwriting.line_reader import LineReader
from inkread.handwriting.page import WORK_PX, Page, find_writing
from inkread.handwriting.report import report
from inkread.handwriting.strokes import is_pen_stroke
from inkread.handwriting.vote import reread_doubtful
from inkread.networks.registry import Registry
from inkread.options import DEFAULT_THRESHOLD, Options
from inkread.pictures.decode import ImageSource, Picture, decode
from inkread.reading import Reading

_LARGEST_PX = 4096
# Below this, a character has fewer pixels than the networks can use.
_SMALLEST_CHARACTER_PX = 22
# Up to this slope the characters stand upright enough as they are.
_LEVEL = 0.09
# A reading whose characters are this sure on average is the right way up.
_LEGIBLE = 0.85
# A clean picture with fewer blobs is taken for a drawing, and never turned.
_FEWEST_IN_SCAN = 12
# A number of nothing but these can be one upside down too, so reading it more surely that way is no evidence.
_EITHER_WAY_UP = frozenset("015689.,-\n")
_NEVER_SURE = 0.8


def read(source: ImageSource, registry: Registry, options: Options) -> Reading:
    chosen = registry.get(options.model) if options.model else None
    line_reader = LineReader(registry, options.mode, chosen)
    picture, page = _find_writing(source, options)
    if options.grid:
        return read_grid(page, line_reader, options)
    guess = _level(page, line_reader)
    if options.mode == "math":
        guess = _touching_bars(guess, line_reader)
    if guess.legibility < _LEGIBLE:
        guess = _right_way_up(guess, page, line_reader)
    if guess.legibility < _LEGIBLE / 2 and page.is_photo:
        guess = _other_polarity(guess, picture, line_reader, options)
    if guess.legibility > _LEGIBLE / 2:
        # A lower threshold must not give a worse text than the usual one.
        guess = reread_doubtful(guess, line_reader, max(options.threshold, DEFAULT_THRESHOLD))
    _doubt_edges(guess)
    return report(guess, options)


def _find_writing(source: ImageSource, options: Options) -> tuple[Picture, Page]:
    """At the scale of the writing: a large picture is decoded small, and again larger only if its writing is small."""
    picture = decode(source, WORK_PX)
    if options.region and picture.scale > 1:
        share = max(options.region[2:]) / max(picture.size)
        picture = decode(source, min(_LARGEST_PX, max(WORK_PX, round(WORK_PX / min(share, 1)))))
    page = find_writing(picture, options.region, straighten=not options.grid)
    height = usual_height(page.blobs)
    if height < _SMALLEST_CHARACTER_PX and picture.scale > 1.4:
        wanted = max(picture.pixels.shape) * (2 if 2 * height >= _SMALLEST_CHARACTER_PX else 4)
        picture = decode(source, min(_LARGEST_PX, wanted + 8))
        page = find_writing(picture, options.region, straighten=not options.grid)
    return picture, page


def _level(page: Page, line_reader: LineReader) -> PageGuess:
    """Sloping rows are mostly a tilted sheet, but can be upright characters that climb."""
    if line_reader.mode == "digit" or (line_reader.mode == "math" and count_fractions(page.blobs)):
        return line_reader.read(page)
    slope = find_slope(page.blobs)
    if abs(slope) < _LEVEL:
        return line_reader.read(page, slope)
    turned = page.turned(-math.degrees(math.atan(slope)))
    if not turned.blobs:
        return line_reader.read(page, slope)
    guess = line_reader.read(turned)
    if guess.confidence >= DEFAULT_THRESHOLD:
        return guess
    return max(guess, line_reader.read(page, slope), key=lambda each: each.legibility)


def _touching_bars(guess: PageGuess, line_reader: LineReader) -> PageGuess:
    page = with_bars_freed(guess.page)
    if page is None or not page.blobs or count_fractions(page.blobs) <= count_fractions(guess.page.blobs):
        return guess
    # The line network reads past an underline, so it can be as sure without the fraction as with it.
    other = line_reader.read(page)
    return other if other.confidence > guess.confidence / 2 else guess


def _right_way_up(guess: PageGuess, page: Page, line_reader: LineReader) -> PageGuess:
    """Never for a drawing or a character or two: a 6 is not a 9."""
    size = max(blob.size for blob in page.blobs)
    characters = sum(blob.size > size / 5 for blob in page.blobs)
    if line_reader.mode == "digit" or characters < (3 if page.is_photo else _FEWEST_IN_SCAN):
        return guess
    best, to_beat = guess, max(guess.legibility + 0.15, 0.7)
    for degrees in (180, 90, 270):
        turned = page.turned(degrees)
        other = _level(turned, line_reader) if turned.blobs else guess
        if other.legibility > to_beat and len(other.text) >= 3:
            best, to_beat = replace(other, rotation=degrees), other.legibility
    if best.rotation == 180 and _EITHER_WAY_UP.issuperset(best.text):
        return guess if len(guess.text) >= len(best.text) else replace(best, trust=_NEVER_SURE)
    return best


def _doubt_edges(guess: PageGuess) -> None:
    """On a blank sheet, an edge or a shadow is all that there is to read, and can pass for a digit or two."""
    if guess.page.is_photo and len(set(guess.text) - {"\n"}) < 3:
        for row in guess.rows:
            if row.read and not is_pen_stroke(guess.page, row.blobs):
                row.complete *= 0.3


def _other_polarity(guess: PageGuess, picture: Picture, line_reader: LineReader, options: Options) -> PageGuess:
    try:
        other = _level(find_writing(picture, options.region, other_polarity=True), line_reader)
    except EmptyImage:
        return guess
    # The holes of dark characters can pass for light ones, so this reading is never sure.
    return replace(other, trust=_NEVER_SURE) if other.legibility > _LEGIBLE * 0.8 else guess
