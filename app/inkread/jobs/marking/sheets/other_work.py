"""Work that is no sum that we understand, such as a long division or a word problem: a crop to judge by eye."""

from collections.abc import Sequence
from statistics import median

from inkread.jobs.marking.grading.evidence import Evidence
from inkread.jobs.marking.sheets.entries import Entry, are_near
from inkread.pictures.decode import Box
from inkread.reading import enclosing

_FEWEST_NUMBERS, _FEWEST_DIGITS = 2, 4
# In heights of the sums' writing.
_NEAR, _SMALLEST = 1.6, 0.6


def crops_to_judge(others: Sequence[Entry], skipped: Sequence[Box], sums: Sequence[Entry]) -> list[Evidence]:
    """Several numbers that stand together, with the words among them; but not in the sheet's head."""
    height = median(entry.height for entry in sums)
    head = min(entry.box[1] for entry in sums) - height
    numbers = {
        entry.box: entry
        for entry in others
        if entry.middle > head
        and entry.height > _SMALLEST * height
        and _clear_digits(entry)
        and entry.text[-1] not in ".)"
    }
    crops = []
    for boxes in _groups([*numbers, *(box for box in skipped if box[1] > head)], _NEAR * height):
        own = [numbers[box] for box in boxes if box in numbers]
        runs = sum(len(entry.text.replace(")", " ").split()) for entry in own)
        is_question_numbers = all(len(entry.chars) < 3 for entry in own) and len(own) == len(boxes)
        if runs >= _FEWEST_NUMBERS and sum(map(_clear_digits, own)) >= _FEWEST_DIGITS and not is_question_numbers:
            crops.append(Evidence("", box=enclosing(boxes), no_verdict="unreadable"))
    return crops


def _clear_digits(entry: Entry) -> int:
    return sum(char.text.isdigit() and char.probabilities[char.text] > 0.9 for char in entry.chars)


def _groups(boxes: Sequence[Box], reach: float) -> list[list[Box]]:
    groups: list[list[Box]] = []
    for box in boxes:
        near = [group for group in groups if any(are_near(box, other, 2 * reach, reach) for other in group)]
        groups = [group for group in groups if group not in near] + [[box, *(each for group in near for each in group)]]
    return groups
