"""A site owner's digit codes: checking what a visitor typed, and a library of pictures by their numbers."""

import hashlib
import hmac
import io
import re
import unicodedata
import zipfile
from collections.abc import Iterator
from datetime import UTC, datetime
from typing import Literal

from pydantic import BaseModel, Field

from inkread.errors import EmptyImage, InvalidRequest
from inkread.pictures.decode import decode
from inkread.reader import Reader
from inkread.spreadsheet import COMMAS, CsvStyle, csv_file
from inkread.store import codes as library
from inkread.store.database import Database, IntegrityError, Row
from inkread.store.pictures import load_picture, save_picture

Verdict = Literal["match", "mismatch", "unsure"]

_MOST_DIGITS = 32
_KEPT_SIDE_PX = 1024
_NAME_LENGTH = 200
_EXPORT_ROWS = 100
_COLUMNS = ("file", "number", "confirmed", "read", "confidence", "name", "added_at")


class Code(BaseModel):
    id: int
    number: str | None = Field(description="Null while the picture waits for correction")
    confirmed: bool = Field(description="Whether a person gave the number")
    read: str = Field(description="What inkread read")
    confidence: float
    model: str
    name: str = Field(description="Of the file that was added")
    added_at: str

    @classmethod
    def of(cls, row: Row) -> "Code":
        return cls.model_validate(row._asdict())


def as_digits(typed: str, field: str) -> str:
    """Digits as a person types them: with spaces or dashes, or on a keyboard with digits of its own."""
    bare = re.sub(r"[\s-]", "", typed[: 4 * _MOST_DIGITS])
    if not bare.isdecimal() or len(bare) > _MOST_DIGITS or len(typed) > 4 * _MOST_DIGITS:
        raise InvalidRequest(f"{field} must be 1 to {_MOST_DIGITS} digits.")
    return "".join(str(unicodedata.decimal(char)) for char in bare)


def verify(reader: Reader, picture: bytes, typed: str) -> Verdict:
    """For a doubtful picture the verdict does not depend on what was typed, so it cannot be used to guess the code."""
    digits = as_digits(typed, "digits")
    try:
        reading = reader.read(picture, "code")
    except EmptyImage:
        return "unsure"
    if not reading.certain or not reading.text:
        return "unsure"
    return "match" if hmac.compare_digest(reading.text, digits) else "mismatch"


def add_picture(database: Database, reader: Reader, picture: bytes, name: str) -> tuple[Code, bool]:
    """The entry, and whether it is new. The same pixels are the same picture, whatever the file's name or format."""
    rgb = decode(picture, _KEPT_SIDE_PX).rgb
    digest = hashlib.sha256(str(rgb.shape).encode() + rgb.tobytes()).hexdigest()
    if known := _known(database, digest):
        return known, False
    reading = reader.read(rgb, "code")
    row = {
        "digest": digest,
        "number": reading.text if reading.certain and reading.text else None,
        "confirmed": False,
        "read": reading.text,
        "confidence": reading.confidence,
        "model": reading.model,
        "name": "".join(filter(str.isprintable, name[:_NAME_LENGTH])),
        "added_at": datetime.now(UTC).isoformat(timespec="seconds"),
    }
    try:
        with database.writing() as connection:
            row["picture"] = save_picture(connection, digest, rgb, "PNG")
            return Code.of(library.add_code(connection, row)), True
    except IntegrityError:  # Someone else added it meanwhile.
        if known := _known(database, digest):
            return known, False
        raise


def export_zip(database: Database, style: CsvStyle = COMMAS) -> Iterator[bytes]:
    """Every picture, named by its number as training wants it, and codes.csv. Pictures are sent as they are packed."""
    pipe, table, before = _Pipe(), [list(_COLUMNS)], None
    with zipfile.ZipFile(pipe, "w") as archive:
        while True:
            with database.reading() as connection:
                rows = library.find_codes(connection, None, False, before, _EXPORT_ROWS)
                for row in rows:
                    file = f"pictures/{row.number}_{row.id}.png" if row.number else f"doubtful/picture-{row.id}.png"
                    archive.writestr(file, load_picture(connection, row.picture).data)
                    table.append([file, *(getattr(row, column) for column in _COLUMNS[1:])])
            if not rows:
                break
            before = rows[-1].id
            yield pipe.take()
        archive.writestr("codes.csv", csv_file(table, style), zipfile.ZIP_DEFLATED)
    yield pipe.take()


def _known(database: Database, digest: str) -> Code | None:
    with database.reading() as connection:
        row = library.code_with_digest(connection, digest)
    return None if row is None else Code.of(row)


class _Pipe(io.BytesIO):
    """A file that cannot seek, which makes ZipFile write each entry once and in order."""

    def tell(self) -> int:
        raise io.UnsupportedOperation

    def take(self) -> bytes:
        written = self.getvalue()
        self.seek(0)
        self.truncate()
        return written
