"""Reads with a classic system: cut the writing into characters by its connected pieces, then classify each."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from inkread.classic.segments import Piece, otsu_components, split_characters
from inkread.classic.views import views_of
from inkread.errors import InvalidRequest
from inkread.handwriting.alphabet import CHARACTERS, JUNK
from inkread.handwriting.blobs import Blob, bounds
from inkread.handwriting.glyphs import main_strokes
from inkread.handwriting.grid import read_grid
from inkread.handwriting.guess import Guess, PageGuess, RowGuess
from inkread.handwriting.line_reader import LineReader
from inkread.handwriting.page import WORK_PX, Page, find_writing
from inkread.handwriting.report import report
from inkread.networks.registry import Network, Registry, softmax
from inkread.options import Options
from inkread.pictures.decode import Box, ImageSource, Picture, decode
from inkread.reading import Reading

# No classic network knows a point or a minus. Size and place alone tell them, which is never certain.
_SIGN_CHANCE = 0.8
# Nor can one part touching digits, so ink this much wider than high is doubtful.
_WIDEST_DIGIT, _WIDE_CHANCE = 1.3, 0.5


def read(source: ImageSource, registry: Registry, options: Options) -> Reading:
    line_reader = _ClassicLineReader(registry, options.mode, registry.get(options.model or ""))
    page = page_for(line_reader.glyph_network, decode(source, WORK_PX), options.region, straighten=not options.grid)
    return read_grid(page, line_reader, options) if options.grid else report(line_reader.read(page), options)


def view_of(network: Network) -> str:
    """Which of classic/views.py it takes."""
    return str(network.card["input"].get("view", "glyph"))


def page_for(network: Network, picture: Picture, region: Box | None = None, straighten: bool = True) -> Page:
    if view_of(network) == "component":
        return otsu_components(picture, region)
    return find_writing(picture, region, straighten=straighten)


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


@dataclass(frozen=True)
class _ClassicLineReader(LineReader):
    def __post_init__(self) -> None:
        network = self.glyph_network
        modes = ("digit", "number", "text") if "A" in network.classes else ("digit", "number")
        if self.mode not in modes:
            raise InvalidRequest(f"model {network.name} needs one of the modes {', '.join(modes)}.")

    @property
    def glyph_network(self) -> Network:
        assert self.chosen
        return self.chosen

    def read(self, page: Page, slope: float = 0.0, blobs: Sequence[Blob] | None = None) -> PageGuess:
        blobs = page.blobs if blobs is None else blobs
        rows = [[Piece(main_strokes(blobs))]] if self.mode == "digit" else split_characters(list(blobs))
        return PageGuess(page, [self._row(page, pieces) for pieces in rows], [self.glyph_network.label])

    def _row(self, page: Page, pieces: list[Piece]) -> RowGuess:
        row = RowGuess([])
        for piece in pieces:
            left, top, right, bottom = box = bounds(piece.blobs)
            if piece.sign and self.mode == "text":
                continue
            if piece.sign:
                chances, presence = {piece.sign: 1.0}, _SIGN_CHANCE
            else:
                tries = views_of(page.cut(piece.blobs, margin=2), view_of(self.glyph_network))
                row.inputs.append(as_picture(tries[0]))
                chances = chances_of(self.glyph_network, tries, self.mode)
                presence = _WIDE_CHANCE if self.mode != "text" and right - left > _WIDEST_DIGIT * (bottom - top) else 1
            row.chars.append(Guess(chances, box, presence, piece.blobs, piece.after_gap))
        return row
