"""From a Reading's lines to the answers or sums that a student wrote, in the order in which they are marked."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from statistics import median

from inkread.jobs.marking.grading.evidence import Evidence, Reason
from inkread.pictures.decode import Box
from inkread.reading import Char, Line, as_confidence, enclosing

# Left edges further apart than this, in heights, belong to different columns.
_INDENT = 3.5
# Printed digits are this alike in height.
_ALIKE = 1.1
# A character's rival is kept as evidence from a tenth of the chance that withholds a cross.
_WORTH_KEEPING = 0.0002


@dataclass(frozen=True)
class Entry:
    """One answer, or one whole sum."""

    chars: tuple[Char, ...]
    spaced: tuple[bool, ...]
    """For each character, whether a wide gap comes before it."""
    complete: float
    """The chance that no other writing was missed or left out."""
    rivals: tuple[str, ...] = ()
    """What other looks at the same ink made of it."""
    no_cross: Reason | None = None
    letters: dict[str, float] | None = None
    """The chance of each letter from A to E, if the answer may be one."""

    @classmethod
    def of(cls, line: Line) -> "Entry":
        spaced = tuple(bool(space) for space in re.findall(r"( ?)\S", line.text))
        return cls(line.chars, spaced, _complete_beside(line.chars))

    @property
    def text(self) -> str:
        return "".join(" " * space + char.text for space, char in zip(self.spaced, self.chars, strict=True)).strip()

    @cached_property
    def bare(self) -> str:
        """One sign for each of `chars`."""
        return "".join(char.text for char in self.chars)

    @property
    def spelling(self) -> str:
        """Without gaps, except that of a mixed number such as 1 1/2."""
        mixed = re.fullmatch(r"((?:.*=)? ?-?\d+) (\d{1,3})/(\d{1,3})", self.text)
        if mixed and int(mixed[2]) < int(mixed[3]):
            return f"{mixed[1].replace(' ', '')} {mixed[2]}/{mixed[3]}"
        return self.text.replace(" ", "")

    @property
    def confidence(self) -> float:
        """The reader's own for these characters, except that a point that may be a comma is no doubt."""

        def chance(char: Char) -> float:
            alike = ".," if char.text in ".," else char.text
            return max(char.confidence, sum(char.probabilities.get(label, 0) for label in alike))

        # Where the reader is less sure than its networks, `complete` holds the difference.
        return as_confidence(self.complete * math.prod(map(chance, self.chars)))

    @property
    def evidence(self) -> Evidence:
        chars = tuple(
            {label: round(float(p), 5) for label, p in char.probabilities.items() if p > _WORTH_KEEPING}
            for char in self.chars
        )
        # Either side of a gap may be the whole answer, and the other a stray mark.
        parts = self.text.split() if " " in self.text else []
        rivals = (*self.rivals, *parts)
        evidence = Evidence(self.spelling, self.confidence, self.box, chars, rivals, self.no_cross)
        return replace(evidence, answer=self._answer(), letters=self.letters)

    def _answer(self) -> tuple[int, int] | None:
        """What follows the = or, in a comparison, the sign; unless another number is unlike the print around it."""
        bare = self.bare
        if sign := re.fullmatch(r"[^<>=]+([<>])[^<>=]+", bare):
            return sign.span(1)
        asked = re.fullmatch(r"[^=]*[\d)][-+*/^][^=]*=([^=]*)", bare)
        if not asked or "r" in bare or "^" in bare or self.is_stacked:
            return asked.span(1) if asked else None
        spans = [number.span() for number in re.finditer(r"\d[\d.,]*", bare)]
        heights = [max(char.box[3] for char in self.chars[start:stop]) for start, stop in spans]
        for at, span in enumerate(spans[:-1] if len(spans) > 2 and asked[1] else []):
            others = heights[:at] + heights[at + 1 :]
            is_set_off = min(self.gaps[side] for side in span if side) > 1.8 * max(0.25, self.gaps[spans[-1][0]])
            if max(others) < _ALIKE * min(others) and (is_set_off or not 1 / 1.15 < heights[at] / others[0] < 1.15):
                return span
        return asked.span(1)

    @property
    def is_stacked(self) -> bool:
        """Whether it runs down the page, as a column sum does, and not along one line."""
        return any(
            after.box[0] + after.box[2] < before.box[0] + before.box[2] / 2
            or after.box[1] > before.box[1] + before.box[3] + self.height / 8
            for before, after in pairwise(char for char in self.chars if char.text.isdigit())
        )

    @cached_property
    def gaps(self) -> tuple[float, ...]:
        """Before each character, in heights."""
        if self.is_stacked and not any(self.spaced):
            return (0.0,) * len(self.chars)
        return (0.0, *(_gap(before.box, after.box) / self.height for before, after in pairwise(self.chars)))

    @cached_property
    def box(self) -> Box:
        return enclosing(char.box for char in self.chars)

    @cached_property
    def height(self) -> float:
        return median([char.box[3] for char in self.chars if char.text.isalnum()] or [self.box[3]])

    @property
    def middle(self) -> float:
        return self.box[1] + self.box[3] / 2

    def part(self, start: int, stop: int | None = None) -> "Entry":
        """The doubt that lay beside the other characters goes with them."""
        kept = self.chars[start:stop]
        others = (*self.chars[:start], *(self.chars[stop:] if stop is not None else ()))
        complete = (
            min(_complete_beside(kept), self.complete / (_complete_beside(others) or 1)) if self.complete else 0.0
        )
        return replace(self, chars=kept, spaced=self.spaced[start:stop], complete=complete)

    def only(self, kept: Sequence[bool]) -> "Entry":
        """With a gap in the place of each character that is left out."""
        places = [at for at, is_kept in enumerate(kept) if is_kept]
        spaced = tuple(self.spaced[at] or (at > 0 and not kept[at - 1]) for at in places)
        return replace(self, chars=tuple(self.chars[at] for at in places), spaced=spaced)

    def followed_by(self, other: "Entry") -> "Entry":
        spaced = (*self.spaced, False, *other.spaced[1:])
        return Entry(
            (*self.chars, *other.chars),
            spaced,
            self.complete * other.complete,
            no_cross=self.no_cross or other.no_cross,
        )

    def moved(self, left: int, top: int) -> "Entry":
        """From a cut-out to the sheet."""

        def on_sheet(box: Box) -> Box:
            x, y, width, height = box
            return left + x, top + y, width, height

        return replace(self, chars=tuple(replace(char, box=on_sheet(char.box)) for char in self.chars))


def _complete_beside(chars: Sequence[Char]) -> float:
    return math.prod(min(1.0, (char.confidence + 1e-4) / (char.probabilities.get(char.text) or 1)) for char in chars)


def in_columns(entries: Sequence[Entry]) -> list[Entry]:
    """Down the first column, then down the next."""
    sums = sorted(entries, key=lambda entry: entry.box[0])
    columns = [sums[:1]]
    for before, entry in pairwise(sums):
        if entry.box[0] - before.box[0] > _INDENT * before.height:
            columns.append([])
        columns[-1].append(entry)
    # An indented line is no column: a column has something beside it.
    if not any(abs(a.middle - b.middle) < 1.5 * a.height and _gap(a.box, b.box) > 0 for a in sums for b in sums):
        columns = [sums]
    return [entry for column in columns for entry in sorted(column, key=lambda entry: entry.middle)]


def are_near(one: Box, other: Box, across: float, down: float) -> bool:
    apart = (max(one[axis] - other[axis] - other[axis + 2], other[axis] - one[axis] - one[axis + 2]) for axis in (0, 1))
    return all(gap < reach for gap, reach in zip(apart, (across, down), strict=True))


def _gap(left: Box, right: Box) -> int:
    return right[0] - left[0] - left[2]
