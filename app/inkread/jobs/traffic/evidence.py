"""A violation's photos, whole and close up."""

from collections.abc import Sequence

from inkread.errors import EmptyImage, MissingExtra, NotFound
from inkread.jobs.traffic.log import Violation
from inkread.pictures.decode import data_url, decode
from inkread.reader import Reader
from inkread.store import traffic as table
from inkread.store.database import Database
from inkread.store.pictures import StoredPicture, load_picture

# Across and down, in heights of what was read. A plate's box holds its characters alone, and a sign's most of the sign.
_MARGINS = {"plate": (0.8, 0.7), "sign": (0.2, 0.2)}


def kept_picture(database: Database, violation_id: int, name: str) -> StoredPicture:
    with database.reading() as connection:
        row = table.get_violation(connection, violation_id)
        picture_id = {"plate": row.plate_picture, "sign": row.sign_picture}.get(name)
        if picture_id is None:
            raise NotFound("This violation has no such picture.")
        return load_picture(connection, picture_id)


def close_ups(database: Database, reader: Reader, violation: Violation) -> dict[str, str]:
    """A data URL for each photo in which the plate or the sign was found."""
    found = {}
    for name in violation.pictures:
        seen = violation.read[name]
        if not (seen and seen.text):
            continue
        photo = kept_picture(database, violation.id, name).data
        if box := seen.box or _find_again(reader, photo, name):
            x, y, width, height = box
            across, down = (round(margin * height) for margin in _MARGINS[name])
            pixels = decode(photo).pixels
            part = pixels[max(0, y - down) : y + height + down + 1, max(0, x - across) : x + width + across + 1]
            found[name] = data_url(part, "JPEG")
    return found


def _find_again(reader: Reader, photo: bytes, mode: str) -> Sequence[int] | None:
    """Records of the first release hold no box."""
    try:
        return next((line.box for line in reader.read(photo, mode).lines), None)
    except (MissingExtra, EmptyImage):
        return None
