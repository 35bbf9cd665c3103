"""Speeding violations: filed once, with what was read beside what the officer confirmed, and never changed."""

import hashlib
import re
import unicodedata
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BaseModel, BeforeValidator, Field, StringConstraints, field_validator
from sqlalchemy import Row
from sqlalchemy.exc import IntegrityError

from inkread.errors import Conflict, EmptyImage, InkreadError, InvalidRequest, MissingExtra
from inkread.pictures.decode import decode
from inkread.reader import Reader
from inkread.spreadsheet import csv_row
from inkread.store import traffic as log
from inkread.store.database import Database
from inkread.store.pictures import save_picture
from inkread.store.schema import new_id

_KEPT_SIDE_PX = 2560
# A wall clock with no offset can be this far ahead of the server's.
_CLOCK_SLACK = timedelta(hours=26)
_EXPORT_ROWS = 500
_COLUMNS = ("id", "plate", "limit", "speed", "unit", "time", "place", "read_plate", "read_plate_confidence",
            "read_limit", "read_limit_confidence", "offences", "filed_at", "voided_at", "void_reason")  # fmt: skip


def bare_plate(text: str) -> str:
    """Capitals, without the separators that people type."""
    return re.sub(r"[\s.·•_‐-―-]", "", unicodedata.normalize("NFKC", text)).upper()


def _one_line(text: str) -> str:
    if any(unicodedata.category(char) == "Cc" and not char.isspace() for char in text):
        raise ValueError("must not hold control characters")
    return " ".join(text.split())


def _decimal_point(value: object) -> object:
    return value.replace(",", ".") if isinstance(value, str) else value


Sentence = Annotated[
    str, StringConstraints(strip_whitespace=True, min_length=1, max_length=300), AfterValidator(_one_line)
]


class Filing(BaseModel):
    """What the officer confirmed."""

    plate: str = Field(max_length=40)
    limit: int = Field(ge=5, le=130)
    speed: Annotated[float, Field(gt=0, le=500, allow_inf_nan=False), BeforeValidator(_decimal_point)]
    unit: Literal["km/h", "mph"] = Field(description="Of both the limit and the speed")
    time: datetime = Field(description="ISO 8601. Without an offset, it is in the server's time zone")
    place: Sentence
    request_id: str | None = Field(
        None, pattern=r"^[!-~]{1,64}$", description="Chosen by the caller, the same on a retry"
    )
    digits_only: bool = Field(False, description="As the plate was read")
    pattern: str | None = Field(None, max_length=300, description="As the plate was read")

    @field_validator("plate")
    @classmethod
    def _letters_and_digits(cls, plate: str) -> str:
        plate = bare_plate(plate)
        if not plate.isalnum() or len(plate) > 12:
            raise ValueError("must be 1 to 12 letters and digits")
        return plate

    @field_validator("time")
    @classmethod
    def _in_the_past(cls, time: datetime) -> datetime:
        if not datetime(2000, 1, 1) <= time.replace(tzinfo=None) <= datetime.now() + _CLOCK_SLACK:
            raise ValueError("must lie between the year 2000 and now")
        return time if time.tzinfo else time.astimezone()


class Seen(BaseModel):
    text: str
    confidence: float
    certain: bool
    model: str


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


def file_violation(
    database: Database, reader: Reader, filing: Filing, photos: dict[str, bytes]
) -> tuple[Violation, bool]:
    """The record, and whether it is new. `photos` holds the files named `plate` and `sign`."""
    if filing.speed <= filing.limit:
        raise InvalidRequest(
            f"speed: {filing.speed:g} {filing.unit} is within the limit of {filing.limit} {filing.unit}, "
            "so there is no violation to file."
        )
    facts = filing.model_dump_json(exclude={"request_id", "digits_only", "pattern"})
    digests = sorted((name, hashlib.sha256(photo).hexdigest()) for name, photo in photos.items())
    fingerprint = hashlib.sha256(f"{facts}{digests}".encode()).hexdigest()
    if earlier := _earlier(database, filing, fingerprint):
        return earlier, False
    row: dict[str, Any] = {
        **filing.model_dump(include={"plate", "speed", "unit", "place", "request_id"}),
        "fingerprint": fingerprint,
        "speed_limit": filing.limit,
        "time": filing.time.isoformat(timespec="seconds"),
        "day": filing.time.date(),
        "filed_at": _now(),
    }
    pixels = {name: _pixels(name, photo) for name, photo in photos.items()}
    # Read here, so that the record holds what inkread saw and not what a caller says that it saw.
    row["read"] = {name: _see(reader, name, photos.get(name), filing) for name in ("plate", "sign")}
    try:
        with database.writing() as connection:
            owner = new_id()
            row |= {f"{name}_picture": save_picture(connection, owner, picture) for name, picture in pixels.items()}
            return Violation.of(log.get_violation(connection, log.add_violation(connection, row))), True
    except IntegrityError:  # The other half of a double tap came first.
        if earlier := _earlier(database, filing, fingerprint):
            return earlier, False
        raise


def void_violation(database: Database, violation_id: int, reason: str) -> Violation:
    """Asking again with the same reason changes nothing."""
    with database.writing() as connection:
        log.mark_void(connection, violation_id, reason, _now())
        violation = Violation.of(log.get_violation(connection, violation_id))
    if violation.void_reason != reason:
        raise Conflict(f"Violation {violation_id} is void already: {violation.void_reason}")
    return violation


def export_csv(database: Database, search: log.Search) -> Iterator[bytes]:
    """Void records too, the last filed first, a few hundred at a time."""
    yield csv_row(_COLUMNS).encode("utf-8-sig")
    before = None
    while True:
        with database.reading() as connection:
            rows = log.find_violations(connection, search, before, _EXPORT_ROWS)
        if not rows:
            return
        yield "".join(csv_row(_cells(Violation.of(row))) for row in rows).encode()
        before = rows[-1].id


def _cells(violation: Violation) -> list[object]:
    cells = violation.model_dump() | {"speed": f"{violation.speed:g}"}
    for column, seen in (("read_plate", violation.read["plate"]), ("read_limit", violation.read["sign"])):
        cells |= {column: seen and seen.text, f"{column}_confidence": seen and seen.confidence}
    return [cells[column] for column in _COLUMNS]


def _earlier(database: Database, filing: Filing, fingerprint: str) -> Violation | None:
    with database.reading() as connection:
        row = log.filed_before(connection, filing.request_id, fingerprint)
    if row is not None and row.fingerprint not in (fingerprint, None):
        raise Conflict(
            f"This request was filed already, as violation {row.id}, with other details. Void it to correct it."
        )
    return None if row is None else Violation.of(row)


def _pixels(name: str, photo: bytes) -> Any:
    try:
        return decode(photo, _KEPT_SIDE_PX).pixels
    except InkreadError as error:
        raise type(error)(f"{name}_image: {error}") from error


def _see(reader: Reader, mode: str, photo: bytes | None, filing: Filing) -> dict[str, Any] | None:
    """Nothing, where there is no picture or it cannot be read here. The officer's word is enough to file."""
    if photo is None:
        return None
    digits_only, pattern = (filing.digits_only, filing.pattern) if mode == "plate" else (False, None)
    try:
        reading = reader.read(photo, mode, digits_only=digits_only, pattern=pattern)
    except (MissingExtra, EmptyImage):
        return None
    return Seen.model_validate(reading, from_attributes=True).model_dump()


def _now() -> str:
    return datetime.now(UTC).isoformat(timespec="seconds")
