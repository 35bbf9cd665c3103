"""Which way is up. The finder says so, for the page and for a number along its side, and a reading confirms it."""

from collections.abc import Collection
from dataclasses import replace

import cv2
import numpy as np

from inkread.handwriting.detect.maps import INK, MAPS, USUAL_HEIGHT_PX, Detection
from inkread.handwriting.detect.pieces import Piece, level_piece
from inkread.handwriting.detect.scale import find
from inkread.handwriting.guess import UNACCOUNTED
from inkread.handwriting.recognise.candidates import Phrase, legibility
from inkread.handwriting.recognise.characters import LineReader
from inkread.handwriting.recognise.phrases import read_phrases
from inkread.handwriting.recognise.show_through import without_show_through
from inkread.handwriting.transcript import LEGIBLE, LETTER_WEIGHT, Transcript, transcribe, transcribe_as_it_lies
from inkread.handwriting.view import Bounds, View

# A turned reading must be this much more legible than the first, unless the finder says that the page is sideways.
_MARGIN, _MARGIN_FOR_A_PART = 0.15, 0.03
# Of the ink, by the finder: with the first share sideways a page may lie on its side, and with the second it does.
_PARTLY, _MOSTLY = 0.15, 0.7
# With this share, one run of ink is worth reading on its side.
_IN_A_RUN = 0.4
# A run that is this many times as high as a character holds more than one.
_ONE_CHARACTER = 1.5
# A page of lone digits has no rows by which the finder could tell, so one that reads this badly is turned anyway.
_ILLEGIBLE = 0.7
# After a reading this legible, no other turn is tried.
_CLEAR = 0.97
# A character or two are never turned: a 6 is not a 9. Nor is a clean picture with few, which is taken for a drawing.
_FEWEST_IN_PHOTO, _FEWEST_IN_SCAN = 3, 12
# A number of nothing but these can be one upside down too, so reading it more surely that way is no evidence.
_EITHER_WAY_UP = frozenset("015689.,-")


