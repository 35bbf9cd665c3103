"""The filed violations: finding, voiding and exporting them."""

import hashlib
from collections.abc import Iterator, Sequence
from datetime import UTC, datetime
from decimal import Decimal

from pydantic import BaseModel, Field

from inkread.errors import Conflict
from inkread.store import traffic as table
from inkread.store.database import Database, Row
from inkread.store.traffic import Search

_EXPORT_ROWS = 500
_COLUMNS = ("id", "plate", "limit", "speed", "unit", "time", "place", "read_plate", "read_plate_confidence",
            "read_limit", "read_limit_confidence", "offences", "filed_at", "voided_at", "void_reason")  # fmt: skip


class Seen(BaseModel):
    text: str
    confidence: float
    certain: bool
    model: str
    box: list[int] | None = Field(None, description="x, y, width and height of what was read, in the kept picture")


class Violation(BaseModel):
    id: int
    plate: str
    limit: int
    speed: float
    unit: str
    time: str
    place: str
    read: dict[str, Seen | None] = Field(description="`plate` and `sign`, as inkread read their pictures")
    pictures: list[str] = Field(description="Which of `plate` and `sign` have a picture")
    offences: int = Field(description="Violations of this plate that are not void")
    filed_at: str
    voided_at: str | None
    void_reason: str | None

    @classmethod
    def of(cls, row: Row) -> "Violation":
        pictures = [name for name, kept in (("plate", row.plate_picture), ("sign", row.sign_picture)) if kept]
        return cls.model_validate({**row._asdict(), "limit": row.speed_limit, "pictures": pictures})

    def in_local_time(self, moment: str) -> datetime:
        """One of the record's times, on the clock of the place where the violation was seen."""
        return datetime.fromisoformat(moment).astimezone(datetime.fromisoformat(self.time).tzinfo)


class Offender(BaseModel):
    plate: str
    offences: int
    last: str = Field(description="The day of the latest")


def get_violation(database: Database, violation_id: int) -> Violation:
    with database.reading() as connection:
        return Violation.of(table.get_violation(connection, violation_id))


def find_violations(database: Database, search: Search, before: int | None, count: int) -> list[Violation]:
    """The last filed first."""
    with database.reading() as connection:
        return [Violation.of(row) for row in table.find_violations(connection, search, before, count)]


def repeat_offenders(database: Database, search: Search, count: int) -> list[Offender]:
    with database.reading() as connection:
        rows = table.repeat_offenders(connection, search, count)
    return [Offender(plate=row.plate, offences=row.offences, last=str(row.last)) for row in rows]


def void_violation(database: Database, violation_id: int, reason: str) -> Violation:
    """Asking again with the same reason changes nothing."""
    with database.writing() as connection:
        fingerprint = table.get_violation(connection, violation_id).fingerprint
        table.mark_void(connection, violation_id, reason, now(), after_void(violation_id, fingerprint))
        violation = Violation.of(table.get_violation(connection, violation_id))
    if violation.void_reason != reason:
        raise Conflict(f"Violation {violation_id} is void already: {violation.void_reason}")
    return violation


def after_void(violation_id: int, key: str) -> str:
    """A unique key that follows from `key` and this void record, so that two records never need the same one."""
    return hashlib.sha256(f"{violation_id} {key}".encode()).hexdigest()


def export_rows(database: Database, search: Search) -> Iterator[Sequence[object]]:
    """Void records too, the last filed first, a few hundred at a time."""
    yield _COLUMNS
    before = None
    while violations := find_violations(database, search, before, _EXPORT_ROWS):
        yield from map(_cells, violations)
        before = violations[-1].id


def now() -> str:
    return datetime.now(UTC).isoformat(timespec="seconds")


def _cells(violation: Violation) -> list[object]:
    cells = violation.model_dump() | {"speed": Decimal(f"{violation.speed:g}")}
    for column, seen in (("read_plate", violation.read["plate"]), ("read_limit", violation.read["sign"])):
        cells |= {column: seen and seen.text, f"{column}_confidence": seen and seen.confidence}
    return [cells[column] for column in _COLUMNS]
