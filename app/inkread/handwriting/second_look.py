"""A page that reads badly gets another look: from further off, or with light and dark exchanged."""

from dataclasses import replace

from inkread.handwriting.detect.scale import find, look
from inkread.handwriting.guess import UNACCOUNTED
from inkread.handwriting.recognise.characters import LineReader
from inkread.handwriting.transcript import LEGIBLE, Transcript, transcribe
from inkread.handwriting.view import View, around

# A reading this legible, or with this many characters that are clear, is at the right scale.
_CLEAR, _CLEAR_CHARACTERS = 0.9, 6
_MOST_IN_LARGE_WRITING, _FOUND = 60, 0.8
# Writing that is found this much larger may be the whole of which a part was read.
_LARGER = 1.3
# The picture's shorter side, at the looks from further off.
_SMALL_SIDES_PX = (72, 36)


def from_further_off(transcript: Transcript, view: View, reader: LineReader, mode: str) -> Transcript:
    """From close by, the parts of a large character in a fine pen pass for small writing."""
    if transcript.legibility(mode) >= _CLEAR or len(transcript.text) >= _MOST_IN_LARGE_WRITING:
        return transcript
    present = (each for phrase in transcript.phrases for each in phrase.present if each.label.isalnum())
    clear = sum(each.presence * each.chances.max() > 0.95 for each in present)
    least = transcript.detection.height * (2.5 if clear > 1 else _LARGER) if transcript.text else 0
    # The better the first reading, the more clearly another must beat it.
    to_beat = max(0.6 + 0.43 * transcript.legibility(mode), LEGIBLE)
    for side in _SMALL_SIDES_PX if clear < _CLEAR_CHARACTERS else ():
        detection = look(view.grey, reader.finder, side / min(view.grey.shape))
        if detection.pieces and detection.height > least:
            other = transcribe(view, detection, reader, mode)
            if other.legibility(mode) > to_beat and _takes_in(other, transcript):
                transcript, least = other, _LARGER * detection.height
    return transcript


def _takes_in(whole: Transcript, parts: Transcript) -> bool:
    """A reading is no better for leaving out the characters that were hard to read."""
    left, top, right, bottom = around([phrase.bounds for phrase in whole.phrases])
    spare = whole.detection.height / 2
    return all(
        left - spare < each.x < right + spare and top - spare < each.y < bottom + spare
        for phrase in parts.phrases
        for each in phrase.present
        if each.label.isalnum() and each.found > _FOUND
    )


def in_other_polarity(transcript: Transcript, view: View, reader: LineReader, mode: str) -> Transcript:
    """The holes of dark characters can pass for light ones, so this reading is never certain."""
    if not view.is_photo or transcript.legibility(mode) >= LEGIBLE / 2:
        return transcript
    inverted = view.inverted()
    other = transcribe(inverted, find(inverted.grey, reader.finder), reader, mode)
    return replace(other, trust=UNACCOUNTED) if other.legibility(mode) > LEGIBLE else transcript
