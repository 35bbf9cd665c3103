"""A drawing's short path: crop to the ink, centre it, and ask the glyph network. The line network settles doubts."""

import math

import numpy as np

from inkread.handwriting.detect.maps import Detection
from inkread.handwriting.detect.pieces import level_piece
from inkread.handwriting.detect.scale import find
from inkread.handwriting.glyph.blobs import Blob, bounds
from inkread.handwriting.glyph.classify import (
    BEYOND_DOUBT,
    SAME_SHAPE,
    blend,
    classify,
    deferring,
    glyph_of,
    main_strokes,
    may_be_one_character,
    with_dot,
)
from inkread.handwriting.glyph.emphasis import without_emphasis
from inkread.handwriting.glyph.normalise import normalise_glyph, restyled
from inkread.handwriting.glyph.strokes import Page, page_of
from inkread.handwriting.guess import UNACCOUNTED, Guess, PageGuess, RowGuess
from inkread.handwriting.recognise.alphabet import CHARACTERS, JUNK, LEFT_OUT, OTHER
from inkread.handwriting.recognise.candidates import Phrase
from inkread.handwriting.recognise.characters import LineReader, characters
from inkread.handwriting.recognise.phrases import read_phrases
from inkread.handwriting.stages import stage_pictures
from inkread.handwriting.view import View
from inkread.networks.registry import Network
from inkread.options import AUTO

# Told that there is a digit, we say that there is none only when the glyph network is this sure.
_SURELY_NONE = 0.9
_MOST_BLOBS, _MOST_CHARACTERS = 40, 2
# A dot is at most this many pens long.
_DOT_PENS = 2.2
_LETTER_ODDS = 0.02
_TWINS = {"0": "Oo", "1": "Ili", "2": "Zz", "5": "Ss", "6": "b", "9": "gq"}
# The chances that the line network wrongly sees a row, and the glyph network one character: in one stroke, or more.
_LINE_ERRS, _GLYPH_ERRS = 0.01, (0.025, 0.5)
_FOUND, _PLAINLY_A_DIGIT = 0.8, 0.99


def read_lone(page: Page, reader: LineReader, asked: str) -> PageGuess | None:
    """None where the ink is not one character, and so is for the finder."""
    mode, page = "number" if asked == AUTO else asked, without_emphasis(page)
    if mode in ("number", "math") and not page.view.is_photo and _has_leading_mark(page.blobs):
        return None
    network = reader.glyph_network(mode)
    lone = _as_one(page, mode, network)
    if asked == AUTO and (as_letter := _as_one(page, "text", reader.glyph_network("text"))):
        chance = _chance_of_a_letter(lone, as_letter)
        if chance > 0.5:
            mode, network, lone = "text", reader.glyph_network("text"), as_letter
        if lone:
            lone.complete *= max(chance, 1 - chance)
    if lone is None:
        return None
    view, char, strokes = page.view, lone.chars[0], main_strokes(page.blobs)

    def answer(*networks: Network) -> PageGuess:
        models = [each.label for each in networks]
        return PageGuess(view, [lone], mode, models, lambda: stage_pictures(page, find(view.grey, reader.finder)))

    if _is_settled(char, strokes, mode, reader.has_last_word(network)) and (asked != AUTO or mode != "text"):
        return answer(network)
    left, top, right, bottom = char.bounds
    if char.chances[JUNK] > 0.5 or mode == "text" != asked or (mode != "digit" and _may_be_more(char, strokes)):
        pieces = find(view.grey, reader.finder).pieces
        if pieces and max(piece.height for piece in pieces) < 0.68 * (bottom - top):
            return None  # Smaller writing: in a ring or a box, or one row above another.
    if mode == "digit" and char.text == JUNK:
        return answer(network)
    piece = level_piece(left, right, (top + bottom) / 2, max(bottom - top, (right - left) / 2))
    (phrase,) = read_phrases(view, [piece], None, reader.line_network, mode)
    return answer(reader.line_network, network) if _is_one(lone, phrase, len(strokes), mode) else None


def read_large(view: View, detection: Detection, reader: LineReader, asked: str) -> PageGuess | None:
    """A photo of one digit, which can be too large or too fine for the finder to be sure of. None if it is not that."""
    mode = "number" if asked == AUTO else asked
    if mode == "text" or not detection.pieces or any(piece.sure > _FOUND for piece in detection.pieces):
        return None
    page, network = page_of(view), reader.glyph_network(mode)
    row = _as_one(page, mode, network) if page.blobs else None
    # A wall, the sheet's edge and a soft fold are as good a 1 as any.
    if row is None or row.text in ("", "1") or row.confidence < _PLAINLY_A_DIGIT:
        return None
    left, top, right, bottom = row.chars[0].bounds
    spare = (bottom - top) / 4
    is_found = any(
        left - spare < piece.x < right + spare and top < piece.y < bottom and piece.height > spare
        for piece in detection.pieces
    )
    if not is_found:
        return None
    row.chars[0].found = max(piece.sure for piece in detection.pieces)
    row.chars[0].contrast = max(int(page.strength.max()), 1) / 255
    models = [reader.finder.label, network.label]
    return PageGuess(view, [row], mode, models, lambda: stage_pictures(page, detection))