def right_way_up(first: Transcript, view: View, detection: Detection, reader: LineReader, mode: str) -> Transcript:
    """`first` is the page as it lies. The finder tells sideways well, but upside down only by a little."""
    if mode == "digit":
        return first
    chances, as_it_lies = detection.turns(detection.maps[..., INK] > 0), first.legibility(mode)
    sideways = chances[1::2].sum()
    if sideways < _MOSTLY and (both := _with_sideways(first, view, detection, reader, mode)):
        return both
    if sideways < _MOSTLY and as_it_lies >= LEGIBLE:
        return first
    turns = [90, 270] if sideways > _PARTLY or as_it_lies < _ILLEGIBLE else []
    if sideways < _MOSTLY:
        turns.append(180)
    best, to_beat = first, max(as_it_lies + _MARGIN * (sideways < _MOSTLY), LEGIBLE)
    fewest = _FEWEST_IN_PHOTO if view.is_photo else _FEWEST_IN_SCAN
    for degrees in sorted(turns, key=lambda degrees: -chances[degrees // 90]):
        turned = view.turned(degrees)
        # Sideways, a whole row may have passed for one large character, so the scale is found anew.
        found = find(turned.grey, reader.finder, detection.scale if degrees == 180 else None)
        other = transcribe(turned, found, reader, mode)
        if len(other.text) >= fewest and len(set(other.text) - set("1-")) > 1 and other.legibility(mode) > to_beat:
            best, to_beat = replace(other, rotation=degrees), other.legibility(mode)
            if to_beat > _CLEAR:
                break
    if best.rotation == 180 and _EITHER_WAY_UP.issuperset(best.text):
        return first if sum(map(str.isdigit, first.text)) >= len(best.text) else replace(best, trust=UNACCOUNTED)
    return best


def _with_sideways(
    first: Transcript, view: View, detection: Detection, reader: LineReader, mode: str
) -> Transcript | None:
    """A number that runs up or down beside level ones is read by itself. None where nothing reads better so."""
    boxes, sideways = _sideways(detection), {}
    trust = 1.0
    for box in boxes if _outside(detection.pieces, boxes) else ():
        other, turned = sorted((_read_turned(view, box, turn, reader, mode) for turn in (90, 270)), key=_as_number)
        if len(turned.text) > 1 and _as_number(turned) > LEGIBLE:
            sideways[box] = turned
            if other.text != turned.text and _as_number(other) > _as_number(turned) - _MARGIN:
                trust = UNACCOUNTED  # As 66 and 99: nothing tells whether it runs up or down.
    if not sideways:
        return None
    if all(_is_one_character(box, first) for box in sideways):
        return replace(first, trust=UNACCOUNTED)
    level = transcribe_as_it_lies(
        view, replace(detection, pieces=_outside(detection.pieces, sideways)), 0, reader, mode
    )
    if len(level.text) < 2 or level.legibility(mode) < LEGIBLE:
        return None  # The rest may be sideways too.
    both = replace(level, phrases=without_show_through([*level.phrases, *sideways.values()]), trust=trust)
    is_clearer = both.legibility(mode) > first.legibility(mode) + _MARGIN_FOR_A_PART
    return both if is_clearer or len(both.text) > len(first.text) else None


def _is_one_character(box: Bounds, page: Transcript) -> bool:
    """Whether a digit of the page's usual size, surely read, fills it. On its side, an 8 is a good 00."""
    left, top, right, bottom = box
    return bottom - top < _ONE_CHARACTER * page.detection.height and any(
        left < each.x < right
        and top < each.y < bottom
        and each.bounds[3] - each.bounds[1] > (bottom - top) / _ONE_CHARACTER
        and each.label.isdigit()
        and each.presence * each.chances.max() > _CLEAR
        for phrase in page.phrases
        for each in phrase.present
    )


def _outside(pieces: list[Piece], boxes: Collection[Bounds]) -> list[Piece]:
    return [
        piece
        for piece in pieces
        if not any(left < piece.x < right and top < piece.y < bottom for left, top, right, bottom in boxes)
    ]


def _as_number(phrase: Phrase) -> float:
    return legibility([phrase], LETTER_WEIGHT)


def _sideways(detection: Detection) -> list[Bounds]:
    """Each upright run of ink that the finder would turn by a quarter."""
    ink = detection.maps[..., INK] > 0
    if detection.maps.shape[-1] == len(MAPS) or not (detection.maps[ink][:, -1] > -1).any():
        return []
    gap = np.ones((USUAL_HEIGHT_PX // 2 + 1, 1), np.uint8)
    _, labels, stats, _ = cv2.connectedComponentsWithStats(cv2.morphologyEx(ink.view(np.uint8), cv2.MORPH_CLOSE, gap))
    # A run of two is about as high as wide. It is more than a hairline.
    return [
        tuple(np.multiply((x, y, x + width, y + height), detection.cell * 2).tolist())
        for label, (x, y, width, height, _) in enumerate(stats.tolist())
        if label and height > 0.8 * width > 3 and detection.turns(ink & (labels == label))[1::2].sum() > _IN_A_RUN
    ]


def _read_turned(view: View, box: Bounds, degrees: int, reader: LineReader, mode: str) -> Phrase:
    left, top, right, bottom = box
    own = replace(view, to_original=np.eye(3), size=view.grey.shape[::-1]).turned(degrees)
    xs, ys, _ = np.linalg.solve(own.to_original, np.array([[left, right], [top, bottom], [1, 1]]))
    piece = level_piece(xs.min(), xs.max(), ys.mean(), 0.85 * (right - left))
    (phrase,) = read_phrases(own, [piece], None, reader.line_network, mode)
    candidates = []
    for candidate in phrase.candidates:
        x, y, width, height = own.box(*candidate.bounds)
        candidates.append(replace(candidate, bounds=(x, y, x + width, y + height)))
    return Phrase(level_piece(left, right, (top + bottom) / 2, piece.height), candidates, phrase.inputs)
