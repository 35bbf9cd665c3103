"""Feedback's tables, used in place of its files where replicas share a database."""

from collections.abc import Mapping
from typing import Any

import sqlalchemy as sa
from sqlalchemy.dialects import postgresql, sqlite

from inkread.store.schema import is_id, metadata

mistakes = sa.Table(
    "feedback",
    metadata,
    sa.Column("number", sa.Integer, primary_key=True),
    sa.Column("version", sa.Integer, nullable=False),
    sa.Column("id", sa.String(32), nullable=False, unique=True),
    sa.Column("time", sa.String(32), nullable=False),
    sa.Column("model", sa.Text, nullable=False),
    sa.Column("mode", sa.String(16), nullable=False),
    sa.Column("answer", sa.Text, nullable=False),
    sa.Column("truth", sa.Text),
    sa.Column("bytes", sa.Integer, nullable=False),
    sa.Column("image", sa.Text, nullable=False),
)

counts = sa.Table(
    "feedback_counts",
    metadata,
    sa.Column("model", sa.Text, primary_key=True),
    sa.Column("yes", sa.BigInteger, nullable=False),
    sa.Column("no", sa.BigInteger, nullable=False),
)

_SUMMARY = tuple(mistakes.c[name] for name in ("version", "id", "time", "model", "mode", "answer", "truth"))
_WHOLE = (*_SUMMARY, mistakes.c.image)


def add_mistake(connection: sa.Connection, record: Mapping[str, Any]) -> None:
    connection.execute(sa.insert(mistakes), {**record, "bytes": len(str(record).encode())})


def summaries(connection: sa.Connection, version: int) -> list[sa.Row]:
    """Oldest first, without the pictures."""
    query = sa.select(*_SUMMARY).where(mistakes.c.version == version)
    return list(connection.execute(query.order_by(mistakes.c.number)))


def mistakes_after(connection: sa.Connection, version: int, number: int, count: int) -> list[sa.Row]:
    """Each row starts with its `number`."""
    query = sa.select(mistakes.c.number, *_WHOLE).where(mistakes.c.version == version, mistakes.c.number > number)
    return list(connection.execute(query.order_by(mistakes.c.number).limit(count)))


def get_mistake(connection: sa.Connection, version: int, mistake_id: str) -> sa.Row | None:
    return connection.execute(sa.select(*_WHOLE).where(_named(version, mistake_id))).first()


def set_truth(connection: sa.Connection, version: int, mistake_id: str, truth: str | None) -> sa.Row | None:
    change = sa.update(mistakes).where(_named(version, mistake_id)).values(truth=truth)
    return connection.execute(change.returning(*_WHOLE)).first()


def delete_mistake(connection: sa.Connection, version: int, mistake_id: str) -> bool:
    return connection.execute(sa.delete(mistakes).where(_named(version, mistake_id))).rowcount > 0


def total_bytes(connection: sa.Connection) -> int:
    return connection.scalar(sa.select(sa.func.sum(mistakes.c.bytes))) or 0


def add_count(connection: sa.Connection, model: str, *, correct: bool) -> None:
    first = {"model": model, "yes": int(correct), "no": int(not correct)}
    more = {column: counts.c[column] + first[column] for column in ("yes", "no")}
    upsert = (sqlite if connection.dialect.name == "sqlite" else postgresql).insert(counts)
    connection.execute(upsert.values(first).on_conflict_do_update(index_elements=["model"], set_=more))


def all_counts(connection: sa.Connection) -> list[sa.Row]:
    return list(connection.execute(sa.select(counts)))


def _named(version: int, mistake_id: str) -> sa.ColumnElement[bool]:
    return (mistakes.c.id == mistake_id) & (mistakes.c.version == version) if is_id(mistake_id) else sa.false()
