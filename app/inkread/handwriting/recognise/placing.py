"""Gives each character that the network read its strokes in the strip, and finds the strokes that none explains."""

from dataclasses import replace
from functools import partial

import cv2
import numpy as np

from inkread.handwriting.glyph.ink import square
from inkread.handwriting.recognise.alphabet import LINE_CLASSES, RAISED
from inkread.handwriting.recognise.candidates import Candidate, implied
from inkread.handwriting.recognise.strip import BAND_PX, CHARACTER_PX, FRAME_PX, Strip
from inkread.handwriting.view import Bounds, around
from inkread.networks.ctc import Symbol

_SMALL = ".·,-:"
_INK_LEVEL = 60
_MIDDLE = BAND_PX / 2
# In the strip's pixels: a level stroke this near the centre line is no rule.
_NEAR_PX = 6
_BARE_PX = 10
_RULE_PX = 19  # No level stroke of a character is as long.
# The chance that a stroke which the network passed over is a character after all. It is never read, but doubted.
_PASSED_OVER = 0.3


def place_candidates(symbols: list[Symbol], strip: Strip, is_writing: np.ndarray, found: float) -> list[Candidate]:
    """`is_writing` tells the band's ink from its rules, and `found` is the finder's score."""
    mask = cv2.bitwise_and(cv2.compare(strip.band, _INK_LEVEL, cv2.CMP_GT), is_writing)
    _, labels, stats, _ = cv2.connectedComponentsWithStats(mask)
    parts = {
        label: _trimmed(strip.band, x, y, x + width, y + height)
        for label, (x, y, width, height, area) in enumerate(stats.tolist())
        if label and area > 2 and y < _MIDDLE + 14 and y + height > _MIDDLE - 10
    }
    places = [(symbol.frame + 0.5) * FRAME_PX for symbol in symbols]
    inked = [at for at, symbol in enumerate(symbols) if symbol.presence >= 0.5 and LINE_CLASSES[symbol.index] != RAISED]
    owners = {label: _owners(part, inked, symbols, places) for label, part in parts.items()}
    candidates = []
    for label, part in parts.items():
        if _is_passed_over(part, parts, [places[at] for at in inked]) and not _is_wall(strip.band, part):
            stroke = implied("1", strip.in_picture(*part))
            candidates.append(replace(stroke, presence=_PASSED_OVER, space_before=None, is_unexplained=True))
            del owners[label]
    for at, (symbol, x) in enumerate(zip(symbols, places, strict=True)):
        text, ink = LINE_CLASSES[symbol.index], None
        if symbol.presence < 0.5 and not strip.band[:, max(0, int(x) - _BARE_PX) : int(x) + _BARE_PX].any():
            continue  # On bare paper there is nothing to doubt.
        if own := [part for part, sharing in owners.items() if at in sharing]:
            bounds = around([_share(parts[part], x, [places[other] for other in owners[part]]) for part in own])
            if all(len(owners[part]) == 1 for part in own):
                ink = partial(_own_ink, strip, labels, own, bounds)
        else:
            half = (3, 3) if text in _SMALL + RAISED else (max(7, symbol.length * FRAME_PX // 2), CHARACTER_PX // 2)
            y = _MIDDLE + 8 * (text in ".,") - 8 * (text == RAISED)
            bounds = x - half[0], y - half[1], x + half[0], y + half[1]
        box = strip.in_picture(*bounds)
        candidates.append(Candidate(text, symbol.chances, symbol.presence, box, ink, None, found, strip.contrast))
    return (
        sorted(candidates, key=lambda each: each.x) if any(each.is_unexplained for each in candidates) else candidates
    )


def _trimmed(band: np.ndarray, left: int, top: int, right: int, bottom: int) -> Bounds:
    """The ink fills only a part of its first and last row, and a row is several pixels of large writing."""
    peaks = band[top:bottom, left:right].max(axis=1).tolist()
    return left, top + 1 - peaks[0] / max(peaks), right, bottom - 1 + peaks[-1] / max(peaks)


def _own_ink(strip: Strip, labels: np.ndarray, own: list[int], bounds: Bounds) -> np.ndarray:
    left, top, right, bottom = map(int, bounds)
    window = np.s_[max(0, top - 1) : bottom + 2, max(0, left - 1) : right + 1]
    mask = (labels[window][..., None] == own).any(axis=-1).view(np.uint8)
    ink = strip.band[window] * cv2.dilate(mask, square(3))
    return cv2.resize(ink, (max(1, round(3 * ink.shape[1] * strip.across / strip.down)), 3 * len(ink)))


def _is_passed_over(part: Bounds, parts: dict[int, Bounds], places: list[float]) -> bool:
    """A tall stroke that stands by itself where the network read nothing: it may be a 1 that it took for a wall."""
    left, top, right, bottom = part
    is_unread = bottom - top >= 0.8 * CHARACTER_PX and not any(left - 7 < x < right + 7 for x in places)
    return is_unread and not any(other is not part and other[0] < right and left < other[2] for other in parts.values())


def _is_wall(band: np.ndarray, part: Bounds) -> bool:
    """Of a comb or a box: it runs on into a level rule at either end."""
    ink = cv2.compare(band, _INK_LEVEL, cv2.CMP_GT)
    columns = np.s_[:, int(part[0]) : int(part[2])]
    is_ruled = cv2.morphologyEx(ink, cv2.MORPH_OPEN, np.ones((1, _RULE_PX), np.uint8))[columns].any(axis=1)
    is_inked, middle = ink[columns].any(axis=1), BAND_PX // 2
    return all(
        (is_ruled[way] & np.logical_and.accumulate(is_inked[way]))[_NEAR_PX:].any()
        for way in (np.s_[middle:], np.s_[middle::-1])
    )


def _owners(part: Bounds, inked: list[int], symbols: list[Symbol], places: list[float]) -> list[int]:
    """The characters that stand on these connected strokes, or else the one beside them."""
    left, top, right, bottom = part
    near = [at for at in inked if left - 30 < places[at] < right + 30 or symbols[at].length > 4]
    if bottom - top > 0.55 * CHARACTER_PX:
        near = [at for at in near if LINE_CLASSES[symbols[at].index] not in _SMALL] or near
        if within := [at for at in near if left <= places[at] <= right]:
            return within
    distances = {at: abs(places[at] - (left + right) / 2) - symbols[at].length * FRAME_PX / 2 for at in near}
    nearest = min(near, key=distances.__getitem__, default=None)
    return [] if nearest is None or distances[nearest] > 0.7 * CHARACTER_PX else [nearest]


def _share(part: Bounds, x: float, places: list[float]) -> Bounds:
    """Strokes that hold several characters are cut halfway between them."""
    left = max([part[0], *((x + other) / 2 for other in places if other < x)])
    right = min([part[2], *((x + other) / 2 for other in places if other > x)])
    return left, part[1], right, part[3]
