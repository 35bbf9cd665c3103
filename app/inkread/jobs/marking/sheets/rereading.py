"""Further readings of the same writing, and their vote. None of them knows the key."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from inkread.errors import EmptyImage
from inkread.jobs.marking.grading.evidence import Evidence
from inkread.jobs.marking.grading.verdicts import SURE_OF_RIGHT, SURE_OF_WRONG, judge, verdict_on
from inkread.jobs.marking.sheets.entries import Entry, are_near
from inkread.jobs.marking.sheets.numbering import without_question_numbers
from inkread.jobs.marking.sheets.sums import is_whole, part_lines
from inkread.reader import Reader
from inkread.scenes import printed_sums

# In heights of the writing: room for a sign or a stroke that the first look missed, but not for the next line.
_BESIDE, _ABOVE, _ROOM_FOR_AN_ANSWER = 1.2, 0.8, 3.5
_RED = 45
# Two readers that err differently and agree leave this share of our doubt.
_DOUBT_IF_AGREED = 0.15


def looked_at_closely(reader: Reader, pixels: np.ndarray, entry: Entry, is_sum: bool) -> Entry:
    """By itself and at the photo's full size, where its neighbours do not set the scale."""
    if is_sum and entry.confidence > SURE_OF_WRONG and judge(entry.spelling, None).verdict == "right":
        return entry
    x, y, width, height = entry.box
    beside, above = round(_BESIDE * entry.height), round(_ABOVE * entry.height)
    after = round(_ROOM_FOR_AN_ANSWER * entry.height) if entry.text.endswith("=") else beside
    left, top = max(0, x - beside), max(0, y - above)
    crop = pixels[top : y + height + above, left : x + width + after]
    # A teacher's red ticks all but vanish from the red channel.
    has_red = (crop[..., 0].astype(int) - crop[..., 1:].max(axis=-1) > _RED).any()
    # Named, the digit network has the last word on every digit that stands free.
    ways = [(crop, None), (crop[..., 0] if has_red else crop, "digit")] if min(crop.shape[:2]) > 12 else []
    looks = (_look(reader, each, model, entry.moved(-left, -top), is_sum) for each, model in ways)
    return vote([entry, *(look.moved(left, top) for look in looks if look)], is_sum)


def _look(reader: Reader, crop: np.ndarray, model: str | None, entry: Entry, is_sum: bool) -> Entry | None:
    try:
        reading = reader.read(crop, "math", model=model)
    except EmptyImage:
        return None
    found = [Entry.of(line) for line in reading.lines if not reading.rotation]
    if is_sum:
        found = [each for each, _ in without_question_numbers(part_lines(found))]
    near = [each for each in found if are_near(each.box, entry.box, 0, -entry.height / 2)]
    look = max(near, key=lambda each: each.box[2] * each.box[3], default=None)
    if look and entry.follows:  # The crop begins in the middle of that.
        own = [at for at, char in enumerate(look.chars) if char.box[0] + char.box[2] / 2 > entry.box[0]]
        return look.part(own[0]) if own else None
    return look


def vote(looks: Sequence[Entry], is_sum: bool = False) -> Entry:
    """The surest look at the spelling with the most confidence behind it, doubted by what the others have."""
    alike = defaultdict(list)
    for look in looks:
        alike[look.spelling.replace(",", ".")].append(look)

    def support(own: list[Entry]) -> float:
        """A look that lost a sign or the answer may be very sure of the rest."""
        return sum(look.confidence + 0.01 for look in own) * (0.1 if is_sum and not is_whole(own[0]) else 1)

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
