"""What was seen on a sheet, as plain data. It is stored, so that a verdict can be reached again without the picture."""

from dataclasses import asdict, dataclass
from typing import Any, Literal

from inkread.pictures.decode import Box

# Raise it when a field changes its meaning. A new field with a default needs no new version.
VERSION = 1

Reason = Literal["doubtful", "unreadable", "blank", "unplaced", "unfinished", "no_key", "division_by_zero"]


@dataclass(frozen=True)
class Evidence:
    """About one answer or one whole sum. Nothing in it comes from the key."""

    text: str
    confidence: float = 0.0
    """The chance that `text` is what is written."""
    box: Box | None = None
    chars: tuple[dict[str, float], ...] = ()
    """For each character of `text` but spaces, what it may be and how likely that is."""
    rivals: tuple[str, ...] = ()
    """Other readings of the same ink. One that would earn a tick withholds a cross."""
    no_cross: Reason | None = None
    """Why a cross is not safe, whatever the confidence."""
    no_verdict: Reason | None = None
    """Why a tick is not safe either."""
    plainly_blank: bool = False
    """The answer's place was found and is bare, so faint pencil cannot have been missed."""
    answer: tuple[int, int] | None = None
    """Of a whole sum: the slice of `chars` that the child had to supply. The rest is the question. None if unknown."""
    question_settled: bool = False
    """The class's other sheets bear the question out, so only the answer can be misread."""
    letters: dict[str, float] | None = None
    """The chance of each letter from A to E, where the key has such a question and the line may be one letter."""
    page: int = 0
    """Which page of a child's work `box` lies on, from 0."""

    def to_json(self) -> dict[str, Any]:
        return {"version": VERSION, **asdict(self)}

    @classmethod
    def from_json(cls, stored: dict[str, Any] | None) -> "Evidence | None":
        """None for what was stored without evidence, or in a version that this one does not know."""
        return cls(**_fields(stored)) if stored and stored["version"] == VERSION else None


@dataclass(frozen=True)
class Lines:
    """One way to take a freehand sheet, before its lines are given to the questions of a key."""

    lines: tuple[Evidence, ...]
    numbers: tuple[int, ...] | None = None
    """The student's own numbering, if every line has one."""
    whole_sums: bool = False
    decimals: bool | None = None
    """Holds only for a key with decimals, or only for one without: 1.5 above 2.5 may be a numbered 5."""
    starts_with: str | None = None
    """Holds only for a key that starts with this answer, since the first line is otherwise the ID."""
    later_page: bool = False
    """Holds only on a later page of a child's work, where a number on the first line is an answer and not an ID."""

    def to_json(self) -> dict[str, Any]:
        return {"version": VERSION, **vars(self), "lines": [line.to_json() for line in self.lines]}

    @classmethod
    def from_json(cls, stored: list[dict[str, Any]] | None) -> "tuple[Lines, ...]":
        known = [way for way in stored or () if way["version"] == VERSION]
        return tuple(cls(**_fields(way | {"lines": list(map(Evidence.from_json, way["lines"]))})) for way in known)


def _fields(stored: dict[str, Any]) -> dict[str, Any]:
    return {
        name: tuple(value) if isinstance(value, list) else value for name, value in stored.items() if name != "version"
    }
