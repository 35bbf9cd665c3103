"""Filing a violation exactly once, however often the request is sent."""

import hashlib
import re
import unicodedata
from datetime import datetime, timedelta
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BaseModel, BeforeValidator, Field, StringConstraints, field_validator

from inkread.errors import Conflict, EmptyImage, InkreadError, InvalidRequest, MissingExtra
from inkread.jobs.traffic.log import Seen, Violation, after_void, now
from inkread.pictures.decode import Picture, decode
from inkread.reader import Reader
from inkread.store import traffic as table
from inkread.store.database import Database, IntegrityError, Row
from inkread.store.pictures import save_picture
from inkread.store.schema import new_id

# The highest that is posted anywhere is 160 km/h.
MAX_LIMIT = 200
_KEPT_SIDE_PX = 2560
_FIRST_YEAR = 2000
_FACTS = ("plate", "speed_limit", "speed", "unit", "time", "place")
# An officer's clock may be this far ahead of the server's.
_CLOCK_SLACK = timedelta(minutes=5)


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
    limit: int = Field(ge=5, le=MAX_LIMIT)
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
        if time.year < _FIRST_YEAR:
            raise ValueError(f"must not be before the year {_FIRST_YEAR}")
        if time > datetime.now(time.tzinfo) + _CLOCK_SLACK:
            raise ValueError("must not be in the future")
        return time if time.tzinfo else time.astimezone()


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
    row: dict[str, Any] = {
        **filing.model_dump(include={"plate", "speed", "unit", "place"}),
        "fingerprint": fingerprint,
        "speed_limit": filing.limit,
        "time": filing.time.isoformat(timespec="seconds"),
        "day": filing.time.date(),
    }
    earlier, row["request_id"] = _earlier(database, filing.request_id, row)
    if earlier:
        return earlier, False
    kept = {name: _picture(name, photo) for name, photo in photos.items()}
    # Read here, so that the record holds what inkread saw and not what a caller says that it saw.
    seen = {name: _see(reader, name, photo, kept[name], filing) for name, photo in photos.items()}
    row |= {"read": {"plate": None, "sign": None, **seen}, "filed_at": now()}
    try:
        with database.writing() as connection:
            owner = new_id()
            row |= {f"{name}_picture": save_picture(connection, owner, one.pixels) for name, one in kept.items()}
            return Violation.of(table.get_violation(connection, table.add_violation(connection, row))), True
    except IntegrityError:  # The other half of a double tap came first.
        if earlier := _earlier(database, filing.request_id, row)[0]:
            return earlier, False
        raise


def _earlier(database: Database, request_id: str | None, row: dict[str, Any]) -> tuple[Violation | None, str | None]:
    """The record of which this is a retry; or else None, and the request id under which to file it."""
    with database.reading() as connection:
        while request_id and (filed := table.filed_by_request(connection, request_id)):
            if _is_retry(filed, row):
                return Violation.of(filed), request_id
            if not filed.voided_at:
                raise Conflict(
                    f"This request was filed already, as violation {filed.id}, with other details. "
                    "Void it to correct it."
                )
            request_id = after_void(filed.id, request_id)
        standing = table.filed_with_content(connection, row["fingerprint"])
    return Violation.of(standing) if standing else None, request_id


def _is_retry(filed: Row, row: dict[str, Any]) -> bool:
    if filed.fingerprint is None:  # The first release kept none for a void record.
        return all(getattr(filed, name) == row[name] for name in _FACTS)
    return filed.fingerprint in (row["fingerprint"], after_void(filed.id, row["fingerprint"]))


def _picture(name: str, photo: bytes) -> Picture:
    try:
        return decode(photo, _KEPT_SIDE_PX)
    except InkreadError as error:
        raise type(error)(f"{name}_image: {error}") from error


def _see(reader: Reader, mode: str, photo: bytes, kept: Picture, filing: Filing) -> dict[str, Any] | None:
    """Nothing, where the picture cannot be read here. The officer's word is enough to file."""
    digits_only, pattern = (filing.digits_only, filing.pattern) if mode == "plate" else (False, None)
    try:
        reading = reader.read(photo, mode, digits_only=digits_only, pattern=pattern)
    except (MissingExtra, EmptyImage):
        return None
    box = [round(side / kept.scale) for side in reading.lines[0].box] if reading.lines else None
    return Seen.model_validate(reading, from_attributes=True).model_dump() | {"box": box}
