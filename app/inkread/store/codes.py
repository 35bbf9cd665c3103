"""The library of code pictures. Every look-up walks one index, so its time does not grow with the library."""

from collections.abc import Mapping
from typing import Any

import sqlalchemy as sa

from inkread.errors import NotFound
from inkread.store.pictures import delete_pictures
from inkread.store.schema import metadata

codes = sa.Table(
    "codes",
    metadata,
    sa.Column("id", sa.Integer, primary_key=True),
    # Of the pixels, and the owner of the stored picture.
    sa.Column("digest", sa.String(64), nullable=False, unique=True),
    # Text, because leading zeros count. NULL while the reading is doubtful and nobody has corrected it.
    sa.Column("number", sa.String(32)),
    sa.Column("confirmed", sa.Boolean, nullable=False),
    sa.Column("read", sa.String(32), nullable=False),
    sa.Column("confidence", sa.Double, nullable=False),
    sa.Column("model", sa.Text, nullable=False),
    sa.Column("name", sa.Text, nullable=False),
    sa.Column("picture", sa.String(32), nullable=False),
    sa.Column("added_at", sa.String(32), nullable=False),
    sa.Index("ix_codes_number_id", "number", "id"),
    # Or the id of a deleted picture would come to mean another.
    sqlite_autoincrement=True,
)


def add_code(connection: sa.Connection, row: Mapping[str, Any]) -> sa.Row:
    return connection.execute(sa.insert(codes).returning(codes), row).one()


def code_with_digest(connection: sa.Connection, digest: str) -> sa.Row | None:
    return connection.execute(sa.select(codes).where(codes.c.digest == digest)).first()


def get_code(connection: sa.Connection, code_id: int) -> sa.Row:
    return _found(connection.execute(sa.select(codes).where(codes.c.id == code_id)).first())


def find_codes(
    connection: sa.Connection, number: str | None, doubtful: bool, before: int | None, count: int
) -> list[sa.Row]:
    """The newest first: those with this number, the doubtful ones, or with neither asked for, all."""
    query = sa.select(codes).order_by(codes.c.id.desc()).limit(count)
    if number:
        query = query.where(codes.c.number == number)
    if doubtful:
        query = query.where(codes.c.number.is_(None))
    return list(connection.execute(query.where(codes.c.id < before) if before else query))


def count_codes(connection: sa.Connection) -> tuple[int, int]:
    """All of them, and the doubtful ones."""
    total, numbered = connection.execute(sa.select(sa.func.count(), sa.func.count(codes.c.number))).one()
    return total, total - numbered


def set_number(connection: sa.Connection, code_id: int, number: str | None, *, confirmed: bool = True) -> sa.Row:
    change = sa.update(codes).where(codes.c.id == code_id).values(number=number, confirmed=confirmed)
    return _found(connection.execute(change.returning(codes)).first())


def delete_code(connection: sa.Connection, code_id: int) -> None:
    row = _found(connection.execute(sa.delete(codes).where(codes.c.id == code_id).returning(codes.c.digest)).first())
    delete_pictures(connection, [row.digest])


def _found(row: sa.Row | None) -> sa.Row:
    if row is None:
        raise NotFound("There is no such picture in the library.")
    return row
