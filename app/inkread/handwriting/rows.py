"""The line network at work: a page's rows to characters, each with its own ink."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import cv2
import numpy as np

from inkread.handwriting.alphabet import CHARACTERS, CLOSING_MARKS, JUNK, allowed
from inkread.handwriting.blobs import MAX_CHARACTERS, Blob, bounds, too_many_characters
from inkread.handwriting.context import settle_sum
from inkread.handwriting.fractions import Fraction, Part, blobs_of, find_sums, flatten
from inkread.handwriting.glyph import as_input
from inkread.handwriting.guess import Guess, RowGuess
from inkread.handwriting.layout import BODY, find_rows
from inkread.handwriting.page import Page
from inkread.handwriting.spelling import certainly, tidy, write_fraction
from inkread.handwriting.strip import FRAME_PX, STRIP_PX, Piece, Strip, make_strip, pieces_of
from inkread.networks.ctc import Symbol, decode_frames
from inkread.networks.registry import Network, softmax

# Strips are read end to end in batches of about this width, further apart than a frame can see.
_BATCH_PX = 2048
_APART = np.zeros((STRIP_PX, 56), np.uint8)
# Characters that stand closer than this have too few frames each, and run together unless the strip is stretched.
_CROWDED_PX, _STRETCH = 12.5, 1.25


def read_rows(page: Page, blobs: Sequence[Blob], slope: float, network: Network, mode: str) -> list[RowGuess]:
    rows: list[tuple[list[Part], float]]
    if mode == "math":
        rows = find_sums(blobs, slope)
    else:
        rows = [(list(pieces_of(row)), row.height) for row in find_rows(blobs, slope)]
    flat = [flatten(parts) for parts, _ in rows]
    if sum(map(len, flat)) > 1.2 * MAX_CHARACTERS:
        raise too_many_characters()
    strips = [make_strip(page, pieces, height) for pieces, (_, height) in zip(flat, rows, strict=True)]
    classes = network.classes
    decoded = _decode(network, [strip.pixels for strip in strips], mode)
    guesses = []
    for (parts, height), strip, (symbols, complete) in zip(rows, strips, decoded, strict=True):
        by_piece, explained = _locate(symbols, strip, height, classes, mode)
        chars = tidy(_in_order(parts, iter(by_piece), mode), height, mode)
        guesses.append(RowGuess(chars, complete * explained, [strip.pixels], blobs_of(parts)))
    if sum(len(row.chars) for row in guesses) > MAX_CHARACTERS:
        raise too_many_characters()
    return guesses


def _decode(network: Network, strips: list[np.ndarray], mode: str) -> list[tuple[list[Symbol], float]]:
    """Each strip's symbols and the chance that none was missed. A crowded strip is read again, stretched."""
    forbidden = np.where(allowed(mode, network.classes), 0, -1e4).astype(np.float32)
    closing = [network.classes.index(mark) for mark in CLOSING_MARKS if mode == "number"]

    def read(batch: list[np.ndarray]) -> list[tuple[list[Symbol], float]]:
        frames = (softmax(logits / network.temperature + forbidden) for logits in _logits(network, batch))
        return [decode_frames(chances, closing) for chances in frames]

    decoded = read(strips)
    crowded = [at for at, (symbols, _) in enumerate(decoded) if _is_crowded(symbols)]
    widths = [round(strips[at].shape[1] * _STRETCH / FRAME_PX) * FRAME_PX for at in crowded]
    stretched = [cv2.resize(strips[at], (width, STRIP_PX)) for at, width in zip(crowded, widths, strict=True)]
    for at, width, (symbols, complete) in zip(crowded, widths, read(stretched), strict=True):
        back = strips[at].shape[1] / width
        decoded[at] = [replace(symbol, frame=(symbol.frame + 0.5) * back - 0.5) for symbol in symbols], complete
    return decoded


def _is_crowded(symbols: list[Symbol]) -> bool:
    return len(symbols) > 2 and (symbols[-1].frame - symbols[0].frame) * FRAME_PX < _CROWDED_PX * (len(symbols) - 1)


