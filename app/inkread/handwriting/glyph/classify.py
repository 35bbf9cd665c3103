"""The glyph networks at work: on a lone character, and on those of a row where they know the writer's hand."""

from collections.abc import Sequence

import numpy as np

from inkread.handwriting.glyph.blobs import Blob, bounds
from inkread.handwriting.glyph.normalise import as_input, normalise_glyph
from inkread.handwriting.glyph.strokes import Page
from inkread.handwriting.guess import Guess
from inkread.handwriting.recognise.alphabet import JUNK
from inkread.networks.registry import Network, softmax

# No network is as sure as it can claim to be, so neither can veto the other outright.
_LEAST_CHANCE = 5e-4
# A character that one network is this sure of needs no second look.
BEYOND_DOUBT = 0.995
_MOST_STROKES = 12
_LAST_WORD_WEIGHT = 0.85
# The digit network knows these signs as no digit, which tells a + from a 4.
_UNLIKE_DIGITS = "+*="
# A glyph is scaled to fit, and these differ in little but size or place.
SAME_SHAPE = ("0Oo", "1Il", "Cc", "Kk", "Mm", "Pp", "Ss", "Uu", "Vv", "Ww", "Xx", "Yy", "Zz", "Jj", "Ff")


def classify(network: Network, glyphs: Sequence[np.ndarray]) -> list[dict[str, float]]:
    """Calibrated chances for each 28 x 28 picture."""
    logits = [network.run(as_input(list(glyphs[at : at + 64]))) for at in range(0, len(glyphs), 64)]
    chances = softmax(np.concatenate(logits) / network.temperature)
    labels = [label or JUNK for label in network.classes]
    return [dict(zip(labels, row, strict=True)) for row in chances.tolist()]


def glyph_of(page: Page, blobs: Sequence[Blob]) -> np.ndarray:
    return normalise_glyph(page.cut(blobs, margin=2))


def main_strokes(blobs: Sequence[Blob]) -> list[Blob]:
    """The blob with the most ink and those that can be further strokes of its character, but no stray speck."""
    ordered = sorted(blobs, key=lambda blob: -blob.area)[:200]
    strokes = [ordered.pop(0)]
    left, top, right, bottom = bounds(strokes)
    for _ in range(2):  # A stroke can be near only to one that joins after it.
        for blob in ordered.copy():
            gap = max(left - blob.right, blob.left - right, top - blob.bottom, blob.top - bottom)
            size = max(right - left, bottom - top)
            if gap < min(0.8 * size, 0.08 * size + 0.9 * blob.size):
                strokes.append(blob)
                ordered.remove(blob)
                left, top, right, bottom = bounds(strokes)
    return strokes


def with_dot(strokes: list[Blob], blobs: Sequence[Blob]) -> list[Blob]:
    """Also the dot of an i or a j, which stands further off than a speck may."""
    left, top, right, bottom = bounds(strokes)
    height = bottom - top
    dots = [
        blob
        for blob in blobs
        if blob not in strokes and 0 <= top - blob.bottom < height and left - height / 3 < blob.x < right + height / 2
    ]
    is_stem = right - left < 0.8 * height
    return [*strokes, *dots] if is_stem and len(dots) == 1 and dots[0].size < height / 2 else strokes


def may_be_one_character(blobs: Sequence[Blob]) -> bool:
    """By shape alone: few strokes, not much wider than high, and not two things above each other."""
    left, top, right, bottom = bounds(blobs)
    if len(blobs) > _MOST_STROKES or right - left > 1.9 * (bottom - top):
        return False
    reach = top
    for blob in sorted(blobs, key=lambda blob: blob.top):
        both_tall = min(reach - top, bottom - blob.top) > 0.3 * (bottom - top)
        if both_tall and blob.top - reach > 0.1 * (bottom - top):
            return False
        reach = max(reach, blob.bottom)
    return True


def blend(chances: dict[str, float], opinion: dict[str, float], weight: float) -> dict[str, float]:
    """Share out what `chances` gives to the characters that both know, by the weighted geometric mean of the two."""
    shared = [label for label in opinion if label in chances and label != JUNK]
    ours, theirs = (np.array([source[label] for label in shared]) for source in (chances, opinion))
    total = ours.sum()
    # An opinion that the ink is no character says little about which one it is.
    weight *= 1 - opinion.get(JUNK, 0)
    ours, theirs = (values / max(values.sum(), 1e-12) + _LEAST_CHANCE for values in (ours, theirs))
    mean = np.maximum(ours ** (1 - weight) * theirs**weight - 0.98 * _LEAST_CHANCE, 1e-9)
    return {**chances, **dict(zip(shared, (mean * total / mean.sum()).tolist(), strict=True))}


def give_last_word(chars: Sequence[Guess], network: Network) -> None:
    """Blend a named or a personal glyph network's view into each character that has its ink to itself."""
    known = {*network.classes, *_UNLIKE_DIGITS}
    free = [char for char in chars if char.ink and char.text in known]
    glyphs = [normalise_glyph(char.ink()) for char in free if char.ink]
    for char, opinion in zip(free, classify(network, glyphs) if free else [], strict=True):
        if "a" in opinion:
            opinion = deferring(opinion, char.chances, SAME_SHAPE)
        elif "+" in char.chances:
            as_signs = {**opinion, "+": opinion.get(JUNK, 0), JUNK: 0}
            opinion = deferring(as_signs, char.chances, [_UNLIKE_DIGITS])
        char.chances = blend(char.chances, opinion, _LAST_WORD_WEIGHT)


def deferring(opinion: dict[str, float], chances: dict[str, float], groups: Sequence[str]) -> dict[str, float]:
    """Within each group of characters that a network cannot tell apart, its opinion follows `chances`."""
    result = dict(opinion)
    for group in groups:
        ours = {label: chances[label] + 1e-9 for label in group if label in chances}
        scale = sum(opinion.get(label, 0) for label in group) / max(sum(ours.values()), 1e-9)
        result.update({label: chance * scale for label, chance in ours.items()})
    return result
