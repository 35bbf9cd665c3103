"""What a registration may look like, which settles O against 0 and I against 1."""

import re
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from inkread.errors import InvalidRequest
from inkread.scenes.scene_text import ALPHABET

_PATTERN = re.compile(r"[A9?]{1,12}")
_MOST_PATTERNS = 20
_MOST_DROPPED = 2
_DIGITS = 10
# Plates avoid the letters O and I, so one that is read, however clearly, may be a 0, a Q or a 1.
_TRUST_IN_TWIN = 0.92
# So few characters are often the part of a registration on one side of an emblem.
_SHORT, _TRUST_IN_SHORT = 4, 0.85
# A letter, the digit that it is taken for, and how much of the one's chance passes to the other.
_TWINS = (("O", "0", 1), ("I", "1", 1), ("Q", "0", 0.5), ("D", "0", 0.5), ("B", "8", 0.5), ("S", "5", 0.5),
          ("Z", "2", 0.5), ("G", "6", 0.5))  # fmt: skip


@dataclass(frozen=True)
class Format:
    patterns: tuple[str, ...] = ()
    """`A` is a letter, `9` a digit and `?` either."""
    digits_only: bool = False

    @classmethod
    def parse(cls, pattern: str | None, digits_only: bool) -> "Format":
        patterns = tuple(re.sub(r"[\s.·-]", "", str(pattern)).upper().split(",")) if pattern else ()
        if len(patterns) > _MOST_PATTERNS or not all(map(_PATTERN.fullmatch, patterns)):
            raise InvalidRequest(
                "pattern must be up to 12 of A (a letter), 9 (a digit) and ? (either), such as AA-999AA. "
                f"Put commas between up to {_MOST_PATTERNS} of them."
            )
        if digits_only and "A" in "".join(patterns):
            raise InvalidRequest("pattern asks for a letter, and digits_only for none.")
        return cls(patterns, digits_only)

    @property
    def is_all_digits(self) -> bool:
        return self.digits_only or set("".join(self.patterns)) == {"9"}

    def trust_in(self, text: str) -> float:
        """From 0 to 1: what is left after the doubts that the reader cannot see and that this format leaves open."""
        settled = self.digits_only or (self.patterns and "?" not in "".join(self.patterns))
        twins = 0 if settled else text.count("O") + text.count("I")
        short = len(text) <= _SHORT and not (self.patterns or self.digits_only)
        return _TRUST_IN_TWIN**twins * (_TRUST_IN_SHORT if short else 1)

    def fit(self, chances: np.ndarray) -> tuple[list[int], np.ndarray, float]:
        """Which characters to keep, their chances under the best pattern, and the chance that the rest are none.

        That chance is 0 where no pattern fits.
        """
        count, anything = len(chances), "9" if self.digits_only else "?"
        free = list(range(count)), _restricted(chances, anything * count)
        fits = []
        for pattern in self.patterns:
            if 0 <= count - len(pattern) <= _MOST_DROPPED:
                for kept in map(list, combinations(range(count), len(pattern))):
                    spurious = float(np.delete(1.05 - chances.max(axis=1), kept).clip(max=1).prod())
                    fits.append((kept, _restricted(chances[kept], pattern.replace("?", anything)), spurious))
        return max(fits, key=lambda fit: fit[1].max(axis=1).prod() * fit[2], default=(*free, float(not self.patterns)))


def _restricted(chances: np.ndarray, pattern: str) -> np.ndarray:
    result = chances.copy()
    for row, kind in zip(result, pattern, strict=True):
        if kind != "?":
            for letter, digit, share in _TWINS:
                source, target = (letter, digit) if kind == "9" else (digit, letter)
                row[ALPHABET.index(target)] += share * row[ALPHABET.index(source)]
            row += 1e-9  # So that something of the right kind is always the likeliest.
            row[slice(_DIGITS, None) if kind == "9" else slice(_DIGITS)] = 0
    return result
