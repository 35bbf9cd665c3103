"""Reads with a classic system: cut the writing into characters by its connected pieces, then classify each."""

from dataclasses import replace

import numpy as np

from inkread.classic.segments import Piece, otsu_components, split_characters
from inkread.classic.views import views_of
from inkread.errors import InvalidRequest
from inkread.handwriting.glyph.blobs import Blob, bounds, usual_height
from inkread.handwriting.glyph.classify import main_strokes
from inkread.handwriting.glyph.strokes import WORK_PX, Page, find_writing
from inkread.handwriting.guess import Guess, PageGuess, RowGuess
from inkread.handwriting.layout.tables.cells import Place, Table, equal_cells, with_cells
from inkread.handwriting.recognise.alphabet import CHARACTERS, JUNK
from inkread.handwriting.recognise.formats import steered
from inkread.handwriting.report import report
from inkread.handwriting.stages import stage_pictures
from inkread.networks.registry import Network, Registry, softmax
from inkread.options import AUTO, Options
from inkread.pictures.decode import Box, ImageSource, Picture, decode
from inkread.reading import Reading

# No classic network knows a point or a minus. Size and place alone tell them, which is never certain.
_SIGN_CHANCE = 0.8
# Nor can one part touching digits, so ink this much wider than high is doubtful.
_WIDEST_DIGIT, _WIDE_CHANCE = 1.3, 0.5
# Ink that was taken for no character may have held one.
_BESIDE_BLANK = 0.5


def read(source: ImageSource, registry: Registry, options: Options) -> Reading:
    network = registry.get(options.model or "")
    modes = ("digit", "number", "text") if "A" in network.classes else ("digit", "number")
    mode = "number" if options.mode == AUTO else options.mode
    if mode not in modes:
        raise InvalidRequest(f"model {network.name} needs one of the modes {', '.join(modes)}.")
    if options.grid == AUTO:
        raise InvalidRequest(f"model {network.name} cannot find a table. Give grid as rows x columns.")
    options = replace(options, mode=mode)
    page = page_for(network, decode(source, WORK_PX), options.region)
    guess = PageGuess(page.view, [], mode, [network.label], lambda: stage_pictures(page))
    if not options.grid:
        return report(replace(guess, rows=_rows(page, page.blobs, network, options)), options)
    cells = equal_cells(page.labels.shape, *options.grid)
    read = {place: _rows(page, blobs, network, options) for place, blobs in _by_cell(page.blobs, cells).items()}
    return report(with_cells(guess, cells, read), options)


def view_of(network: Network) -> str:
    """Which of classic/views.py it takes."""
    return str(network.card["input"].get("view", "glyph"))


def page_for(network: Network, picture: Picture, region: Box | None = None) -> Page:
    if view_of(network) == "component":
        return otsu_components(picture, region)
    return find_writing(picture, region)


def chances_of(network: Network, tries: np.ndarray, mode: str) -> dict[str, float]:
    """For the mode's characters that the network knows, and JUNK. Several tries vote with their chances."""
    classes = network.classes
    known = [label for label in CHARACTERS[mode] if label in classes]
    # A blank is only an answer where any character could stand.
    labels = [*known, ""] if "" in classes and mode == "text" else known
    logits = network.run(tries)[:, [classes.index(label) for label in labels]]
    chances = softmax(logits / network.temperature).mean(axis=0)
    return {label or JUNK: chance for label, chance in zip(labels, chances.tolist(), strict=True)}


def as_picture(one_try: np.ndarray) -> np.ndarray:
    return np.asarray(np.rint(one_try[0] * 255), np.uint8)


def _by_cell(blobs: list[Blob], cells: Table) -> dict[Place, list[Blob]]:
    """Without the cells that hold only specks."""
    held: dict[Place, list[Blob]] = {}
    for blob, place in zip(blobs, cells.places_of([(blob.x, blob.y) for blob in blobs]), strict=True):
        if place:
            held.setdefault(place, []).append(blob)
    smallest = (
        max(0.3 * usual_height(blobs), 0.08 * min(cells.row_edges[1], cells.column_edges[1])) if len(held) > 1 else 0
    )
    return {place: own for place, own in held.items() if any(blob.size > smallest for blob in own)}


def _rows(page: Page, blobs: list[Blob], network: Network, options: Options) -> list[RowGuess]:
    rows = [[Piece(main_strokes(blobs))]] if options.mode == "digit" else split_characters(blobs)
    return [steered(_row(page, pieces, network, options.mode), options) for pieces in rows]


def _row(page: Page, pieces: list[Piece], network: Network, mode: str) -> RowGuess:
    row = RowGuess([])
    for piece in pieces:
        left, top, right, bottom = box = bounds(piece.blobs)
        if piece.sign and mode == "text":
            continue
        if piece.sign:
            chances, presence = {piece.sign: 1.0}, _SIGN_CHANCE
        else:
            tries = views_of(page.cut(piece.blobs, margin=2), view_of(network))
            row.inputs.append(as_picture(tries[0]))
            chances = chances_of(network, tries, mode)
            presence = _WIDE_CHANCE if mode != "text" and right - left > _WIDEST_DIGIT * (bottom - top) else 1
        row.chars.append(Guess(chances, box, presence, space_before=piece.after_gap))
    if len(row.read) < len(row.chars):
        row.complete = _BESIDE_BLANK
    return row