def _as_one(page: Page, mode: str, network: Network) -> RowGuess | None:
    """All the ink as one character, if it can be."""
    blobs = page.blobs
    if mode != "digit" and len(blobs) > _MOST_BLOBS:
        return None
    strokes = with_dot(main_strokes(blobs), blobs) if mode == "text" else main_strokes(blobs)
    left, top, right, bottom = box = bounds(strokes)
    others = [blob for blob in blobs if blob not in strokes and blob.size > 0.25 * max(right - left, bottom - top)]
    if mode != "digit" and (others or not may_be_one_character(strokes)):
        return None
    glyph = glyph_of(page, strokes)
    opinion = classify(network, [glyph])[0]
    if max(opinion.values()) < BEYOND_DOUBT:
        opinions = [opinion, *classify(network, [normalise_glyph(ink) for ink in restyled(page.cut(strokes, 2))])]
        opinion = {label: float(np.mean([each[label] for each in opinions])) for label in opinion}
    chances = {label: opinion.get(label, 0.0) for label in CHARACTERS[mode]}
    chances[JUNK] = max(0.0, 1 - sum(chances.values()))
    char = Guess(chances, box)
    if mode == "digit" and chances[JUNK] < _SURELY_NONE:
        char.presence, chances[JUNK] = 1 - chances[JUNK], 0.0
        char.chances = {label: chance / char.presence for label, chance in chances.items()}
    # A dot is scaled up to a blot, and a blot can look like a bold 0 or 8.
    is_dot = max(right - left, bottom - top) < 1.6 * max(blob.pen for blob in strokes)
    pen = strokes[0].pen
    # On a drawing every stroke is meant. A dot leaves the value as it is, but a dash may be a minus.
    strays = others if page.view.is_photo else [blob for blob in blobs if blob not in strokes and blob.size > 0.6 * pen]
    is_unsure = is_dot or bool(others) or any(blob.size > _DOT_PENS * pen for blob in strays) or _has_dot_below(blobs)
    skipped = [box] if char.text == JUNK else [bounds(strays)] if strays else []
    return RowGuess([char], UNACCOUNTED if is_unsure else 1.0, [glyph], list(skipped))


def _has_leading_mark(blobs: list[Blob]) -> bool:
    """As in .5 and -5, which are not 5."""
    digit = max(blobs, key=lambda blob: blob.area)
    return any(
        blob.height < digit.height / 3
        and 0 < digit.left - blob.x < digit.height
        and digit.top + digit.height / 4 < blob.y < digit.bottom + digit.height / 3
        for blob in blobs
    )


def _has_dot_below(blobs: list[Blob]) -> bool:
    """As ? and ! have, which are good as 7 and 1 without it."""
    if len(blobs) != 2:
        return False
    stem, dot = sorted(blobs, key=lambda blob: blob.top)
    is_below = 0 <= dot.top - stem.bottom < stem.height and abs(dot.x - stem.x) < stem.height / 2
    return is_below and dot.size < stem.height / 3


def _chance_of_a_letter(as_digit: RowGuess | None, as_letter: RowGuess) -> float:
    """Most who draw one character draw a digit, so a shape that is as good a digit as a letter is a digit."""
    twins = _TWINS.get(as_digit.text, "") if as_digit else ""
    letter = sum(
        chance for label, chance in as_letter.chars[0].chances.items() if label.isalpha() and label not in twins
    )
    no_digit = as_digit.chars[0].chances[JUNK] if as_digit else 1
    weight = letter * (_LETTER_ODDS + 5 * no_digit)
    return weight / (weight + 1 - letter) if as_letter.text.isalpha() or no_digit < 0.5 else 0.0


def _is_settled(char: Guess, strokes: list[Blob], mode: str, has_last_word: bool) -> bool:
    if mode == "digit" and has_last_word:
        return True
    # Side by side, several strokes may be a minus and a digit, or 1 and 1.
    in_one_column = max(blob.left for blob in strokes) < min(blob.right for blob in strokes)
    return char.confidence > (0.5 if has_last_word else BEYOND_DOUBT) and char.text != JUNK and in_one_column


def _may_be_more(char: Guess, strokes: list[Blob]) -> bool:
    """Than one character. A ring around small writing is as good a 0 as any."""
    is_ringed = any(bounds([stroke]) == char.bounds for stroke in strokes)
    return len(strokes) > 1 and (is_ringed or char.confidence < BEYOND_DOUBT)


def _is_one(lone: RowGuess, phrase: Phrase, strokes: int, mode: str) -> bool:
    """Whether one character is the better reading. If both networks see one, they decide together which."""
    char, (seen, _) = lone.chars[0], characters(phrase, mode)
    if len(seen) == 1 and (seen[0].text.isalnum() or (char.confidence > 0.99 and char.text != JUNK)):
        # The line network tells case by size, of which a lone letter has none.
        opinion = deferring(seen[0].chances, char.chances, SAME_SHAPE if mode == "text" else ())
        char.chances = blend(char.chances, opinion, 0.25)
        return True
    if len(seen) < 2:
        is_nothing = phrase.text in ("", JUNK, OTHER)
        return mode == "digit" or is_nothing or (char.chances[JUNK] < 0.5 and seen[0].text in LEFT_OUT)
    if len(seen) > _MOST_CHARACTERS and mode != "digit":
        return False
    # Each network's chance for its own reading, times its chance that the other's is wrong. The glyph network shrugs
    # off a point or a minus beside a digit, so where the strokes are apart, its word against them counts for little.
    is_one, is_row = 1 - char.chances[JUNK], math.prod(each.presence * each.confidence**0.3 for each in seen)
    as_one = is_one * (1 - is_row + _LINE_ERRS)
    as_row = is_row * (1 - is_one + _GLYPH_ERRS[strokes > 1])
    lone.complete *= as_one / max(as_one + as_row, 1e-9)
    return as_one > as_row or mode == "digit"
