"""Tells a second copy of a picture, also one that was saved again or made smaller on its way."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

import numpy as np

from inkread.errors import Conflict

# A copy has the form at the same place in its frame, within this many thousandths of the frame.
_SAME_PLACE = 2.5
# Its writing lies at the same places on the form, within this many pixels, in most of at least this many fields.
# Pages from one scanner all lie alike, and with fewer fields two people's writing may too.
_SAME_WRITING_PX, _FEWEST_FIELDS, _MOST_FIELDS = 1.0, 3, 12

Name = TypeVar("Name")


class SecondCopy(Conflict):
    code = "second_copy"

    def __init__(self, first: str) -> None:
        super().__init__(f"This is a second copy of {first}.")


@dataclass(frozen=True)
class Fingerprint:
    checksum: str
    """Of the pixels."""
    corners: tuple[float, ...]
    middles: dict[int, tuple[float, float]]
    """Of the writing, by the index of its field."""

    @classmethod
    def of(cls, checksum: str, corners: np.ndarray, middles: Sequence[tuple[float, float] | None]) -> "Fingerprint":
        """`corners` are the form's, as shares of the picture's longer side."""
        written = [(at, middle) for at, middle in enumerate(middles) if middle][:_MOST_FIELDS]
        return cls(checksum[:24], tuple((1000 * corners).ravel().tolist()), dict(written))

    def __str__(self) -> str:
        middles = (f"{at}:{x:.1f}:{y:.1f}" for at, (x, y) in self.middles.items())
        return " ".join([self.checksum, ",".join(f"{each:.1f}" for each in self.corners), *middles])

    @classmethod
    def parse(cls, text: str) -> "Fingerprint":
        checksum, corners, *middles = text.split()
        parts = (middle.split(":") for middle in middles)
        return cls(
            checksum, tuple(map(float, corners.split(","))), {int(at): (float(x), float(y)) for at, x, y in parts}
        )

    def has_writing_of(self, other: "Fingerprint") -> bool:
        shared = self.middles.keys() & other.middles.keys()
        same = sum(math.dist(self.middles[at], other.middles[at]) < _SAME_WRITING_PX for at in shared)
        return same >= max(_FEWEST_FIELDS, 0.6 * max(len(self.middles), len(other.middles)))


class Seen(Generic[Name]):
    """The pages so far, at about 400 bytes each."""

    def __init__(self) -> None:
        self._by_checksum: dict[str, Name] = {}
        self._pages: list[tuple[str, Name]] = []
        self._corners = np.zeros((0, 8), np.float32)

    def add(self, fingerprint: str, name: Name) -> None:
        parsed = Fingerprint.parse(fingerprint)
        self._by_checksum.setdefault(parsed.checksum, name)
        if len(self._pages) == len(self._corners):
            self._corners = np.resize(self._corners, (2 * len(self._pages) + 16, 8))
        self._corners[len(self._pages)] = parsed.corners
        self._pages.append((fingerprint, name))

    def first_of(self, fingerprint: str) -> Name | None:
        """The earlier page that this is a copy of."""
        parsed = Fingerprint.parse(fingerprint)
        if parsed.checksum in self._by_checksum:
            return self._by_checksum[parsed.checksum]
        apart = np.abs(self._corners[: len(self._pages)] - parsed.corners).max(axis=1)
        alike = (self._pages[at] for at in np.flatnonzero(apart < _SAME_PLACE).tolist())
        return next((name for other, name in alike if parsed.has_writing_of(Fingerprint.parse(other))), None)
