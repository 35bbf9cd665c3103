"""From a Reading's lines to the answers or sums that a student wrote, in the order in which they are marked."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from statistics import median

from inkread.jobs.marking.evidence import Evidence
from inkread.pictures.decode import Box
from inkread.reading import Char, Line, as_confidence, enclosing

# In heights of the writing: the least gap between two sums that each have their =, and a gap that parts anything.
_GUTTER = 0.8
_WIDE_GUTTER = 2.0
# Left edges further apart than this, in heights, belong to different columns.
_INDENT = 3.5
# A bare stroke this many heights to the side of all other writing is a margin, a fold or the paper's edge.
_ASIDE = 5
# Likewise for a stroke with no writing in its line, which then is no last digit.
_ASIDE_ALONE = 2.5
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

    @classmethod
    def of(cls, line: Line) -> "Entry":
        spaced = tuple(bool(space) for space in re.findall(r"( ?)\S", line.text))
        explained = math.prod(char.probabilities.get(char.text, 0) for char in line.chars)
        return cls(line.chars, spaced, min(1.0, line.confidence / explained) if explained else 0.0)

    @property
    def text(self) -> str:
        return "".join(" " * space + char.text for space, char in zip(self.spaced, self.chars, strict=True)).strip()

    @property
    def spelling(self) -> str:
        """Without gaps, except that of a mixed number such as 1 1/2."""
        mixed = re.fullmatch(r"((?:.*=)? ?-?\d+) (\d{1,3})/(\d{1,3})", self.text)
        if mixed and int(mixed[2]) < int(mixed[3]):
            return f"{mixed[1].replace(' ', '')} {mixed[2]}/{mixed[3]}"
        return self.text.replace(" ", "")

    @property
    def confidence(self) -> float:
        """The chance that the value is read right: a point that may be a comma is no doubt."""
        alike = [".," if char.text in ".," else char.text for char in self.chars]
        chances = (
            sum(c.probabilities.get(label, 0) for label in same) for c, same in zip(self.chars, alike, strict=True)
        )
        return as_confidence(self.complete * math.prod(chances))

    @property
    def evidence(self) -> Evidence:
        chars = tuple(
            {label: round(float(p), 5) for label, p in char.probabilities.items() if p > _WORTH_KEEPING}
            for char in self.chars
        )
        # Either side of a gap may be the whole answer, and the other a stray mark.
        parts = self.text.split() if " " in self.text else []
        asked = re.fullmatch(r"([^=]*[\d)][-+*/][^=]*=)[^=]*", self.text.replace(" ", ""))
        answer = (len(asked[1]), len(chars)) if asked else None
        return Evidence(self.spelling, self.confidence, self.box, chars, (*self.rivals, *parts), answer=answer)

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
        return replace(self, chars=self.chars[start:stop], spaced=self.spaced[start:stop])

    def moved(self, left: int = 0, top: int = 0, scale: float = 1) -> "Entry":
        """From a cut-out or a smaller copy to the sheet."""

        def on_sheet(box: Box) -> Box:
            x, y, width, height = (round(side * scale) for side in box)
            return left + x, top + y, width, height

        return replace(self, chars=tuple(replace(char, box=on_sheet(char.box)) for char in self.chars))


def without_strokes_aside(entries: Sequence[Entry]) -> list[Entry]:
    writing = [char.box for entry in entries for char in entry.chars if not _is_stroke(char)]
    if len(writing) < 5:
        return list(entries)
    left, _, width, _ = enclosing(writing)
    height = median(box[3] for box in writing)
    kept = []
    for entry in entries:
        reach = width / 2 + height * (_ASIDE_ALONE if all(map(_is_stroke, entry.chars)) else _ASIDE)
        near = [at for at, char in enumerate(entry.chars) if abs(char.box[0] - left - width / 2) <= reach]
        kept += [entry.part(near[0], near[-1] + 1)] if near else []
    return kept


def in_columns(entries: Sequence[Entry]) -> list[Entry]:
    """Sums that stand side by side, parted and ordered down the first column, then down the next."""
    sums = sorted((part for entry in entries for part in _side_by_side(entry)), key=lambda entry: entry.box[0])
    columns = [sums[:1]]
    for before, entry in pairwise(sums):
        if entry.box[0] - before.box[0] > _INDENT * before.height:
            columns.append([])
        columns[-1].append(entry)
    # An indented line is no column: a column has something beside it.
    if not any(abs(a.middle - b.middle) < 1.5 * a.height and _gap(a.box, b.box) > 0 for a in sums for b in sums):
        columns = [sums]
    return [entry for column in columns for entry in sorted(column, key=lambda entry: entry.middle)]


def without_numbering(entries: Sequence[Entry], decimals: bool) -> tuple[list[Entry], list[int] | None]:
    """Take "1)" or "1." off lines that count upward, and give those numbers if every line has one.

    Where the answers may be `decimals`, 1.5 above 2.5 is no numbering unless a gap follows the point.
    """
    pattern = r"\(?(\d{1,2}) ?(?:\) ?|[.,] |[.,](?=.*[.,=]))" if decimals else r"\(?(\d{1,2})(?: ?[).,] ?| (?=\d))"
    found = [re.match(pattern + r"(?=\S)", entry.text) for entry in entries]
    numbers = [int(match[1]) for match in found if match]
    steps = sum(after - before == 1 for before, after in pairwise(numbers))
    if not steps or steps < (len(entries) - 1) / 2:
        return list(entries), None
    bare = [
        _after(entry, match[0], pattern) if match else _doubted(entry)
        for entry, match in zip(entries, found, strict=True)
    ]
    counted = len(numbers) == len(entries) and numbers == sorted(set(numbers))
    return bare, numbers if counted else None


def _is_stroke(char: Char) -> bool:
    return char.text in "1/()" and char.box[2] < char.box[3] / 4


def _after(entry: Entry, number: str, pattern: str) -> Entry:
    rivals = tuple(re.sub(f"^{pattern}", "", rival) for rival in entry.rivals)
    return replace(entry.part(len(number.replace(" ", ""))), rivals=rivals)


def _doubted(entry: Entry) -> Entry:
    """Its neighbours are numbered, so part of it is probably a misread number."""
    return replace(entry, complete=0.0)


def _side_by_side(entry: Entry) -> Iterator[Entry]:
    signs = "".join(char.text for char in entry.chars)
    gaps = {at: _gap(entry.chars[at - 1].box, entry.chars[at].box) / entry.height for at in range(3, len(signs) - 2)}
    for at in sorted(gaps, key=lambda at: -gaps[at]):
        both_sums = "=" in signs[:at] and "=" in signs[at + 1 :] and signs[at] != "="
        # Across a gutter, a stroke that was read as a slash is the 1 that begins the next sum.
        joined = signs[at - 1] in "+-*/=(" or signs[at] in ("+*=)" if gaps[at] > _INDENT else "+*/=)")
        if (both_sums or not joined) if gaps[at] > _WIDE_GUTTER else (gaps[at] > _GUTTER and both_sums and not joined):
            yield from _side_by_side(entry.part(0, at))
            yield from _side_by_side(entry.part(at))
            return
    yield entry


def _gap(left: Box, right: Box) -> int:
    return right[0] - left[0] - left[2]
