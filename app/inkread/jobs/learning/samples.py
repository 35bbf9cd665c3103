"""The labelled digits in the saved feedback, as the digit network sees them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from string import digits

import numpy as np

from inkread.classic.segments import split_characters
from inkread.errors import InkreadError, NotFound
from inkread.handwriting.glyph.blobs import Blob
from inkread.handwriting.glyph.classify import glyph_of, main_strokes, may_be_one_character
from inkread.handwriting.glyph.strokes import WORK_PX, find_writing
from inkread.jobs.feedback import FeedbackStore, Mistake, Summary
from inkread.options import HANDWRITING_MODES
from inkread.pictures.decode import decode

TAUGHT = "taught"
"""The `model` of a record that the user wrote to teach, rather than to correct."""
# The newest this many are learned from, which bounds the time whatever has been saved.
MOST_RECORDS, MOST_SAMPLES = 400, 500


@dataclass(frozen=True)
class Sample:
    record: str
    """Digits from one picture are held out together."""
    position: int
    label: str
    """A digit, or "" for ink that is none."""
    glyph: np.ndarray

    @property
    def key(self) -> str:
        return f"{self.record}:{self.position}:{self.label}"


def can_teach(mistake: Summary) -> bool:
    """By its label alone; its picture may still not split into as many characters."""
    truth = mistake.truth
    return mistake.mode in HANDWRITING_MODES and truth is not None and (not truth or not set(truth).isdisjoint(digits))


def gather(store: FeedbackStore, progress: Callable[[float], None]) -> tuple[list[Sample], int]:
    """The samples, and the count of labelled records that gave none."""
    wanted = [mistake.id for mistake in store.summaries() if can_teach(mistake)][-MOST_RECORDS:]
    # The same picture twice would be both learned and held out. Its later label stands.
    by_picture: dict[bytes, Sample] = {}
    unusable = 0
    for done, mistake_id in enumerate(wanted):
        try:
            mistake = store.get(mistake_id)
        except NotFound:  # Deleted meanwhile.
            continue
        if not can_teach(mistake):
            continue
        found = samples_in(mistake)
        unusable += not found
        by_picture.update({sample.glyph.tobytes(): sample for sample in found})
        progress((done + 1) / len(wanted))
    return list(by_picture.values())[-MOST_SAMPLES:], unusable


def samples_in(mistake: Mistake) -> list[Sample]:
    """Nothing unless each character of the truth has its own ink: a label on the wrong digit would teach a mistake."""
    try:
        page = find_writing(decode(mistake.picture_bytes(), WORK_PX))
        truth = "".join((mistake.truth or "").split())
        if len(truth) <= 1:
            strokes = main_strokes(page.blobs)
            lone = (truth and mistake.mode == "digit") or _stands_alone(strokes, page.blobs)
            return [Sample(mistake.id, 0, truth, glyph_of(page, strokes))] if lone else []
        pieces = [piece for row in split_characters(page.blobs) for piece in row]
    except InkreadError:
        return []
    if len(pieces) != len(truth) or any(
        piece.sign and label in digits for piece, label in zip(pieces, truth, strict=True)
    ):
        return []
    return [
        Sample(mistake.id, position, label, glyph_of(page, piece.blobs))
        for position, (piece, label) in enumerate(zip(pieces, truth, strict=True))
        if label in digits
    ]


def _stands_alone(strokes: list[Blob], blobs: Sequence[Blob]) -> bool:
    """Asked for the true value of a whole number, people often type only the digit that was wrong."""
    size = max(stroke.size for stroke in strokes)
    return may_be_one_character(strokes) and all(blob in strokes or blob.size < size / 2 for blob in blobs)
