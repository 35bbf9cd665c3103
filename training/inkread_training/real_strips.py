"""Real lines for the line network: placed by the finder, as they will be when it is served, and varied for training."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, partial
from pathlib import Path

import cv2
import numpy as np

from inkread.handwriting.detect.pieces import Piece, joined, level_piece
from inkread.handwriting.detect.scale import find
from inkread.handwriting.glyph.normalise import rescale
from inkread.handwriting.layout.rows import find_rows
from inkread.handwriting.recognise.strip import BAND_PX, STRETCH, cut_strip, squeezed
from inkread.networks.registry import Network
from inkread_training.real_lines import COLUMN_SUMS, load_column_sums, load_lines
from inkread_training.synthesis.paper import Backgrounds, as_jpeg, binarised, blurred, photograph, rule_paper
from inkread_training.synthesis.pens import wobble
from inkread_training.synthesis.sheet import Sheet
from inkread_training.synthesis.strips import Example, Labelling, misjudged

LABELLINGS = {
    "cheques": Labelling.NO_MARKS,
    "names": Labelling.NO_CASE,
    "more-names": Labelling.NO_CASE,
    "unipen-capitals": Labelling.NO_CASE,
    "notary-numbers": Labelling.POINT_OR_COMMA,
}
# These are labelled with a slash for the division sign.
_PRINTED_SUMS = ("tal-sums", "workbook-sums")
_PLAIN_SHARE = 0.15  # Of real lines: these are neither warped nor worn.
# How often a sharp set's line is shown small and blurred.
_AFAR_SHARES = {"workbook-sums": 0.4, "workbook-answers": 0.12, "cheques": 0.05, "unipen-numbers": 0.05}


@dataclass(frozen=True)
class Placed:
    grey: np.ndarray
    piece: Callable[[], Piece]
    text: str
    held_out: bool
    labelling: Labelling = Labelling.EXACT
    is_alone: bool = True
    """Whether all the writing at its level is in its text."""
    afar_share: float = 0

    def varied(self, backgrounds: Backgrounds, rng: np.random.Generator) -> Example:
        grey, piece = self.grey, misjudged(self.piece(), rng)
        # The wider margins bring back a character that the finder missed.
        margins = rng.uniform(0.45, 1.3 if self.is_alone else 0.7, 2).tolist()
        if rng.random() < _PLAIN_SHARE:
            return Example(cut_strip(grey, piece, margins).pixels, self.text, [], self.labelling)
        if rng.random() < self.afar_share and piece.height > 14:
            grey = _from_afar(grey, piece.height, rng)
        elif np.median(grey[::4, ::4]) == 255 and rng.random() < 0.4:
            sheet = Sheet(len(grey), grey.shape[1], with_maps=False)
            sheet.cover = cv2.bitwise_not(grey)
            if rng.random() < 0.25:
                rule_paper(sheet, piece.height, rng)
            grey = photograph(sheet.cover, piece.height, backgrounds, rng)
        elif rng.random() < 0.1 and piece.height > 22:
            grey = binarised(grey, piece.height, rng)
        elif rng.random() < 0.3 and piece.height > 19:
            grey = _degraded(grey, piece.height, rng)
        strip = cut_strip(grey, piece, margins, STRETCH * float(np.exp(rng.normal(0, 0.13))))
        shear, size = rng.normal(0, 0.17), strip.band.shape[::-1]
        band = cv2.warpAffine(strip.band, np.array([[1, shear, -shear * BAND_PX / 2], [0, 1, 0]]), size)
        if rng.random() < 0.7:
            warped = wobble(band, rng.uniform(0.4, 1.4), rng)
            margin = (len(warped) - len(band)) // 2
            band = warped[margin:-margin, margin:-margin]
        curve = 255 * np.linspace(0, 1, 256) ** np.exp(rng.normal(0, 0.22))
        return Example(cv2.LUT(squeezed(band), curve.astype(np.uint8)), self.text, [], self.labelling)


def load_placed(folder: Path, finder: Network) -> list[Placed]:
    if folder.name == COLUMN_SUMS:
        return [
            Placed(
                each.grey,
                partial(level_piece, run.left, run.right, run.middle, run.height),
                run.text,
                each.held_out,
                is_alone=False,
            )
            for each in load_column_sums(folder)
            for run in each.rows
        ]
    division, labelling = "÷" if folder.name in _PRINTED_SUMS else "/", LABELLINGS.get(folder.name, Labelling.EXACT)
    lines = [(line, labelling.spelt(line.text.replace("/", division))) for line in load_lines(folder)]
    placed = (place(line.grey, text, finder, line.held_out, labelling) for line, text in lines if text)
    return [replace(each, afar_share=_AFAR_SHARES.get(folder.name, 0)) for each in placed]


def place(grey: np.ndarray, text: str, finder: Network, held_out: bool, labelling: Labelling) -> Placed:
    """The finder runs when the line is first drawn, so that a run begins at once."""
    return Placed(grey, cache(lambda: _main_row(grey, len(text), finder)), text, held_out, labelling)


def _main_row(grey: np.ndarray, characters: int, finder: Network) -> Piece:
    whole = level_piece(0, grey.shape[1], len(grey) / 2, 0.55 * len(grey))
    rows = [joined(row) for row in find_rows(find(grey, finder).pieces)]
    row = max(rows, key=lambda each: each.width * each.height * each.sure, default=whole)
    return row if row.width > 0.4 * row.height * characters else replace(row, left=whole.left, right=whole.right)


def _from_afar(grey: np.ndarray, height: float, rng: np.random.Generator) -> np.ndarray:
    """As one line of a whole page that was photographed carelessly, at its own size again."""
    small_px = rng.uniform(10, 17)
    small = rescale(grey, min(1, small_px / height))
    small = blurred(small, small_px * rng.uniform(0.03, 0.085), rng)
    small = cv2.convertScaleAbs(small + rng.normal(0, rng.uniform(0, 0.08) * small.std(), small.shape))
    small = as_jpeg(small, int(rng.integers(60, 95)))
    return cv2.resize(small, grey.shape[::-1], interpolation=cv2.INTER_CUBIC)


def _degraded(grey: np.ndarray, height: float, rng: np.random.Generator) -> np.ndarray:
    kind = rng.random()
    if kind < 0.35:
        grey = cv2.GaussianBlur(grey, (0, 0), height * rng.uniform(0.015, 0.04))
    elif kind < 0.55 and height > 22:
        grey = cv2.erode(grey, np.ones((2, 2), np.uint8))
    noise = rng.standard_normal(grey.shape, np.float32) * np.float32(rng.uniform(0, 0.12) * grey.std())
    return cv2.convertScaleAbs(grey + noise)
