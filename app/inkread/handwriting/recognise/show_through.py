"""Tells writing from what the finder only took for it: show-through, smudges, and things beside the sheet."""

from statistics import median

from inkread.handwriting.detect.pieces import usual_height
from inkread.handwriting.recognise.candidates import Phrase, legibility

_PLAIN, _CLEAR, _FOUND = 0.99, 0.88, 0.79
# Each of these that a phrase falls below counts against it: shares of the clear writing's contrast, and legibilities.
_CONTRASTS, _LEGIBILITIES = (0.45, 0.22, 0.12), (0.92, 0.66)
_MOST_FAULTS = 2


def without_show_through(phrases: list[Phrase]) -> list[Phrase]:
    """Pencil beside print is faint and a title is large, but neither is also hard to read."""
    phrases = [each for each in phrases if not _is_tail(each, phrases)]
    clear = [each for each in phrases if len(phrases) > 1 and _legibility(each) > _CLEAR and each.piece.sure > _FOUND]
    if not clear:
        return phrases
    contrast, height = median(map(_contrast, clear)), usual_height([each.piece for each in clear])

    def faults(phrase: Phrase) -> int:
        faint = sum(_contrast(phrase) < share * contrast for share in _CONTRASTS)
        unclear = sum(_legibility(phrase) < least for least in _LEGIBILITIES)
        if _legibility(phrase) > _PLAIN:
            return faint
        return faint + unclear + (phrase.piece.sure < _FOUND) + (not 0.4 < phrase.piece.height / height < 2.2)

    return [phrase for phrase in phrases if faults(phrase) <= _MOST_FAULTS]


def _legibility(phrase: Phrase) -> float:
    return legibility([phrase]) or legibility([phrase], ignored="")  # A minus may stand by itself.


def _contrast(phrase: Phrase) -> float:
    return min((candidate.contrast for candidate in phrase.candidates), default=0)


def _is_tail(phrase: Phrase, phrases: list[Phrase]) -> bool:
    """The long stroke of a 7 or a 9 in the row above or below."""
    piece = phrase.piece
    return (
        piece.sure < _FOUND
        and len(phrase.text) == 1
        and any(
            len(other.text) > 1
            and other.piece.left < piece.x < other.piece.right
            and abs(other.piece.y - piece.y) < 0.5 * piece.height + 0.75 * other.piece.height
            for other in phrases
        )
    )
