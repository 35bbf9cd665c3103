"""The log of violations. Rows are added and voided; nothing here edits or deletes one."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from typing import Any

import sqlalchemy as sa

from inkread.errors import NotFound
from inkread.store.schema import metadata

violations = sa.Table(
    "violations",
    metadata,
    sa.Column("id", sa.Integer, primary_key=True),
    sa.Column("request_id", sa.String(64), unique=True),
    # Of all that the officer sent. Changed on voiding, so that the same facts can be filed again.
    sa.Column("fingerprint", sa.String(64), unique=True),
    sa.Column("plate", sa.String(12), nullable=False, index=True),
    sa.Column("speed_limit", sa.Integer, nullable=False),
    sa.Column("speed", sa.Double, nullable=False),
    sa.Column("unit", sa.String(4), nullable=False),
    # ISO 8601 with the officer's own offset; `day` is its date there, which is the one that people search for.
    sa.Column("time", sa.String(32), nullable=False),
    sa.Column("day", sa.Date, nullable=False, index=True),
    sa.Column("place", sa.Text, nullable=False),
    sa.Column("plate_picture", sa.String(32)),
    sa.Column("sign_picture", sa.String(32)),
    sa.Column("read", sa.JSON, nullable=False),
    sa.Column("filed_at", sa.String(32), nullable=False),
    sa.Column("voided_at", sa.String(32)),
    sa.Column("void_reason", sa.Text),
)


@dataclass(frozen=True)
class Search:
    plate: str = ""
    """Any part of a plate. O finds 0 and I finds 1, and the other way round."""
    since: date | None = None
    until: date | None = None

    def conditions(self) -> list[sa.ColumnElement[bool]]:
        wanted = self.plate.replace("O", "0").replace("I", "1")
        return [
            *([_folded().contains(wanted, autoescape=True)] if wanted else []),
            *([violations.c.day >= self.since] if self.since else []),
            *([violations.c.day <= self.until] if self.until else []),
        ]


def add_violation(connection: sa.Connection, row: Mapping[str, Any]) -> int:
    return int(connection.execute(sa.insert(violations).returning(violations.c.id), row).scalar_one())


def get_violation(connection: sa.Connection, violation_id: int) -> sa.Row:
    row = connection.execute(_with_offences().where(violations.c.id == violation_id)).first()
    if row is None:
        raise NotFound("There is no such violation.")
    return row


def filed_by_request(connection: sa.Connection, request_id: str) -> sa.Row | None:
    return connection.execute(_with_offences().where(violations.c.request_id == request_id)).first()


def filed_with_content(connection: sa.Connection, fingerprint: str) -> sa.Row | None:
    return connection.execute(_with_offences().where(violations.c.fingerprint == fingerprint)).first()


def find_violations(connection: sa.Connection, search: Search, before: int | None, count: int) -> list[sa.Row]:
    """The last filed first."""
    query = _with_offences().where(*search.conditions(), *([violations.c.id < before] if before else []))
    return list(connection.execute(query.order_by(violations.c.id.desc()).limit(count)))


def repeat_offenders(connection: sa.Connection, search: Search, count: int) -> list[sa.Row]:
    offences, last = sa.func.count().label("offences"), sa.func.max(violations.c.day).label("last")
    plate = sa.func.max(violations.c.plate).label("plate")
    query = sa.select(plate, offences, last).where(violations.c.voided_at.is_(None), *search.conditions())
    repeated = query.group_by(_folded()).having(offences > 1)
    return list(connection.execute(repeated.order_by(offences.desc(), last.desc(), plate).limit(count)))


def mark_void(connection: sa.Connection, violation_id: int, reason: str, time: str, fingerprint: str) -> None:
    """Leaves a record that is void already as it is."""
    standing = sa.update(violations).where(violations.c.id == violation_id, violations.c.voided_at.is_(None))
    connection.execute(standing.values(voided_at=time, void_reason=reason, fingerprint=fingerprint))


def _folded() -> sa.ColumnElement[str]:
    """The plate with O as 0 and I as 1, which neither a reader nor an officer tells apart on every plate."""
    # Not as parameters: PostgreSQL must see that the grouped expression is the selected one.
    o, zero, i, one = (sa.literal_column(f"'{char}'", sa.String) for char in "O0I1")
    return sa.func.replace(sa.func.replace(violations.c.plate, o, zero), i, one, type_=sa.String)


def _with_offences() -> sa.Select:
    standing = sa.select(_folded().label("plate"), sa.func.count().label("offences"))
    counted = standing.where(violations.c.voided_at.is_(None)).group_by(_folded()).subquery()
    offences = sa.func.coalesce(counted.c.offences, 0).label("offences")
    return sa.select(violations, offences).outerjoin_from(violations, counted, counted.c.plate == _folded())
