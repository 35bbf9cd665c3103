"""The line network at work: a page's pieces of writing to phrases."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import cv2
import numpy as np

from inkread.handwriting.detect.maps import INK, Detection
from inkread.handwriting.detect.pieces import Piece
from inkread.handwriting.glyph.blobs import MAX_CHARACTERS, too_many_characters
from inkread.handwriting.glyph.normalise import as_input
from inkread.handwriting.recognise.alphabet import LINE_CLASSES, first_choices
from inkread.handwriting.recognise.candidates import Phrase
from inkread.handwriting.recognise.placing import place_candidates
from inkread.handwriting.recognise.strip import CHARACTER_PX, FRAME_PX, INK_CUT, STRETCH, Strip, cut_strip
from inkread.handwriting.view import View
from inkread.networks.ctc import Symbol, symbols_of
from inkread.networks.registry import Network, softmax

# Strips are read end to end in batches of about this width.
_BATCH_PX = 2048
_APART_PX = 16
_INK_ALONE_CHARACTER_PX = 25
_WIDE = {index for index, label in enumerate(LINE_CLASSES) if label not in "1lIijtfr.,·:-()/?!~^"}
# Some sets' labels do not tell these apart, so the network has learnt that an i and then an I are one letter.
_KINDS = np.array([LINE_CLASSES.index(label.upper().replace(",", ".").replace("·", ".")) for label in LINE_CLASSES])
# A phrase below this is cut again as if its characters were smaller and larger, and the three readings are averaged.
_SECOND_LOOK_BELOW, _OTHER_HEIGHTS = 0.85, (0.87, 1.15)


def read_phrases(
    view: View, pieces: Sequence[Piece], detection: Detection | None, network: Network, mode: str
) -> list[Phrase]:
    """Without a `detection`, all ink is writing."""
    if sum(piece.width / piece.height for piece in pieces) > 1.5 * MAX_CHARACTERS:
        raise too_many_characters()
    grey = view.grey
    ink = None if detection is None else np.ascontiguousarray(detection.maps[..., INK])

    def writing_in(strip: Strip) -> np.ndarray:
        if detection is None or ink is None:
            return np.full_like(strip.band, 255)
        return cv2.compare(strip.along(ink, detection.cell), -1.5, cv2.CMP_GT)

    if (cut := network.card["input"].get("cut", INK_CUT)) != INK_CUT:
        strips = [cut_strip(grey, piece, cut=cut) for piece in pieces]
        masks = [writing_in(strip) for strip in strips]
        symbols = _looking_twice(grey, pieces, strips, network)
    else:
        taller = [replace(piece, height=piece.height * CHARACTER_PX / _INK_ALONE_CHARACTER_PX) for piece in pieces]
        strips = [cut_strip(grey, piece, stretch=1, cut=cut) for piece in taller]
        masks = [writing_in(strip) for strip in strips]
        strips = [replace(strip, band=strip.band & mask) for strip, mask in zip(strips, masks, strict=True)]
        symbols = [symbols_of(_as_first_trained(logits, network, mode)) for logits in _logits(network, strips)]
    if sum(symbol.presence >= 0.5 for own in symbols for symbol in own) > MAX_CHARACTERS:
        raise too_many_characters()
    phrases = []
    for piece, own, strip, mask in zip(pieces, symbols, strips, masks, strict=True):
        candidates = place_candidates(own, strip, mask, piece.sure)
        phrases.append(Phrase(piece, candidates, [strip.pixels]))
    return phrases


def _looking_twice(
    grey: np.ndarray, pieces: Sequence[Piece], strips: list[Strip], network: Network
) -> list[list[Symbol]]:
    logits = list(_logits(network, strips))
    symbols = [symbols_of(softmax(each), _WIDE, _KINDS) for each in logits]
    doubtful = [at for at, own in enumerate(symbols) if 0.02 < _confidence(own) < _SECOND_LOOK_BELOW]
    # Only the height changes, so that the frames stay in step.
    again = [
        cut_strip(
            grey,
            replace(pieces[at], height=pieces[at].height * share),
            [side / share for side in pieces[at].room],
            STRETCH * share,
            strips[at].cut,
        )
        for at in doubtful
        for share in _OTHER_HEIGHTS
    ]
    others = _logits(network, again)
    for at in doubtful:
        readings = [logits[at], *(next(others) for _ in _OTHER_HEIGHTS)]
        frames = min(map(len, readings))
        symbols[at] = symbols_of(softmax(np.mean([each[:frames] for each in readings], axis=0)), _WIDE, _KINDS)
    return symbols


def _confidence(symbols: list[Symbol]) -> float:
    return math.prod(symbol.confidence if symbol.presence >= 0.5 else 1 - symbol.presence for symbol in symbols)


def _as_first_trained(logits: np.ndarray, network: Network, mode: str) -> np.ndarray:
    chances = softmax(logits + np.where(first_choices(mode, network.classes), 0, -1e4).astype(np.float32))
    return np.asarray(chances @ np.equal.outer(network.classes, LINE_CLASSES))


def _logits(network: Network, strips: list[Strip]) -> Iterator[np.ndarray]:
    start = 0
    while start < len(strips):
        widths = np.array([strip.band.shape[1] + _APART_PX for strip in strips[start : start + 64]])
        count = max(1, int(widths.cumsum().searchsorted(_BATCH_PX)))
        batch = [strip.pixels for strip in strips[start : start + count]]
        apart = np.zeros((len(batch[0]), _APART_PX), np.uint8)
        logits = network.run(as_input([np.hstack([part for pixels in batch for part in (pixels, apart)][:-1])]))[0]
        if len(network.classes) < len(LINE_CLASSES) and strips[0].cut != INK_CUT:
            logits = np.pad(logits, ((0, 0), (0, len(LINE_CLASSES) - len(network.classes))), constant_values=-1e4)
        for pixels, left in zip(batch, widths.cumsum() - widths, strict=False):
            yield logits[left // FRAME_PX : (left + pixels.shape[1]) // FRAME_PX] / network.temperature
        start += count
