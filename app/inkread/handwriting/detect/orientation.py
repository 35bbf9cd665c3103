"""A page that reads badly is tried from further off, turned, from closer, and with light and dark exchanged."""

from dataclasses import replace

from inkread.handwriting.detect.maps import CELL_PX
from inkread.handwriting.detect.scale import find, look
from inkread.handwriting.recognise.characters import LineReader
from inkread.handwriting.transcript import Transcript, transcribe
from inkread.handwriting.view import View

# A reading whose characters are this sure on average is the right way up.
_LEGIBLE = 0.8
_CLEAR, _BEYOND_DOUBT = 0.9, 0.98
_MOST_IN_LARGE_WRITING = 60
_CLOSE = 0.4
_SMALL_SIDES_PX = (72, 36)
# A clean picture with fewer characters is taken for a drawing, and never turned.
_FEWEST_IN_SCAN = 12
# A number of nothing but these can be one upside down too, so reading it more surely that way is no evidence.
_EITHER_WAY_UP = frozenset("015689.,-")
_ONE_WAY_UP = frozenset("2347aekrtABR")
NEVER_SURE = 0.8


def best_transcript(first: Transcript, view: View, reader: LineReader, mode: str) -> Transcript:
    if first.legibility(mode) >= _CLEAR:
        return first
    best = _from_further_off(first, view, reader, mode) if len(first.text) < _MOST_IN_LARGE_WRITING else first
    if first.legibility(mode) < _LEGIBLE and best.legibility(mode) < _BEYOND_DOUBT:
        turned = _right_way_up(first, view, reader, mode)
        best = turned if turned.rotation and turned.legibility(mode) > best.legibility(mode) else best
    if best.legibility(mode) < _LEGIBLE and first.detection.pieces:
        best = _from_closer(best, view, reader, mode)
    return _other_polarity(best, view, reader, mode) if best.legibility(mode) < _LEGIBLE / 2 and view.is_photo else best


def _from_closer(transcript: Transcript, view: View, reader: LineReader, mode: str) -> Transcript:
    """From afar, a block of fine rows passes for one row of larger writing."""
    scale = CELL_PX / transcript.detection.cell[1]
    if scale > _CLOSE or len(transcript.text) > _MOST_IN_LARGE_WRITING:
        return transcript
    other = transcribe(view, find(view.grey, reader.finder, min(1, 3.5 * scale)), reader, mode)
    return (
        other if other.legibility(mode) > _CLEAR and len(other.text) > max(8, 2 * len(transcript.text)) else transcript
    )


def _from_further_off(transcript: Transcript, view: View, reader: LineReader, mode: str) -> Transcript:
    """From close by, parts of a character that fills the picture pass for small writing."""
    clear = sum(
        candidate.label.isalnum() and candidate.presence * candidate.chances.max() > 0.95
        for phrase in transcript.phrases
        for candidate in phrase.candidates
    )
    least = transcript.detection.height * (2.5 if clear > 1 else 1.3) if transcript.text else 0
    for side in _SMALL_SIDES_PX if clear < 6 else ():
        detection = look(view.grey, reader.finder, side / min(view.grey.shape))
        if detection.pieces and detection.height > least:
            other = transcribe(view, detection, reader, mode)
            # The better the first reading, the more clearly this one must beat it.
            if other.legibility(mode) > max(0.6 + 0.43 * transcript.legibility(mode), _LEGIBLE):
                transcript = other
    return transcript


def _right_way_up(transcript: Transcript, view: View, reader: LineReader, mode: str) -> Transcript:
    """Never for a drawing or a character or two: a 6 is not a 9."""
    fewest = 3 if view.is_photo else _FEWEST_IN_SCAN
    size = sum(piece.width / piece.height + 1 for piece in transcript.detection.pieces)
    upright = sum(
        candidate.label in _ONE_WAY_UP and candidate.chances.max() > 0.98
        for phrase in transcript.phrases
        for candidate in phrase.candidates
    )
    if mode == "digit" or size < fewest or upright > max(5, len(transcript.text) / 12):
        return transcript
    best, to_beat = transcript, max(transcript.legibility(mode) + 0.15, _LEGIBLE)
    for degrees in (180, 90, 270):
        turned = view.turned(degrees)
        other = transcribe(
            turned, find(turned.grey, reader.finder, CELL_PX / transcript.detection.cell[1]), reader, mode
        )
        if other.legibility(mode) > to_beat and len(other.text) >= fewest and len(set(other.text) - set("1-")) > 1:
            best, to_beat = replace(other, rotation=degrees), other.legibility(mode)
    if best.rotation == 180 and _EITHER_WAY_UP.issuperset(best.text):
        is_as_long = sum(map(str.isdigit, transcript.text)) >= len(best.text)
        return transcript if is_as_long else replace(best, trust=NEVER_SURE)
    return best


def _other_polarity(transcript: Transcript, view: View, reader: LineReader, mode: str) -> Transcript:
    inverted = view.inverted()
    other = transcribe(inverted, find(inverted.grey, reader.finder), reader, mode)
    # The holes of dark characters can pass for light ones, so this reading is never sure.
    return replace(other, trust=NEVER_SURE) if other.legibility(mode) > _LEGIBLE else transcript