def _logits(network: Network, strips: list[np.ndarray]) -> Iterator[np.ndarray]:
    start = 0
    while start < len(strips):
        widths = np.array([strip.shape[1] + _APART.shape[1] for strip in strips[start : start + 64]])
        count = max(1, int(widths.cumsum().searchsorted(_BATCH_PX)))
        batch = strips[start : start + count]
        logits = network.run(as_input([np.hstack([part for pixels in batch for part in (pixels, _APART)][:-1])]))[0]
        for pixels, left in zip(batch, widths.cumsum() - widths, strict=False):
            yield logits[left // FRAME_PX : (left + pixels.shape[1]) // FRAME_PX]
        start += count


def _in_order(parts: Sequence[Part], by_piece: Iterator[list[Guess]], mode: str) -> list[Guess]:
    chars: list[Guess] = []
    sum_itself: list[Guess] = []  # In it, a fraction is one number.
    for part in parts:
        if isinstance(part, Fraction):
            above, below = _in_order(part.above, by_piece, mode), _in_order(part.below, by_piece, mode)
            chars += write_fraction(chars[-1] if chars else None, above, part.bar, below)
            sum_itself.append(certainly("1", bounds([part.bar])))
        else:
            piece = next(by_piece)
            chars += piece
            sum_itself += [char for char in piece if char.text != JUNK]
    if mode == "math":
        settle_sum(sum_itself)
    return chars


def _locate(
    symbols: list[Symbol], strip: Strip, height: float, classes: list[str], mode: str
) -> tuple[list[list[Guess]], float]:
    """The characters of each piece, and a discount for writing-sized ink in which the network saw nothing."""
    starts = np.array(strip.lefts)
    boxes = [bounds(piece.blobs) for piece in strip.pieces]
    ends = starts + np.array([box[2] - box[0] for box in boxes]) * strip.scale
    placed: list[list[tuple[float, Guess]]] = [[] for _ in strip.pieces]
    columns = [classes.index(label) for label in CHARACTERS[mode]]
    for symbol in symbols:
        x = (symbol.frame + 0.5) * FRAME_PX
        index = int(np.maximum(starts - x, x - ends).argmin())
        chances = dict(zip(CHARACTERS[mode], symbol.chances[columns].tolist(), strict=True))
        chances[JUNK] = max(0.0, 1 - sum(chances.values()))
        on_page = boxes[index][0] + (x - starts[index]) / strip.scale
        placed[index].append((on_page, Guess(chances, boxes[index], symbol.presence)))
    explained = 1.0
    for index, (piece, box) in enumerate(zip(strip.pieces, boxes, strict=True)):
        if placed[index]:
            continue
        # A loose stroke belongs to the character beside it.
        gaps = {
            other: max(boxes[other][0] - box[2], box[0] - boxes[other][2])
            for other in (index - 1, index + 1)
            if 0 <= other < len(boxes) and placed[other]
        }
        nearest = min(gaps, key=gaps.__getitem__, default=None)
        if nearest is not None and gaps[nearest] < 0.25 * height and max(b.size for b in piece.blobs) > 0.25 * height:
            placed[nearest][0 if nearest > index else -1][1].blobs += piece.blobs
        elif box[3] - box[1] > 1.5 * BODY * height:
            explained *= 0.5
    for piece, chars in zip(strip.pieces, placed, strict=True):
        if chars:
            _share_ink(piece, chars)
    return [[char for _, char in chars] for chars in placed], explained


def _share_ink(piece: Piece, chars: list[tuple[float, Guess]]) -> None:
    """Give each blob to the nearest character. A blob that holds several is cut halfway between them."""
    places = np.array([x for x, _ in chars])
    largest = max(blob.size for blob in piece.blobs)
    for blob in piece.blobs:
        chars[int(np.abs(places - blob.x).argmin())][1].blobs.append(blob)
    cuts = [-np.inf, *((places[1:] + places[:-1]) / 2), np.inf]
    shared: set[Blob] = set()
    for x, char in chars:
        is_mark = char.text in ".,-*="
        if not any(is_mark or blob.size > 0.3 * largest for blob in char.blobs):
            host = min(piece.blobs, key=lambda blob: (max(blob.left - x, x - blob.right, 0), -blob.area))
            char.blobs.append(host)
            shared.add(host)
    for index, (_, char) in enumerate(chars):
        left, top, right, bottom = char.bounds = bounds(char.blobs)
        if shared.intersection(char.blobs):
            start = min(max(left, cuts[index]), right - 1)
            char.bounds = start, top, max(min(right, cuts[index + 1]), start + 1), bottom
            char.blobs = []
