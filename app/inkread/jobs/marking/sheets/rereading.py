"""Further readings of the same writing, and their vote. None of them knows the key."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from inkread.errors import EmptyImage
from inkread.jobs.marking.grading.evidence import Evidence
from inkread.jobs.marking.grading.verdicts import SURE_OF_RIGHT, SURE_OF_WRONG, judge, verdict_on
from inkread.jobs.marking.sheets.entries import Entry, are_near
from inkread.jobs.marking.sheets.sums import is_sum, is_whole
from inkread.reader import Reader
from inkread.scenes import printed_sums

# In heights of the writing: room for a sign or a stroke that the first look missed, but not for the next line.
_BESIDE, _ABOVE = 1.2, 0.8
_SMALLEST_CROP_PX = 12
_BEYOND_DOUBT = 0.99
# Two readers that err differently and agree leave this share of our doubt.
_DOUBT_IF_AGREED = 0.15


def looked_at_closely(reader: Reader, pixels: np.ndarray, entry: Entry) -> Entry:
    """A doubtful answer or sum, by itself and at the photo's full size, where its neighbours do not set the scale."""
    x, y, width, height = entry.box
    beside, above = round(_BESIDE * entry.height), round(_ABOVE * entry.height)
    left, top = max(0, x - beside), max(0, y - above)
    crop = pixels[top : y + height + above, left : x + width + beside]
    if entry.confidence >= _BEYOND_DOUBT or min(crop.shape[:2]) <= _SMALLEST_CROP_PX:
        return entry
    try:
        reading = reader.read(crop, "math")
    except EmptyImage:
        return entry
    found = [Entry.of(line).moved(left, top) for line in reading.lines if not reading.rotation]
    # The crop may begin in the question's number, and end in the next sum.
    start, stop = x - entry.height / 4, x + width + entry.height / 2
    own = (each.only([start < char.box[0] + char.box[2] / 2 < stop for char in each.chars]) for each in found)
    near = [each for each in (own if is_sum(entry) else found) if each.chars]
    near = [each for each in near if are_near(each.box, entry.box, 0, -entry.height / 2)]
    near = [each for each in near if is_whole(each) or not is_sum(entry)]
    return vote([entry, max(near, key=lambda each: each.box[2] * each.box[3])]) if near else entry


def vote(looks: Sequence[Entry]) -> Entry:
    """The surest look at the spelling with the most confidence behind it, doubted by what the others have."""
    alike = defaultdict(list)
    for look in looks:
        alike[look.spelling.replace(",", ".")].append(look)

    def support(own: list[Entry]) -> float:
        return sum(look.confidence + 0.01 for look in own)

    winners, *losers = sorted(alike.values(), key=support, reverse=True)
    best = max(winners, key=lambda look: look.confidence)
    # The looks see the same ink, so agreeing makes them no surer; cubed, a lone weak dissent counts for little.
    lead = support(winners) ** 3 / sum(support(group) ** 3 for group in alike.values())
    rivals = (*looks[0].rivals, *(group[0].spelling for group in losers))
    return replace(best, complete=best.complete * lead, rivals=rivals, no_cross=looks[0].no_cross)


def with_second_opinion(reader: Reader, pixels: np.ndarray, entry: Entry) -> Evidence:
    """On a sum that would be a cross or a doubt, where the pretrained reader is installed.

    The arithmetic only chooses which sums are worth its time. What is then read follows from the two readers alone.
    """
    ours = entry.evidence
    is_one_line = not entry.is_stacked and min(pixels.shape[:2]) > entry.height
    if verdict_on(ours, None).verdict == "right" or not is_one_line or not printed_sums.installed():
        return ours
    text, chance = printed_sums.read_sum(reader.registry, pixels, entry.box)
    if _plain(text) == _plain(ours.text):
        chars = tuple({label: p if p > 0.5 else p * _DOUBT_IF_AGREED for label, p in own.items()} for own in ours.chars)
        return replace(
            ours, confidence=max(ours.confidence, chance * (1 - _DOUBT_IF_AGREED * (1 - ours.confidence))), chars=chars
        )
    is_complete = judge(text, None).reason is None
    if is_complete and chance > 0.9 and (ours.confidence < 0.5 or not is_whole(entry)):
        return Evidence(text, SURE_OF_RIGHT, ours.box, rivals=(ours.text,), no_cross="doubtful")
    is_firm = ours.confidence > SURE_OF_WRONG and (chance < 0.5 or not is_complete)
    return replace(ours, rivals=(*ours.rivals, text), no_cross=ours.no_cross if is_firm else "doubtful")


def _plain(text: str) -> str:
    return text.replace(" ", "").replace(",", ".")
