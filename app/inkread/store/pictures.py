"""Stored pictures. They live in the database, so every replica sees them and they go with their owner's rows."""

from dataclasses import dataclass

import numpy as np
from sqlalchemy import Column, Connection, LargeBinary, Select, String, Table, delete, insert, select

from inkread.errors import NotFound
from inkread.pictures.decode import encode
from inkread.store.schema import is_id, metadata, new_id

pictures = Table(
    "pictures",
    metadata,
    Column("id", String(32), primary_key=True),
    Column("owner", String(64), nullable=False, index=True),
    Column("media_type", String(32), nullable=False),
    Column("data", LargeBinary, nullable=False),
)


@dataclass(frozen=True)
class StoredPicture:
    media_type: str
    data: bytes


def save_picture(connection: Connection, owner: str, pixels: np.ndarray, format: str = "JPEG") -> str:
    """Store pixels, never a file, so that no metadata or GPS position can come along. `owner` is a record's id."""
    picture_id = new_id()
    row = {"id": picture_id, "owner": owner, "media_type": f"image/{format.lower()}", "data": encode(pixels, format)}
    connection.execute(insert(pictures), row)
    return picture_id


def load_picture(connection: Connection, picture_id: str) -> StoredPicture:
    query = select(pictures.c.media_type, pictures.c.data).where(pictures.c.id == picture_id)
    row = connection.execute(query).first() if is_id(picture_id) else None
    if row is None:
        raise NotFound("There is no such picture.")
    return StoredPicture(row.media_type, bytes(row.data))


def delete_pictures(connection: Connection, owners: list[str] | Select) -> None:
    """Call it in the transaction that deletes the owners, before they go: their ids, or a query for them."""
    connection.execute(delete(pictures).where(pictures.c.owner.in_(owners)))
